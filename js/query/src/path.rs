//! A path, which its owner reads a part at a time.

use navbake_query::{Motion, NoPath, Path, PathLink};
use wasm_bindgen::prelude::*;

use crate::flat;

/// Where a query leaves its path, or the reason why there is none.
#[wasm_bindgen]
#[derive(Default)]
pub struct RawPath {
    pub(crate) path: Path,
    failure: Option<NoPath>,
}

impl RawPath {
    /// Returns whether there is a path. If not, the last one stays.
    pub(crate) fn take(&mut self, answer: Result<&Path, NoPath>) -> bool {
        self.failure = answer.map(|path| self.path.clone_from(path)).err();
        self.failure.is_none()
    }

    fn link(&self, index: usize) -> Option<&PathLink> {
        self.path.links().get(index)
    }

    fn legs(&self, index: usize) -> &[Motion] {
        self.link(index).map_or(&[], |link| self.path.trajectory(link))
    }

    fn why(&self) -> Option<&NoPath> {
        self.failure.as_ref().or(self.path.shortfall())
    }
}

#[wasm_bindgen]
impl RawPath {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Why there is no path, or why it falls short.
    pub fn reason(&self) -> Option<String> {
        self.why().map(|it| it.name().to_owned())
    }

    pub fn message(&self) -> String {
        self.why().map(ToString::to_string).unwrap_or_default()
    }

    pub fn points(&self) -> Vec<f64> {
        flat(self.path.points().iter().copied())
    }

    pub fn length(&self) -> f64 {
        self.path.length()
    }

    pub fn cost(&self) -> f64 {
        self.path.cost()
    }

    pub fn link_count(&self) -> usize {
        self.path.links().len()
    }

    /// A link's kind, its traverse type or nothing, and then the mode of each leg.
    pub fn link_words(&self, index: usize) -> Vec<String> {
        let own = self
            .link(index)
            .into_iter()
            .flat_map(|it| [&*it.kind, it.traverse_type.as_deref().unwrap_or_default()]);
        own.chain(self.legs(index).iter().map(|leg| leg.mode.name())).map(str::to_owned).collect()
    }

    /// Triples: the link's point, duration and cost; its start; and its end. Then for each leg: its duration, whether it
    /// is a contact, and 0; its start; its end; its velocity; and its acceleration.
    pub fn link_numbers(&self, index: usize) -> Vec<f64> {
        let own = self
            .link(index)
            .into_iter()
            .flat_map(|it| [[it.point as f64, it.duration, it.cost].into(), it.start, it.end]);
        let legs = self.legs(index).iter().flat_map(|it| {
            [
                [it.duration, it.is_contact.into(), 0.0].into(),
                it.start,
                it.end(),
                it.velocity,
                it.acceleration,
            ]
        });
        flat(own.chain(legs))
    }
}
