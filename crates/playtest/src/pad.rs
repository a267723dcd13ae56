//! Jump pads, as a game has them.

use glam::DVec3;
use navbake_geometry::flat::lift;
use navbake_geometry::{flat, triangle};

use crate::faces::{BoxTree, SolidFace};

/// How a pad throws.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Throw {
    /// Always at this velocity.
    Velocity(DVec3),
    /// From wherever it is touched to a point, rising this many metres above the higher end.
    Target(DVec3, f64),
}

impl Throw {
    pub(crate) fn velocity_from(self, feet: DVec3, gravity: f64) -> DVec3 {
        match self {
            Self::Velocity(velocity) => velocity,
            Self::Target(target, apex_m) => {
                let speed_at =
                    |y: f64| (2.0 * gravity * (feet.y.max(target.y) + apex_m - y)).sqrt();
                let seconds = (speed_at(feet.y) + speed_at(target.y)) / gravity;
                let across = flat::offset(feet, target) / seconds.max(crate::TICK_S);
                lift(across).with_y(speed_at(feet.y))
            }
        }
    }
}

/// Launches whoever stands within a radius of some triangles, seen from above.
#[derive(Clone, Debug, PartialEq)]
pub struct Pad {
    triangles: Vec<[DVec3; 3]>,
    radius_m: f64,
    throw: Throw,
}

impl Pad {
    /// A pad of any shape. A round one has one triangle, with every corner at its middle.
    pub fn new(triangles: Vec<[DVec3; 3]>, radius_m: f64, throw: Throw) -> Self {
        Self { triangles, radius_m, throw }
    }
}

/// One triangle of a pad.
#[derive(Debug)]
struct PadFace {
    face: SolidFace,
    radius_m: f64,
    throw: Throw,
}

impl PadFace {
    fn bounds(&self) -> [DVec3; 2] {
        let ([low, high], rim) = (self.face.bounds(), DVec3::splat(self.radius_m).with_y(0.0));
        [low - rim, high + rim]
    }
}

/// Every pad of a level.
#[derive(Debug)]
pub(crate) struct Pads {
    faces: Vec<PadFace>,
    tree: BoxTree,
}

impl Pads {
    pub fn new(pads: impl IntoIterator<Item = Pad>) -> Self {
        let split = |Pad { triangles, radius_m, throw }| {
            let faces = triangles.into_iter().map(SolidFace);
            faces.map(move |face| PadFace { face, radius_m, throw })
        };
        let faces: Vec<PadFace> = pads.into_iter().flat_map(split).collect();
        Self { tree: BoxTree::new(faces.iter().map(PadFace::bounds)), faces }
    }

    /// The throw of the first pad that is under the feet, and within `reach_m` of their height.
    pub fn at(&self, feet: DVec3, reach_m: f64) -> Option<Throw> {
        let near = self.tree.touching([feet - DVec3::Y * reach_m, feet + DVec3::Y * reach_m]);
        let covers = |it: &PadFace| triangle::is_within(it.face.0, feet, it.radius_m);
        let first = near.filter(|&index| covers(&self.faces[index])).min()?;
        Some(self.faces[first].throw)
    }
}
