//! A single solid that is inside out gets a warning with its name and place.

use glam::{DVec3, dvec3};
use navbake_level::Winding;
use navbake_model::UpAxis;

use crate::diagnoses::{Quad, ground, solid};
use crate::{assert_says, level, level_with, obj, options, warnings};

pub fn turned(faces: &[Quad]) -> Vec<Quad> {
    faces.iter().map(|&[a, b, c, d]| [d, c, b, a]).collect()
}

fn slab(x: f64) -> Vec<Quad> {
    solid(dvec3(x, 1.0, 0.0), dvec3(4.0, 0.5, 6.0))
}

#[test]
fn it_is_found_between_solids_that_touch_it_and_after_open_ground() {
    for before in [slab(0.0), vec![ground(30.0)]] {
        let text = obj([before, turned(&slab(4.0)), slab(8.0)].concat());
        assert_says(&warnings(&level(&text)).concat(), "no floor: an unnamed object at 6,1.5,3\n");
        assert!(level_with(text, &options(|it| it.winding = Winding::Both)).warnings().is_empty());
    }
}

#[test]
fn it_is_named_and_placed_in_the_levels_own_axes_even_if_it_is_tall() {
    let z_up = |faces: &[Quad]| obj(faces.iter().map(|it| it.map(|v| dvec3(v.x, -v.z, v.y))));
    let tower = turned(&solid(dvec3(2.0, 0.0, 2.0), dvec3(2.0, 5.0, 2.0)));
    let (walls, rest) = (z_up(&tower[..2]), z_up(&tower[2..]));
    let text = format!("{}o tower\n{walls}usemtl roof\n{rest}", z_up(&[ground(30.0)]));
    let level = level_with(text, &options(|it| it.frame.up = UpAxis::Z));
    assert_says(&warnings(&level).concat(), "\"tower\" at 3,-3,5\n");
}

#[test]
fn rooms_hollows_and_solids_with_two_sides_get_no_warning() {
    let sky = turned(&solid(DVec3::splat(-20.0), DVec3::splat(60.0)));
    let hollow = turned(&solid(dvec3(1.0, 1.1, 1.0), dvec3(2.0, 0.3, 2.0)));
    let cases = [[slab(8.0), sky], [hollow, slab(8.0)], [slab(8.0), turned(&slab(0.0))]];
    for others in cases {
        assert_eq!(warnings(&level(obj([slab(0.0), others.concat()].concat()))), [""; 0]);
    }
}
