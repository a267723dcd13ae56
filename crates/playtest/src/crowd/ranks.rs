//! Who makes way for whom in a jam.
//!
//! Avoidance among equals can lock: in an arch at a door, or where two streams meet. So one member
//! of each jam goes first, those who touch it rank next, and so on outward. Each backs away from
//! those of higher rank, and the jam loosens around the first.

use std::cmp::Ordering;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};

/// For each member in a jam: which claimant is first in it, and how many bodies lie between.
#[derive(Default)]
pub(super) struct Ranks(BTreeMap<usize, (usize, usize)>);

impl Ranks {
    /// Of the `claimants` who touch, directly or through others, the earliest goes first.
    pub fn new<I: Iterator<Item = usize>>(
        claimants: impl Iterator<Item = usize>,
        touching: impl Fn(usize) -> I,
    ) -> Self {
        let mut ranks = BTreeMap::new();
        for (order, first) in claimants.enumerate() {
            let mut open = VecDeque::from([(first, 0)]);
            while let Some((member, remove)) = open.pop_front() {
                if let Entry::Vacant(rank) = ranks.entry(member) {
                    rank.insert((order, remove));
                    open.extend(touching(member).map(|other| (other, remove + 1)));
                }
            }
        }
        Self(ranks)
    }

    pub fn is_first(&self, member: usize) -> bool {
        matches!(self.0.get(&member), Some((_, 0)))
    }

    /// `Less` if `a` goes before `b`. Anyone in a jam goes before anyone who is not.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        let rank = |member| self.0.get(&member).map_or((usize::MAX, 0), |&rank| rank);
        rank(a).cmp(&rank(b))
    }
}
