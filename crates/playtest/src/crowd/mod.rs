//! Many characters at once, each on a trip of its own.
//!
//! They are the agents of a `navbake_crowd::Crowd`, as a game's are. The crowd finds their paths and gives their
//! velocities, and each body tries those against the level's triangles. Overlaps and queues are only watched.

mod member;
mod overlaps;
mod queues;
mod throng;

use fastrand::Rng;
use glam::DVec3;
use navbake_query::Navigator;

pub use self::overlaps::Overlap;
use self::overlaps::Overlaps;
pub use self::queues::Queue;
use self::queues::Queues;
use self::throng::Throng;
use crate::{Course, Failure, PlaytestError, TICK_S, Trial, Trip};

/// So many starts in a row that are taken mean that the mesh is full.
const TRIES_FOR_ROOM: usize = 1000;

/// Characters can jostle for ever with none of them first in a jam for long. So all are deadlocked
/// once no trip has ended for this many times the longest plan, and `SPARE_LULL_S` more. That leaves
/// time for every miss that a trip is allowed, and for the longest queue to move on.
const LULL_PLANS: f64 = 20.0;
const SPARE_LULL_S: f64 = 300.0;

/// How a crowd fared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrowdReport {
    /// One for each character. They all set off together, and each leaves the level at its goal.
    pub trips: Vec<Trip>,
    /// Until the last one arrived or gave up.
    pub duration_s: f64,
    /// Every time that two bodies overlapped, longest first.
    pub overlaps: Vec<Overlap>,
    /// Every place where characters held each other up, worst first.
    pub queues: Vec<Queue>,
}

impl Course<'_> {
    /// Makes a trial's trips all at once, from starts that do not overlap.
    pub fn crowd(&self, trial: Trial) -> Result<CrowdReport, PlaytestError> {
        let ends = self.draw_crowd(&mut self.navigator(), trial)?;
        Ok(self.crowd_between(&ends, trial.keeps_tracks))
    }

    /// A crowd with the given starts and goals.
    pub fn crowd_between(&self, ends: &[[DVec3; 2]], keeps_tracks: bool) -> CrowdReport {
        let throng = Throng::new(self, ends, keeps_tracks);
        let plan_s = throng.underway().map(|(_, it)| it.planned_s()).fold(0.0, f64::max);
        let longest_lull_s = LULL_PLANS * (plan_s + self.physique.gait.sprint_s()) + SPARE_LULL_S;
        self.play_crowd(throng, longest_lull_s)
    }

    /// Plays until every trip has ended, or none has for `longest_lull_s`.
    fn play_crowd(&self, mut throng: Throng, longest_lull_s: f64) -> CrowdReport {
        let (mut overlaps, mut queues) = (Overlaps::default(), Queues::new(&self.physique));
        let mut ticks = 0_u64;
        let (mut remaining, mut lull_s) = (throng.underway().count(), 0.0);
        while remaining > 0 {
            overlaps.tick(&self.physique, throng.underway().map(|(trip, it)| (trip, it.feet())));
            throng.tick();
            queues.tick(throng.delays());
            ticks += 1;
            let left = throng.underway().count();
            lull_s = if left < remaining { 0.0 } else { lull_s + TICK_S };
            remaining = left;
            if lull_s > longest_lull_s {
                throng.end_all(Failure::Deadlocked);
                break;
            }
        }
        let trips = throng.into_trips();
        let duration_s = ticks.saturating_sub(1) as f64 * TICK_S;
        CrowdReport { trips, duration_s, overlaps: overlaps.finish(), queues: queues.finish() }
    }

    fn draw_crowd(
        &self,
        navigator: &mut Navigator,
        trial: Trial,
    ) -> Result<Vec<[DVec3; 2]>, PlaytestError> {
        let (mut random, mut crowd) = (Rng::with_seed(trial.seed), Vec::<[DVec3; 2]>::new());
        let mut tries = 0;
        while crowd.len() < trial.count {
            let ends = self.draw_ends(navigator, &mut random, f64::INFINITY)?;
            tries += 1;
            if crowd.iter().all(|other| self.physique.gap_m(other[0], ends[0]) > 0.0) {
                crowd.push(ends);
                tries = 0;
            } else if tries == TRIES_FOR_ROOM {
                return Err(PlaytestError::NoRoom { wanted: trial.count, placed: crowd.len() });
            }
        }
        Ok(crowd)
    }
}

#[cfg(test)]
mod tests {
    use navbake::{Level, Progress, Settings};
    use navbake_query::Map;

    use super::*;
    use crate::Scenery;

    #[test]
    fn a_lull_is_counted_from_the_last_trip_that_ended_and_ends_the_rest() {
        let floor = [[DVec3::ZERO, DVec3::Z * 60.0, DVec3::X * 60.0]];
        let level = Level::from_triangles(floor.to_vec());
        let nav = navbake::bake(&level, &Settings::default(), Progress::silent()).unwrap();
        let (scenery, map) = (Scenery::new(floor, []), Map::new(nav, None).unwrap());
        let course = Course::new(&scenery, &map).unwrap();
        // These take about 1.5, 3 and 8 seconds.
        let ends = [(2.0, 7.5), (5.0, 15.0), (8.0, 40.0)]
            .map(|(z, length_m)| [1.0, 1.0 + length_m].map(|x| DVec3::new(x, 0.0, z)));
        let trips = course.play_crowd(Throng::new(&course, &ends, false), 2.0).trips;
        assert!(trips[0].arrived && trips[1].arrived && !trips[2].arrived);
        assert_eq!(trips[2].misses[0].mishap, Failure::Deadlocked);
    }
}
