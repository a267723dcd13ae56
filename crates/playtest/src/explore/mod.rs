//! An explorer that knows no mesh, and what it finds that the file does not.
//!
//! It keeps an archive of the places that it has stood on, and plays at random from those that it has
//! seen least (Go-Explore). Only afterwards are they set against the file.

mod archive;
mod finding;
mod play;
mod sortie;
mod survey;

use std::sync::atomic::Ordering;

use fastrand::Rng;
use glam::DVec3;
use rayon::prelude::*;

use self::archive::Archive;
pub use self::finding::{Finding, Way};
pub use self::play::Hold;
use self::sortie::Sortie;
use self::survey::Survey;
use crate::{Character, Course, PlaytestError, TICK_S};

/// So many sorties start from the same archive, whatever the number of threads.
const ROUND_SORTIES: usize = 64;

/// Where an explorer starts, and how long it plays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expedition {
    /// Each must be on the mesh.
    pub probes: Vec<DVec3>,
    /// Seconds of play, over all sorties. Those that are under way when it runs out are finished.
    pub budget_s: f64,
    /// Chooses the inputs.
    pub seed: u64,
    /// A longer fall is fatal, unless a pad began it. The default is the agent's `max_drop`.
    pub max_drop_m: Option<f64>,
}

impl Expedition {
    /// An expedition that keeps to the agent's `max_drop`.
    pub fn new(probes: Vec<DVec3>, budget_s: f64, seed: u64) -> Self {
        Self { probes, budget_s, seed, max_drop_m: None }
    }
}

/// What an explorer came back with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exploration {
    /// How long it played.
    pub played_s: f64,
    /// How many cells it stood in.
    pub cells: usize,
    /// The share that it got to of the mesh that the file calls reachable, from 0 to 1.
    pub coverage: f64,
    /// Where it stood and the file has no route to, largest first.
    pub findings: Vec<Finding>,
}

impl Course<'_> {
    /// Runs on the current rayon pool, whose size never changes the result. Each second of play counts
    /// toward [`Self::finished`].
    pub fn explore(&self, expedition: &Expedition) -> Result<Exploration, PlaytestError> {
        let budget_s = PlaytestError::positive("the budget", expedition.budget_s)?;
        let max_drop_m = expedition.max_drop_m.map(|it| PlaytestError::positive("the drop", it));
        let max_drop_m = max_drop_m.unwrap_or(Ok(self.layer().agent.max_drop))?;
        let mut archive = Archive::new(&self.physique, self.at_probes(&expedition.probes)?);
        let (mut random, mut played_s) = (Rng::with_seed(expedition.seed), 0.0);
        while played_s < budget_s {
            let starts = archive.least_visited(ROUND_SORTIES).into_iter();
            let starts: Vec<_> = starts.map(|place| (place, random.fork())).collect();
            let play = |(place, random)| Sortie::play(&archive, place, max_drop_m, random);
            let sorties: Vec<Sortie> = starts.into_par_iter().map(play).collect();
            let round_s = sorties.iter().map(|it| f64::from(it.ticks) * TICK_S).sum::<f64>();
            let counted_s = (played_s + round_s).min(budget_s) as u64 - played_s as u64;
            self.finished.fetch_add(counted_s, Ordering::Relaxed);
            played_s += round_s;
            sorties.into_iter().for_each(|sortie| archive.record(sortie));
        }
        let survey = Survey::new(self, &expedition.probes, &archive);
        let (cells, coverage) = (archive.places().len(), survey.coverage());
        Ok(Exploration { played_s, cells, coverage, findings: finding::all(&survey) })
    }

    fn at_probes(&self, probes: &[DVec3]) -> Result<Vec<(DVec3, Character<'_>)>, PlaytestError> {
        let at = |(index, &probe): (usize, &DVec3)| {
            let start =
                self.world.locate(probe).ok_or(PlaytestError::ProbeOffMesh(index))?.position;
            Ok((start, self.character(start)))
        };
        let starts = probes.iter().enumerate().map(at).collect::<Result<Vec<_>, _>>()?;
        if starts.is_empty() { Err(PlaytestError::NoProbes) } else { Ok(starts) }
    }
}
