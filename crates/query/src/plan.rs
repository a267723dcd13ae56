//! The answer to a query in a world whose chunks may not all be loaded.

use rustc_hash::FxHashSet;

use crate::Path;

/// As much of a route as the loaded chunks allow, and the chunks that would give more.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// It has no points if there is nowhere to go yet.
    pub(crate) path: Path,
    pub(crate) is_whole: bool,
    /// What the route needs, or what could shorten it once it is whole.
    wanted: Vec<u32>,
    listed: FxHashSet<u32>,
}

impl Plan {
    /// Whether [`Plan::path`] leads all the way to the goal.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The route if it is whole. Otherwise its beginning, as far as the first chunk that is missing;
    /// or `None` if even that is not known yet.
    pub fn path(&self) -> Option<&Path> {
        Some(&self.path).filter(|path| !path.points().is_empty())
    }

    /// The chunks to load before planning again, those that it comes to first at the front. It is
    /// empty exactly if the route is whole. Loading them may show that others are needed too.
    pub fn needs(&self) -> &[u32] {
        if self.is_whole { &[] } else { &self.wanted }
    }

    /// The chunks that are not loaded, and through which a whole route might be cheaper. When there
    /// are none, it is as good as with every chunk loaded.
    pub fn could_shorten(&self) -> &[u32] {
        if self.is_whole { &self.wanted } else { &[] }
    }

    pub(crate) fn clear(&mut self) {
        self.path.clear();
        self.wanted.clear();
        self.listed.clear();
        self.is_whole = false;
    }

    /// Lists those of some chunks that are not listed yet.
    pub(crate) fn want(&mut self, chunks: impl Iterator<Item = u32>) {
        self.wanted.extend(chunks.filter(|&chunk| self.listed.insert(chunk)));
    }
}
