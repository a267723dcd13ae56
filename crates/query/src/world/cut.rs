//! Convex clipping, from a source polygon to its cells.

use glam::DVec3;
use navbake_geometry::{Bounds, convex};
use navbake_model::Layer;
use navbake_model::internal::{MeshStances, Stance};

use super::World;
use super::cells::{CutPolygon, OpenCell};
use super::ids::SourcePolygon;
use super::lists::Span;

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
        let (stance, area) = (part.map.mesh().stance(polygon), part.map.mesh().area_type(polygon));
        let [own, crouched] = [stance, Stance { crouches: true, ..stance }]
            .map(|stance| part.areas[stance.index()].get(usize::from(area)).copied());
        let own = own.expect("a checked layer has only stances that its agent can take");
        let leads_out = part.map.leads_out(polygon);
        let surface = self.surface(source);
        let Bounds { min, max } = surface.bounds();
        let level_m = if min.y == max.y { min.y } else { f64::NAN };
        let first = pieces.into_iter().fold(None, |next, piece| {
            let is_low = piece.as_ref().is_some_and(|piece| piece.is_low);
            let area = crouched.filter(|_| is_low).unwrap_or(own);
            let (portals, exits, piece) = (Span::default(), Span::default(), piece.map(Box::new));
            let cell = OpenCell {
                portals,
                exits,
                area,
                leads_out,
                is_landing: false,
                level_m,
                source,
                piece,
                next,
            };
            Some(self.cells.add(cell))
        });
        match source {
            SourcePolygon::Polygon(..) => self.part_mut(id).first_cells[polygon as usize] = first,
            SourcePolygon::Bridge(id) => self.seams.bridge_mut(id).first_cell = first,
        }
    }

    /// By how much the body is lower than when it stands: as it walks on a source polygon, and at most.
    fn stoops_m(&self, source: SourcePolygon) -> [f64; 2] {
        let (part, polygon) = self.polygon_of(source);
        let Layer { agent, mesh, .. } = self.part(part).map.layer();
        let most_m =
            if agent.crouch_height > 0.0 { agent.height - agent.crouch_height } else { 0.0 };
        [if mesh.needs_crouch(polygon) { most_m } else { 0.0 }, most_m]
    }

    /// `None` if nothing cuts or covers the source polygon.
    fn pieces(&self, source: SourcePolygon) -> Option<Vec<CutPolygon>> {
        let surface = self.surface(source);
        let mut pieces = vec![CutPolygon {
            ring: surface.corners().collect(),
            covers: Vec::new(),
            is_low: false,
        }];
        for line in self.seams.borders_over(source) {
            pieces = pieces.iter().flat_map(|piece| split(piece, line)).flatten().collect();
        }
        let (mut is_whole, bounds) = (pieces.len() == 1, surface.bounds());
        let [usual_m, most_m] = self.stoops_m(source);
        for (&id, volume) in self.blockers.iter().filter(|(_, v)| v.reach.touches(bounds)) {
            let footprint = volume.footprint(surface.triangles(), usual_m);
            let covered = carve_all(&mut pieces, &footprint, &mut is_whole);
            if let Some(surcharge) = volume.surcharge {
                pieces.extend(covered.into_iter().map(|mut piece| {
                    piece.covers.push((id, surcharge));
                    piece
                }));
            } else if most_m > usual_m {
                let mut low =
                    covered.into_iter().map(|piece| CutPolygon { is_low: true, ..piece }).collect();
                carve_all(&mut low, &volume.footprint(surface.triangles(), most_m), &mut is_whole);
                pieces.append(&mut low);
            }
        }
        let corners = pieces.iter_mut().flat_map(|piece| &mut piece.ring);
        corners.for_each(|corner| corner.y = surface.height_at(*corner));
        (!is_whole).then_some(pieces)
    }
}

/// Takes what lies inside a footprint out of `pieces`.
fn carve_all(
    pieces: &mut Vec<CutPolygon>,
    footprint: &[DVec3],
    is_whole: &mut bool,
) -> Vec<CutPolygon> {
    let covered: Vec<_> =
        pieces.extract_if(.., |piece| convex::overlap(&piece.ring, footprint)).collect();
    *is_whole &= covered.is_empty();
    covered.into_iter().filter_map(|piece| carve(piece, footprint, pieces)).collect()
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
    [[a, b], [b, a]].map(|line| convex::left_part(&piece.ring, line)).map(|ring| {
        (ring.len() > 2).then(|| CutPolygon { ring, covers: piece.covers.clone(), ..*piece })
    })
}
