//! The search for the links of pads and teleporters.
//!
//! A trigger acts on whoever touches it, so the mesh keeps off it. First each trigger's *entries* are
//! found: the runs, drops and jumps from the mesh into it. Then `chain` follows each entry's throw, left
//! alone and steered, through any further triggers, until it comes down on the mesh.

mod beam;
mod chain;
mod fly_in;
mod redirect;
mod targets;
mod throw;
mod walk_in;

use navbake_model::Link;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::chain::{Entries, TriggerSearch};
use crate::found::Found;
use crate::furniture::trigger::{Launch, PadTrouble};
use crate::scene::Scene;
use crate::select::islands::IslandGraph;

/// `links` are the agent's own moves.
pub(crate) fn search(scene: &Scene, links: &[Link]) -> Found {
    let mut all = Found::default();
    if scene.triggers.is_empty() {
        return all;
    }
    let (islands, indices) =
        (IslandGraph::new(scene.mesh, links), (0..scene.triggers.len()).into_par_iter());
    let is_searched =
        |index: usize| scene.triggers[index].launch != Launch::LiftWay && !scene.cancel.is_set();
    let entries_of = |index| {
        if is_searched(index) { entries(scene, index, &islands) } else { Entries::default() }
    };
    let entries: Vec<Entries> = indices.clone().with_max_len(1).map(entries_of).collect();
    let chains = indices
        .with_max_len(1)
        .filter(|&index| is_searched(index) && scene.owns(scene.triggers[index].centre()));
    let found: Vec<Found> =
        chains.map(|index| TriggerSearch::new(scene, &entries).run(index)).collect();
    found.into_iter().for_each(|found| all.add(found));
    let used: FxHashSet<u32> =
        all.links.iter().flat_map(|it| &it.via).map(|via| via.trigger).collect();
    all.pad_troubles.retain(|&(index, trouble)| {
        trouble != PadTrouble::NoWayOn || !used.contains(&(index as u32))
    });
    all
}

fn entries(scene: &Scene, index: usize, islands: &IslandGraph) -> Entries {
    let starts = walk_in::starts(scene, &scene.triggers[index]);
    let walked: Vec<_> = starts.iter().filter_map(|&it| walk_in::throw(scene, index, it)).collect();
    // From where the throw leads nowhere, a jump into the trigger may yet serve.
    let lands =
        |throw: &&throw::Throw| !matches!(throw.coast(scene).0, Err(PadTrouble::Blocked(_)));
    let served: Vec<u32> =
        walked.iter().filter(lands).map(|it| scene.mesh.island(it.link().from)).collect();
    let mut flown = fly_in::throws(scene, index, &served, islands);
    flown.extend(starts.iter().find_map(|&it| walk_in::leap(scene, index, it)));
    Entries { flown, walked, starts }
}
