//! The flights worth trying between two points, the lowest first.
//!
//! Between two points, single jumps differ only in their time. A double jump also has the place and
//! time of its second impulse, so a few shapes of those are tried.

use glam::DVec2;
use navbake_model::LinkKind;

use crate::Ballistics;

/// Where a single jump's height lies between its lowest and its highest.
const HEIGHT_SHARES: [f64; 7] = [0.0, 0.12, 0.25, 0.4, 0.6, 0.8, 1.0];

/// A jump leaves with at least this share of the full upward speed. With less, a character would
/// be back on its own floor before the ledge.
const LEAST_JUMP_SHARE: f64 = 0.25;

/// How a double jump shares its distance between its two arcs.
#[derive(Clone, Copy)]
enum Pace {
    Even,
    /// Straight up beside a wall, and then over it.
    Late,
    /// Out from under something first.
    Early,
}

/// The shares of their full speed that the two impulses have; when the second comes, from -1 (at
/// once) through 0 (at the apex) to 1 (as late as carries furthest); and the pace.
const DOUBLE_SHAPES: [([f64; 2], f64, Pace); 14] = [
    ([0.5, 0.5], 1.0, Pace::Even),
    ([0.8, 0.8], 0.0, Pace::Even),
    ([0.68, 0.68], 1.0, Pace::Even),
    ([1.0, 1.0], -0.4, Pace::Even),
    ([1.0, 1.0], 0.0, Pace::Even),
    ([1.0, 1.0], 0.0, Pace::Late),
    ([1.0, 1.0], 0.0, Pace::Early),
    ([0.85, 0.85], 1.0, Pace::Even),
    ([1.0, 1.0], 0.35, Pace::Even),
    ([1.0, 1.0], 0.35, Pace::Late),
    ([1.0, 1.0], 0.65, Pace::Even),
    ([1.0, 1.0], 1.0, Pace::Even),
    ([0.4, 1.0], 0.7, Pace::Early),
    ([1.0, 0.4], 0.7, Pace::Even),
];

/// One parabola, unrolled along the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    /// Metres along the ground and metres up, from its start to its end.
    pub offset: DVec2,
    pub seconds: f64,
}

/// One arc, or two with an impulse between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flight {
    pub first: Arc,
    pub second: Option<Arc>,
}

/// What a flight must cover, in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub distance: f64,
    pub rise: f64,
    /// How far along the course turns, which is where the second impulse must fall.
    pub turn: Option<f64>,
}

impl Span {
    /// The first flight of a kind for which `visit` has an answer.
    #[inline]
    pub fn find_flight<T>(
        self,
        kind: LinkKind,
        limits: &Ballistics,
        mut visit: impl FnMut(Flight) -> Option<T>,
    ) -> Option<T> {
        if self.distance > limits.reach(kind, self.rise)? {
            return None;
        }
        let single = |seconds| Flight {
            first: Arc { offset: DVec2::new(self.distance, self.rise), seconds },
            second: None,
        };
        match kind {
            LinkKind::Drop => visit(single(limits.fall_time(self.rise))),
            LinkKind::Jump => {
                let [least, most] =
                    limits.arc_times(limits.jump_speed, self.distance, self.rise)?;
                // Time is rounded down when it is stored.
                let hop = limits.landing_time(LEAST_JUMP_SHARE * limits.jump_speed, self.rise);
                let least = (least + 1e-3).max(hop.unwrap_or(0.0)).min(most);
                let time =
                    |share: f64| (least * least + share * (most * most - least * least)).sqrt();
                HEIGHT_SHARES.into_iter().find_map(|share| visit(single(time(share))))
            }
            _ => DOUBLE_SHAPES.into_iter().find_map(|shape| visit(self.double(limits, shape)?)),
        }
    }

    #[inline]
    fn double(
        self,
        limits: &Ballistics,
        (power, lateness, pace): ([f64; 2], f64, Pace),
    ) -> Option<Flight> {
        let speeds = [limits.jump_speed * power[0], limits.second_speed * power[1]];
        let spare = limits.rise_from(speeds[0]) + limits.rise_from(speeds[1]) - self.rise;
        let to_apex = speeds[0] / limits.gravity;
        let first_s = to_apex
            + lateness * if lateness < 0.0 { to_apex } else { limits.fall_time(spare / 2.0) };
        let height = (speeds[0] - limits.gravity * first_s / 2.0) * first_s;
        let second_s = limits.landing_time(speeds[1], self.rise - height)?;
        let [furthest, nearest] =
            [limits.run_speed * first_s, self.distance - limits.run_speed * second_s];
        let turn = match (self.turn, pace) {
            (Some(turn), Pace::Even) => turn,
            (Some(_), _) => return None,
            (None, Pace::Even) => self.distance * first_s / (first_s + second_s),
            (None, Pace::Late) => nearest.max(0.0),
            (None, Pace::Early) => furthest.min(self.distance * 0.8).max(nearest),
        };
        (nearest <= turn && turn <= furthest).then(|| Flight {
            first: Arc { offset: DVec2::new(turn, height), seconds: first_s },
            second: Some(Arc {
                offset: DVec2::new(self.distance - turn, self.rise - height),
                seconds: second_s,
            }),
        })
    }
}
