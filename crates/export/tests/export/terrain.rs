//! A polygon whose height is in its detail mesh.

use navbake_export::{Denavspace, GodotScene};
use navbake_model::{Detail, IVec3, Nav};

use crate::sample::{nav_of, square};

/// A pyramid, and the same with each side as a polygon.
fn pyramids() -> [Nav; 2] {
    let (ring, apex) = (square([0, 0, 0], 8), [3, 77, 5]);
    let sides = [0, 1, 2, 3].map(|k| [ring[k], ring[(k + 1) % 4], apex].map(IVec3::from));
    let mut nav = nav_of([(ring, 0)]);
    let mesh = nav.layers[0].mesh.clone().with_detail(vec![Detail::new(IVec3::ZERO, &sides)]);
    nav.layers[0].mesh = mesh.unwrap();
    let mut faceted = nav.clone();
    faceted.layers[0].mesh = nav.layers[0].mesh.faceted().into_owned();
    assert_eq!(faceted.layers[0].mesh.polygon_count(), 4);
    [nav, faceted]
}

#[test]
fn formats_with_no_detail_meshes_get_the_triangles() {
    let [detailed, faceted] = pyramids().map(|nav| {
        let (layer, mut scene, mut obj) = (&nav.layers[0], Vec::new(), Vec::new());
        GodotScene::new(&nav, layer).unwrap().write(&mut scene).unwrap();
        navbake_export::write_obj(&nav, &mut obj).unwrap();
        (String::from_utf8(scene).unwrap(), obj, Denavspace::new(&nav, layer).unwrap().spaces())
    });
    assert!(detailed.0.contains("3, 77, 5"));
    assert_eq!(detailed, faceted);
}

#[test]
fn detour_gets_one_polygon_with_its_detail() {
    let [nav, _] = pyramids();
    let tiles = navbake_export::to_detour(&nav, &nav.layers[0], None).unwrap();
    let word = |index: usize| i32::from_le_bytes(tiles[48 + 4 * index..][..4].try_into().unwrap());
    // Of the tile's header: polygons, detail vertices and detail triangles.
    assert_eq!([6, 10, 11].map(word), [1, 1, 4]);
    let apex = [3.0_f32, 77.0, 5.0].map(f32::to_le_bytes).concat();
    assert!(tiles.windows(12).any(|bytes| bytes == apex));
}
