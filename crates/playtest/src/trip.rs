//! Lone trips between places, and single tries of links.

use fastrand::Rng;
use glam::DVec3;
use navbake_geometry::flat;
use navbake_query::internal::FollowerTrials;
use navbake_query::{Navigator, Path};
use rayon::prelude::*;

use crate::follow::{Attempt, Command, begin_link};
use crate::{Character, Course, Failure, Miss, Pilot, PlaytestError, Status, TICK_S};

/// A track has a position for every so many ticks.
pub(crate) const TICKS_PER_SAMPLE: u64 = 6;

/// The seconds between two positions of a [`Trip::track`].
pub const TRACK_INTERVAL_S: f64 = TICKS_PER_SAMPLE as f64 * TICK_S;

/// Which trips to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// How many.
    pub count: usize,
    /// Chooses their starts and goals.
    pub seed: u64,
    /// Whether to keep each one's [`Trip::track`].
    pub keeps_tracks: bool,
}

impl Trial {
    /// So many trips, with no tracks.
    pub fn new(count: usize, seed: u64) -> Self {
        Self { count, seed, keeps_tracks: false }
    }
}

/// How one character fared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// Where it began.
    pub start: DVec3,
    /// Where it was to go.
    pub goal: DVec3,
    /// Whether it got there.
    pub arrived: bool,
    /// What the first route would take at running speed, with each link's own duration.
    pub planned_s: f64,
    /// Until it arrived or gave up.
    pub taken_s: f64,
    /// What went wrong, in order. A trip may arrive in spite of some.
    pub misses: Vec<Miss>,
    /// If asked for: where the feet were every [`TRACK_INTERVAL_S`], and at the end.
    pub track: Vec<DVec3>,
}

/// The record of a trip that is under way.
#[derive(Debug)]
pub(crate) struct Log {
    ends: [DVec3; 2],
    pub planned_s: f64,
    ticks: u64,
    track: Option<Vec<DVec3>>,
}

impl Log {
    pub fn new(
        course: &Course,
        navigator: &mut Navigator,
        ends: [DVec3; 2],
        keeps_track: bool,
    ) -> Self {
        let path = navigator.path(&course.world, ends[0], ends[1]);
        let planned_s = path.map_or(0.0, |path| duration_s(path, course.physique.run_speed));
        Self::planned(ends, planned_s, keeps_track)
    }

    fn planned(ends: [DVec3; 2], planned_s: f64, keeps_track: bool) -> Self {
        Self { ends, planned_s, ticks: 0, track: keeps_track.then(Vec::new) }
    }

    /// Counts a tick that begins with the feet at a place.
    pub fn tick(&mut self, feet: DVec3) {
        if let Some(track) = &mut self.track
            && self.ticks.is_multiple_of(TICKS_PER_SAMPLE)
        {
            track.push(feet);
        }
        self.ticks += 1;
    }

    pub fn close(self, attempt: Attempt, feet: DVec3) -> Trip {
        self.end(attempt.status == Status::Arrived, attempt.misses, feet)
    }

    fn end(self, arrived: bool, misses: Vec<Miss>, feet: DVec3) -> Trip {
        Trip {
            start: self.ends[0],
            goal: self.ends[1],
            arrived,
            planned_s: self.planned_s,
            taken_s: self.ticks as f64 * TICK_S,
            misses,
            track: self.track.map_or(Vec::new(), |track| [track, vec![feet]].concat()),
        }
    }
}

fn duration_s(path: &Path, run_speed: f64) -> f64 {
    let all_m: f64 = path.points().windows(2).map(|ends| flat::distance(ends[0], ends[1])).sum();
    let links = path.links().iter();
    let extra_s =
        links.map(|link| link.duration - flat::distance(link.start, link.end) / run_speed);
    all_m / run_speed + extra_s.sum::<f64>()
}

impl Course<'_> {
    /// Random trips between connected places, each made alone. They run on the current rayon
    /// pool, whose size never changes the result. A longer trial begins with a shorter one's trips.
    pub fn trips(&self, trial: Trial) -> Result<Vec<Trip>, PlaytestError> {
        let mut random = Rng::with_seed(trial.seed);
        let random: Vec<Rng> = (0..trial.count).map(|_| random.fork()).collect();
        let make = |navigator: &mut Navigator, mut random| {
            let ends = self.draw_ends(navigator, &mut random, f64::INFINITY)?;
            Ok(self.travel(navigator, ends, trial.keeps_tracks))
        };
        random
            .into_par_iter()
            .map_init(|| self.navigator(), make)
            .inspect(|_| self.count())
            .collect()
    }

    /// One trip, with its track.
    pub fn trip(&self, start: DVec3, goal: DVec3) -> Trip {
        self.travel(&mut self.navigator(), [start, goal], true)
    }

    /// Tries each of the layer's links once, from a standstill at its start and in the middle of its
    /// width. Returns the misses.
    pub fn try_links(&self) -> Vec<Miss> {
        self.link_trips(false).into_iter().flat_map(|trip| trip.misses).collect()
    }

    /// The same tries, as one trip for each link, in order. A trip that fails has one miss.
    pub fn link_trips(&self, keeps_tracks: bool) -> Vec<Trip> {
        let links = 0..self.layer().links.len() as u32;
        let tries = links.into_par_iter().map(|index| self.link_trip(index, keeps_tracks));
        tries.inspect(|_| self.count()).collect()
    }

    fn count(&self) {
        self.finished.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    }

    fn travel(&self, navigator: &mut Navigator, ends: [DVec3; 2], keeps_track: bool) -> Trip {
        let mut log = Log::new(self, navigator, ends, keeps_track);
        let (mut character, mut pilot) = (self.character(ends[0]), Pilot::new(self, ends[1]));
        while let Some(next) = pilot.next_move(&character, navigator) {
            log.tick(character.feet());
            next.make(&mut character);
        }
        log.close(pilot.into_attempt(), character.feet())
    }

    fn link_trip(&self, index: u32, keeps_track: bool) -> Trip {
        let link = &self.layer().links[index as usize];
        let ends = [link.start, link.end()].map(|end| self.layer().mesh.lattice().to_metres(end));
        let mut log = Log::planned(ends, link.duration(), keeps_track);
        let mut character = self.character(ends[0]);
        let miss = self.try_link(index, &mut character, &mut log).err();
        log.end(miss.is_none(), Vec::from_iter(miss), character.feet())
    }

    fn try_link(&self, index: u32, character: &mut Character, log: &mut Log) -> Result<(), Miss> {
        let mut follower = begin_link(self, index);
        loop {
            let missed = |mishap| Miss { mishap, at: character.feet(), link: Some(index) };
            if character.is_lost() {
                return Err(missed(Failure::Lost));
            }
            let command = Command::next(&mut follower, self, character).map_err(missed)?;
            let Some(command) = command.filter(|_| follower.has_landed().is_some()) else {
                return Ok(());
            };
            log.tick(character.feet());
            command.apply(character);
        }
    }
}
