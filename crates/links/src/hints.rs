//! What one check of a flight leaves for the next, which is mostly much like it. It only saves time:
//! no verdict depends on it.

use glam::DVec3;
use navbake_collision::Face;

/// The last faces that were hit, and the last lifts that were measured; the newest first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    pub blockers: [Option<Face>; 4],
    lifts: [Option<(DVec3, f64)>; 4],
}

impl Hints {
    pub fn note_blocker(&mut self, face: Option<Face>) {
        if face.is_some() {
            self.blockers.rotate_right(1);
            self.blockers[0] = face;
        }
    }

    /// The lift at some feet, which `measure` gives unless it is known.
    pub fn lift_at(&mut self, feet: DVec3, measure: impl FnOnce() -> f64) -> f64 {
        let place = self.lifts.iter().position(|it| it.is_some_and(|(at, _)| at == feet));
        let lift_m =
            place.and_then(|place| self.lifts[place]).map_or_else(measure, |known| known.1);
        let place = place.unwrap_or(self.lifts.len() - 1);
        self.lifts[..=place].rotate_right(1);
        self.lifts[0] = Some((feet, lift_m));
        lift_m
    }
}
