//! Parametric clipping of a line, a half-plane at a time (Cyrus and Beck).

use glam::DVec3;

use crate::flat::{cross, distance};

/// A closed range of some parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The least value.
    pub low: f64,
    /// The greatest.
    pub high: f64,
}

impl Interval {
    /// An interval from its ends.
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// From end to end.
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The value that lies `t` of the way from `low` to `high`.
    pub fn at(self, t: f64) -> f64 {
        self.low + self.width() * t
    }

    /// Whether a value is inside, or at an end.
    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The least interval that holds both.
    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// What lies in both, if anything does.
    pub fn overlap(self, other: Self) -> Option<Self> {
        Some(Self::new(self.low.max(other.low), self.high.min(other.high)))
            .filter(|it| it.width() >= 0.0)
    }

    /// What is left of it without some parts, from the bottom up. The ends of those parts are left.
    pub fn without(self, mut parts: Vec<Self>) -> impl Iterator<Item = Self> {
        parts.retain(|it| it.width() > 0.0);
        parts.sort_unstable_by(|a, b| a.low.total_cmp(&b.low));
        let last = Self::new(f64::INFINITY, f64::INFINITY);
        let rests = parts.into_iter().chain([last]).scan(self.low, move |low, next| {
            let rest = Self::new(*low, next.low.min(self.high));
            *low = low.max(next.high);
            Some(rest)
        });
        rests.filter(|rest| rest.width() >= 0.0)
    }

    /// The part in which `at_zero + slope * t` is not negative.
    #[inline]
    pub fn keep(self, at_zero: f64, slope: f64) -> Option<Self> {
        let kept = if slope > 0.0 {
            Self::new(self.low.max(-at_zero / slope), self.high)
        } else if slope < 0.0 {
            Self::new(self.low, self.high.min(-at_zero / slope))
        } else {
            return (at_zero >= 0.0).then_some(self);
        };
        (kept.low <= kept.high).then_some(kept)
    }

    /// The part in which `at_zero + slope * t` is within `limit` of zero.
    pub fn keep_near_zero(self, at_zero: f64, slope: f64, limit: f64) -> Option<Self> {
        self.keep(limit + at_zero, slope)?.keep(limit - at_zero, -slope)
    }

    /// The part in which `origin + step * t` is inside a convex polygon grown by `margin_m`.
    pub fn keep_inside(
        self,
        mut sides: impl Iterator<Item = [DVec3; 2]>,
        [origin, step]: [DVec3; 2],
        margin_m: f64,
    ) -> Option<Self> {
        sides.try_fold(self, |kept, [a, b]| {
            kept.keep(cross(b - a, origin - a) + margin_m * distance(a, b), cross(b - a, step))
        })
    }
}
