//! All of a layer's links: first the agent's own moves, and then what builds on those.

use navbake_model::{DVec3, Link};
use rayon::prelude::*;

use crate::found::Found;
use crate::furniture::ladder::Ladder;
use crate::rides::{lifts, swims};
use crate::scene::Scene;
use crate::search::{Observer, own_moves};
use crate::select::islands::IslandGraph;
use crate::select::widen::remove_repeats;
use crate::validate::validator::Validator;
use crate::{ladders, triggers, variants};

/// Finds a scene's links.
pub fn generate(scene: &Scene, observer: &dyn Observer) -> Found {
    // 1. The agent's own moves come first, since the other searches ask where those already lead.
    let mut all = own_moves(scene, observer, &[]);
    if scene.cancel.is_set() {
        return Found::default();
    }
    remove_repeats(&mut all.links);
    let own_count = all.links.len();

    // 2. These searches see only those moves, and not each other's links.
    let (climbs, idle_ladders) = ladder_links(scene);
    let (rides, idle_lifts) = lift_links(scene, &all.links);
    let crouched = variants::crouched(scene, &all.links);
    let swims = swims::search(scene, &all.links);
    let thrown = triggers::search(scene, &all.links);

    // A ladder that only a crouched body can use is not idle.
    let serves = |ladder: &usize| {
        crouched.iter().any(|link| ladders::is_on(scene, &scene.ladders[*ladder], link))
    };
    all.idle_ladders = idle_ladders.into_iter().filter(|it| !serves(it)).collect();
    all.idle_lifts = idle_lifts;
    all.add(thrown);
    all.add(Found::of_links([climbs, rides, crouched, swims].concat()));

    // 3. A closed door may make a move worthwhile that was not before.
    variants::add_for_closed_doors(scene, &mut all.links);
    if all.links.len() > own_count {
        remove_repeats(&mut all.links);
    }
    let first_fault = || {
        all.links.iter().find_map(|link| Some((Validator::strict(scene).check(link).err()?, link)))
    };
    debug_assert_eq!(first_fault(), None);
    all.tally.kept = all.links.len() as u64;
    all
}

/// The ladders' links, and the indices of the ladders that have none.
fn ladder_links(scene: &Scene) -> (Vec<Link>, Vec<usize>) {
    let middles = scene.ladders.iter().map(Ladder::centre);
    each(scene, middles, |it| ladders::search(scene, &scene.ladders[it]))
}

/// The lifts' links, and the indices of the lifts that have none.
fn lift_links(scene: &Scene, own_moves: &[Link]) -> (Vec<Link>, Vec<usize>) {
    if scene.platforms.is_empty() {
        return Default::default();
    }
    let islands = IslandGraph::new(scene.mesh, own_moves);
    let middles = scene.platforms.iter().map(|it| scene.triggers[it.way].centre());
    each(scene, middles, |it| lifts::search(scene, it, &islands))
}

/// The links of those of some things that the scene owns, and the indices of those that have none.
fn each(
    scene: &Scene,
    middles: impl Iterator<Item = DVec3>,
    search: impl Fn(usize) -> Vec<Link> + Sync + Send,
) -> (Vec<Link>, Vec<usize>) {
    let own: Vec<usize> =
        middles.enumerate().filter(|it| scene.owns(it.1)).map(|it| it.0).collect();
    let links: Vec<Vec<Link>> = own.par_iter().copied().map(search).collect();
    let idle =
        own.iter().zip(&links).filter(|(_, links)| links.is_empty()).map(|it| *it.0).collect();
    (links.concat(), idle)
}
