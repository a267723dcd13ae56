//! Edge samples, where the mesh's border is open, and landing samples on the ground before them.
//!
//! A move that is more than a hop across one floor leaves its floor over the border, or enters the
//! next floor over that one's. So links are looked for where a body fits out over the border.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, lift, outward};

use crate::Scene;
use crate::cross_section::{Among, CrossSection};
use crate::footing::{Spot, ledge_distance_m};
use crate::pairs::LEDGE_RADII;

/// Where the ground in front of a sample is looked at, in radii. The first is as near as a jump
/// onto a ledge can well start; the last serves where there is no room for that.
pub(crate) const NEAR_LANDING_RADII: [f64; 2] = [3.75, 2.4];

/// Each further look is this many times as far out.
const LANDING_GROWTH: f64 = 1.85;

/// The cosine within which two short segments face the same way, about 45 degrees.
const SAME_FACING: f64 = 0.7;

/// A corridor is looked along for so many radii beyond a segment's end, to see if the mesh ends there.
const DEAD_END_RADII: f64 = 3.0;

/// A lip of less than this is the lattice's rounding.
const LEAST_LIP_M: f64 = 0.03;

/// A stretch of the mesh's border, with the mesh on its left seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BorderSegment {
    pub polygon: u32,
    pub ends: [DVec3; 2],
}

/// Where a link may start or end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeSample {
    pub spot: Spot,
    /// From the spot to either end of the border that it stands for; zero inside a polygon.
    pub along: DVec3,
    /// The unit vector out of the mesh; zero inside a polygon.
    pub outward: DVec2,
    /// Whether the ground falls away, with nothing to get over first.
    pub is_ledge: bool,
    /// How far the very ledge lies above the spot, as a kerb does; below it, at a roof's eaves.
    pub lip_m: f64,
}

impl EdgeSample {
    pub fn inland(spot: Spot) -> Self {
        Self { spot, along: DVec3::ZERO, outward: DVec2::ZERO, is_ledge: false, lip_m: 0.0 }
    }

    /// A sample of no width, from which the ground falls away along a unit vector.
    pub fn at_ledge(scene: &Scene, spot: Spot, outward: DVec2) -> Self {
        let reach_m = LEDGE_RADII * ledge_distance_m(scene.agent);
        let lip_m = scene.footing.ledge(spot.at, outward, reach_m).y - spot.at.y;
        let lip_m = if lip_m.abs() < LEAST_LIP_M { 0.0 } else { lip_m };
        Self { outward, is_ledge: true, lip_m, ..Self::inland(spot) }
    }

    /// How much less a flight to another sample has to rise if it makes use of their lips.
    pub fn lip_gain_m(&self, to: &Self) -> f64 {
        self.lip_m.max(0.0) - to.lip_m.min(0.0)
    }
}

/// Ground straight in front of a sample, on another floor or across a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LandingSample {
    pub sample: usize,
    pub spot: Spot,
    /// Whether no nearer landing sample of the sample lies on the same floor.
    pub is_nearest: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Samples {
    pub open: Vec<EdgeSample>,
    /// In the order of their samples.
    pub landings: Vec<LandingSample>,
}

/// What a body meets as it leaves the mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opening {
    Walled,
    Over,
    Ledge,
}

impl Samples {
    /// `reach_m` is the furthest that any flight carries.
    pub fn find(scene: &Scene, segments: &[BorderSegment], reach_m: f64) -> Self {
        let mut sampler = Sampler { scene, section: CrossSection::default(), heights: Vec::new() };
        let mut samples = Self::default();
        for segment in segments
            .iter()
            .take_while(|_| !scene.cancel.is_set())
            .filter(|segment| segment.ends[0] != segment.ends[1])
        {
            for sample in sampler.dead_ends(segment).into_iter().flatten() {
                samples.open.push(sample);
                samples.cast_landings(scene, reach_m);
            }
            if samples.open.last().is_some_and(|last| stands_for(last, segment, scene.agent.radius))
            {
                continue;
            }
            if let Some(sample) = sampler.sample_on(segment) {
                samples.open.push(sample);
                samples.cast_landings(scene, reach_m);
            }
        }
        samples
    }

    /// Adds the landing samples of the last sample.
    fn cast_landings(&mut self, scene: &Scene, reach_m: f64) {
        let [near, nearer] = NEAR_LANDING_RADII.map(|radii| radii * ledge_distance_m(scene.agent));
        let first = self.landings.len();
        self.look_ahead(scene, near, first, true);
        self.look_ahead(scene, nearer, first, false);
        let further =
            std::iter::successors(Some(near), |distance| Some(distance * LANDING_GROWTH)).skip(1);
        further
            .take_while(|&distance| distance < reach_m)
            .for_each(|distance| self.look_ahead(scene, distance, first, true));
    }

    /// `first` is the sample's first landing sample. Floors that it has one on are skipped unless `again`.
    fn look_ahead(&mut self, scene: &Scene, distance: f64, first: usize, again: bool) {
        let sample = self.open.len() - 1;
        let EdgeSample { spot: from, outward, .. } = self.open[sample];
        let ahead = from.at + lift(outward) * distance;
        let [rise, error] = [scene.highest_rise, scene.footing.mesh_error_m()];
        let depth = scene.agent.max_drop.max(rise).max(scene.agent.climb_height);
        let (low, high) = (ahead - DVec3::Y * (depth + error), ahead + DVec3::Y * (rise + error));
        let holds = |&polygon: &u32| scene.footing.least_leftness(polygon, ahead) >= 0.0;
        let mut polygons: Vec<u32> = scene.locator.in_box(low, high).filter(holds).collect();
        polygons.sort_unstable();
        for polygon in polygons {
            let height = scene.mesh.height_at(polygon, ahead);
            let is_same_floor = |other: &LandingSample| {
                scene.mesh.island(other.spot.polygon) == scene.mesh.island(polygon)
                    && (other.spot.at.y - height).abs() < scene.agent.height / 2.0
            };
            let is_nearest = !self.landings[first..].iter().any(is_same_floor);
            if (is_nearest || again) && (low.y..=high.y).contains(&height) {
                let spot = scene.footing.spot_inside(polygon, ahead);
                self.landings.extend(spot.map(|spot| LandingSample { sample, spot, is_nearest }));
            }
        }
    }
}

/// Whether a sample is so near a short segment, and so like it, that the segment needs none of its own.
fn stands_for(sample: &EdgeSample, segment: &BorderSegment, radius: f64) -> bool {
    let [a, b] = segment.ends;
    sample.spot.polygon == segment.polygon
        && sample.outward.dot(outward(a, b)) > SAME_FACING
        && sample.spot.at.distance(a.midpoint(b)) < 2.0 * radius
}

struct Sampler<'a> {
    scene: &'a Scene<'a>,
    section: CrossSection,
    heights: Vec<[f64; 2]>,
}

impl Sampler<'_> {
    /// In a corridor that is barely wider than the body, the mesh ends in a point, and only a flight
    /// along the walls gets out. So its sides give the direction.
    fn dead_ends(&mut self, segment: &BorderSegment) -> [Option<EdgeSample>; 2] {
        let (Scene { footing, mesh, agent, .. }, [a, b]) = (self.scene, segment.ends);
        let is_narrow = || {
            mesh.corners(segment.polygon).all(|it| flat::left_of([a, b], it) < agent.radius / 2.0)
        };
        if flat::distance(a, b) < agent.radius || !is_narrow() {
            return [None; 2];
        }
        [[a, b], [b, a]].map(|[behind, end]| {
            let (outward, look_m) =
                (flat::offset(behind, end).normalize(), DEAD_END_RADII * agent.radius);
            let near = footing
                .spot_inside(segment.polygon, end.move_towards(behind, agent.radius / 2.0))?;
            let spot = footing.walk(near, outward, look_m)?;
            (flat::distance(near.at, spot.at) < look_m - agent.radius).then_some(())?;
            let opening =
                Some(self.way_out(spot.at, outward)).filter(|&it| it != Opening::Walled)?;
            Some(self.sample_at(spot, outward, opening == Opening::Ledge))
        })
    }

    fn sample_at(&self, spot: Spot, outward: DVec2, is_ledge: bool) -> EdgeSample {
        match is_ledge {
            true => EdgeSample::at_ledge(self.scene, spot, outward),
            false => EdgeSample { outward, ..EdgeSample::inland(spot) },
        }
    }

    /// Probes lie a body's width apart, so that every opening which the body fits has one.
    fn sample_on(&mut self, segment: &BorderSegment) -> Option<EdgeSample> {
        let [a, b] = segment.ends;
        let (outward, length) = (outward(a, b), (b - a).xz().length());
        let count = (length / (2.0 * self.scene.agent.radius)).ceil() as u32;
        let stride = 1.0 / f64::from(count);
        let mut way_at = |t: f64| self.way_out(a.lerp(b, t), outward);
        let fractions = (0..count).map(|k| (f64::from(k) + 0.5) * stride);
        let mut open =
            fractions.map(|t| (t, way_at(t))).skip_while(|probe| probe.1 == Opening::Walled);
        let first = open.next()?;
        let last = open.take_while(|probe| probe.1 != Opening::Walled).last().unwrap_or(first);
        let (mut range, mut middle) = ([0.0, 1.0], 0.5);
        if first.0 > stride || last.0 < 1.0 - stride {
            // A window: stand in the middle of it.
            let mut side = |inside: f64, step: f64| {
                let halve = |at: f64, part: f64| {
                    if way_at(at + step * part) == Opening::Walled { at } else { at + step * part }
                };
                [0.5, 0.25, 0.125].into_iter().fold(inside, halve)
            };
            middle = side(first.0, -stride).midpoint(side(last.0, stride)).clamp(0.0, 1.0);
            range = [middle; 2];
        }
        let half_length =
            (length * (range[1] - range[0]) / 2.0 - self.scene.footing.inset_m()).max(1e-3);
        let spot = self.scene.footing.spot_inside(segment.polygon, a.lerp(b, middle))?;
        let is_ledge = first.1 == Opening::Ledge || last.1 == Opening::Ledge;
        let along = (b - a) * (half_length / length);
        Some(EdgeSample { along, ..self.sample_at(spot, outward, is_ledge) })
    }

    /// Looks for a gap of the body's height, within a jump, in a thin cut out from the border.
    fn way_out(&mut self, border: DVec3, outward: DVec2) -> Opening {
        let (agent, rise) = (self.scene.agent, self.scene.highest_rise);
        // The border's height is the mesh's, which is not quite the ground's.
        let slack = agent.height / 12.0;
        let heights = [agent.step_height.max(slack), rise + agent.height + slack];
        self.section.clear();
        let beyond = border + lift(outward) * (agent.radius + ledge_distance_m(agent));
        self.section.add(Among::Level(self.scene.collider), [border, beyond], heights, 0.0);
        let cuts = self.section.cuts().iter();
        let overhead = cuts.filter(|cut| cut[0].x <= 0.0 && cut[0].y > agent.height / 2.0);
        let ceiling = overhead.map(|cut| cut[0].y).fold(heights[1], f64::min);
        self.heights.clear();
        self.heights.extend(self.section.cuts().iter().map(|[p, q]| [p.y.min(q.y), p.y.max(q.y)]));
        self.heights.push([ceiling, f64::INFINITY]);
        self.heights.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut sill = 0.0;
        for &[bottom, top] in &self.heights {
            if bottom - sill >= agent.height - slack {
                return if sill == 0.0 { Opening::Ledge } else { Opening::Over };
            }
            sill = top.max(sill);
        }
        Opening::Walled
    }
}
