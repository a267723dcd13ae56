//! All of a layer's links: first the agent's own moves, and then what builds on those.

use navbake_model::Link;
use rayon::prelude::*;

use crate::found::Found;
use crate::rides::{lifts, swims};
use crate::scene::Scene;
use crate::search::{Observer, own_moves};
use crate::select::islands::IslandGraph;
use crate::select::widen::remove_repeats;
use crate::validate::validator::Validator;
use crate::{ladders, triggers, variants};

/// Finds a scene's links.
pub fn generate(scene: &Scene, observer: &dyn Observer) -> Found {
    let mut all = own_moves(scene, observer, &[]);
    if scene.cancel.is_set() {
        return Found::default();
    }
    remove_repeats(&mut all.links);
    let own_count = all.links.len();
    let (climbs, idle_ladders) =
        each(scene.ladders.len(), |it| ladders::search(scene, &scene.ladders[it]));
    let islands = (!scene.platforms.is_empty()).then(|| IslandGraph::new(scene.mesh, &all.links));
    let rides =
        islands.map(|islands| each(scene.platforms.len(), |it| lifts::search(scene, it, &islands)));
    let (rides, idle_lifts) = rides.unwrap_or_default();
    let (low, swims) = (variants::crouched(scene, &all.links), swims::search(scene, &all.links));
    let serves = |ladder: &usize| {
        low.iter().any(|link| ladders::is_on(scene, &scene.ladders[*ladder], link))
    };
    all.idle_ladders = idle_ladders.into_iter().filter(|it| !serves(it)).collect();
    all.idle_lifts = idle_lifts;
    all.add(triggers::search(scene, &all.links));
    all.add(Found::of_links([climbs, rides, low, swims].concat()));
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

/// The links of so many things, and the indices of those that have none.
fn each(
    count: usize,
    search: impl Fn(usize) -> Vec<Link> + Sync + Send,
) -> (Vec<Link>, Vec<usize>) {
    let links: Vec<Vec<Link>> = (0..count).into_par_iter().map(search).collect();
    let idle = (0..count).filter(|&index| links[index].is_empty()).collect();
    (links.concat(), idle)
}
