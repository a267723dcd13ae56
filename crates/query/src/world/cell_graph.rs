//! Blockers in a grid or a flight volume, whose cells are joined and not cut seen from above.
//!
//! On a grid a blocker closes or re-costs the edges that it meets. In a volume it cuts the rooms
//! into smaller boxes, so that a crate in a hall is flown around. Such a world holds one map, and
//! boxes are in that map's own coordinates, where they lie along the axes.

use glam::DVec3;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Bounds, Interval};
use navbake_model::Space;
use navbake_model::internal::Stance;

use super::ids::SourcePolygon;
use super::room_boxes::RoomBox;
use super::room_boxes::Touched;
use super::{BlockerId, CellPoint, Exit, Part, World};
use crate::blocker::Volume;
use crate::profile::Price;

impl World {
    /// The world's one map, if that is a grid or a flight volume.
    pub(crate) fn grid_or_volume(&self) -> Option<&Part> {
        self.parts.placed().next().map(|(_, part)| part).filter(|part| part.map.mesh().has_cells())
    }

    /// The polygon that a cell is part of.
    pub(crate) fn polygon_at(&self, cell: u32) -> u32 {
        self.polygon_of(self.cells[cell].source).1
    }

    /// The open links that start on a polygon which nothing cuts.
    pub(crate) fn exits_of(&self, part: &Part, polygon: u32) -> impl Iterator<Item = Exit> + '_ {
        part.first_cells[polygon as usize].into_iter().flat_map(|cell| self.exits(cell))
    }

    /// Redoes the cells that a blocker with this reach may touch.
    pub(super) fn retouch(&mut self, reach: Bounds) {
        let mut touched = std::mem::take(&mut self.touched);
        if let Some(part) = self.grid_or_volume() {
            // A vertex answers for its edges, which go beyond its own square.
            let is_grid = self.agent.space == Space::Grid;
            let margin = DVec3::splat(if is_grid { 2.0 * self.agent.spacing } else { 0.0 });
            for polygon in part.polygons_near(reach.grown(margin)) {
                let room = part.cell_bounds(polygon);
                let around = part.placed_bounds(room).grown(margin);
                let near = self.blockers.iter().filter(|(_, volume)| volume.reach.touches(around));
                if is_grid {
                    touched.vertices.insert(polygon, near.map(|(&id, _)| id).collect());
                } else {
                    touched.rooms.insert(polygon, cut_room(part, room, near));
                }
            }
        }
        self.touched = touched;
    }

    /// Forgets where the map was, and redoes what every blocker touches.
    pub(super) fn retouch_all(&mut self) {
        self.touched = Touched::default();
        let reaches: Vec<Bounds> = self.blockers.values().map(|volume| volume.reach).collect();
        reaches.into_iter().for_each(|reach| self.retouch(reach));
    }

    /// The open parts of a room, unless no blocker has been near it.
    pub(crate) fn room_pieces(&self, room: u32) -> Option<&[RoomBox]> {
        self.touched.rooms.get(&room).map(Vec::as_slice)
    }

    /// What blockers make of a grid's edge, given its first vertex and both ends in the world;
    /// `None` if one closes it. A blocker that covers only part of it counts for half.
    pub(crate) fn edge_surcharge(&self, vertex: u32, ends: [DVec3; 2]) -> Option<Price> {
        let near = self.touched.vertices.get(&vertex).into_iter().flatten();
        let mut total = Price::PLAIN;
        for volume in near.filter_map(|id| self.blockers.get(id)) {
            let meets =
                |chord| volume.sweep(chord, DVec3::ZERO, Interval::new(-1.0, 1.0)).is_some();
            if meets(ends) {
                let Price { fixed_cost, factor } = volume.surcharge?;
                let [at_start, at_end] = ends.map(|end| meets([end; 2]));
                total.fixed_cost += if at_start { 0.0 } else { fixed_cost };
                total.factor *= if at_start && at_end { factor } else { factor.midpoint(1.0) };
            }
        }
        Some(total)
    }

    /// The open point of a cell that is nearest to a point of it, if there is one within `reach_m`.
    pub(super) fn open_spot(
        &self,
        source: SourcePolygon,
        point: DVec3,
        reach_m: f64,
    ) -> Option<CellPoint> {
        let ((id, polygon), cell) = (self.polygon_of(source), self.whole_cell(source)?);
        let part = self.part(id);
        if self.agent.space == Space::Grid {
            let position = part.pose.place(part.cell_bounds(polygon).centre());
            return self
                .edge_surcharge(polygon, [position; 2])
                .map(|_| CellPoint { cell, position });
        }
        let Some(pieces) = self.room_pieces(polygon) else {
            return Some(CellPoint { cell, position: point });
        };
        let places = pieces
            .iter()
            .map(|piece| part.pose.place(piece.bounds.nearest(part.pose.local(point))));
        let position = places.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))?;
        (position.distance(point) <= reach_m + ROUNDING_M).then_some(CellPoint { cell, position })
    }
}

impl Part {
    /// A room, or the square around a vertex, in the map's own coordinates.
    pub fn cell_bounds(&self, polygon: u32) -> Bounds {
        let mesh = self.map.mesh();
        mesh.cell(polygon).map_or(Bounds::EMPTY, |cell| Bounds::of(cell.bounds(mesh.lattice())))
    }

    /// The world's number for one of the map's area types.
    pub fn area(&self, area_type: u16) -> u32 {
        self.areas[Stance::UPRIGHT.index()][usize::from(area_type)]
    }
}

/// Each blocker counts as the box around it.
fn cut_room<'a>(
    part: &Part,
    room: Bounds,
    blockers: impl Iterator<Item = (&'a BlockerId, &'a Volume)>,
) -> Vec<RoomBox> {
    let whole = vec![RoomBox { bounds: room, covers: Vec::new() }];
    blockers.fold(whole, |pieces, (&id, volume)| {
        let (reach, mut parts) = (part.local_bounds(volume.reach), Vec::new());
        for piece in pieces {
            if let Some(mut covered) = peel(piece, reach, &mut parts) {
                covered.covers.extend(volume.surcharge.map(|surcharge| (id, surcharge)));
                parts.extend(volume.surcharge.map(|_| covered));
            }
        }
        parts
    })
}

/// Moves what is outside a box to `outside`, and returns the rest.
fn peel(mut piece: RoomBox, reach: Bounds, outside: &mut Vec<RoomBox>) -> Option<RoomBox> {
    let inner = piece.bounds.overlap(reach);
    if (inner.max - inner.min).min_element() <= ROUNDING_M {
        outside.push(piece);
        return None;
    }
    for axis in 0..3 {
        let [mut below, mut above] = [piece.bounds; 2];
        (below.max[axis], above.min[axis]) = (inner.min[axis], inner.max[axis]);
        (piece.bounds.min[axis], piece.bounds.max[axis]) = (inner.min[axis], inner.max[axis]);
        let slabs = [below, above].into_iter().filter(|slab| slab.max[axis] > slab.min[axis]);
        outside.extend(slabs.map(|bounds| RoomBox { bounds, covers: piece.covers.clone() }));
    }
    Some(piece)
}
