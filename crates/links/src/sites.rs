//! Where the mesh's border is open, and the ground that lies in front of it.
//!
//! A move that is more than a hop across one floor leaves its floor over the border, or enters the
//! next floor over that one's. So links are looked for where a body fits out over the border.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::Scene;
use crate::footing::{Spot, level, outward};
use crate::section::Section;

/// Where the ground in front of a site is looked at, in radii. The first is as near as a jump
/// onto a ledge can well start; the last serves where there is no room for that.
const NEAR_SHADOW_RADII: [f64; 2] = [3.75, 2.4];

/// Each further look is this many times as far out.
const SHADOW_GROWTH: f64 = 1.85;

/// A stretch of the mesh's border, with the mesh on its left seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub polygon: u32,
    pub ends: [DVec3; 2],
}

/// Where a link may start or end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub spot: Spot,
    /// From the spot to either end of the border that it stands for; zero inside a polygon.
    pub along: DVec3,
    /// The unit vector out of the mesh; zero inside a polygon.
    pub outward: DVec2,
    /// Whether the ground falls away, with nothing to get over first.
    pub is_ledge: bool,
}

impl Site {
    pub fn inland(spot: Spot) -> Self {
        Self { spot, along: DVec3::ZERO, outward: DVec2::ZERO, is_ledge: false }
    }
}

/// Ground straight in front of a site, on another floor or across a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shadow {
    pub site: usize,
    pub spot: Spot,
    /// Whether no nearer shadow of the site lies on the same floor.
    pub is_nearest: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Sites {
    pub open: Vec<Site>,
    /// In the order of their sites.
    pub shadows: Vec<Shadow>,
}

/// What a body meets as it leaves the mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Walled,
    Over,
    Ledge,
}

impl Sites {
    /// `reach_m` is the furthest that any flight carries.
    pub fn find(scene: &Scene, pieces: &[Piece], reach_m: f64) -> Self {
        let mut scout = Scout { scene, section: Section::default(), heights: Vec::new() };
        let mut sites = Self::default();
        for piece in pieces.iter().filter(|piece| piece.ends[0] != piece.ends[1]) {
            if sites.open.last().is_some_and(|last| stands_for(last, piece, scene.agent.radius)) {
                continue;
            }
            if let Some(site) = scout.site_on(piece) {
                sites.open.push(site);
                sites.cast_shadows(scene, reach_m);
            }
        }
        sites
    }

    /// Adds the shadows of the last site.
    fn cast_shadows(&mut self, scene: &Scene, reach_m: f64) {
        let [near, nearer] = NEAR_SHADOW_RADII.map(|radii| radii * scene.agent.radius);
        let first = self.shadows.len();
        self.look_ahead(scene, near, first, true);
        self.look_ahead(scene, nearer, first, false);
        let further =
            std::iter::successors(Some(near), |distance| Some(distance * SHADOW_GROWTH)).skip(1);
        further
            .take_while(|&distance| distance < reach_m)
            .for_each(|distance| self.look_ahead(scene, distance, first, true));
    }

    /// `first` is the site's first shadow. Floors that it has one on are skipped unless `again`.
    fn look_ahead(&mut self, scene: &Scene, distance: f64, first: usize, again: bool) {
        let site = self.open.len() - 1;
        let Site { spot: from, outward, .. } = self.open[site];
        let ahead = from.at + level(outward) * distance;
        let [rise, error] = [scene.highest_rise(), scene.footing.mesh_error_m()];
        let depth = scene.agent.max_drop.max(rise).max(scene.agent.climb_height);
        let (low, high) = (ahead - DVec3::Y * (depth + error), ahead + DVec3::Y * (rise + error));
        let mut polygons: Vec<u32> = scene.locator.in_box(low, high).collect();
        polygons.retain(|&polygon| scene.footing.distance_outside(polygon, ahead) <= 0.0);
        polygons.sort_unstable();
        for polygon in polygons {
            let height = scene.mesh.height_at(polygon, ahead);
            let is_same_floor = |other: &Shadow| {
                scene.mesh.island(other.spot.polygon) == scene.mesh.island(polygon)
                    && (other.spot.at.y - height).abs() < scene.agent.height / 2.0
            };
            let is_nearest = !self.shadows[first..].iter().any(is_same_floor);
            if (is_nearest || again) && (low.y..=high.y).contains(&height) {
                let spot = scene.footing.spot_inside(polygon, ahead);
                self.shadows.extend(spot.map(|spot| Shadow { site, spot, is_nearest }));
            }
        }
    }
}

/// Whether a site is so near a short piece, and so like it, that the piece needs none of its own.
fn stands_for(site: &Site, piece: &Piece, radius: f64) -> bool {
    let [a, b] = piece.ends;
    site.spot.polygon == piece.polygon
        && site.outward.dot(outward(a, b)) > 0.7
        && site.spot.at.distance(a.midpoint(b)) < 2.0 * radius
}

struct Scout<'a> {
    scene: &'a Scene<'a>,
    section: Section,
    heights: Vec<[f64; 2]>,
}

impl Scout<'_> {
    /// Probes lie a body's width apart, so that every opening which the body fits has one.
    fn site_on(&mut self, piece: &Piece) -> Option<Site> {
        let [a, b] = piece.ends;
        let (outward, length) = (outward(a, b), (b - a).xz().length());
        let count = (length / (2.0 * self.scene.agent.radius)).ceil() as u32;
        let stride = 1.0 / f64::from(count);
        let mut way_at = |share: f64| self.way_out(a.lerp(b, share), outward);
        let shares = (0..count).map(|k| (f64::from(k) + 0.5) * stride);
        let mut open =
            shares.map(|share| (share, way_at(share))).skip_while(|probe| probe.1 == Way::Walled);
        let first = open.next()?;
        let last = open.take_while(|probe| probe.1 != Way::Walled).last().unwrap_or(first);
        let (mut range, mut middle) = ([0.0, 1.0], 0.5);
        if first.0 > stride || last.0 < 1.0 - stride {
            // A window: stand in the middle of it.
            let mut side = |inside: f64, step: f64| {
                let halve = |at: f64, part: f64| {
                    if way_at(at + step * part) == Way::Walled { at } else { at + step * part }
                };
                [0.5, 0.25, 0.125].into_iter().fold(inside, halve)
            };
            middle = side(first.0, -stride).midpoint(side(last.0, stride)).clamp(0.0, 1.0);
            range = [middle; 2];
        }
        let half_length =
            (length * (range[1] - range[0]) / 2.0 - self.scene.footing.inset_m()).max(1e-3);
        Some(Site {
            spot: self.scene.footing.spot_inside(piece.polygon, a.lerp(b, middle))?,
            along: (b - a) * (half_length / length),
            outward,
            is_ledge: first.1 == Way::Ledge || last.1 == Way::Ledge,
        })
    }

    /// Looks for a gap of the body's height, within a jump, in a thin cut out from the border.
    fn way_out(&mut self, border: DVec3, outward: DVec2) -> Way {
        let (agent, rise) = (self.scene.agent, self.scene.highest_rise());
        // The border's height is the mesh's, which is not quite the ground's.
        let slack = agent.height / 12.0;
        let heights = [agent.step_height.max(slack), rise + agent.height + slack];
        self.section.clear();
        self.section.add(
            self.scene.collider,
            [border, border + level(outward) * (2.0 * agent.radius)],
            heights,
            0.0,
        );
        let overhead = self
            .section
            .cuts()
            .iter()
            .filter(|cut| cut[0].x <= 0.0 && cut[0].y > agent.height / 2.0);
        let ceiling = overhead.map(|cut| cut[0].y).fold(heights[1], f64::min);
        self.heights.clear();
        self.heights.extend(self.section.cuts().iter().map(|[p, q]| [p.y.min(q.y), p.y.max(q.y)]));
        self.heights.push([ceiling, f64::INFINITY]);
        self.heights.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut sill = 0.0;
        for &[bottom, top] in &self.heights {
            if bottom - sill >= agent.height - slack {
                return if sill == 0.0 { Way::Ledge } else { Way::Over };
            }
            sill = top.max(sill);
        }
        Way::Walled
    }
}
