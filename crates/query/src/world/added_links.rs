//! Links that a game adds while it runs.
//!
//! Each is a part of its own, whose map has that one link and no polygons. So paths and followers take it just as
//! they take an authored link. Its ends stay where they were put, and are *moored* to whatever ground is there.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::PartId;
use super::stitches::PolygonRef;
use crate::Map;

/// A one-way link for [`World::add_link`](crate::World::add_link). Like an authored one, it is not tested against the level, and a
/// follower is [carried](crate::Action::Carry) along it.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct NewLink {
    pub(super) kind: String,
    pub(super) ends: [DVec3; 2],
    pub(super) seconds: Option<f64>,
}

impl NewLink {
    /// `kind` is the name by which profiles allow it and price it.
    pub fn new(kind: &str, from: DVec3, to: DVec3) -> Self {
        Self { kind: kind.to_owned(), ends: [from, to], seconds: None }
    }

    /// How long it takes, which decides its cost. The default is as long as a run of its length.
    pub fn lasting(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct AddedLinks {
    pub all: BTreeMap<PartId, AddedLink>,
    /// The links by the polygon that they start on, and by the one that they end on.
    by_end: [BTreeSet<(PolygonRef, PartId)>; 2],
    /// For each kind, the map of its first link.
    pub kinds: Vec<Map>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AddedLink {
    /// Indexes [`World::added_kinds`].
    pub kind: usize,
    pub ends: [DVec3; 2],
    /// In metres of running.
    pub cost_m: f64,
    /// The polygon at each end, if there is one.
    pub polygons: [Option<PolygonRef>; 2],
}

impl AddedLinks {
    pub fn starting_on(&self, polygon: PolygonRef) -> impl Iterator<Item = PartId> + '_ {
        self.moored(0, polygon)
    }

    pub fn take_offs_onto(&self, polygon: PolygonRef) -> impl Iterator<Item = PolygonRef> + '_ {
        self.moored(1, polygon).filter_map(|id| self.all[&id].polygons[0])
    }

    fn moored(&self, end: usize, polygon: PolygonRef) -> impl Iterator<Item = PartId> + '_ {
        self.by_end[end].range((polygon, PartId(0))..=(polygon, PartId(u32::MAX))).map(|it| it.1)
    }

    /// Ties a link to other polygons, and returns the one that it started on before.
    pub(super) fn moor(
        &mut self,
        id: PartId,
        polygons: [Option<PolygonRef>; 2],
    ) -> Option<PolygonRef> {
        let before = std::mem::replace(&mut self.all.get_mut(&id)?.polygons, polygons);
        for (end, index) in self.by_end.iter_mut().enumerate() {
            before[end].inspect(|&polygon| _ = index.remove(&(polygon, id)));
            index.extend(polygons[end].map(|polygon| (polygon, id)));
        }
        before[0]
    }
}
