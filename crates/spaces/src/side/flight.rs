//! A planned flight, and the link that it becomes.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::{Leg, LegMode, Link, LinkKind, Motion};

use super::in_space;
use super::platforms::Platform;
use super::search::Stage;

/// A shorter leg would change its velocity noticeably when it is rounded. Seconds.
const SHORTEST_LEG_S: f64 = 0.05;

/// A flight is looked at this many radii apart before it is swept.
const GLANCE_RADII: f64 = 1.0;

/// The flight from one impulse to the next, or to the landing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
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

impl Arc {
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
        [
            first,
            Motion::new(
                LegMode::Air,
                first.end(),
                first.velocity_at(lasts),
                fall,
                self.time - lasts,
            ),
        ]
    }

    /// Whether a glance at the tiles finds the body clear, without its lowest `spared_m`.
    pub fn looks_clear(&self, stage: &Stage, spared_m: f64) -> bool {
        let [first, second] = self.motions(stage.agent.gravity);
        let sag = stage.agent.gravity * self.time * self.time / 8.0;
        let count =
            ((self.from.distance(self.to) + sag) / (GLANCE_RADII * stage.agent.radius)) as u32 + 2;
        let is_clear = |k: u32| {
            let time = self.time * f64::from(k) / f64::from(count);
            let feet = if time < first.duration {
                first.position_at(time)
            } else {
                second.position_at(time - first.duration)
            };
            !stage.clearance.rules_out(feet.xy(), spared_m)
        };
        // Most flights that are blocked are so for long, which a coarse look finds sooner.
        [2, 4, 1, 3].into_iter().all(|start| (start..=count).step_by(4).all(is_clear))
    }
}

/// Builds a link in the whole steps that it is stored in.
pub(super) struct Draft<'a> {
    stage: &'a Stage<'a>,
    link: Link,
}

impl<'a> Draft<'a> {
    /// It starts on the platform, and runs to `x` if that is beyond the platform's end.
    pub fn new(stage: &'a Stage, kind: LinkKind, from: &Platform, x: f64) -> Self {
        let is_beyond = !(from.ends[0]..=from.ends[1]).contains(&x);
        let (polygon, start) = stage
            .platforms
            .stand(from, if is_beyond { from.spot(x, stage.inset_m()).x } else { x });
        let draft = Self { stage, link: Link::new(kind, polygon, polygon, start, Vec::new()) };
        draft.run_to(DVec2::new(x, from.height))
    }

    pub fn fly(mut self, arc: &Arc) -> Self {
        for motion in arc.motions(self.stage.agent.gravity).iter().filter(|it| it.duration > 0.0) {
            let leg = self.add(LegMode::Air, motion.end().xy(), (motion.duration * 1000.0).round());
            leg.steering_mm_s2[0] = (motion.acceleration.x * 1000.0).round() as i32;
        }
        self
    }

    /// Along a straight line, at `speed` metres a second.
    pub fn go(mut self, mode: LegMode, to: DVec2, speed: f64) -> Self {
        let length_m = self.position().distance(to);
        self.add(mode, to, (1000.0 * length_m / speed).ceil());
        self
    }

    /// Ends on the platform, with a run if the feet are not on it yet.
    pub fn finish(self, to: &Platform) -> Link {
        let (polygon, end) = self.stage.platforms.stand(to, self.position().x);
        let place = self.stage.platforms.mesh.lattice().to_metres(end).xy();
        let mut link = self.run_to(place).link;
        let miss = end - link.end();
        if let Some(last) = link.legs.last_mut() {
            last.offset = (glam::IVec3::from(last.offset) + miss).into();
        }
        link.to = polygon;
        link
    }

    fn position(&self) -> DVec2 {
        self.stage.platforms.mesh.lattice().to_metres(self.link.end()).xy()
    }

    /// What is only a step or two of the lattice away is left to the next leg.
    fn run_to(self, to: DVec2) -> Self {
        let (step_m, speed) =
            (self.stage.platforms.mesh.lattice().horizontal_m, self.stage.agent.run_speed);
        if self.position().distance(to) < 2.5 * step_m {
            self
        } else {
            self.go(LegMode::Run, to, speed)
        }
    }

    fn add(&mut self, mode: LegMode, to: DVec2, milliseconds: f64) -> &mut Leg {
        let offset = self.stage.platforms.mesh.lattice().nearest(in_space(to)) - self.link.end();
        self.link.legs.push_mut(Leg::new(mode, offset, (milliseconds as u32).max(1)))
    }
}
