//! The parts of a level that move while a game runs: lifts and doors.

use easy_ext::ext;
use glam::DVec3;
use navbake_geometry::{Bounds, Interval, convex, flat};

use crate::{Agent, Lattice, Link};

/// A query keeps the feet out of an octagon around a blocker, whose corners are 1.083 radii from it.
/// A door's zone is a little larger still, so that no ground or link outside it is ever closed.
const ZONE_RADII: f64 = 1.12;

/// A door that only touches the soles or the top of the head is not in the way. Metres.
const GRAZE_M: f64 = 0.01;

/// A platform that goes through its stops in order, and then back through them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lift {
    /// The name of its object.
    pub name: String,
    /// The lowest and the highest corner of the box around it, where it is modelled.
    pub bounds: [DVec3; 2],
    /// At least two, as offsets from where it is modelled.
    pub stops: Vec<DVec3>,
    /// Metres a second.
    pub speed: f64,
    /// How long it stands at each stop, in seconds.
    pub wait_s: f64,
}

impl Lift {
    /// A lift from its parts.
    pub fn new(
        name: String,
        bounds: [DVec3; 2],
        stops: Vec<DVec3>,
        speed: f64,
        wait_s: f64,
    ) -> Self {
        Self { name, bounds, stops, speed, wait_s }
    }

    /// The seconds of one round, from the first stop to the last and back.
    pub fn period_s(&self) -> f64 {
        self.round().map(|[from, to]| self.wait_s + from.distance(to) / self.speed).sum()
    }

    /// Its offset so many seconds after it has arrived at its first stop.
    pub fn offset_at(&self, seconds: f64) -> DVec3 {
        let mut left_s = seconds.rem_euclid(self.period_s());
        for [from, to] in self.round() {
            let whole_s = self.wait_s + from.distance(to) / self.speed;
            if left_s <= whole_s {
                return from.move_towards(to, (left_s - self.wait_s).max(0.0) * self.speed);
            }
            left_s -= whole_s;
        }
        self.stops.first().copied().unwrap_or_default()
    }

    /// The stops between which it moves in one round.
    fn round(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let outward = self.stops.windows(2).map(|ends| [ends[0], ends[1]]);
        outward.clone().chain(outward.rev().map(|[from, to]| [to, from]))
    }
}

/// An upright prism that is open unless a game closes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Door {
    /// The name of its object.
    pub name: String,
    /// The corners of its underside, which is convex and level.
    pub outline: Vec<DVec3>,
    /// Metres.
    pub height_m: f64,
}

impl Door {
    /// A door from its parts.
    pub fn new(name: String, outline: Vec<DVec3>, height_m: f64) -> Self {
        Self { name, outline, height_m }
    }

    /// The corners of its underside and of its top.
    pub fn corners(&self) -> impl Iterator<Item = DVec3> + '_ {
        self.outline.iter().flat_map(|&corner| [corner, corner + DVec3::Y * self.height_m])
    }
}

/// The ground that a door takes up.
#[ext(DoorShape)]
pub impl Door {
    /// Where an agent's feet must not be while the door is closed.
    fn zone(&self, agent: &Agent) -> DoorZone {
        let bottom_m = self.outline.first().map_or(0.0, |corner| corner.y);
        // A door that is lower than a step, such as a hatch in the floor, counts as that high.
        let top_m = bottom_m + self.height_m.max(agent.step_height.max(2.0 * GRAZE_M));
        let heights = Interval::new(bottom_m - agent.height + GRAZE_M, top_m - GRAZE_M);
        DoorZone { outline: self.grown_outline(ZONE_RADII * agent.radius), heights }
    }

    /// Its outline, grown by an octagon whose corners are so many metres from its middle.
    fn grown_outline(&self, reach_m: f64) -> Vec<DVec3> {
        // The cosine and the sine of a sixteenth of a turn.
        const FAR: f64 = 0.923_879_532_511_286_7;
        const NEAR: f64 = 0.382_683_432_365_089_8;
        let half = [[FAR, NEAR], [NEAR, FAR], [-NEAR, FAR], [-FAR, NEAR]];
        let octagon =
            half.into_iter().flat_map(|[x, z]| [DVec3::new(x, 0.0, z), DVec3::new(-x, 0.0, -z)]);
        let around = |&corner: &DVec3| octagon.clone().map(move |it| corner + it * reach_m);
        convex::hull(self.outline.iter().flat_map(around).collect())
    }
}

/// An upright prism that holds every position of the feet at which a closed door is in the way.
#[derive(Clone, Debug)]
pub struct DoorZone {
    /// Convex, and counter-clockwise seen from above.
    pub outline: Vec<DVec3>,
    /// The heights of the feet, in metres, at which the door is in the way.
    pub heights: Interval,
}

impl DoorZone {
    /// The box around the zone.
    pub fn bounds(&self) -> Bounds {
        let Bounds { min, max } = Bounds::of(self.outline.iter().copied());
        Bounds { min: min.with_y(self.heights.low), max: max.with_y(self.heights.high) }
    }

    /// Whether the closed door is in the way of a body that stands there.
    pub fn holds(&self, feet: DVec3) -> bool {
        self.heights.contains(feet.y)
            && convex::sides(&self.outline).all(|[a, b]| flat::cross(b - a, feet - a) >= 0.0)
    }

    /// Whether the feet pass through it anywhere along a link's width.
    pub fn is_crossed(&self, link: &Link, lattice: Lattice, agent: &Agent) -> bool {
        let (half_width, bounds) = (lattice.to_metres(link.half_width), self.bounds());
        link.trajectory(lattice, agent.gravity).any(|leg| {
            let bend = leg.start + leg.velocity * (leg.duration / 2.0);
            let hull = Bounds::of([leg.start, bend, leg.position_at(leg.duration)]);
            let length_m = leg.start.distance(bend) + bend.distance(leg.position_at(leg.duration));
            // The zone is at least two radii thick, so places half a radius apart do not miss it.
            let count = (2.0 * length_m / agent.radius).ceil().clamp(1.0, 1e6);
            let places =
                (0..=count as u32).map(|k| leg.position_at(leg.duration * f64::from(k) / count));
            let is_inside = |feet: DVec3| {
                let sides = convex::sides(&self.outline);
                self.heights.contains(feet.y)
                    && Interval::new(-1.0, 1.0)
                        .keep_inside(sides, [feet, half_width], 0.0)
                        .is_some()
            };
            hull.grown(half_width.abs()).touches(bounds) && places.into_iter().any(is_inside)
        })
    }
}
