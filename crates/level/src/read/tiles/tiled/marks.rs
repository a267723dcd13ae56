//! What the names, classes and properties of something say about its collision.

use std::rc::Rc;

use navbake_model::Tile;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Marks {
    pub solid: Option<bool>,
    pub one_way: Option<bool>,
    /// Whether it is plainly there to be looked at.
    pub is_scenery: bool,
    /// Which of the options' patterns have matched, in ascending order.
    pub patterns: Vec<usize>,
    /// A property that bears on collision in a way that cannot be known, as a message names it.
    pub unclear: Option<Rc<str>>,
    /// A class whose defaults, or an enum whose numbers, cannot be known, likewise.
    pub undefined_type: Option<Rc<str>>,
}

impl Marks {
    /// `None` if they do not say.
    pub fn kind(&self) -> Option<Tile> {
        match (self.one_way, self.solid) {
            (Some(true), _) => Some(Tile::OneWay),
            (_, solid) => solid.map(|is_solid| if is_solid { Tile::Solid } else { Tile::Free }),
        }
    }

    pub fn says_solid(&self) -> bool {
        self.solid == Some(true)
    }

    /// These marks, and where they say nothing, those of what is further out.
    pub fn within(self, outer: &Self) -> Self {
        self.merge(outer, Option::or)
    }

    /// Two sets of marks of the same thing, of which a false one wins.
    pub fn beside(self, other: &Self) -> Self {
        self.merge(other, |ours, theirs| ours.into_iter().chain(theirs).min())
    }

    fn merge(mut self, other: &Self, pick: fn(Option<bool>, Option<bool>) -> Option<bool>) -> Self {
        self.patterns.extend(&other.patterns);
        self.patterns.sort_unstable();
        self.patterns.dedup();
        Self {
            solid: pick(self.solid, other.solid),
            one_way: pick(self.one_way, other.one_way),
            is_scenery: self.is_scenery || other.is_scenery,
            patterns: self.patterns,
            unclear: self.unclear.or_else(|| other.unclear.clone()),
            undefined_type: self.undefined_type.or_else(|| other.undefined_type.clone()),
        }
    }
}
