//! Levels of boxes, baked as a user would bake them.

use navbake::model::Nav;
use navbake::query::Map;
use navbake::{Level, Progress, Settings};
use navbake_playtest::{Course, DVec3, Pad, Scenery};

pub type Triangles = Vec<[DVec3; 3]>;

pub fn at(x: f64, y: f64, z: f64) -> DVec3 {
    DVec3::new(x, y, z)
}

pub fn quad([a, b, c, d]: [DVec3; 4]) -> Triangles {
    vec![[a, b, c], [a, c, d]]
}

/// A closed box, from its ranges along X, Y and Z.
pub fn block(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> Triangles {
    let sides =
        [[2, 3, 7, 6], [0, 4, 5, 1], [0, 1, 3, 2], [4, 6, 7, 5], [0, 2, 6, 4], [1, 5, 7, 3]];
    let corner = |bits: usize| at(x[bits >> 2], y[bits >> 1 & 1], z[bits & 1]);
    sides.into_iter().flat_map(|side| quad(side.map(corner))).collect()
}

/// A slab with its top at `y`, 10 m wide about the X axis.
pub fn platform(x: [f64; 2], y: f64) -> Triangles {
    block(x, [y - 1.0, y], [-5.0, 5.0])
}

/// 20 m square about the origin.
pub fn yard() -> Triangles {
    block([-10.0, 10.0], [-1.0, 0.0], [-10.0, 10.0])
}

pub fn bake(triangles: &Triangles, settings: &str) -> Nav {
    let settings = Settings::parse(settings, "test.toml".as_ref()).unwrap();
    navbake::bake(&Level::from_triangles(triangles.clone()), &settings, Progress::silent()).unwrap()
}

/// A baked file, and a level to try it in.
pub struct Site {
    pub scenery: Scenery,
    pub map: Map,
}

impl Site {
    pub fn baked(triangles: Triangles, settings: &str) -> Self {
        Self::new(bake(&triangles, settings), triangles, Vec::new())
    }

    pub fn new(nav: Nav, triangles: Triangles, pads: Vec<Pad>) -> Self {
        Self { scenery: Scenery::new(triangles, pads), map: Map::new(nav, None).unwrap() }
    }

    pub fn course(&self) -> Course<'_> {
        Course::new(&self.scenery, &self.map).unwrap()
    }
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}
