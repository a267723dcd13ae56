//! Which places are joined differently.
//!
//! Any route is a chain of hops, each within an island or from one island to the next. If two
//! places were joined and no longer are, one of those hops is broken. So it is enough to test each
//! layer's hops in the other layer, rather than every pair of places.

use std::collections::BTreeSet;

use navbake_model::internal::LayerParts;
use navbake_model::{Abilities, Frame, Layer};
use serde::Serialize;

use super::ground::SharedGround;
use crate::Position;

/// How one place is got to from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Connection {
    /// By walking alone.
    Walk,
    /// Only by taking links.
    Links,
    /// Not at all.
    None,
}

/// A one-way connection that is not what it was.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConnectionChange {
    /// Where it starts.
    pub from: Position,
    /// Where it ends.
    pub to: Position,
    /// What it was.
    pub old: Connection,
    /// What it is.
    pub new: Connection,
}

pub(super) fn changes(
    layers: [&Layer; 2],
    places: &[SharedGround],
    frame: Frame,
) -> Vec<ConnectionChange> {
    let hops: BTreeSet<_> = (0..2).flat_map(|side| hops(layers[side], places, side)).collect();
    let change = |(from, to): (usize, usize)| {
        let (from, to) = (&places[from], &places[to]);
        let [old, new] = [0, 1].map(|k| connection(layers[k], from.islands[k], to.islands[k]));
        let [from, to] = [from, to].map(|place| Position::from_bake(place.position, frame));
        (old != new).then_some(ConnectionChange { from, to, old, new })
    };
    hops.into_iter().filter_map(change).collect()
}

fn connection(layer: &Layer, from_island: u32, to_island: u32) -> Connection {
    if from_island == to_island {
        Connection::Walk
    } else if layer.can_reach(from_island, to_island, &Abilities::all()) {
        Connection::Links
    } else {
        Connection::None
    }
}

/// Pairs of indices into `places`. An island's largest place stands for it.
fn hops(layer: &Layer, places: &[SharedGround], side: usize) -> Vec<(usize, usize)> {
    let mesh = &layer.mesh;
    let mut hops = Vec::new();
    let mut largest = vec![None; mesh.island_count()];
    for (index, place) in places.iter().enumerate() {
        let first = *largest[place.islands[side] as usize].get_or_insert(index);
        if first != index {
            hops.extend([(first, index), (index, first)]);
        }
    }
    let mut exits = vec![BTreeSet::new(); mesh.island_count()];
    for ([from, to], ..) in layer.island_exits() {
        exits[from as usize].insert(to as usize);
    }
    for (island, from) in largest.iter().enumerate().filter_map(|(k, &place)| Some((k, place?))) {
        // A hop goes on through islands that the other layer lacks.
        let (mut passed, mut open) = (BTreeSet::new(), vec![island]);
        while let Some(island) = open.pop() {
            for &next in &exits[island] {
                match largest[next] {
                    Some(to) => hops.push((from, to)),
                    None if passed.insert(next) => open.push(next),
                    None => {}
                }
            }
        }
    }
    hops
}
