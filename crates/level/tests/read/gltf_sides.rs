//! A double-sided floor is one from above, however it is wound.

use glam::{DVec3, dvec3};
use navbake_level::Level;
use serde_json::json;

use crate::diagnoses::{Quad, ground, solid};
use crate::gltf_file::GltfFile;
use crate::inside_out::turned;
use crate::{level, warnings};

/// One mesh with a double-sided primitive for each list of faces, which share no vertices.
fn double_sided(primitives: &[&[Quad]]) -> Level {
    let mut file = GltfFile::triangle().set("/materials", json!([{"doubleSided": true}]));
    let mut primitive = |faces: &&[Quad]| {
        let corners = faces.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]);
        let numbers: Vec<f32> = corners.flat_map(|it| it.as_vec3().to_array()).collect();
        json!({"attributes": {"POSITION": file.add("VEC3", &numbers)}, "material": 0})
    };
    let primitives: Vec<_> = primitives.iter().map(&mut primitive).collect();
    level(file.set("/meshes/0/primitives", primitives).glb())
}

/// The area that faces up at a height, in square metres.
fn floor_at(level: &Level, height: f64) -> f64 {
    let faces = level.triangles().filter(|face| face[0].y == height);
    faces.map(|[a, b, c]| (b - a).cross(c - a).y.max(0.0) / 2.0).sum()
}

#[test]
fn a_sheet_that_is_wound_downward_is_a_floor_even_among_others_that_are_not() {
    let sheets = [0.0, 4.0, 8.0].map(|x| ground(4.0).map(|corner| corner + DVec3::X * x));
    assert_eq!(floor_at(&double_sided(&[&turned(&sheets)]), 0.0), 48.0);
    let mixed = [sheets[0], turned(&sheets)[1], sheets[2]];
    assert_eq!(floor_at(&double_sided(&[&mixed]), 0.0), 48.0);
}

#[test]
fn the_underside_of_a_solid_stays_one_even_with_its_own_material_or_a_wall_missing() {
    let faces = solid(DVec3::ZERO, DVec3::splat(3.0));
    let (underside, rest) = (&faces[2..3], [&faces[..2], &faces[3..]].concat());
    assert_eq!(double_sided(&[underside, &rest]).triangle_count(), 12);
    assert_eq!(double_sided(&[underside, &rest[1..]]).triangle_count(), 10);
}

#[test]
fn a_slab_that_is_inside_out_gets_its_top_but_a_room_gets_no_roof() {
    let slab = double_sided(&[&turned(&solid(DVec3::ZERO, dvec3(4.0, 0.5, 4.0))), &[ground(9.0)]]);
    assert_eq!((floor_at(&slab, 0.5), warnings(&slab)), (16.0, vec![]));
    let room = double_sided(&[&turned(&solid(DVec3::ZERO, dvec3(4.0, 3.0, 4.0)))]);
    assert_eq!((floor_at(&room, 0.0), floor_at(&room, 3.0)), (16.0, 0.0));
}
