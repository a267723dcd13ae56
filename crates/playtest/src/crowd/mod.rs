//! Many characters at once, each on a trip of its own.
//!
//! Characters do not collide with each other. Only avoidance keeps them apart, and an overlap is
//! its failure. One that is on a link cannot swerve, so it has the right of way, and a take-off
//! serves one at a time.

mod member;
mod overlaps;
mod queues;
mod ranks;
mod traffic;

use fastrand::Rng;
use glam::DVec3;
use navbake_query::Navigator;

use self::member::Member;
pub use self::overlaps::Overlap;
use self::overlaps::Overlaps;
pub use self::queues::Queue;
use self::queues::Queues;
use self::traffic::Traffic;
use crate::{Course, PlaytestError, TICK_S, Trial, Trip};

/// So many starts in a row that are taken mean that the mesh is full.
const TRIES_FOR_ROOM: usize = 1000;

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
        let mut navigator = self.navigator();
        let member = |&ends| Member::new(self, &mut navigator, ends, keeps_tracks);
        let mut members: Vec<Member> = ends.iter().map(member).collect();
        let mut traffic = Traffic::new(self);
        let (mut overlaps, mut queues) = (Overlaps::default(), Queues::new(&self.physique));
        let mut ticks = 0_u64;
        while traffic.survey(&members) {
            overlaps.tick(traffic.overlapping());
            let underway = members.iter_mut().enumerate().filter(|(_, it)| it.is_underway());
            queues.tick(underway.map(|(index, member)| {
                let is_due = member::is_due(index, ticks);
                (member.feet(), member.tick(index, &mut traffic, &mut navigator, is_due))
            }));
            ticks += 1;
        }
        let trips = members.into_iter().map(Member::into_trip).collect();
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
