//! Jump pads and teleporters, as a game has them.

use glam::DVec3;
use navbake_geometry::flat::to_3d;
use navbake_geometry::{Polyhedron, flat, triangle};

use crate::Physique;
use crate::faces::{BoxTree, SolidFace};

/// A volume whose top is flush with the floor is touched. Metres.
const FLUSH_M: f64 = 0.006;

/// What a pad or a teleporter does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Throw {
    /// Always at this velocity.
    Velocity(DVec3),
    /// From wherever it is touched to a point, rising this many metres above the higher end.
    Target(DVec3, f64),
    /// Puts the feet at a point, with a velocity.
    Teleport(DVec3, DVec3),
}

impl Throw {
    pub(crate) fn velocity_from(self, feet: DVec3, gravity: f64) -> DVec3 {
        match self {
            Self::Velocity(velocity) | Self::Teleport(_, velocity) => velocity,
            Self::Target(target, apex_m) => {
                let speed_at =
                    |y: f64| (2.0 * gravity * (feet.y.max(target.y) + apex_m - y)).sqrt();
                let seconds = (speed_at(feet.y) + speed_at(target.y)) / gravity;
                let across = flat::offset(feet, target) / seconds.max(crate::TICK_S);
                to_3d(across).with_y(speed_at(feet.y))
            }
        }
    }
}

/// A pad on the floor, or a volume.
#[derive(Clone, Debug, PartialEq)]
pub struct Pad {
    triangles: Vec<[DVec3; 3]>,
    /// None for a volume.
    radius_m: Option<f64>,
    throw: Throw,
}

impl Pad {
    /// Launches whoever stands within a radius of some triangles, seen from above. A round pad has
    /// one triangle, with every corner at its middle.
    pub fn new(triangles: Vec<[DVec3; 3]>, radius_m: f64, throw: Throw) -> Self {
        Self { triangles, radius_m: Some(radius_m), throw }
    }

    /// Acts on a body when that first touches what the triangles enclose, on foot or in flight.
    pub fn volume(triangles: Vec<[DVec3; 3]>, throw: Throw) -> Self {
        Self { triangles, radius_m: None, throw }
    }
}

/// One triangle of a pad on the floor.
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

    /// A disc lies on the ground, however that slopes.
    fn covers(&self, feet: DVec3, physique: &Physique) -> bool {
        let [low, high] = self.face.bounds();
        let slope_m = physique.slope_rise_m(flat::distance(feet, low).min(self.radius_m));
        let reach_m = slope_m.clamp(physique.height_m / 2.0, physique.height_m);
        (low.y - reach_m..=high.y + reach_m).contains(&feet.y)
            && triangle::is_within(self.face.0, feet, self.radius_m)
    }
}

/// Every pad and teleporter of a level.
#[derive(Debug)]
pub(crate) struct Pads {
    faces: Vec<PadFace>,
    tree: BoxTree,
    volumes: Vec<(Polyhedron, Throw)>,
    volume_tree: BoxTree,
}

impl Pads {
    pub fn new(pads: impl IntoIterator<Item = Pad>) -> Self {
        let (mut faces, mut volumes) = (Vec::new(), Vec::new());
        for Pad { triangles, radius_m, throw } in pads {
            match radius_m {
                Some(radius_m) => faces.extend(triangles.into_iter().map(|it| PadFace {
                    face: SolidFace(it),
                    radius_m,
                    throw,
                })),
                None => volumes.push((Polyhedron::new(triangles), throw)),
            }
        }
        let volume_tree =
            BoxTree::new(volumes.iter().map(|it| [it.0.bounds().min, it.0.bounds().max]));
        Self { tree: BoxTree::new(faces.iter().map(PadFace::bounds)), faces, volumes, volume_tree }
    }

    /// The throw of the first pad on the floor that is under the feet.
    pub fn under(&self, feet: DVec3, physique: &Physique) -> Option<Throw> {
        let reach = DVec3::Y * physique.height_m;
        let near = self.tree.touching([feet - reach, feet + reach]);
        let first = near.filter(|&index| self.faces[index].covers(feet, physique)).min()?;
        Some(self.faces[first].throw)
    }

    /// The numbers of the volumes that a body touches, in order.
    pub fn touching(&self, feet: DVec3, physique: &Physique) -> Vec<usize> {
        let Physique { radius_m, height_m, is_round, .. } = *physique;
        let (around, middle) = (
            DVec3::splat(radius_m).with_y(height_m / 2.0 + FLUSH_M),
            feet + DVec3::Y * (height_m / 2.0),
        );
        let axis = [radius_m - FLUSH_M, height_m - radius_m].map(|height| feet + DVec3::Y * height);
        let touches = |face: SolidFace| match is_round {
            true => {
                let [on_axis, on_face] = face.nearest_to(axis);
                // A volume is no obstacle, so the axis may well pass through one of its faces.
                on_axis.distance(on_face) <= radius_m
                    || face.cast(axis[0], DVec3::Y, axis[1].y - axis[0].y).is_some()
            }
            false => face
                .overlap(middle - DVec3::Y * (FLUSH_M / 2.0), (height_m + FLUSH_M) / 2.0, radius_m)
                .is_some(),
        };
        let is_touched = |&index: &usize| {
            let volume = &self.volumes[index].0;
            let mut faces = volume
                .faces()
                .iter()
                .map(|&it| SolidFace(it))
                .filter(|it| it.normal() != DVec3::ZERO);
            volume.holds(middle) || faces.any(touches)
        };
        let mut all: Vec<usize> = self
            .volume_tree
            .touching([middle - around, middle + around])
            .filter(is_touched)
            .collect();
        all.sort_unstable();
        all
    }

    pub fn throw_of(&self, volume: usize) -> Throw {
        self.volumes[volume].1
    }
}
