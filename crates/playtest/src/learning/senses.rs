//! What a learner is told about its surroundings.

use glam::DVec3;

use super::Occupancy;
use crate::{Character, Course};

/// The shape of an [`Observation`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Senses {
    /// How many rows and columns of rays the depth fan has. The default is 5 by 9.
    pub rays: [usize; 2],
    /// How high and how wide the fan is, in degrees.
    pub field_of_view: [f64; 2],
    /// How far a ray sees, in metres.
    pub range_m: f64,
    /// How many cells the local grid has to the right, upward and ahead. The default is 9 each way.
    pub cells: [usize; 3],
}

impl Default for Senses {
    fn default() -> Self {
        Self { rays: [5, 9], field_of_view: [90.0, 120.0], range_m: 30.0, cells: [9, 9, 9] }
    }
}

/// What a learner sees. Its own axes are: to the right, up, and ahead.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// Where its feet are.
    pub position: DVec3,
    /// Metres a second.
    pub velocity: DVec3,
    /// Which way it faces: radians from X, counter-clockwise seen from above.
    pub yaw: f64,
    /// Where it is to go.
    pub goal: DVec3,
    /// From its feet to the goal, along its own axes.
    pub relative_goal: DVec3,
    /// Whether it can run and jump.
    pub is_supported: bool,
    /// Metres from the middle of its head to the level, at most the range: row by row from the
    /// top, each from the left.
    pub depths: Vec<f32>,
    /// The level's [`Occupancy`] around the middle of its body, a cell apart along its own axes.
    /// Ahead runs fastest, and to the right slowest.
    pub occupancy: Vec<bool>,
}

/// The unit vectors to the right of, above and ahead of one who faces that way.
pub(super) fn own_axes(yaw: f64) -> [DVec3; 3] {
    [DVec3::Z.rotate_y(yaw), DVec3::Y, DVec3::X.rotate_y(yaw)]
}

impl Senses {
    pub(super) fn observe(
        &self,
        course: &Course,
        occupancy: &Occupancy,
        character: &Character,
        yaw: f64,
        goal: DVec3,
    ) -> Observation {
        let (feet, physique) = (character.feet(), &course.physique);
        Observation {
            position: feet,
            velocity: character.velocity(),
            yaw,
            goal,
            relative_goal: own_axes(yaw).map(|axis| axis.dot(goal - feet)).into(),
            is_supported: character.is_supported(),
            depths: self.depths(course, physique.axis(feet, 0.0)[1], yaw),
            occupancy: self.local_grid(occupancy, feet + DVec3::Y * (physique.height_m / 2.0), yaw),
        }
    }

    fn depths(&self, course: &Course, eye: DVec3, yaw: f64) -> Vec<f32> {
        let angles = |axis: usize| {
            let spacing =
                self.field_of_view[axis].to_radians() / (self.rays[axis].max(2) - 1) as f64;
            centred(self.rays[axis]).map(move |place| -place * spacing)
        };
        let depth = |pitch: f64, turn: f64| {
            let direction = DVec3::X.rotate_z(pitch).rotate_y(yaw + turn);
            let hit = course.scenery.cast(eye, direction, self.range_m);
            hit.map_or(self.range_m, |hit| hit.distance_m) as f32
        };
        angles(0).flat_map(|pitch| angles(1).map(move |turn| depth(pitch, turn))).collect()
    }

    fn local_grid(&self, occupancy: &Occupancy, middle: DVec3, yaw: f64) -> Vec<bool> {
        let strides = own_axes(yaw).map(|axis| axis * occupancy.cell_m());
        let along = |axis: usize, from: DVec3| {
            centred(self.cells[axis]).map(move |place| from + strides[axis] * place)
        };
        let points = along(0, middle).flat_map(|it| along(1, it)).flat_map(|it| along(2, it));
        points.map(|point| occupancy.is_occupied(point)).collect()
    }
}

/// So many numbers, 1 apart and centred on 0.
fn centred(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 - (count - 1) as f64 / 2.0)
}
