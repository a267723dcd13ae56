//! Leads: the gaps that are looked at from each place, and the marches that find most of them.

use glam::{DVec2, Vec3Swizzles};
use navbake_geometry::Interval;
use navbake_model::Link;
use rustc_hash::FxHashSet;

use super::border::EdgeSample;
use super::gap::{Gap, Lead, Way, spot_on};
use super::march::{Hurdle, March};
use super::pairs;
use super::scale::Scale;
use crate::footing::Spot;
use crate::scene::Scene;
use crate::track::{Crossing, Line, Track};

/// From an island that no link leaves, marches also fan out this far from the way out. With the
/// straight ones, that is one for each eighth of a turn or less.
const SLANT_DEGREES: [f64; 4] = [35.0, -35.0, 70.0, -70.0];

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
    let mut scout = Scout { scene, scale, march: March::default(), crossings: Vec::new() };
    let islands = known.iter().map(|link| [link.from, link.to].map(|it| scene.mesh.island(it)));
    let left: FxHashSet<u32> =
        islands.filter(|[from, to]| from != to).map(|[from, _]| from).collect();
    for (index, sample) in own.iter().enumerate().take_while(|_| !scene.cancel.is_set()) {
        let island = scene.mesh.island(sample.spot.polygon);
        if round == Round::Marches {
            scout.look_out(sample, index, &mut sources);
        } else if !left.contains(&island) {
            scout.look_aside(sample, &mut sources[index].leads);
        }
    }
    if round == Round::Pairs {
        pairs::for_each(scene, scale, [own, around], |index, lead| sources[index].leads.push(lead));
    }
    sources.retain(|source| !source.leads.is_empty());
    let by_length = |a: &Lead, b: &Lead| a.gap.length_m().total_cmp(&b.gap.length_m());
    sources.iter_mut().for_each(|source| source.leads.sort_by(by_length));
    sources.sort_by(|a, b| by_length(&a.leads[0], &b.leads[0]));
    sources
}

struct Scout<'a> {
    scene: &'a Scene<'a>,
    scale: Scale,
    march: March,
    crossings: Vec<Crossing>,
}

impl Scout<'_> {
    /// Adds the leads from a sample to its source, which has this index. A floor that lies in front
    /// of the sample and below it may have no border there, so the way back gets a source too.
    fn look_out(&mut self, sample: &EdgeSample, index: usize, sources: &mut Vec<Source>) {
        let (from, along) = (sample.spot, sample.outward.perp());
        let lead = |gap, is_ledge, way| Lead {
            gap,
            along,
            is_ledge,
            way,
            is_spare: false,
            served_with: None,
        };
        for (to, hurdle) in self.landings(from, sample.outward, self.scale.reach_m) {
            let gap = Gap::straight(from, to);
            sources[index].leads.push(lead(gap, sample.is_ledge, Way::Open(hurdle)));
            let back = Hurdle {
                distance_m: 0.0,
                rise_m: hurdle.rise_m.max(0.0) - gap.rise_m() - self.scene.agent.step_height,
                ..hurdle
            };
            if gap.rise_m() < 0.0 && back.rise_m < self.scene.highest_rise {
                let leads = vec![lead(Gap::straight(to, from), false, Way::Open(back))];
                sources.push(Source { spot: to, leads });
            }
        }
    }

    /// Adds spare leads that leave a sample at a slant. They find a floor that has no border nearby and
    /// is out of reach straight ahead, such as a hillside under a crag.
    fn look_aside(&mut self, sample: &EdgeSample, leads: &mut Vec<Lead>) {
        let (from, along, mesh) = (sample.spot, sample.outward.perp(), self.scene.mesh);
        for degrees in SLANT_DEGREES {
            let heading = DVec2::from_angle(degrees.to_radians()).rotate(sample.outward);
            let landings = self.landings(from, heading, self.scale.reach_m).into_iter();
            for (to, hurdle) in
                landings.filter(|(to, _)| mesh.island(to.polygon) != mesh.island(from.polygon))
            {
                let (gap, is_ledge, way) =
                    (Gap::straight(from, to), sample.is_ledge, Way::Open(hurdle));
                leads.push(Lead { gap, along, is_ledge, way, is_spare: true, served_with: None });
            }
        }
    }

    /// For each floor along a heading, the first place on it that a march gets to. One walks on from
    /// there as fast as one would fly.
    fn landings(&mut self, from: Spot, heading: DVec2, length_m: f64) -> Vec<(Spot, Hurdle)> {
        let (scene, line) = (self.scene, Line { origin: from.at.xz(), heading });
        self.march.run(scene, &Track::straight(line), from.at.y, [length_m, self.depth_m()]);
        self.cross_mesh(&line, from.at.y);
        let (mut landings, mut floors) = (Vec::new(), vec![from.polygon]);
        for &Crossing { polygon, entry, exit } in &self.crossings {
            let walks_here = |other| floors.contains(&other) && scene.walks_on(polygon, other);
            if polygon == from.polygon || entry.across.is_some_and(walks_here) {
                floors.push(polygon);
            } else if let Some(x_m) =
                self.march.first_on([entry.at, exit.at], scene.footing.mesh_error_m())
                && x_m > 0.0
            {
                let spot = spot_on(scene, &line, polygon, x_m);
                // A floor that is too deep here may rise further on.
                floors.extend((from.at.y - spot.at.y <= self.depth_m()).then_some(polygon));
                landings.push((spot, self.march.hurdle(scene, DVec2::new(x_m + 1e-6, spot.at.y))));
            }
        }
        landings
    }

    /// A march looks as far down as a flight may fall, or as one may rise on its way back.
    fn depth_m(&self) -> f64 {
        self.scale.depth_m.max(self.scene.highest_rise)
    }

    /// Fills `crossings` with the polygons under and over the last march, in order along its line.
    fn cross_mesh(&mut self, line: &Line, height_m: f64) {
        let (scene, length_m) = (self.scene, self.march.length_m());
        let (mesh, heights) = (scene.mesh, March::heights(scene, height_m, self.depth_m()));
        let region = line.region(Interval::new(0.0, length_m), heights);
        self.crossings.clear();
        scene.locator.for_each_touching(
            |boxes| region.touches(boxes),
            |polygon| {
                let crossing = line.crossing(mesh, polygon).filter(|_| !mesh.needs_crouch(polygon));
                self.crossings
                    .extend(crossing.filter(|it| it.exit.at.x > 0.0 && it.entry.at.x < length_m));
            },
        );
        self.crossings.sort_unstable_by(|a, b| {
            a.entry.at.x.total_cmp(&b.entry.at.x).then(a.polygon.cmp(&b.polygon))
        });
    }
}
