//! From a plate to its cells.

use glam::DVec3;
use navbake_geometry::convex;

use super::World;
use super::cells::{Cell, Piece};
use super::plate::Plate;

impl World {
    /// Replaces the cells of a plate by those that seams and blockers leave of it. They have no
    /// portals or exits yet.
    pub(super) fn recut(&mut self, plate: Plate) {
        match self.pieces(plate) {
            None => self.set_cells(plate, [None]),
            Some(pieces) => self.set_cells(plate, pieces.into_iter().map(Some)),
        }
    }

    /// `None` among `pieces` is the whole plate.
    pub(super) fn set_cells(
        &mut self,
        plate: Plate,
        pieces: impl IntoIterator<Item = Option<Piece>>,
    ) {
        let first = self.cells_of(plate).next();
        self.cells.remove(first);
        let (id, polygon) = self.polygon_of(plate);
        let part = self.part(id);
        let area = part.areas[usize::from(part.map.mesh().area_type(polygon))];
        let surface = self.surface(plate);
        let level = Some(surface.corner(0).y).filter(|&y| surface.corners().all(|c| c.y == y));
        let first = pieces.into_iter().fold(None, |next, piece| {
            let (portals, exits, piece) = (Vec::new(), Vec::new(), piece.map(Box::new));
            Some(self.cells.add(Cell { portals, exits, area, level, plate, piece, next }))
        });
        match plate {
            Plate::Polygon(..) => self.part_mut(id).first_cells[polygon as usize] = first,
            Plate::Bridge(id) => self.seams.bridge_mut(id).first_cell = first,
        }
    }

    /// `None` if nothing cuts or covers the plate.
    fn pieces(&self, plate: Plate) -> Option<Vec<Piece>> {
        let surface = self.surface(plate);
        let mut pieces = vec![Piece { ring: surface.corners().collect(), covers: Vec::new() }];
        for line in self.seams.borders_over(plate) {
            pieces = pieces.iter().flat_map(|piece| split(piece, line)).flatten().collect();
        }
        let (mut is_whole, bounds) = (pieces.len() == 1, surface.bounds());
        for (&id, volume) in self.blockers.iter().filter(|(_, v)| v.reach.touches(bounds)) {
            let footprint = volume.footprint(surface.triangles());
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
fn carve(piece: Piece, footprint: &[DVec3], outside: &mut Vec<Piece>) -> Option<Piece> {
    convex::sides(footprint).try_fold(piece, |rest, side| {
        let [left, right] = split(&rest, side);
        outside.extend(right);
        left
    })
}

fn split(piece: &Piece, [a, b]: [DVec3; 2]) -> [Option<Piece>; 2] {
    [[a, b], [b, a]]
        .map(|line| convex::left_part(&piece.ring, line))
        .map(|ring| (ring.len() > 2).then(|| Piece { ring, covers: piece.covers.clone() }))
}
