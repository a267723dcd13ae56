//! Who makes way for whom in a jam.
//!
//! Avoidance among equals can lock: in an arch at a door, or where two streams meet. So one member
//! of each jam goes first, those who touch it rank next, and so on outward. Each backs away from
//! those of higher rank, and the jam loosens around the first.

use std::cmp::Ordering;

/// That of one who is in no jam, which comes after all others.
const UNRANKED: (usize, usize) = (usize::MAX, 0);

#[derive(Clone, Debug, Default)]
pub(super) struct Ranks {
    /// For each member: which claimant is first in its jam, and how many bodies lie between.
    ranks: Vec<(usize, usize)>,
    /// The members of the jam in hand, from its first outward.
    jam: Vec<usize>,
}

impl Ranks {
    /// Of the `claimants` who touch, directly or through others, the earliest goes first. `touching` visits those
    /// who touch a member.
    pub fn assign(
        &mut self,
        count: usize,
        claimants: impl Iterator<Item = usize>,
        touching: impl Fn(usize, &mut dyn FnMut(usize)),
    ) {
        let Self { ranks, jam } = self;
        ranks.clear();
        ranks.resize(count, UNRANKED);
        for (order, first) in claimants.enumerate() {
            if ranks[first] != UNRANKED {
                continue;
            }
            ranks[first] = (order, 0);
            jam.clear();
            jam.push(first);
            let mut done = 0;
            while let Some(&member) = jam.get(done) {
                let rank = (order, ranks[member].1 + 1);
                touching(member, &mut |other| {
                    if ranks[other] == UNRANKED {
                        ranks[other] = rank;
                        jam.push(other);
                    }
                });
                done += 1;
            }
        }
    }

    pub fn is_first(&self, member: usize) -> bool {
        self.ranks[member] != UNRANKED && self.ranks[member].1 == 0
    }

    /// `Less` if `a` goes before `b`. Anyone in a jam goes before anyone who is not.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        self.ranks[a].cmp(&self.ranks[b])
    }
}
