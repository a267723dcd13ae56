//! A level that was read with a wrong option gets the flag that mends it, and a right one none.

use glam::{DVec3, dvec3};
use navbake_level::{Hint, Level, ReadOptions, Winding, diagnose, diagnose_failure};
use navbake_model::{Frame, UpAxis};

use crate::{level, level_with, obj, options};

pub type Quad = [DVec3; 4];

pub fn ground(width: f64) -> Quad {
    [DVec3::ZERO, DVec3::Z, DVec3::Z + DVec3::X, DVec3::X].map(|corner| corner * width)
}

pub fn solid(low: DVec3, size: DVec3) -> Vec<Quad> {
    let sides = |axis: usize| {
        let [out, u, v] = [0, 1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3] * size);
        [
            [low, low + v, low + u + v, low + u],
            [low, low + u, low + u + v, low + v].map(|c| c + out),
        ]
    };
    (0..3).flat_map(sides).collect()
}

/// Open ground with a few crates on it.
fn yard(width: f64) -> Vec<Quad> {
    let crates = (1..4).flat_map(|i| solid(dvec3(5.0 * f64::from(i), 0.0, 8.0), DVec3::splat(1.5)));
    crates.chain([ground(width)]).collect()
}

fn moved(faces: &[Quad], change: impl Fn(DVec3) -> DVec3) -> String {
    obj(faces.iter().map(|face| face.map(&change)))
}

fn z_up(v: DVec3) -> DVec3 {
    dvec3(v.x, -v.z, v.y)
}

fn mirrored(v: DVec3) -> DVec3 {
    dvec3(-v.x, v.y, v.z)
}

fn flags(text: &str, options: &ReadOptions) -> Vec<String> {
    diagnose(&level_with(text, options)).iter().map(Hint::flag).collect()
}

#[track_caller]
fn assert_mended(text: &str, expected: &[&str], mend: impl FnOnce(&mut ReadOptions)) {
    assert_eq!(flags(text, &ReadOptions::default()), expected);
    assert_eq!(flags(text, &options(mend)), [""; 0]);
}

#[test]
fn right_levels_get_no_hint() {
    let tower = solid(DVec3::ZERO, dvec3(10.0, 80.0, 10.0));
    let corridor = solid(DVec3::ZERO, dvec3(60.0, 3.0, 2.0));
    let room = moved(&solid(DVec3::ZERO, dvec3(10.0, 3.0, 10.0)), mirrored);
    for text in
        [obj(yard(30.0)), obj(yard(4000.0)), obj([ground(2000.0)]), obj(tower), obj(corridor), room]
    {
        assert_eq!(diagnose(&level(text)), []);
    }
    assert_eq!(diagnose_failure(&Level::default()), []);
}

#[test]
fn floors_that_face_down() {
    let text = moved(&yard(30.0), mirrored);
    assert_mended(&text, &["--winding cw"], |o| o.winding = Winding::Cw);
    assert_mended(&text, &["--winding cw"], |o| o.winding = Winding::Both);
    assert!(
        diagnose(&level(text))[0].to_string().starts_with("99% of the level's floors face down")
    );
    assert_eq!(flags(&obj(yard(30.0)), &options(|o| o.winding = Winding::Cw)), ["--winding ccw"]);
}

#[test]
fn a_slab_that_is_inside_out() {
    let text = moved(&solid(DVec3::ZERO, dvec3(20.0, 0.5, 20.0)), mirrored);
    assert_mended(&text, &["--winding cw"], |o| o.winding = Winding::Cw);
}

#[test]
fn solids_on_a_slab_that_are_all_inside_out() {
    let mut faces = yard(30.0);
    faces.pop();
    faces.extend(solid(dvec3(0.0, -0.3, 0.0), dvec3(30.0, 0.3, 30.0)));
    assert_eq!(diagnose(&level(obj(&faces))), []);
    assert_mended(&moved(&faces, mirrored), &["--winding cw"], |o| o.winding = Winding::Cw);
}

#[test]
fn a_floor_with_a_face_for_each_side_is_not_inside_out() {
    let [a, b, c, d] = ground(30.0);
    assert_eq!(diagnose(&level(obj([[a, b, c, d], [d, c, b, a]]))), []);
}

#[test]
fn a_z_up_storey_with_more_wall_than_floor() {
    let wall = |x: u32| solid(dvec3(x.into(), 0.0, 0.0), dvec3(0.2, 3.0, 20.0));
    let cross = |face: Quad| face.map(|v| dvec3(v.z, v.y, 20.0 - v.x));
    let walls: Vec<_> = (0..20).step_by(5).flat_map(wall).collect();
    let faces: Vec<_> = walls.iter().flat_map(|&f| [f, cross(f)]).chain([ground(20.0)]).collect();
    assert_mended(&moved(&faces, z_up), &["--up z"], |o| o.frame.up = UpAxis::Z);
}

#[test]
fn the_wrong_up_axis() {
    assert_mended(&moved(&yard(30.0), z_up), &["--up z"], |o| o.frame.up = UpAxis::Z);
    assert_eq!(flags(&obj(yard(30.0)), &options(|o| o.frame.up = UpAxis::Z)), ["--up y"]);
}

#[test]
fn centimetres() {
    assert_mended(&moved(&yard(30.0), |v| v * 100.0), &["--scale 0.01"], |o| o.frame.scale = 0.01);
}

#[test]
fn z_up_and_centimetres_at_once() {
    let text = moved(&yard(30.0), |v| z_up(v) * 100.0);
    assert_mended(&text, &["--up z", "--scale 0.01"], |o| o.frame = Frame::new(UpAxis::Z, 0.01));
}

#[test]
fn metres_read_as_centimetres() {
    assert_eq!(flags(&obj(yard(30.0)), &options(|o| o.frame.scale = 0.01)), ["--scale 1"]);
}

#[test]
fn a_width_that_no_unit_explains_is_not_called_centimetres() {
    assert_eq!(diagnose_failure(&level(obj([ground(1e9)]))), []);
}

#[test]
fn weak_evidence_is_offered_only_after_a_failure() {
    let level = level(obj([ground(2000.0)]));
    assert_eq!(diagnose_failure(&level), [Hint::Centimetres { width: 2000.0, scale: 0.01 }]);
}
