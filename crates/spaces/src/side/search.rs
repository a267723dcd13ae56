//! Finds a side view's links: at each crossing, the first move of each kind that holds.

use glam::{DVec2, Vec3Swizzles};
use navbake_links::{Ballistics, Found, LinkRules, Pad, Permit, TraverseType};
use navbake_model::{Agent, Layer, Link, LinkKind, TileMap};
use rayon::prelude::*;

use super::clearance::Clearance;
use super::crossings::{self, Crossing};
use super::flight::{Arc, Draft};
use super::judge::{SideJudge, with_judge};
use super::platforms::{Platform, Platforms};
use super::{moves, neighbourhood, pads};

/// Lets a jump of exactly two tiles reach two tiles up, whatever the rounding.
const FULL_SHARE: f64 = 1.0 + 1e-9;

/// A route that makes a move needless takes at most this many links.
const MOST_HOPS: u32 = 3;

/// All that the search reads.
pub(super) struct Stage<'a> {
    pub agent: &'a Agent,
    pub ballistics: Ballistics,
    pub clearance: &'a Clearance<'a>,
    pub platforms: Platforms<'a>,
    pub rules: LinkRules,
    pub judge: &'a SideJudge<'a>,
    traverse_types: &'a [TraverseType],
}

/// For each platform, the links found so far that start on it, from left to right.
pub(super) struct Network(Vec<Vec<Link>>);

/// The links of a layer whose mesh [`build`](super::build) made from the same map and pads.
pub fn generate(
    map: &TileMap,
    layer: &Layer,
    pads: &[Pad],
    rules: LinkRules,
    traverse_types: &[TraverseType],
) -> Found {
    let clearance = &Clearance::new(map, &layer.agent);
    with_judge(clearance, layer, |judge| {
        let (agent, platforms) = (&layer.agent, Platforms::new(&layer.mesh, map));
        let ballistics = Ballistics::new(agent).scaled(FULL_SHARE);
        Stage { agent, ballistics, clearance, platforms, rules, judge, traverse_types }.search(pads)
    })
}

impl Stage<'_> {
    fn search(&self, pads: &[Pad]) -> Found {
        let by_platform = self.platforms.all.par_iter().map(|from| self.plain_moves(from));
        let (links, (unmet, in_reach)): (Vec<_>, (Vec<_>, Vec<_>)) = by_platform.unzip();
        let network = Network(links);
        let mut found = Found::default();
        found.links =
            unmet.par_iter().flatten().filter_map(|it| self.double_jump(it, &network)).collect();
        let own_moves = found.links.len();
        for (index, pad) in pads.iter().enumerate() {
            let trouble = pads::add_links(self, pad, &network, &mut found.links);
            found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
        }
        found.tally.candidates =
            (in_reach.iter().sum::<usize>() + found.links.len() - own_moves) as u64;
        found.links.extend(network.0.into_iter().flatten());
        found.tally.kept = found.links.len() as u64;
        found.tally.proven = found.tally.kept;
        found
    }

    /// A platform's drops, jumps and climbs; the crossings at which no jump holds; and how many
    /// moves the agent's figures allow.
    fn plain_moves<'s>(&'s self, from: &'s Platform) -> (Vec<Link>, (Vec<Crossing<'s>>, usize)) {
        let (mut links, mut unmet, mut in_reach) = (Vec::new(), Vec::new(), 0);
        let targets = neighbourhood::targets(self, from).into_iter();
        for crossing in targets.flat_map(|to| crossings::between(self, from, to)) {
            in_reach += crossing.kinds_in_reach(self);
            let jump = moves::jump(self, &crossing);
            unmet.extend(jump.is_none().then_some(crossing));
            links.extend(
                [moves::drop(self, &crossing), jump, moves::climb(self, &crossing)]
                    .into_iter()
                    .flatten(),
            );
        }
        links.sort_by_key(|link| (link.start.x, link.end().to_array(), link.kind));
        links.dedup();
        (links, (unmet, in_reach))
    }

    fn double_jump(&self, crossing: &Crossing, network: &Network) -> Option<Link> {
        let ends =
            crossing.ends(self, self.ballistics.reach(LinkKind::DoubleJump, crossing.rise())?);
        let &[start, end] = ends.first()?;
        // It would take about as long as rising twice.
        let least_s =
            (self.ballistics.jump_speed + self.ballistics.second_speed) / self.agent.gravity;
        let least_cost = (least_s * self.agent.run_speed).max((end.x - start.x).abs());
        let is_needless =
            network.leads(self, (crossing.from, start.x), (crossing.to, end.x), least_cost);
        if is_needless { None } else { moves::double_jump(self, crossing, &ends) }
    }

    /// How far from a platform's end the feet are kept if they can be. For the usual body and tile,
    /// that is the middle of the last tile.
    pub fn inset_m(&self) -> f64 {
        1.25 * self.agent.radius
    }

    fn accelerating(&self, arc: &Arc) -> Option<Arc> {
        arc.accelerating(self.agent.air_acceleration, self.agent.run_speed)
    }

    /// Whether an arc looks clear with either way of gaining speed.
    pub fn could_fly(&self, arc: &Arc) -> bool {
        arc.looks_clear(self, 0.0)
            || self.accelerating(arc).is_some_and(|it| it.looks_clear(self, 0.0))
    }

    /// The link that flies these arcs, if it holds. An agent that can accelerate in the air does so
    /// where it can, since that needs the least run-up.
    pub fn prove(&self, kind: LinkKind, [from, to]: [&Platform; 2], arcs: &[Arc]) -> Option<Link> {
        let spared_m = if kind == LinkKind::Drop { self.agent.step_height } else { 0.0 };
        let thrown = usize::from(matches!(kind, LinkKind::JumpPad | LinkKind::JumpPadDoubleJump));
        let gaits = [true, false].into_iter();
        gaits.filter(|&accelerates| !accelerates || self.agent.air_acceleration > 0.0).find_map(
            |accelerates| {
                let shaped = arcs.iter().enumerate().map(|(index, arc)| {
                    if accelerates && index >= thrown {
                        self.accelerating(arc).unwrap_or(*arc)
                    } else {
                        *arc
                    }
                });
                shaped.clone().rev().all(|arc| arc.looks_clear(self, spared_m)).then_some(())?;
                let draft = Draft::new(self, kind, from, arcs[0].from.x);
                Some(shaped.fold(draft, |draft, arc| draft.fly(&arc)).finish(to))
                    .filter(|link| self.accepts(link))
            },
        )
    }

    pub fn permit(&self, link: &Link) -> Permit {
        let offset = self.platforms.mesh.lattice().to_metres(link.end() - link.start);
        let kind = link.kind.generated_name().unwrap_or_default();
        Permit::of(self.traverse_types, &self.agent.name, kind, offset)
    }

    pub fn accepts(&self, link: &Link) -> bool {
        !matches!(self.permit(link), Permit::Forbidden(_)) && self.judge.check(link).is_ok()
    }
}

impl Network {
    /// Whether running and jumping lead between two places, with so small a detour that a move of
    /// this cost is needless.
    pub fn leads(
        &self,
        stage: &Stage,
        from: (&Platform, f64),
        to: (&Platform, f64),
        cost: f64,
    ) -> bool {
        let budget =
            stage.rules.max_detour * cost + stage.rules.detour_seconds * stage.agent.run_speed;
        self.leads_within(stage, (from.0.index, from.1), (to.0.index, to.1), budget, MOST_HOPS)
    }

    fn leads_within(
        &self,
        stage: &Stage,
        (here, x): (u32, f64),
        goal: (u32, f64),
        budget: f64,
        hops: u32,
    ) -> bool {
        // No move is faster than running.
        let is_in_reach = (goal.1 - x).abs() <= budget;
        if !is_in_reach || here == goal.0 || hops == 0 {
            return is_in_reach && here == goal.0;
        }
        let (mesh, links) = (stage.platforms.mesh, &self.0[here as usize]);
        let place = |point| -> DVec2 { mesh.lattice().to_metres(point).xy() };
        let onward = links[links.partition_point(|link| place(link.start).x < x - budget)..].iter();
        let near = onward.take_while(|link| place(link.start).x <= x + budget);
        near.filter(|link| link.kind != LinkKind::Climb).any(|link| {
            let left = budget - (place(link.start).x - x).abs() - link.cost(stage.agent.run_speed);
            self.leads_within(
                stage,
                (mesh.island(link.to), place(link.end()).x),
                goal,
                left,
                hops - 1,
            )
        })
    }
}
