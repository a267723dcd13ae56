//! Edge samples: the places along the mesh's border where a body might get out.

use std::sync::OnceLock;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, outward};
use navbake_model::internal::MeshStances;

use super::march::{Floor, March};
use crate::footing::{Spot, ledge_distance_m};
use crate::scene::Scene;
use crate::track::{Line, Track};

/// Two short segments that face within 45 degrees of each other share a sample. A flight over
/// either of them then turns less than that from the sample's march.
const SAME_FACING_COSINE: f64 = 0.7;

/// A corridor is looked along for so many radii beyond a segment's end, to see if the mesh ends there.
/// At 1.5, four links are lost. At 6, one is gained.
const DEAD_END_RADII: f64 = 3.0;

/// A stretch of the mesh's border, with the mesh on its left seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub polygon: u32,
    pub ends: [DVec3; 2],
}

#[derive(Debug)]
pub(crate) struct EdgeSample {
    pub spot: Spot,
    /// The ends of the border that it stands for.
    pub border: [DVec3; 2],
    /// The unit vector out of the mesh.
    pub outward: DVec2,
    /// Whether one can walk straight out, with nothing to get over first.
    pub is_ledge: bool,
    /// The floors with no mesh that its march meets. They are kept only to save making that march again.
    pub bare_floors: OnceLock<Vec<Floor>>,
}

/// The sides of a polygon that one might rather fly over than walk through, in even pieces.
pub(crate) fn segments(scene: &Scene, polygon: u32, most_m: f64) -> impl Iterator<Item = Segment> {
    let borders = scene.mesh.surface_sides(polygon).filter(move |&(_, across)| {
        scene.mesh.is_upright(polygon) && !across.is_some_and(|it| scene.walks_on(polygon, it))
    });
    borders.flat_map(move |([a, b], _)| {
        let count = (flat::distance(a, b) / most_m).ceil() as u32;
        let point = move |k| a.lerp(b, f64::from(k) / f64::from(count));
        (0..count).map(move |k| Segment { polygon, ends: [k, k + 1].map(point) })
    })
}

/// A sample for each segment that is open anywhere.
pub(crate) fn samples(scene: &Scene, segments: impl Iterator<Item = Segment>) -> Vec<EdgeSample> {
    let (mut sampler, mut samples) = (Sampler { scene, march: March::default() }, Vec::new());
    for segment in segments.take_while(|_| !scene.cancel.is_set()) {
        samples.extend(sampler.dead_ends(&segment).into_iter().flatten());
        if !samples.last().is_some_and(|last| stands_for(last, &segment, scene.agent.radius)) {
            samples.extend(sampler.sample_on(&segment));
        }
    }
    samples
}

/// Whether a sample is so near a short segment, and so like it, that the segment needs none of its own.
fn stands_for(sample: &EdgeSample, segment: &Segment, radius_m: f64) -> bool {
    let [a, b] = segment.ends;
    sample.spot.polygon == segment.polygon
        && sample.outward.dot(outward(a, b)) > SAME_FACING_COSINE
        && sample.spot.at.distance(b) < 2.0 * radius_m
}

struct Sampler<'a> {
    scene: &'a Scene<'a>,
    march: March,
}

impl Sampler<'_> {
    /// Probes lie at most a body's width apart, so every opening that the body fits has one.
    fn sample_on(&mut self, segment: &Segment) -> Option<EdgeSample> {
        let border @ [a, b] = segment.ends;
        let count = (flat::distance(a, b) / (2.0 * self.scene.agent.radius)).ceil() as u32;
        let outward = outward(a, b);
        (0..count).find_map(|k| {
            let probe = a.lerp(b, (f64::from((k + count / 2) % count) + 0.5) / f64::from(count));
            let is_ledge = self.way_out(probe, outward)?;
            let spot = self.scene.footing.spot_inside(segment.polygon, probe)?;
            Some(EdgeSample { spot, border, outward, is_ledge, bare_floors: OnceLock::new() })
        })
    }

    /// In a corridor that is barely wider than the body, the mesh ends in a point, and only a flight
    /// along the walls gets out. So its sides give the direction.
    fn dead_ends(&mut self, segment: &Segment) -> [Option<EdgeSample>; 2] {
        let (Scene { footing, mesh, agent, .. }, [a, b]) = (self.scene, segment.ends);
        let is_narrow = || {
            mesh.corners(segment.polygon).all(|it| flat::left_of([a, b], it) < agent.radius / 2.0)
        };
        if flat::distance(a, b) < agent.radius || !is_narrow() {
            return [None, None];
        }
        [[a, b], [b, a]].map(|[behind, end]| {
            let outward = flat::offset(behind, end).normalize();
            let look_m = DEAD_END_RADII * agent.radius;
            let near = footing
                .spot_inside(segment.polygon, end.move_towards(behind, agent.radius / 2.0))?;
            let spot = footing.walk(near, outward, look_m)?;
            if flat::distance(near.at, spot.at) >= look_m - agent.radius {
                return None;
            }
            let is_ledge = self.way_out(spot.at, outward)?;
            Some(EdgeSample {
                spot,
                border: [spot.at; 2],
                outward,
                is_ledge,
                bare_floors: OnceLock::new(),
            })
        })
    }

    /// None if a wall stands before the border, and otherwise whether the way out is level.
    fn way_out(&mut self, border: DVec3, outward: DVec2) -> Option<bool> {
        let agent = self.scene.agent;
        let track = Track::straight(Line { origin: border.xz(), heading: outward });
        let length_m = ledge_distance_m(agent) + agent.radius;
        self.march.run(self.scene, &track, border.y, [length_m, 0.0]);
        let is_level = |x_m| self.march.reaches(DVec2::new(x_m, border.y), agent.step_height);
        let beyond = DVec2::new(length_m, border.y + self.scene.highest_rise);
        (self.march.length_m() >= length_m
            && self.march.reaches_under(beyond, agent.step_height / 2.0))
        .then(|| is_level(length_m) && is_level(length_m - agent.radius))
    }
}
