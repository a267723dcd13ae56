//! Convex clipping, from a source polygon to its cells.

use glam::DVec3;
use navbake_geometry::convex;
use navbake_model::Layer;

use super::World;
use super::cells::{CutPolygon, OpenCell};
use super::source::SourcePolygon;

impl World {
    /// Replaces the cells of a source polygon by those that seams and blockers leave of it. They have no
    /// portals or exits yet.
    pub(super) fn recut(&mut self, source: SourcePolygon) {
        match self.pieces(source) {
            None => self.set_cells(source, [None]),
            Some(pieces) => self.set_cells(source, pieces.into_iter().map(Some)),
        }
    }

    /// `None` among `pieces` is the whole source polygon.
    pub(super) fn set_cells(
        &mut self,
        source: SourcePolygon,
        pieces: impl IntoIterator<Item = Option<CutPolygon>>,
    ) {
        let first = self.cells_of(source).next();
        self.cells.remove(first);
        let (id, polygon) = self.polygon_of(source);
        let part = self.part(id);
        let first_type =
            usize::from(part.map.mesh().needs_crouch(polygon)) * part.map.area_types().len();
        let area = part.areas[first_type + usize::from(part.map.mesh().area_type(polygon))];
        let surface = self.surface(source);
        let level = Some(surface.corner(0).y).filter(|&y| surface.corners().all(|c| c.y == y));
        let first = pieces.into_iter().fold(None, |next, piece| {
            let (portals, exits, piece) = (Vec::new(), Vec::new(), piece.map(Box::new));
            Some(self.cells.add(OpenCell { portals, exits, area, level, source, piece, next }))
        });
        match source {
            SourcePolygon::Polygon(..) => self.part_mut(id).first_cells[polygon as usize] = first,
            SourcePolygon::Bridge(id) => self.seams.bridge_mut(id).first_cell = first,
        }
    }

    /// By how much the body is lower on a source polygon than when it stands.
    fn stoop_m(&self, source: SourcePolygon) -> f64 {
        let (part, polygon) = self.polygon_of(source);
        let Layer { agent, mesh, .. } = self.part(part).map.layer();
        if mesh.needs_crouch(polygon) { agent.height - agent.crouch_height } else { 0.0 }
    }

    /// `None` if nothing cuts or covers the source polygon.
    fn pieces(&self, source: SourcePolygon) -> Option<Vec<CutPolygon>> {
        let surface = self.surface(source);
        let mut pieces = vec![CutPolygon { ring: surface.corners().collect(), covers: Vec::new() }];
        for line in self.seams.borders_over(source) {
            pieces = pieces.iter().flat_map(|piece| split(piece, line)).flatten().collect();
        }
        let (mut is_whole, bounds) = (pieces.len() == 1, surface.bounds());
        for (&id, volume) in self.blockers.iter().filter(|(_, v)| v.reach.touches(bounds)) {
            let footprint = volume.footprint(surface.triangles(), self.stoop_m(source));
            let covered: Vec<_> =
                pieces.extract_if(.., |piece| convex::overlap(&piece.ring, &footprint)).collect();
            is_whole &= covered.is_empty();
            for piece in covered {
                let inside = carve(piece, &footprint, &mut pieces);
                if let (Some(mut inside), Some(surcharge)) = (inside, volume.surcharge) {
                    inside.covers.push((id, surcharge));
                    pieces.push(inside);
                }
            }
        }
        let corners = pieces.iter_mut().flat_map(|piece| &mut piece.ring);
        corners.for_each(|corner| corner.y = surface.height_at(*corner));
        (!is_whole).then_some(pieces)
    }
}

/// Returns what lies inside a footprint, and adds the rest to `outside` as convex pieces.
fn carve(
    piece: CutPolygon,
    footprint: &[DVec3],
    outside: &mut Vec<CutPolygon>,
) -> Option<CutPolygon> {
    convex::sides(footprint).try_fold(piece, |rest, side| {
        let [left, right] = split(&rest, side);
        outside.extend(right);
        left
    })
}

fn split(piece: &CutPolygon, [a, b]: [DVec3; 2]) -> [Option<CutPolygon>; 2] {
    [[a, b], [b, a]]
        .map(|line| convex::left_part(&piece.ring, line))
        .map(|ring| (ring.len() > 2).then(|| CutPolygon { ring, covers: piece.covers.clone() }))
}
