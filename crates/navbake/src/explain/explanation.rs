//! What `explain` answers.

use serde::Serialize;

use super::closure::Closure;
use crate::Position;
use navbake_model::Removal;

/// What stands between two places.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// One of `walkable`, `no_ability`, `too_deep`, `too_high`, `too_far`, `blocked`, `forbidden`,
    /// `redundant`, `missing`, `linked`, `pad` and `pruned`.
    pub reason: &'static str,
    /// All of this for people, with its numbers.
    pub message: String,
    /// Where the move was tried from: as far as one walks from the first place toward the second.
    pub take_off: Position,
    /// Where it was tried to.
    pub landing: Position,
    /// The kind of move that the reason is about.
    pub kind: Option<String>,
    /// By how many metres it is too deep, too high or too far.
    pub by_m: Option<f64>,
    /// Where the feet are when it is blocked.
    pub at: Option<Position>,
    /// The index of the link that makes it redundant, or that leads there.
    pub link: Option<usize>,
    /// The kinds of link on the file's cheapest route there, if it has one.
    pub route: Option<Vec<String>>,
    /// If no walk leads there, where one nearly does. The nearest miss comes first.
    pub closures: Vec<Closure>,
    /// The islands under the two places, if pruning removed them.
    pub pruned: Vec<PrunedIsland>,
}

/// An island that is no longer in the file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PrunedIsland {
    /// Why it went.
    pub reason: Removal,
    /// The place on it that was asked about.
    pub position: Position,
    /// In square metres.
    pub area_m2: f64,
}

impl Explanation {
    pub(super) fn add_line(&mut self, text: &str) {
        text.lines().for_each(|line| self.message += &format!("\n  {}", line.trim_start()));
    }

    /// Begins the message with `text`, and keeps the old words below it.
    pub(super) fn put_first(&mut self, text: &str) {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let old = std::mem::replace(&mut self.message, first.to_owned());
        self.add_line(rest);
        self.add_line(&old);
    }

    /// Gives another reason, and keeps the old one's words below it.
    pub(super) fn lead_with(&mut self, reason: &'static str, text: &str) {
        self.reason = reason;
        self.put_first(&format!("{reason}: {text}"));
    }

    /// Whether a narrow or low passage is in the way. That a jump fails there too is of less interest.
    pub(super) fn is_tight_passage(&self) -> bool {
        let is_tight = |closure: &Closure| ["width", "headroom"].contains(&closure.reason);
        self.is_obstacle() && self.closures.first().is_some_and(is_tight)
    }

    /// Whether the reason is that the agent's own moves do not get there.
    pub(super) fn is_obstacle(&self) -> bool {
        ["no_ability", "too_deep", "too_high", "too_far", "blocked"].contains(&self.reason)
    }
}
