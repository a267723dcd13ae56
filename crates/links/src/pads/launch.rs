//! How an agent gets onto a pad, and where the pad alone throws it.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::flat::lift;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{flat, parabola};
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion};

use crate::footing::Spot;
use crate::footing::ledge_distance_m;
use crate::pairs::LEDGE_RADII;
use crate::{LinkBuilder, Pad, PadTrouble, Scene};

/// A pad is approached from at most this many directions.
const SIDES: usize = 8;

/// The spots on the mesh's border from which a pad is a few steps away, nearest to its own flight
/// first: running on the way that it throws is what an agent does best.
pub(super) fn entries(scene: &Scene, pad: &Pad) -> Vec<Spot> {
    let (centre, margin) = (pad.centre(), LEDGE_RADII * ledge_distance_m(scene.agent));
    let grown = DVec3::new(pad.radius_m + margin, scene.agent.height / 2.0, pad.radius_m + margin);
    let mut nearest: [Option<(f64, u32, DVec3)>; SIDES] = [None; SIDES];
    for polygon in scene.locator.in_box(pad.bounds[0] - grown, pad.bounds[1] + grown) {
        for ([a, b], _) in scene.mesh.sides(polygon).filter(|(_, across)| across.is_none()) {
            // Away from the corners, which may be too sharp to stand in.
            let point = a.lerp(b, flat::along([a, b], centre).clamp(0.1, 0.9));
            let offset = (point - centre).xz();
            let side = &mut nearest[side_of(offset)];
            let is_nearer = side.is_none_or(|held| (offset.length(), polygon) < (held.0, held.1));
            if is_nearer && pad.is_within(point, margin, scene.agent) {
                *side = Some((offset.length(), polygon, point));
            }
        }
    }
    let inside = |(_, polygon, point)| scene.footing.spot_inside(polygon, point);
    let mut spots: Vec<Spot> = nearest.into_iter().flatten().filter_map(inside).collect();
    let heading = pad.velocity_from(centre, &scene.limit.ballistics).xz();
    let ahead = |spot: &Spot| heading.dot((spot.at - centre).xz().normalize_or_zero());
    spots.sort_by(|a, b| ahead(a).total_cmp(&ahead(b)));
    spots
}

/// Which eighth of the plane a direction is in.
fn side_of(offset: DVec2) -> usize {
    usize::from(offset.x > 0.0)
        | usize::from(offset.y > 0.0) << 1
        | usize::from(offset.x.abs() > offset.y.abs()) << 2
}

/// A run onto a pad, and the flight that follows if nothing stops it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PadThrow {
    pub start: Spot,
    /// It lasts until the feet are below the whole level.
    pub flight: Motion,
}

impl PadThrow {
    /// The run goes toward the pad's middle: all the way, or until the feet are on the pad.
    pub fn new(scene: &Scene, pad: &Pad, start: Spot, to_middle: bool) -> Option<Self> {
        let (heading, distance) = (pad.centre() - start.at).xz().normalize_and_length();
        let stride = scene.agent.radius / 16.0;
        let mut run = (1..=(distance / stride) as u32)
            .map(|k| start.at + lift(heading) * (stride * f64::from(k)));
        let rim = run.find(|&feet| !to_middle && pad.is_within(feet, 0.0, scene.agent));
        let over =
            rim.map_or(pad.centre(), |rim| rim + lift(heading) * stride.min(pad.radius_m + 0.01));
        let Agent { step_height, radius, .. } = *scene.agent;
        let highest = if rim.is_some() { over.y } else { over.y.min(start.at.y + step_height) };
        let height =
            scene.footing.height_over_cracks(over.with_y(highest), step_height.max(radius))?;
        let (feet, ballistics) = (scene.footing.snapped(over, height), &scene.limit.ballistics);
        let velocity = pad.velocity_from(feet, ballistics);
        let duration =
            ballistics.landing_time(velocity.y, scene.collider.lowest_m() - 1.0 - feet.y)?;
        let flight =
            Motion::new(LegMode::Air, feet, velocity, DVec3::NEG_Y * ballistics.gravity, duration);
        Some(Self { start, flight })
    }

    /// When the flight comes down through a height, if it gets so high.
    pub fn descent_s(&self, height: f64) -> Option<f64> {
        let Motion { start, velocity, acceleration, .. } = self.flight;
        parabola::landing_time(velocity.y, -acceleration.y, height - start.y)
    }

    /// A link as far as the launch.
    pub fn builder(&self, scene: &Scene, kind: LinkKind) -> LinkBuilder {
        scene.link_from(kind, self.start).run_to(self.flight.start)
    }

    /// The link to where the feet first come down, not yet validated.
    pub fn coast(&self, scene: &Scene) -> Result<(Link, Spot), PadTrouble> {
        let time = self
            .landing_time(scene)
            .ok_or_else(|| self.blocked(scene, self.flight.duration, PadTrouble::LandsNowhere))?;
        let feet = self.flight.position_at(time);
        let end = stand_near(scene, feet)
            .ok_or_else(|| self.blocked(scene, time, PadTrouble::LandsOffMesh(feet)))?;
        // The landing is taken at a whole millisecond, or rounding would bend the launch.
        let time = (time * 1000.0).floor() / 1000.0;
        let landing =
            scene.footing.snapped(self.flight.position_at(time), self.flight.position_at(time).y);
        let is_inside = scene.footing.distance_outside(end.polygon, landing) < -ROUNDING_M;
        let end = if is_inside { Spot { at: landing, ..end } } else { end };
        Ok((self.builder(scene, LinkKind::JumpPad).fly_to(landing, time).finish(end), end))
    }

    fn landing_time(&self, scene: &Scene) -> Option<f64> {
        let mut earliest = f64::INFINITY;
        let region = Sweep::new(Capsule::new(-0.01, 0.01, 0.01), self.flight).region();
        scene.collider.for_each(&region, |face| {
            let time = face
                .landing_time(&self.flight)
                .filter(|&time| time > 0.01 && self.flight.velocity_at(time).y < 0.0);
            earliest = earliest.min(time.unwrap_or(f64::INFINITY));
        });
        earliest.is_finite().then_some(earliest)
    }

    /// Where the body hits something within `time`, or else `otherwise`.
    fn blocked(&self, scene: &Scene, time: f64, otherwise: PadTrouble) -> PadTrouble {
        let body = Capsule::shaped(
            scene.agent.body_shape(),
            scene.agent.step_height + 0.01,
            scene.agent.height,
            scene.agent.radius,
        );
        let hit = Sweep::new(body, self.flight).during([0.0, time]).first_hit(scene.collider);
        hit.map_or(otherwise, |time| PadTrouble::Blocked(self.flight.position_at(time)))
    }
}

/// The spot on the mesh at a landing, or a short run from it. A pad is no place to land.
fn stand_near(scene: &Scene, feet: DVec3) -> Option<Spot> {
    let reach = LEDGE_RADII * ledge_distance_m(scene.agent) + scene.footing.mesh_error_m();
    let point = scene.locator.nearest_within(feet, reach).filter(|_| !scene.is_off_limits(feet))?;
    let is_over = scene.footing.distance_outside(point.polygon, feet) <= 0.0;
    scene.footing.spot_inside(point.polygon, if is_over { feet } else { point.position })
}
