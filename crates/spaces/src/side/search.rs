//! Finds a side view's links: at each transition, the first move of each kind that holds.
//!
//! The time is in proportion to the number of platforms that are within reach of each other.

use navbake_geometry::internal::workers::Cancel;
use navbake_links::{Ballistics, Found, LinkRules, Pad, TraverseType};
use navbake_model::{Layer, Link, LinkKind, TileMap, Via};
use rayon::prelude::*;

use super::headroom::Headroom;
use super::moves::{MOVES, Round};
use super::network::PlatformLinks;
use super::platforms::{Platform, Platforms};
use super::scene::SideScene;
use super::transitions::{self, Transition};
use super::validator::with_validator;
use super::{neighbourhood, pads};

/// Lets a jump of exactly two tiles reach two tiles up, whatever the rounding.
const FULL_FRACTION: f64 = 1.0 + 1e-9;

/// The links of a layer whose mesh [`build`](super::build) made from the same map and pads.
pub fn generate(
    map: &TileMap,
    layer: &Layer,
    pads: &[Pad],
    rules: LinkRules,
    traverse_types: &[TraverseType],
) -> Found {
    generate_until(map, layer, pads, rules, traverse_types, Cancel::NEVER)
}

/// The same, or only some of them if it is cancelled.
pub fn generate_until(
    map: &TileMap,
    layer: &Layer,
    pads: &[Pad],
    rules: LinkRules,
    traverse_types: &[TraverseType],
    cancel: Cancel,
) -> Found {
    let headroom = &Headroom::new(map, &layer.agent);
    with_validator(headroom, layer, |validator| {
        let (agent, platforms) = (&layer.agent, Platforms::new(&layer.mesh, map));
        let ballistics = Ballistics::new(agent).scaled(FULL_FRACTION);
        SideScene { agent, ballistics, headroom, platforms, rules, validator, traverse_types }
            .search(pads, cancel)
    })
}

impl SideScene<'_> {
    fn search(&self, pads: &[Pad], cancel: Cancel) -> Found {
        let wanted = self.platforms.all.par_iter().filter(|_| !cancel.is_set());
        let (links, (unmet, in_reach)): (Vec<_>, (Vec<_>, Vec<_>)) =
            wanted.map(|from| self.plain_moves(from)).unzip();
        if cancel.is_set() {
            return Found::default();
        }
        let network = PlatformLinks(links);
        let mut found = Found::default();
        let second_round = |transition| {
            let network = &network;
            MOVES.iter().filter_map(move |(_, round)| match round {
                Round::WhereNoJump(find) => find(self, transition, network),
                Round::First(_) | Round::FromPad | Round::Never => None,
            })
        };
        found.links = unmet
            .par_iter()
            .flatten()
            .filter(|_| !cancel.is_set())
            .flat_map_iter(second_round)
            .collect();
        let own_moves = found.links.len();
        for (index, pad) in pads.iter().enumerate() {
            let before = found.links.len();
            let trouble = pads::add_links(self, pad, &network, &mut found.links);
            for link in &mut found.links[before..] {
                let run_up = link.legs.iter().take_while(|leg| !leg.mode.is_flight()).count();
                link.via.push(Via::new(index as u32, run_up as u32));
            }
            found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
        }
        found.tally.candidates =
            (in_reach.iter().sum::<usize>() + found.links.len() - own_moves) as u64;
        found.links.extend(network.0.into_iter().flatten());
        found.tally.kept = found.links.len() as u64;
        found.tally.proven = found.tally.kept;
        found
    }

    /// A platform's links of the first round; the transitions at which no jump holds; and how many
    /// moves the agent's parameters allow.
    fn plain_moves<'s>(&'s self, from: &'s Platform) -> (Vec<Link>, (Vec<Transition<'s>>, usize)) {
        let (mut links, mut unmet, mut in_reach) = (Vec::new(), Vec::new(), 0);
        let targets = neighbourhood::targets(self, from).into_iter();
        for transition in targets.flat_map(|to| transitions::between(self, from, to)) {
            in_reach += transition.kinds_in_reach(self);
            let before = links.len();
            for (_, round) in MOVES {
                if let Round::First(find) = round {
                    links.extend(find(self, &transition));
                }
            }
            let has_jump = links[before..].iter().any(|link| link.kind == LinkKind::Jump);
            unmet.extend((!has_jump).then_some(transition));
        }
        links.sort_by_key(|link| (link.start.x, link.end().to_array(), link.kind));
        links.dedup();
        (links, (unmet, in_reach))
    }
}
