//! Whether the ground inside a cell is all of a piece, judged by the faces themselves.

use glam::{DVec3, IVec2};
use navbake_geometry::{convex, triangle};

use crate::standing::ground::facets_near;
use crate::{Body, Heightfield};

/// A walkable triangle, and the part of it that lies in a cell and the eight around that.
struct Piece {
    triangle: [DVec3; 3],
    ring: Vec<DVec3>,
    is_in_cell: bool,
}

/// Whether a gap parts the ground of the cell whose lowest node is `cell`. Only ground within a step
/// of two heights counts. It may be joined through the cells around, as where a beam meets a floor.
pub(crate) fn has_gap(
    field: &Heightfield,
    body: &Body,
    cell: IVec2,
    [low, high]: [i32; 2],
) -> bool {
    let [below, above] = [low - body.step, high + body.step];
    let nodes = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|offset| cell + offset);
    let nodes = nodes.into_iter().filter(|&node| field.window.contains(node));
    let mut facets: Vec<_> =
        nodes.flat_map(|node| facets_near(field, node, [below, above])).collect();
    facets.sort_unstable_by_key(|&facet| std::ptr::from_ref(facet));
    facets.dedup_by_key(|facet| std::ptr::from_ref(*facet));
    let is_level = |piece: &Piece| {
        piece.ring.iter().any(|corner| corner.y >= below.into())
            && piece.ring.iter().any(|corner| corner.y <= above.into())
    };
    let pieces = facets.iter().map(|facet| Piece::new(facet.corners, cell));
    let mut unreached: Vec<Piece> = pieces.filter(is_level).collect();

    // A flood from any one piece of the cell must reach all the others.
    let mut reached = Vec::from_iter(unreached.extract_if(.., |piece| piece.is_in_cell).next());
    while let Some(piece) = reached.pop() {
        reached.extend(unreached.extract_if(.., |other| piece.adjoins(other, body)));
    }
    unreached.iter().any(|piece| piece.is_in_cell)
}

impl Piece {
    fn new(mut triangle: [DVec3; 3], cell: IVec2) -> Self {
        if triangle::normal(triangle).y < 0.0 {
            triangle.reverse();
        }
        let ring = clip(&triangle, [cell - 1, cell + 2]);
        Self { triangle, is_in_cell: !clip(&ring, [cell, cell + 1]).is_empty(), ring }
    }

    /// Whether no more than a crack lies between the two.
    fn adjoins(&self, other: &Self, body: &Body) -> bool {
        let reaches = |from: &Self, to: &Self| {
            from.ring.iter().any(|&corner| triangle::is_within(to.triangle, corner, body.crack))
        };
        reaches(self, other) || reaches(other, self) || convex::overlap(&self.ring, &other.ring)
    }
}

/// The part of a ring that lies in the rectangle between two nodes.
fn clip(ring: &[DVec3], [low, high]: [IVec2; 2]) -> Vec<DVec3> {
    let between = |ring: &[DVec3], axis: usize, limits: [i32; 2]| {
        let mut part = Vec::new();
        let push = |[a, b]: [DVec3; 2], t| part.push(a.lerp(b, t));
        convex::clip(ring, |corner| corner[axis], limits.map(f64::from), push);
        part
    };
    between(&between(ring, 0, [low.x, high.x]), 2, [low.y, high.y])
}
