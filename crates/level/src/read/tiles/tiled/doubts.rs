//! What could not be baked as it was drawn, gathered into one warning of each kind.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::warning::{Oddity, TiledDoubt};

#[derive(Default)]
pub(super) struct Doubts {
    subjects: BTreeMap<TiledDoubt, Vec<String>>,
    seen: FxHashSet<(TiledDoubt, String)>,
}

impl Doubts {
    pub fn add(&mut self, doubt: TiledDoubt, subject: String) {
        if self.seen.insert((doubt, subject.clone())) {
            self.subjects.entry(doubt).or_default().push(subject);
        }
    }

    /// The first that may have left the map with nothing solid.
    pub fn reason_for_nothing(&self) -> Option<Oddity> {
        let drops = [
            TiledDoubt::Backdrop,
            TiledDoubt::OutsideMap,
            TiledDoubt::NoExtent,
            TiledDoubt::UnclearValue,
            TiledDoubt::UnusableProject,
            TiledDoubt::UndefinedType,
        ];
        let oddity =
            |doubt| Some(Oddity::Tiled { doubt, subjects: self.subjects.get(&doubt)?.clone() });
        drops.into_iter().find_map(oddity)
    }

    pub fn into_oddities(self) -> impl Iterator<Item = Oddity> {
        self.subjects.into_iter().map(|(doubt, subjects)| Oddity::Tiled { doubt, subjects })
    }
}
