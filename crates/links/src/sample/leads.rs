//! Leads: the gaps that are looked at from each place, and the marches that find most of them.

use glam::DVec2;
use navbake_model::{Link, LinkKind};
use rustc_hash::FxHashSet;

use super::border::EdgeSample;
use super::gap::{Gap, Lead, Passage};
use super::march::Hurdle;
use super::pairs;
use super::scale::Scale;
use super::scout::Scout;
use crate::footing::Spot;
use crate::scene::{Focus, Scene};

/// From a ledge, marches also go out at these angles to the way out, so there is one for each eighth
/// of a turn.
const LEDGE_DEGREES: [f64; 2] = [45.0, -45.0];

/// From an island that no link leaves, they fan out further, and from every sample.
const SHUT_IN_DEGREES: [f64; 4] = [35.0, -35.0, 70.0, -70.0];

/// The search has two rounds, so that the gaps between groups of samples, which are many and mostly
/// long, are judged against the links straight over the border all around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Round {
    Marches,
    Pairs,
}

/// The leads that start at or beside one spot, so that one search of the routes serves them all.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub spot: Spot,
    /// The shortest first.
    pub leads: Vec<Lead>,
}

/// The sources among some samples, those with the shortest leads first. `around` holds every sample
/// within their reach, and `known` the links that there are already.
pub(crate) fn sources(
    scene: &Scene,
    scale: Scale,
    round: Round,
    [own, around]: [&[&EdgeSample]; 2],
    known: &[&Link],
) -> Vec<Source> {
    let mut sources: Vec<Source> =
        own.iter().map(|sample| Source { spot: sample.spot, leads: Vec::new() }).collect();
    let scout = Scout::new(scene, scale);
    let mut scout = if round == Round::Pairs { scout.for_landings() } else { scout };
    let island = |polygon| scene.mesh.island(polygon);
    let exits = known.iter().filter(|link| island(link.from) != island(link.to));
    // Where one can walk off, only a drop will do: an agent that may not jump must get away too.
    let left: FxHashSet<(u32, bool)> = exits
        .flat_map(|it| [false, it.kind == LinkKind::Drop].map(|by_drop| (island(it.from), by_drop)))
        .collect();
    let entered: FxHashSet<u32> = known.iter().map(|link| island(link.to)).collect();
    let is_shut_in = |sample: &EdgeSample| {
        let own = island(sample.spot.polygon);
        !left.contains(&(own, sample.is_ledge)) && (!scene.is_speck(own) || entered.contains(&own))
    };
    for (index, sample) in own.iter().enumerate().take_while(|_| !scene.cancel.is_set()) {
        if round == Round::Marches {
            scout.look_out(sample, index, &mut sources);
        } else if is_shut_in(sample) {
            scout.look_aside(sample, &SHUT_IN_DEGREES, &mut sources[index].leads);
        } else if sample.is_ledge && !scene.is_speck(island(sample.spot.polygon)) {
            scout.look_aside(sample, &LEDGE_DEGREES, &mut sources[index].leads);
        }
    }
    if round == Round::Pairs {
        pairs::for_each(scene, scale, [own, around], |index, lead| sources[index].leads.push(lead));
    }
    if !scene.focus.is_empty() {
        let is_wanted = |gap: &Gap| {
            scene.focus_on(gap.from.polygon).max(scene.focus_on(gap.to.polygon)) == Focus::Within
        };
        sources.iter_mut().for_each(|source| source.leads.retain(|lead| is_wanted(&lead.gap)));
    }
    sources.retain(|source| !source.leads.is_empty());
    let by_length = |a: &Lead, b: &Lead| a.gap.length_m().total_cmp(&b.gap.length_m());
    sources.iter_mut().for_each(|source| source.leads.sort_by(by_length));
    sources.sort_by(|a, b| by_length(&a.leads[0], &b.leads[0]));
    sources
}

impl Scout<'_> {
    /// Adds the leads from a sample to its source, which has this index. A floor that lies in front
    /// of the sample and below it may have no border there, so the way back gets a source too.
    fn look_out(&mut self, sample: &EdgeSample, index: usize, sources: &mut Vec<Source>) {
        let (from, along) = (sample.spot, sample.outward.perp());
        let lead = |gap, is_ledge, hurdle| Lead::new(gap, along, is_ledge, Passage::Open(hurdle));
        for (to, hurdle) in self.landings(from, sample.outward) {
            let gap = Gap::straight(from, to);
            sources[index].leads.push(lead(gap, sample.is_ledge, hurdle));
            let back = Hurdle {
                distance_m: 0.0,
                rise_m: hurdle.rise_m.max(0.0) - gap.rise_m() - self.scene.agent.step_height,
                ..hurdle
            };
            if gap.rise_m() < 0.0 && back.rise_m < self.scene.highest_rise {
                let leads = vec![lead(Gap::straight(to, from), false, back)];
                sources.push(Source { spot: to, leads });
            }
        }
        sample.bare_floors.get_or_init(|| self.bare_floors());
    }

    /// Adds leads that leave a sample at a slant. They find a floor that has no border nearby and
    /// is out of reach straight ahead, such as a hillside under a crag.
    fn look_aside(&mut self, sample: &EdgeSample, slants_degrees: &[f64], leads: &mut Vec<Lead>) {
        let (from, along, mesh) = (sample.spot, sample.outward.perp(), self.scene.mesh);
        if !self.has_other_island_near(from) {
            return;
        }
        for degrees in slants_degrees {
            let heading = DVec2::from_angle(degrees.to_radians()).rotate(sample.outward);
            let landings = self.landings(from, heading).into_iter();
            for (to, hurdle) in
                landings.filter(|(to, _)| mesh.island(to.polygon) != mesh.island(from.polygon))
            {
                let gap = Gap::straight(from, to);
                leads.push(Lead::new(gap, along, sample.is_ledge, Passage::Open(hurdle)));
            }
        }
    }
}
