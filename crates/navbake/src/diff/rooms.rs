//! Lays two flight volumes over each other.

use std::collections::BTreeMap;

use navbake_model::{Cell, DVec3, Frame, Locator, NavMesh};
use serde::Serialize;

use super::ground::SharedGround;
use crate::Position;

/// Less than this is rounding.
const LEAST_M3: f64 = 1e-3;

/// A stretch of free space that only one of two flight volumes has.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pocket {
    /// In cubic metres.
    pub volume_m3: f64,
    /// The middle of its largest piece.
    pub position: Position,
}

fn volume_m3([low, high]: [DVec3; 2]) -> f64 {
    (high - low).max(DVec3::ZERO).element_product()
}

/// The parts of a box that rooms of a volume hold, each with its room.
fn shared(
    locator: &Locator<&NavMesh>,
    [low, high]: [DVec3; 2],
) -> impl Iterator<Item = (u32, [DVec3; 2])> {
    locator.in_box(low, high).filter_map(move |room| {
        let [from, to] = locator.mesh().cell(room)?.bounds(locator.mesh().lattice());
        Some((room, [low.max(from), high.min(to)])).filter(|(_, part)| volume_m3(*part) > 0.0)
    })
}

/// What `mesh` has and `other` lacks, joined from room to room, largest first.
pub(super) fn pockets(mesh: &NavMesh, other: &NavMesh, frame: Frame) -> Vec<Pocket> {
    let locator = Locator::new(other);
    let remainder = |room: Cell| {
        let whole = room.bounds(mesh.lattice());
        let (mut left_m3, mut moment) = (volume_m3(whole), DVec3::ZERO);
        for (_, part) in shared(&locator, whole) {
            left_m3 -= volume_m3(part);
            moment -= (part[0].midpoint(part[1]) - room.centre(mesh.lattice())) * volume_m3(part);
        }
        (left_m3 > LEAST_M3).then(|| (left_m3, room.centre(mesh.lattice()) + moment / left_m3))
    };
    let mut remainders: Vec<Option<(f64, DVec3)>> = mesh.cells().map(remainder).collect();
    let pocket = |seed| {
        let pieces = super::take_joined(mesh, seed, &mut remainders);
        let (_, (_, centre)) = pieces.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let total_m3: f64 = pieces.iter().map(|(_, piece)| piece.0).sum();
        let volume_m3 = (total_m3 * 1000.0).round() / 1000.0;
        Some(Pocket { volume_m3, position: Position::from_bake(*centre, frame) })
    };
    let mut pockets: Vec<Pocket> = mesh.polygons().filter_map(pocket).collect();
    pockets.sort_by(|a, b| b.volume_m3.total_cmp(&a.volume_m3));
    pockets
}

/// For each pair of an old and a new island, the largest box that both hold. Largest first.
pub(super) fn places(old: &NavMesh, new: &NavMesh) -> Vec<SharedGround> {
    let (locator, mut largest) = (Locator::new(new), BTreeMap::new());
    for (index, room) in (0..).zip(old.cells()) {
        for (other, part) in shared(&locator, room.bounds(old.lattice())) {
            let known = largest.entry([old.island(index), new.island(other)]).or_insert(part);
            *known = if volume_m3(part) > volume_m3(*known) { part } else { *known };
        }
    }
    let mut parts: Vec<_> = largest.into_iter().collect();
    parts.sort_by(|a, b| volume_m3(b.1).total_cmp(&volume_m3(a.1)));
    let place = |(islands, [low, high]): (_, [DVec3; 2])| SharedGround {
        islands,
        area_m2: (high - low).with_y(1.0).element_product(),
        position: low.midpoint(high),
    };
    parts.into_iter().map(place).collect()
}
