//! Where the borders of two maps meet.
//!
//! A mesh stops short of its level's edge, so two levels that touch leave a gap between their
//! meshes: a *bridge* fills it. Where a border lies on or over the other mesh instead, it is an
//! *overlap*, and the polygon under it is cut along it so that there is a side to share.

use std::collections::BTreeMap;

use glam::DVec3;
use navbake_geometry::Bounds;

use super::ids::BridgeId;
use super::ids::SourcePolygon;
use super::{Island, PartId};

#[derive(Clone, Debug)]
pub(super) struct Bridge {
    /// The polygon that it joins in each part.
    pub polygons: [u32; 2],
    pub ring: Vec<DVec3>,
    pub first_cell: Option<u32>,
    pub bounds: Bounds,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SeamOverlap {
    pub border: [DVec3; 2],
    /// The polygon whose border it is.
    pub owner: SourcePolygon,
    pub under: SourcePolygon,
}

/// All that joins two parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Seam {
    pub bridges: Vec<Bridge>,
    pub overlaps: Vec<SeamOverlap>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Seams {
    pub seams: BTreeMap<[PartId; 2], Seam>,
    /// The pairs of islands that seams join, each both ways round, in order.
    pub islands: Vec<[Island; 2]>,
}

impl Seam {
    pub(super) fn bridges(
        &self,
        parts: [PartId; 2],
    ) -> impl Iterator<Item = (SourcePolygon, &Bridge)> {
        (0..).map(move |index| SourcePolygon::Bridge(BridgeId { parts, index })).zip(&self.bridges)
    }

    /// The pairs of polygons that it joins.
    pub(super) fn polygons(
        &self,
        parts: [PartId; 2],
    ) -> impl Iterator<Item = [SourcePolygon; 2]> + '_ {
        let bridged = self.bridges.iter().map(move |bridge| bridge.banks(parts));
        bridged.chain(self.overlaps.iter().map(|overlap| [overlap.owner, overlap.under]))
    }
}

impl Bridge {
    pub(super) fn banks(&self, parts: [PartId; 2]) -> [SourcePolygon; 2] {
        [0, 1].map(|k| SourcePolygon::Polygon(parts[k], self.polygons[k]))
    }
}

impl Seams {
    pub fn bridge(&self, id: BridgeId) -> &Bridge {
        &self.seams[&id.parts].bridges[id.index as usize]
    }

    pub fn bridge_mut(&mut self, id: BridgeId) -> &mut Bridge {
        &mut self.seams.entry(id.parts).or_default().bridges[id.index as usize]
    }

    pub fn bridges_near(&self, near: Bounds) -> impl Iterator<Item = SourcePolygon> + '_ {
        let bridges = self.seams.iter().flat_map(|(&parts, seam)| seam.bridges(parts));
        bridges.filter(move |(_, bridge)| bridge.bounds.touches(near)).map(|(source, _)| source)
    }

    /// The borders of other maps that lie over a source polygon.
    pub fn borders_over(&self, source: SourcePolygon) -> impl Iterator<Item = [DVec3; 2]> + '_ {
        let overlaps = self.around(source).flat_map(|(_, seam)| &seam.overlaps);
        overlaps.filter(move |overlap| overlap.under == source).map(|overlap| overlap.border)
    }

    /// The source polygons that seams join to this one.
    pub fn neighbours(&self, source: SourcePolygon) -> Vec<SourcePolygon> {
        let mut sources = Vec::new();
        for (parts, seam) in self.around(source) {
            for (other, bridge) in seam.bridges(parts) {
                let is_neighbour = match source {
                    SourcePolygon::Bridge(id) => bridge.bounds.touches(self.bridge(id).bounds),
                    SourcePolygon::Polygon(..) => bridge.banks(parts).contains(&source),
                };
                if other == source {
                    sources.extend(bridge.banks(parts));
                } else if is_neighbour {
                    sources.push(other);
                }
            }
            for &SeamOverlap { owner, under, .. } in &seam.overlaps {
                sources.extend(
                    (owner == source).then_some(under).or((under == source).then_some(owner)),
                );
            }
        }
        sources
    }

    /// The seams that a source polygon could be part of.
    fn around(&self, source: SourcePolygon) -> impl Iterator<Item = ([PartId; 2], &Seam)> {
        self.seams.iter().map(|(&parts, seam)| (parts, seam)).filter(move |(parts, _)| match source
        {
            SourcePolygon::Polygon(part, _) => parts.contains(&part),
            SourcePolygon::Bridge(id) => *parts == id.parts,
        })
    }
}
