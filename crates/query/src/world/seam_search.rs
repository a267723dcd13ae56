//! Finds the seams between a map and those beside it.

use super::ids::SourcePolygon;
use super::seams::{Bridge, Seam, SeamOverlap};
use super::source::Surface;
use super::{Island, Part, PartId, PolygonRef, World};
use glam::DVec3;
use navbake_geometry::tolerance::{ROUNDING_M, TOUCHING_M};
use navbake_geometry::{Bounds, Interval, convex, flat};
use std::collections::BTreeSet;

/// Borders face each other if the cosine of the angle between them is above this: about 20°.
const FACING_COSINE: f64 = 0.94;

impl World {
    /// The islands of a part that join another part, each with the island that it joins.
    pub(crate) fn joined_islands(&self, part: PartId) -> &[[Island; 2]] {
        let islands = &self.seams.islands;
        let onward = &islands[islands.partition_point(|pair| pair[0].part < part)..];
        &onward[..onward.partition_point(|pair| pair[0].part == part)]
    }

    /// Visits each place where two maps join: the polygon of each, and a box around their contact.
    pub(crate) fn for_each_join(&self, mut visit: impl FnMut([PolygonRef; 2], Bounds)) {
        for (&parts, seam) in &self.seams.seams {
            for bridge in &seam.bridges {
                visit(bridge.banks(parts).map(|it| self.polygon_of(it)), bridge.bounds);
            }
            for &SeamOverlap { border, owner, under } in &seam.overlaps {
                let beneath = self.surface(under).bounds().grown(self.join_reach());
                visit(
                    [owner, under].map(|it| self.polygon_of(it)),
                    Bounds::of(border).overlap(beneath),
                );
            }
        }
    }

    /// The most that the ground may rise or fall at a seam.
    pub(super) fn step_m(&self) -> f64 {
        self.agent.step_height + TOUCHING_M
    }

    /// Removes a part's seams, and notes the polygons of other parts that they had joined.
    pub(super) fn undock(&mut self, id: PartId, stale: &mut BTreeSet<SourcePolygon>) {
        for (parts, seam) in self.seams.seams.extract_if(.., |parts, _| parts.contains(&id)) {
            seam.bridges.iter().for_each(|bridge| self.cells.remove(bridge.first_cell));
            let is_other = |source: &SourcePolygon| !matches!(*source, SourcePolygon::Polygon(part, _) if part == id);
            stale.extend(seam.polygons(parts).flatten().filter(is_other));
        }
        self.list_joined_islands();
    }

    /// Joins a part that has no seams to those that it meets, and notes every source polygon involved.
    pub(super) fn dock(&mut self, id: PartId, stale: &mut BTreeSet<SourcePolygon>) {
        let reach = self.docking_bounds(self.part(id));
        let has_ground = |id| self.part(id).map.mesh().polygon_count() > 0;
        let others = self.parts.near(reach).map(|(other, _)| [id.min(other), id.max(other)]);
        let pairs = others.filter(|&it| !self.is_one_bake(it) && it.into_iter().all(has_ground));
        for parts in pairs.collect::<Vec<_>>() {
            let seam = self.find_seam(parts);
            stale.extend(seam.polygons(parts).flatten());
            stale.extend(seam.bridges(parts).map(|(source, _)| source));
            if seam.polygons(parts).next().is_some() {
                self.seams.seams.insert(parts, seam);
            }
        }
        self.list_joined_islands();
    }

    fn list_joined_islands(&mut self) {
        let pairs = self.seams.seams.iter().flat_map(|(&parts, seam)| seam.polygons(parts));
        let islands = pairs.map(|pair| pair.map(|source| self.island_of_source(source)));
        let both_ways: BTreeSet<_> = islands.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        self.seams.islands = both_ways.into_iter().collect();
    }

    /// A box around all that a part could join.
    pub(super) fn docking_bounds(&self, part: &Part) -> Bounds {
        part.placed_bounds(part.map.bounds()).grown(self.join_reach())
    }

    /// How far apart two borders may be along each axis, and still join.
    fn join_reach(&self) -> DVec3 {
        DVec3::splat(self.join_gap_m + TOUCHING_M).with_y(self.step_m())
    }

    fn find_seam(&self, parts: [PartId; 2]) -> Seam {
        let mut seam = Seam::default();
        for [own, other] in [parts, [parts[1], parts[0]]] {
            for (polygon, border, near) in self.borders_near(self.part(own), self.part(other)) {
                let [owner, under] =
                    [SourcePolygon::Polygon(own, polygon), SourcePolygon::Polygon(other, near)];
                if self.lies_on(border, self.surface(under)) {
                    seam.overlaps.push(SeamOverlap { border, owner, under });
                }
                if own == parts[0] {
                    let rings = borders(self.part(other), near)
                        .filter_map(|far| self.span_gap(border, far));
                    seam.bridges.extend(rings.map(|ring| {
                        let bounds =
                            Bounds::of(ring.iter().copied()).grown(DVec3::splat(TOUCHING_M));
                        Bridge { polygons: [polygon, near], ring, first_cell: None, bounds }
                    }));
                }
            }
        }
        seam
    }

    /// A polygon of `own`, one of its borders, and a polygon of `other` that may be within reach.
    fn borders_near<'a>(
        &self,
        own: &'a Part,
        other: &'a Part,
    ) -> impl Iterator<Item = (u32, [DVec3; 2], u32)> + 'a {
        let reach = self.join_reach();
        own.polygons_near(self.docking_bounds(other)).flat_map(move |polygon| {
            borders(own, polygon).flat_map(move |border| {
                let near = other.polygons_near(Bounds::of(border).grown(reach));
                near.map(move |near| (polygon, border, near))
            })
        })
    }

    /// Whether stepping over some of a border puts one on a surface.
    fn lies_on(&self, [a, b]: [DVec3; 2], surface: Surface) -> bool {
        let ring: Vec<_> = surface.corners().collect();
        let beyond = a + flat::rightward(b - a).normalize() * TOUCHING_M;
        let over = Interval::new(0.0, 1.0).keep_inside(convex::sides(&ring), [beyond, b - a], 0.0);
        over.filter(|span| span.width() * flat::distance(a, b) > TOUCHING_M).is_some_and(|span| {
            let rise = |t| surface.height_at(a.lerp(b, t)) - a.lerp(b, t).y;
            let [first, last] = [span.low, span.high].map(rise);
            Interval::new(0.0, 1.0).keep_near_zero(first, last - first, self.step_m()).is_some()
        })
    }

    /// The ring that fills the gap straight out from a border, if another border faces it.
    fn span_gap(&self, near: [DVec3; 2], [p, q]: [DVec3; 2]) -> Option<Vec<DVec3>> {
        let [a, b] = near;
        if flat::dot(b - a, p - q) < FACING_COSINE * flat::distance(a, b) * flat::distance(p, q) {
            return None;
        }
        let [low, high] = [q, p].map(|end| flat::along(near, end));
        let opposite = |t: f64| q.lerp(p, (t - low) / (high - low));
        let [gap_a, gap_b] = [0.0, 1.0].map(|t| -flat::left_of(near, opposite(t)));
        let [rise_a, rise_b] = [opposite(0.0).y - a.y, opposite(1.0).y - b.y];
        let span = Interval::new(low.max(0.0), high.min(1.0))
            .keep(gap_a, gap_b - gap_a)?
            .keep(self.join_gap_m + ROUNDING_M - gap_a, gap_a - gap_b)?
            .keep_near_zero(rise_a, rise_b - rise_a, self.step_m())?;
        let (first, last) = (a.lerp(b, span.low), a.lerp(b, span.high));
        let mut ring = vec![last, first, opposite(span.low), opposite(span.high)];
        let widest_m = flat::distance(ring[1], ring[2]).max(flat::distance(ring[3], ring[0]));
        // Where the borders cross, the gap closes to a point.
        ring.dedup_by(|p, q| flat::coincide(*p, *q));
        ring.pop_if(|&mut end| flat::coincide(end, last));
        let is_long = span.width() * flat::distance(a, b) > TOUCHING_M;
        (is_long && widest_m > TOUCHING_M / 2.0).then_some(ring)
    }
}

/// The edges of a polygon that its own mesh has nothing beyond.
fn borders(part: &Part, polygon: u32) -> impl Iterator<Item = [DVec3; 2]> + '_ {
    let borders = part.map.mesh().surface_sides(polygon).filter(|(_, across)| across.is_none());
    borders.map(|(ends, _)| ends.map(|end| part.pose.place(end)))
}
