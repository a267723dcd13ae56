//! What changed between two bakes of one agent.
//!
//! Polygon and island numbers mean nothing across bakes, so everything is matched by position.

mod connections;
mod ground;
mod rooms;

use std::collections::HashSet;

use navbake_model::{Frame, Layer, Link, NavMesh, Space};
use serde::Serialize;

pub use self::connections::{Connection, ConnectionChange};
use self::ground::Overlay;
pub use self::ground::Patch;
pub use self::rooms::Pocket;
use crate::Position;

/// What [`diff`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LayerDiff {
    /// Where only the new layer can be walked on, largest first.
    pub ground_gained: Vec<Patch>,
    /// Where only the old layer can.
    pub ground_lost: Vec<Patch>,
    /// Where only the new flight volume is free, largest first.
    pub space_gained: Vec<Pocket>,
    /// Where only the old one is.
    pub space_lost: Vec<Pocket>,
    /// Links of the new layer that have no twin, of the same kind and ends, in the old one.
    pub links_added: Vec<LinkEnds>,
    /// The same, the other way round.
    pub links_removed: Vec<LinkEnds>,
    /// Pairs of places that both layers have, but join differently. Changes that only follow from
    /// a listed one are left out.
    pub connections: Vec<ConnectionChange>,
}

/// A link that only one of two layers has.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkEnds {
    /// What kind of move it is.
    pub kind: String,
    /// Where it starts.
    pub start: Position,
    /// Where it ends.
    pub end: Position,
}

/// Compares two layers, and gives positions in `frame`.
pub fn diff(old: &Layer, new: &Layer, frame: Frame) -> LayerDiff {
    let mut changes = LayerDiff {
        links_added: links_only_in(new, old, frame),
        links_removed: links_only_in(old, new, frame),
        ..LayerDiff::default()
    };
    let places = if old.agent.space == Space::Volume && new.agent.space == Space::Volume {
        changes.space_gained = rooms::pockets(&new.mesh, &old.mesh, frame);
        changes.space_lost = rooms::pockets(&old.mesh, &new.mesh, frame);
        rooms::places(&old.mesh, &new.mesh)
    } else {
        let overlay = Overlay::new(&old.mesh, &new.mesh);
        [changes.ground_lost, changes.ground_gained] = overlay.unshared_ground(frame);
        overlay.places()
    };
    LayerDiff { connections: connections::changes([old, new], &places, frame), ..changes }
}

/// Takes the remainder of one polygon, and those of all that remainders join to it.
fn take_joined<T>(mesh: &NavMesh, seed: u32, remainders: &mut [Option<T>]) -> Vec<(u32, T)> {
    let (mut pieces, mut open) = (Vec::new(), vec![seed]);
    while let Some(polygon) = open.pop() {
        if let Some(piece) = remainders[polygon as usize].take() {
            pieces.push((polygon, piece));
            open.extend(mesh.neighbors(polygon));
        }
    }
    pieces
}

fn links_only_in(layer: &Layer, other: &Layer, frame: Frame) -> Vec<LinkEnds> {
    let others: HashSet<_> = other.links.iter().map(|link| identity(other, link)).collect();
    let place = |point| Position::from_bake(layer.mesh.lattice().to_metres(point), frame);
    let unmatched = layer.links.iter().filter(|link| !others.contains(&identity(layer, link)));
    let kind = |link: &Link| layer.kind_name(link.kind).to_owned();
    let ends = |it| LinkEnds { kind: kind(it), start: place(it.start), end: place(it.end()) };
    unmatched.map(ends).collect()
}

/// A link's kind, and its ends in millimetres.
fn identity<'a>(layer: &'a Layer, link: &Link) -> (&'a str, [glam::I64Vec3; 2]) {
    let millimetres = |point| (layer.mesh.lattice().to_metres(point) * 1000.0).round().as_i64vec3();
    (layer.kind_name(link.kind), [link.start, link.end()].map(millimetres))
}
