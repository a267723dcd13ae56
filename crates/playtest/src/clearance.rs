//! A second opinion on a link's clearance: a rigid body is put at many places along it, and parry says
//! whether it overlaps the level there.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::flat::to_3d;
use navbake_geometry::tolerance::{SPEED_TOLERANCE, rigid_slack_m};
use navbake_model::{Layer, LegMode, Link, LinkKind, Motion};

use crate::scenery::Contact;
use crate::{Physique, Scenery};

/// The body is put so many times in a radius of the way.
const SAMPLES_PER_RADIUS: f64 = 8.0;

/// A body that walks off a ledge goes on level for at least this many radii.
const LEVEL_RADII: f64 = 0.25;

/// Where a link's body overlaps the level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// Where the feet are.
    pub feet: DVec3,
    /// Whether only the lowest step of the body does, near a take-off or a landing.
    pub is_graze: bool,
}

impl Scenery {
    /// The first overlap along one of a layer's links, at places a radius apart across its width.
    pub fn first_impact(&self, layer: &Layer, link: &Link) -> Option<Impact> {
        if matches!(link.kind, LinkKind::Authored(_)) {
            return None;
        }
        let (agent, lattice) = (&layer.agent, layer.mesh.lattice());
        let skin_m = 2.0 * rigid_slack_m(agent.radius);
        let is_low = [link.from, link.to].into_iter().any(|end| layer.mesh.needs_crouch(end));
        let probe = Probe {
            scenery: self,
            physique: Physique::new(agent.crouched().filter(|_| is_low).as_ref().unwrap_or(agent)),
            step_m: agent.step_height,
            skin_m,
        };
        let half_width = lattice.to_metres(link.half_width);
        let count = (half_width.length() / agent.radius).ceil() as i32;
        (-count..=count).find_map(|k| {
            let shift = half_width * (f64::from(k) / f64::from(count.max(1)));
            let legs: Vec<Motion> =
                link.trajectory(lattice, agent.gravity).map(|leg| leg.shifted(shift)).collect();
            probe.along(link, &legs)
        })
    }
}

struct Probe<'a> {
    scenery: &'a Scenery,
    physique: Physique,
    step_m: f64,
    /// How deep an overlap must be to count.
    skin_m: f64,
}

/// An end of a flight.
#[derive(Clone, Copy)]
struct Rest {
    feet: DVec3,
    /// How high above the feet the body rests there.
    lift_m: f64,
}

impl Probe<'_> {
    fn along(&self, link: &Link, legs: &[Motion]) -> Option<Impact> {
        let is_thrown = |leg: usize| link.via.iter().any(|via| via.leg as usize == leg);
        let mut first = 0;
        for next in 1..=legs.len() {
            let flies = legs[first].mode.is_flight();
            if flies && legs.get(next).is_some_and(|leg| leg.mode.is_flight()) && !is_thrown(next) {
                continue;
            }
            let impact = if flies { self.fly(&legs[first..next]) } else { self.walk(&legs[first]) };
            if impact.is_some() {
                return impact;
            }
            first = next;
        }
        None
    }

    fn walk(&self, leg: &Motion) -> Option<Impact> {
        let is_blocked = |&feet: &DVec3| leg.mode != LegMode::Teleport && self.blocks_walker(feet);
        self.places(leg).find(is_blocked).map(|feet| Impact { feet, is_graze: false })
    }

    /// A body whose rim just meets a step may or may not rest on it, so either will do.
    fn fly(&self, legs: &[Motion]) -> Option<Impact> {
        let hair_m = self.skin_m / 8.0;
        self.fly_from_rest(legs, hair_m).filter(|_| self.fly_from_rest(legs, -hair_m).is_some())
    }

    fn fly_from_rest(&self, legs: &[Motion], sinking_m: f64) -> Option<Impact> {
        let [take_off, landing] =
            [legs[0].start, legs[legs.len() - 1].end()].map(|feet| self.rest(feet, sinking_m));
        let walks_off = legs[0].mode == LegMode::Air && legs[0].velocity.y <= SPEED_TOLERANCE;
        let is_near =
            |feet: DVec3, end: Rest| feet.distance(end.feet) < self.physique.radius_m + self.step_m;
        let is_blocked = |&feet: &DVec3| {
            self.overlaps(feet, take_off.lift_m, self.skin_m).next().is_some()
                && !(is_near(feet, landing)
                    && self.overlaps(feet, landing.lift_m, self.skin_m).next().is_none())
                && !(is_near(feet, take_off)
                    && walks_off
                    && self.rests_on_ledge(feet, take_off, &legs[0]))
        };
        let feet = legs.iter().flat_map(|leg| self.places(leg)).find(is_blocked)?;
        let is_graze =
            (is_near(feet, take_off) || is_near(feet, landing)) && !self.blocks_walker(feet);
        Some(Impact { feet, is_graze })
    }

    /// A ledge carries the body that walks off it for a while, if nothing stands in its way there.
    fn rests_on_ledge(&self, feet: DVec3, take_off: Rest, leg: &Motion) -> bool {
        let ahead = take_off.feet
            + to_3d(leg.velocity.xz().normalize_or_zero()) * (LEVEL_RADII * self.physique.radius_m);
        self.overlaps(ahead, take_off.lift_m, self.skin_m).next().is_none()
            && self.above(feet, self.step_m.max(take_off.lift_m)).next().is_none()
    }

    /// On the ground, neither what is lower than a step nor a slope is an obstacle.
    fn blocks_walker(&self, feet: DVec3) -> bool {
        let is_slope = |contact: &Contact| {
            contact.upness >= self.physique.least_upness
                && self.physique.slope_lift_m() > self.step_m
        };
        !self.above(feet, self.step_m).all(|contact| is_slope(&contact))
    }

    /// Raises the body until it is no deeper than `sinking_m` in the level.
    fn rest(&self, feet: DVec3, sinking_m: f64) -> Rest {
        let stride_m = self.skin_m / 4.0;
        let count = (self.physique.most_lift_m() / stride_m).ceil() as u32;
        let mut lifts = (0..=count).map(|k| stride_m * f64::from(k));
        let lift_m = lifts.find(|&lift_m| self.overlaps(feet, lift_m, sinking_m).next().is_none());
        Rest { feet, lift_m: lift_m.unwrap_or(0.0) }
    }

    fn overlaps(&self, feet: DVec3, lift_m: f64, skin_m: f64) -> impl Iterator<Item = Contact> {
        self.between(feet, [lift_m, lift_m + self.physique.height_m], skin_m)
    }

    /// The overlaps of the part of the body that is above a height.
    fn above(&self, feet: DVec3, bottom: f64) -> impl Iterator<Item = Contact> {
        let has_part = bottom + 2.0 * self.skin_m < self.physique.height_m;
        has_part
            .then(|| self.between(feet, [bottom, self.physique.height_m], self.skin_m))
            .into_iter()
            .flatten()
    }

    fn between(
        &self,
        feet: DVec3,
        [bottom, top]: [f64; 2],
        skin_m: f64,
    ) -> impl Iterator<Item = Contact> {
        let Physique { radius_m, is_round, .. } = self.physique;
        let round_m = radius_m.min((top - bottom) / 2.0);
        let axis =
            |inset: f64| [bottom + inset, top - inset].map(|height| feet + DVec3::Y * height);
        let round = is_round.then(|| self.scenery.contacts(axis(round_m), round_m - skin_m));
        let flat =
            (!is_round).then(|| self.scenery.cylinder_contacts(axis(skin_m), radius_m - skin_m));
        round.into_iter().flatten().chain(flat.into_iter().flatten())
    }

    fn places(&self, &leg: &Motion) -> impl Iterator<Item = DVec3> + use<> {
        let speed = leg.velocity.length().max(leg.velocity_at(leg.duration).length());
        let count =
            (speed * leg.duration * SAMPLES_PER_RADIUS / self.physique.radius_m).ceil().max(1.0);
        (0..=count as u32).map(move |k| leg.position_at(leg.duration * f64::from(k) / count))
    }
}
