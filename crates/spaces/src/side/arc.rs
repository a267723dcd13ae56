//! The trajectory solver of a side view: steered arcs, and the links that they become.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_links::internal::LinkBuilder;
use navbake_model::internal::{KindTable, TakeOff};
use navbake_model::{LegMode, Link, LinkKind, Motion};

use super::platforms::{Platform, in_space};
use super::scene::SideScene;

/// A shorter leg would change its velocity noticeably when it is rounded. Seconds.
const SHORTEST_LEG_S: f64 = 0.05;

/// A flight is looked at this many radii apart before it is swept.
const GLANCE_RADII: f64 = 1.0;

/// The flight from one impulse to the next, or to the landing.
#[derive(Clone, Copy, Debug)]
pub(super) struct SteeredArc {
    pub from: DVec2,
    pub to: DVec2,
    /// Seconds, in whole milliseconds.
    pub time: f64,
    /// The horizontal acceleration, and for how long from the start it lasts.
    steering: [f64; 2],
}

/// Rounds a time down to what a leg can store.
pub(super) fn whole_ms(seconds: f64) -> f64 {
    f64::from(((seconds * 1000.0 + 1e-6) as u32).max(1)) / 1000.0
}

impl SteeredArc {
    /// At one horizontal speed.
    pub fn new(from: DVec2, to: DVec2, seconds: f64) -> Self {
        Self { from, to, time: whole_ms(seconds), steering: [0.0; 2] }
    }

    /// With one horizontal acceleration all the way.
    pub fn steered(self, acceleration: f64) -> Self {
        Self { steering: [(acceleration * 1000.0).trunc() / 1000.0, self.time], ..self }
    }

    /// The same ends and time, from the lowest base speed: it accelerates all that it may, up to the
    /// least top speed that arrives. `None` if that is no different.
    pub fn accelerating(self, most_acceleration: f64, most_speed: f64) -> Option<Self> {
        let (rate, time) = ((most_acceleration * 1000.0).trunc() / 1000.0, self.time);
        let distance = (self.to.x - self.from.x).abs();
        // How long it accelerates if it starts from rest, and if it ends at the most speed.
        let from_rest = time - (time * time - 2.0 * distance / rate).max(0.0).sqrt();
        let to_most = (2.0 * (most_speed * time - distance) / rate).max(0.0).sqrt();
        let lasts = whole_ms(from_rest.min(to_most));
        let lasts = if lasts == time { time } else { lasts.min(whole_ms(time - SHORTEST_LEG_S)) };
        let steering = [rate.copysign(self.to.x - self.from.x), lasts];
        (rate > 0.0 && lasts >= SHORTEST_LEG_S).then_some(Self { steering, ..self })
    }

    /// The part that accelerates and the part that does not. Either may take no time.
    #[inline]
    fn motions(&self, gravity: f64) -> [Motion; 2] {
        let ([rate, lasts], fall) = (self.steering, DVec3::NEG_Y * gravity);
        let gained = DVec3::X * rate * lasts * (self.time - lasts / 2.0);
        let velocity =
            (in_space(self.to - self.from) - gained) / self.time - fall * self.time / 2.0;
        let first =
            Motion::new(LegMode::Air, in_space(self.from), velocity, fall.with_x(rate), lasts);
        let rest_s = self.time - lasts;
        [first, Motion::new(LegMode::Air, first.end(), first.velocity_at(lasts), fall, rest_s)]
    }

    /// Adds its legs to a link.
    pub fn add_to(&self, builder: LinkBuilder, gravity: f64) -> LinkBuilder {
        self.motions(gravity).iter().filter(|it| it.duration > 0.0).fold(builder, |builder, leg| {
            let steering = IVec2::X * (leg.acceleration.x * 1000.0).round() as i32;
            builder.fly_to(leg.end(), leg.duration).steered(steering)
        })
    }

    /// Whether a glance at the tiles finds the body clear, without its lowest `spared_m`.
    pub fn looks_clear(&self, scene: &SideScene, spared_m: f64) -> bool {
        let [first, second] = self.motions(scene.agent.gravity);
        let sag = scene.agent.gravity * self.time * self.time / 8.0;
        let count =
            ((self.from.distance(self.to) + sag) / (GLANCE_RADII * scene.agent.radius)) as u32 + 2;
        let is_clear = |k: u32| {
            let time = self.time * f64::from(k) / f64::from(count);
            let (leg, time) =
                if time < first.duration { (first, time) } else { (second, time - first.duration) };
            !scene.headroom.rules_out(leg.position_at(time).xy(), spared_m)
        };
        // Most flights that are blocked are so for long, which a coarse look finds sooner.
        [2, 4, 1, 3].into_iter().all(|start| (start..=count).step_by(4).all(is_clear))
    }
}

impl SideScene<'_> {
    fn accelerating(&self, arc: &SteeredArc) -> Option<SteeredArc> {
        arc.accelerating(self.agent.air_acceleration, self.agent.run_speed)
    }

    /// Whether an arc looks clear with either way of gaining speed.
    pub fn could_fly(&self, arc: &SteeredArc) -> bool {
        arc.looks_clear(self, 0.0)
            || self.accelerating(arc).is_some_and(|it| it.looks_clear(self, 0.0))
    }

    /// The link that flies these arcs, if it holds. An agent that can accelerate in the air does so
    /// where it can, since that needs the least run-up.
    pub fn prove(
        &self,
        kind: LinkKind,
        [from, to]: [&Platform; 2],
        arcs: &[SteeredArc],
    ) -> Option<Link> {
        let spared_m =
            if kind.take_off() == TakeOff::WalkOff { self.agent.step_height } else { 0.0 };
        let thrown = usize::from(kind.take_off() == TakeOff::Pad);
        // The arcs from this one on accelerate.
        let fly = |first: usize| {
            let shape = |(k, arc): (usize, &SteeredArc)| {
                (k >= first).then(|| self.accelerating(arc)).flatten().unwrap_or(*arc)
            };
            let shaped = arcs.iter().enumerate().map(shape);
            shaped.clone().rev().all(|arc| arc.looks_clear(self, spared_m)).then_some(())?;
            let start = self.link_from(kind, from, arcs[0].from.x);
            let flown = shaped.fold(start, |builder, arc| arc.add_to(builder, self.agent.gravity));
            Some(self.finish(flown, to)).filter(|link| self.accepts(link))
        };
        let accelerated = if self.agent.air_acceleration > 0.0 { fly(thrown) } else { None };
        accelerated.or_else(|| fly(arcs.len()))
    }
}
