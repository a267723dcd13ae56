//! Finding where cells meet.

use glam::DVec3;
use navbake_geometry::tolerance::{ROUNDING_M, TOUCHING_M};
use navbake_geometry::{Bounds, Interval, flat};
use navbake_model::internal::MeshStances;

use super::cells::{Passage, Portal};
use super::ids::SourcePolygon;
use super::{Part, PartId, World};
use crate::Map;

impl World {
    /// Gives the cells of a part that is all whole their portals, straight from the mesh.
    pub(super) fn weld(&mut self, id: PartId) {
        let (part, mut portals) = (&self.parts[id], Vec::new());
        for (polygon, cell) in (0..).zip(&part.first_cells) {
            list_portals(part, polygon, &mut portals);
            cell.inspect(|&cell| self.cells.set_portals(cell, &portals));
        }
    }

    /// Finds the portals of a source polygon's cells from their shapes.
    pub(super) fn reconnect(&mut self, source: SourcePolygon) {
        let outlines = |source| self.cells_of(source).map(|cell| CellShape::new(self, cell));
        let own: Vec<_> = outlines(source).collect();
        let others: Vec<_> = self.neighbours(source).into_iter().flat_map(outlines).collect();
        for outline in &own {
            let near = own.iter().chain(&others).filter(|other| outline.is_near(other));
            let portals = near.filter_map(|other| self.portal(outline, other));
            let portals: Vec<Portal> = portals.map(|it| self.with_vertices(source, it)).collect();
            self.cells.set_portals(outline.cell, &portals);
        }
    }

    /// Names the vertices at a portal's ends, if both are corners of its polygon.
    fn with_vertices(&self, source: SourcePolygon, portal: Portal) -> Portal {
        let SourcePolygon::Polygon(id, polygon) = source else { return portal };
        let (part, ring) = (self.part(id), self.part(id).map.mesh().ring(polygon));
        let [left, right] =
            portal.ends().map(|end| ring.iter().copied().find(|&it| part.vertex(it) == end));
        Portal { vertices: left.zip(right).map(Into::into), ..portal }
    }

    fn portal(&self, from: &CellShape, to: &CellShape) -> Option<Portal> {
        let mut stretches = from.sides.iter().flat_map(|&side| {
            to.sides.iter().filter_map(move |&other| shared_stretch(side, other))
        });
        let [left, right] = stretches.next()?;
        let is_alike = self.cells[from.cell].is_like(&self.cells[to.cell]);
        let passage = if is_alike { Passage::Plain } else { Passage::Change };
        let mut portal = Portal { left, right, to: to.cell, passage, vertices: None };
        stretches.for_each(|ends| widen(&mut portal, ends));
        match [from, to].map(|outline| self.cells[outline.cell].source) {
            [SourcePolygon::Polygon(a, _), SourcePolygon::Polygon(b, _)]
                if !self.is_one_bake([a, b]) =>
            {
                self.steppable(from.cell, portal)
            }
            _ => Some(portal),
        }
    }

    /// Whether two parts are the same, or are both chunks.
    pub(super) fn is_one_bake(&self, parts: [PartId; 2]) -> bool {
        parts[0] == parts[1] || parts.iter().all(|&id| self.part(id).map.chunk().is_some())
    }

    /// The part of a portal between two maps where they are within a step of each other.
    fn steppable(&self, cell: u32, portal: Portal) -> Option<Portal> {
        let [at_left, at_right] =
            portal.ends().map(|end| self.onto(portal.to, end).y - self.onto(cell, end).y);
        let span =
            Interval::new(0.0, 1.0).keep_near_zero(at_left, at_right - at_left, self.step_m())?;
        let [left, right] = [span.low, span.high].map(|t| portal.left.lerp(portal.right, t));
        (flat::distance(left, right) > TOUCHING_M).then_some(Portal { left, right, ..portal })
    }
}

fn list_portals(part: &Part, polygon: u32, portals: &mut Vec<Portal>) {
    let mesh = part.map.mesh();
    portals.clear();
    for ([a, b], across) in mesh.edges(polygon) {
        let Some(other) = across else { continue };
        let Some(to) = part.first_cells[other as usize] else { continue };
        let (right, left) = (part.vertex(a), part.vertex(b));
        // Edges shared with one polygon lie in a line, which may wrap round the ring's start.
        match portals.iter_mut().find(|portal| portal.to == to) {
            Some(portal) => {
                widen(portal, [left, right]);
                portal.vertices = portal.vertices.map(|[l, r]| {
                    [
                        if portal.left == left { b } else { l },
                        if portal.right == right { a } else { r },
                    ]
                });
            }
            None => {
                let passage = passage(&part.map, polygon, other);
                portals.push(Portal { left, right, to, passage, vertices: Some([b, a]) });
            }
        }
    }
}

fn passage(map: &Map, from: u32, to: u32) -> Passage {
    let mesh = map.mesh();
    if mesh.area_type(from) != mesh.area_type(to) || mesh.stance(from) != mesh.stance(to) {
        Passage::Change
    } else if mesh.neighbors(to).all(|other| other == from) && !map.leads_out(to) {
        Passage::DeadEnd
    } else {
        Passage::Plain
    }
}

struct CellShape {
    cell: u32,
    sides: Vec<[DVec3; 2]>,
    /// Seen from above.
    bounds: Bounds,
}

impl CellShape {
    fn new(world: &World, cell: u32) -> Self {
        let sides: Vec<_> = world.sides(cell).collect();
        let bounds = Bounds::of(sides.iter().map(|side| side[0].with_y(0.0)));
        Self { cell, sides, bounds: bounds.grown(DVec3::splat(TOUCHING_M)) }
    }

    fn is_near(&self, other: &Self) -> bool {
        self.cell != other.cell && self.bounds.touches(other.bounds)
    }
}

/// Where a side of one cell runs back along a side of another: the left end, then the right.
fn shared_stretch([a, b]: [DVec3; 2], [p, q]: [DVec3; 2]) -> Option<[DVec3; 2]> {
    let heading = b - a;
    let right = if flat::dot(q - a, heading) > 0.0 { q } else { a };
    let left = if flat::dot(p - b, heading) < 0.0 { p } else { b };
    let is_on_both =
        |end| [[a, b], [p, q]].iter().all(|&s| flat::left_of(s, end).abs() <= TOUCHING_M);
    let has_width = flat::dot(left - right, heading) > ROUNDING_M * flat::distance(a, b);
    (has_width && is_on_both(left) && is_on_both(right)).then_some([left, right])
}

/// Stretches a portal over more of its own line.
fn widen(portal: &mut Portal, [left, right]: [DVec3; 2]) {
    let leftward = portal.left - portal.right;
    if flat::dot(left - portal.left, leftward) > 0.0 {
        portal.left = left;
    }
    if flat::dot(right - portal.right, leftward) < 0.0 {
        portal.right = right;
    }
}
