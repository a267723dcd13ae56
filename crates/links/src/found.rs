//! What a search hands back.

use std::ops::AddAssign;

use navbake_model::Link;
use serde::{Deserialize, Serialize};

use crate::furniture::trigger::PadTrouble;

/// How many moves got how far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Within the agent's reach, by its parameters alone.
    pub candidates: u64,
    /// Flown without a fault. Candidates that would shorten no route are not flown.
    pub proven: u64,
    /// Made into links.
    pub kept: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.candidates += other.candidates;
        self.proven += other.proven;
        self.kept += other.kept;
    }
}

/// What a search found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// In no particular order, but always the same one.
    pub links: Vec<Link>,
    /// How they were arrived at.
    pub tally: Tally,
    /// What is wrong with pads and teleporters, each with its index.
    pub pad_troubles: Vec<(usize, PadTrouble)>,
    /// The indices of the ladders that have no link.
    pub idle_ladders: Vec<usize>,
    /// The same for lifts.
    pub idle_lifts: Vec<usize>,
}

impl Found {
    pub(crate) fn add(&mut self, other: Self) {
        self.links.extend(other.links);
        self.tally += other.tally;
        self.pad_troubles.extend(other.pad_troubles);
        self.idle_ladders.extend(other.idle_ladders);
        self.idle_lifts.extend(other.idle_lifts);
    }

    pub(crate) fn of_links(links: Vec<Link>) -> Self {
        let count = links.len() as u64;
        Self {
            links,
            tally: Tally { candidates: count, proven: count, kept: 0 },
            ..Self::default()
        }
    }
}
