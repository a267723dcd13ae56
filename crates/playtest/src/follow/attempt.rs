//! How a trip is going: its misses so far, and getting back on one's feet after each.

use glam::{DVec2, DVec3};
use navbake_geometry::flat::to_3d;

use super::{Failure, Miss};
use crate::{Character, Course, Input, Stance, TICK_S};

/// A character gives up at this many misses.
const MOST_MISSES: usize = 5;

/// After a miss it steps aside for this long, so that the next try is not the same one.
const SIDESTEP_S: f64 = 0.3;

/// A character that has been in the air for this long after a miss is never coming down, as on a
/// pad that throws straight up.
const LONGEST_RECOVERY_S: f64 = 60.0;

/// How a [`Pilot`](super::Pilot) is getting on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has not got there yet.
    Underway,
    /// The character stands within its radius of the goal.
    Arrived,
    /// The last of its misses says why.
    GaveUp,
}

/// One character's attempt at a trip, whether a follower or a crowd leads it.
#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub status: Status,
    pub misses: Vec<Miss>,
    /// Seconds spent on recovering from the last miss, in the air and on the ground.
    airborne_s: f64,
    grounded_s: f64,
    last_ground: DVec3,
}

impl Attempt {
    pub fn new(last_ground: DVec3) -> Self {
        Self {
            status: Status::Underway,
            misses: Vec::new(),
            airborne_s: 0.0,
            grounded_s: SIDESTEP_S,
            last_ground,
        }
    }

    pub fn is_underway(&self) -> bool {
        self.status == Status::Underway
    }

    /// Remembers where the character last stood, which is where a fall is reported.
    pub fn watch(&mut self, character: &Character) {
        if character.stance() == Stance::Standing {
            self.last_ground = character.feet();
        }
    }

    /// Records a miss, on the link with that index if there was one.
    pub fn miss(&mut self, failure: Failure, character: &Character, link: Option<u32>) {
        let has_fallen = matches!(failure, Failure::Fell | Failure::Launched | Failure::Lost);
        let at = if has_fallen { self.last_ground } else { character.feet() };
        self.misses.push(Miss { mishap: failure, at, link });
        (self.airborne_s, self.grounded_s) = (0.0, 0.0);
        let is_final = matches!(failure, Failure::Lost | Failure::Stranded | Failure::Deadlocked);
        if is_final || self.misses.len() >= MOST_MISSES {
            self.status = Status::GaveUp;
        }
    }

    /// Waits to come down, and then steps aside. It gives no input once the character is ready for a new plan.
    pub fn recover(&mut self, course: &Course, character: &Character) -> Option<Input> {
        let input = if !character.is_supported() && self.airborne_s < LONGEST_RECOVERY_S {
            self.airborne_s += TICK_S;
            Input::default()
        } else if self.grounded_s < SIDESTEP_S {
            self.grounded_s += TICK_S;
            self.sidestep(course, character.feet())
        } else {
            return None;
        };
        Some(input.crouching(course.physique.gait.must_crouch(&course.world, character.feet())))
    }

    /// A step along the mesh, in another direction after each miss.
    fn sidestep(&self, Course { physique, world, .. }: &Course, feet: DVec3) -> Input {
        let golden_angle = std::f64::consts::PI * (3.0 - 5.0_f64.sqrt());
        let aside = DVec2::from_angle(golden_angle * self.misses.len() as f64) * physique.radius_m;
        let end = world.raycast(feet, feet + to_3d(aside)).map_or(feet, |ray| ray.end.position);
        physique.stick(physique.gait.velocity_toward(feet, end))
    }
}
