//! Whether there is a route at all, and what it needs, from the stored tables.

use std::sync::Arc;

use navbake_model::Abilities;

use crate::rules::{LinkPrices, Rules, named_kinds};
use crate::{Island, Map, NoPath, PartId, World};

/// Memory for questions about reachability.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableReach {
    /// The islands by which the parts of the world have been entered.
    entered: Vec<Island>,
    /// Every ability in the world that the navigator lacks, and whether the trial adds it.
    lacking: Vec<(String, bool)>,
    trial: Abilities,
    /// Answers given before, so that giving one again allocates nothing.
    answers: Vec<Arc<[String]>>,
}

impl TableReach {
    pub fn new(world: &World, rules: &Rules) -> Self {
        let mut lacking: Vec<(String, bool)> = Vec::new();
        let mut note = |(name, has): (&str, bool)| {
            if !has && lacking.iter().all(|(known, _)| known != name) {
                lacking.push((name.to_owned(), false));
            }
        };
        for (part, map) in world.maps() {
            let abilities = &rules.links(part).abilities;
            let stance =
                map.any_stance().crouches.then(|| (Abilities::CROUCH, abilities.allows_crouch()));
            let kinds = named_kinds(map).map(|(kind, name)| (name, abilities.allows(kind)));
            stance.into_iter().chain(kinds).for_each(&mut note);
        }
        rules.added.iter().map(LinkPrices::added_kind).for_each(note);
        Self { lacking, ..Self::default() }
    }

    pub fn connects(&mut self, world: &World, rules: &Rules, ends: [Island; 2]) -> bool {
        let may_take = |kind: usize| rules.added[kind].added_kind().1;
        across_parts(world, ends, &mut self.entered, may_take, |part, map, islands| {
            map.can_reach(islands, &rules.links(part).abilities)
        })
    }

    /// Why two islands are not connected.
    pub fn explain(&mut self, world: &World, rules: &Rules, ends: [Island; 2]) -> NoPath {
        self.lacking.iter_mut().for_each(|(_, added)| *added = true);
        if self.lacking.is_empty() || !self.trial_connects(world, rules, ends) {
            return NoPath::Unreachable;
        }
        // From the last, so that a plain drop or jump is named rather than something grander.
        for k in (0..self.lacking.len()).rev() {
            self.lacking[k].1 = false;
            self.lacking[k].1 = !self.trial_connects(world, rules, ends);
        }
        let needed = || self.lacking.iter().filter(|(_, added)| *added).map(|(name, _)| name);
        let known = self.answers.iter().position(|answer| answer.iter().eq(needed()));
        let index = known.unwrap_or_else(|| {
            self.answers.push(needed().cloned().collect());
            self.answers.len() - 1
        });
        NoPath::NeedsAbilities(self.answers[index].clone())
    }

    fn trial_connects(&mut self, world: &World, rules: &Rules, ends: [Island; 2]) -> bool {
        let Self { entered, lacking, trial, .. } = self;
        let adds = |name: &str| lacking.iter().any(|(lacked, added)| *added && lacked == name);
        let may_take = |kind: usize| {
            let (name, has) = rules.added[kind].added_kind();
            has || adds(name)
        };
        across_parts(world, ends, entered, may_take, |part, map, islands| {
            let crouches = adds(Abilities::CROUCH) || rules.links(part).abilities.allows_crouch();
            *trial = std::mem::take(trial).with_crouch(crouches);
            for (kind, name) in named_kinds(map) {
                let allowed = adds(name) || rules.links(part).abilities.allows(kind);
                let before = std::mem::take(trial);
                *trial = if allowed { before.with(kind) } else { before.without(kind) };
            }
            map.can_reach(islands, trial)
        })
    }
}

/// Whether one island leads to another, given which lead to which `within` each part, and which kinds of
/// added link one `may_take`.
fn across_parts(
    world: &World,
    [start, goal]: [Island; 2],
    entered: &mut Vec<Island>,
    may_take: impl Fn(usize) -> bool,
    mut within: impl FnMut(PartId, &Map, [u32; 2]) -> bool,
) -> bool {
    let mut leads = |from: Island, to: Island| {
        let map = world.map(from.part).filter(|_| from.part == to.part);
        map.is_some_and(|map| within(from.part, map, [from.index, to.index]))
    };
    entered.clear();
    entered.push(start);
    let mut next = 0;
    while let Some(&island) = entered.get(next) {
        if leads(island, goal) {
            return true;
        }
        let added =
            world.added_links().filter(|(_, link)| may_take(link.kind)).filter_map(|(_, link)| {
                Some([link.polygons[0]?, link.polygons[1]?].map(|it| world.island_of_polygon(it)))
            });
        for [near, far] in world.joined_islands(island.part).iter().copied().chain(added) {
            if !entered.contains(&far) && leads(island, near) {
                entered.push(far);
            }
        }
        next += 1;
    }
    false
}
