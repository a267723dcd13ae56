//! What it costs to walk on each part of a mesh.

use navbake_model::{AreaType, NavMesh};

/// Costs are metres of plain ground.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prices<'a> {
    pub mesh: &'a NavMesh,
    /// Ground of a type that this lacks is plain.
    pub types: &'a [AreaType],
}

impl Prices<'_> {
    #[inline]
    pub fn per_metre(&self, polygon: u32) -> f64 {
        self.of(polygon).map_or(1.0, |area| area.cost_per_meter)
    }

    /// What it costs to get from one polygon onto another, on foot or by a link.
    #[inline]
    pub fn entry(&self, from: u32, to: u32) -> f64 {
        let is_other = |_: &&AreaType| self.mesh.area_type(from) != self.mesh.area_type(to);
        self.of(to).filter(is_other).map_or(0.0, |area| area.fixed_cost)
    }

    /// Whether a flight over the second polygon could cost less than a walk on from the first.
    #[inline]
    pub fn is_dearer(&self, from: u32, to: u32) -> bool {
        self.per_metre(to) > self.per_metre(from) || self.entry(from, to) > 0.0
    }

    #[inline]
    fn of(&self, polygon: u32) -> Option<&AreaType> {
        self.types.get(usize::from(self.mesh.area_type(polygon)))
    }
}
