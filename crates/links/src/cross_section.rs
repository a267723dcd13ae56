//! Broad phase: the level's cross-section in the upright plane that a flight lies in.
//!
//! A flight whose body's axis crosses the cut is blocked, and finding that takes a few
//! multiplications. So most flights never need a sweep.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Region};

use crate::flights::{Arc, Flight, Onset};

/// So many of the faces that have blocked flights are remembered.
const SUSPECTS: usize = 8;

/// The cuts of an upright wall lie within this of one another along the course. Metres.
const UPRIGHT_M: f64 = 0.01;

/// Where a section's faces come from.
#[derive(Clone, Copy)]
pub(crate) enum Among<'a> {
    Level(&'a Collider<'a>),
    /// Only those that blocked the last flights, as they mostly do the next.
    Suspects(&'a Collider<'a>),
}

/// Segments, with X along the course and Y up from its origin, each from its lower X.
#[derive(Debug, Default)]
pub(crate) struct CrossSection {
    cuts: Vec<[DVec2; 2]>,
    /// The face of each cut, until that has blocked a flight.
    faces: Vec<Option<u32>>,
    /// The latest first.
    suspects: Vec<u32>,
}

impl CrossSection {
    pub fn clear(&mut self) {
        self.cuts.clear();
        self.faces.clear();
    }

    pub fn cuts(&self) -> &[[DVec2; 2]] {
        &self.cuts
    }

    /// Adds the cut from `from` to `to`, between two heights above `from`, moved along by `start`.
    pub fn add(&mut self, among: Among, [from, to]: [DVec3; 2], heights: [f64; 2], start: f64) {
        let (heading, length) = (to - from).xz().normalize_and_length();
        let (Among::Level(collider) | Among::Suspects(collider)) = among;
        let mut add = |face: u32| {
            let Some([p, q]) = collider.face(face).cut(from, heading) else { return };
            let Some(cut) = clipped(if p.x <= q.x { [p, q] } else { [q, p] }, [0.0, length]) else {
                return;
            };
            if cut[0].y.max(cut[1].y) > heights[0] && cut[0].y.min(cut[1].y) < heights[1] {
                self.cuts.push(cut.map(|end| end + DVec2::X * start));
                self.faces.push(Some(face));
            }
        };
        match among {
            Among::Suspects(_) => self.suspects.iter().for_each(|&face| add(face)),
            Among::Level(_) => {
                let heights = heights.map(|height| from.y + height);
                collider.for_each_near(&Region::corridor([from.xz(), to.xz()], 0.0, heights), add);
            }
        }
    }

    /// Whether the part of the axis between two heights above the feet stays clear.
    #[inline]
    pub fn lets_through(
        &mut self,
        take_off: DVec2,
        flight: &Flight,
        gravity: f64,
        body: [f64; 2],
    ) -> bool {
        let blocks = |cut: &[DVec2; 2]| {
            let mut start = take_off;
            flight.arcs().iter().any(|&arc| {
                start += arc.offset;
                crosses(*cut, start - arc.offset, arc, gravity, body)
            })
        };
        let Some(index) = self.cuts.iter().position(blocks) else { return true };
        self.suspect(index);
        false
    }

    /// Whether an upright wall stands across a course, from above `top` down to its start's height, or
    /// to its line if that falls. `slack` is how far over that it may end, and the widest crack in it.
    pub fn is_walled(&mut self, [from, to]: [DVec2; 2], top: f64, slack: f64) -> bool {
        let heights = |[p, q]: [DVec2; 2]| [p.y.min(q.y), p.y.max(q.y)];
        for upper in 0..self.cuts.len() {
            let cut @ [DVec2 { x, .. }, _] = self.cuts[upper];
            let is_in_line = |[p, q]: [DVec2; 2]| (p.x - x).abs().max((q.x - x).abs()) < UPRIGHT_M;
            if heights(cut)[1] <= top || !is_in_line(cut) || x <= from.x || x >= to.x {
                continue;
            }
            let line = from.y + (to.y - from.y).min(0.0) * (x - from.x) / (to.x - from.x);
            let completes = |&other: &[DVec2; 2]| {
                let [low, high] = heights(other);
                is_in_line(other) && low < line + slack && high > heights(cut)[0] - slack
            };
            if let Some(lower) = self.cuts.iter().position(completes) {
                self.suspect(upper.min(lower));
                if upper != lower {
                    self.suspect(upper.max(lower));
                }
                return true;
            }
        }
        false
    }

    /// What blocks one flight mostly blocks the next.
    fn suspect(&mut self, index: usize) {
        self.cuts.swap(0, index);
        self.faces.swap(0, index);
        if let Some(face) = self.faces[0].take() {
            self.suspects.retain(|&other| other != face);
            self.suspects.truncate(SUSPECTS - 1);
            self.suspects.insert(0, face);
        }
    }
}

#[inline]
fn clipped([p, q]: [DVec2; 2], [low, high]: [f64; 2]) -> Option<[DVec2; 2]> {
    let at = |x: f64| DVec2::new(x, p.y + (q.y - p.y) * (x - p.x) / (q.x - p.x));
    (q.x >= low && p.x <= high)
        .then(|| [if p.x < low { at(low) } else { p }, if q.x > high { at(high) } else { q }])
}

/// The cut's height above the feet is convex along the arc: highest at an end, lowest between.
#[inline]
fn crosses(cut: [DVec2; 2], start: DVec2, arc: Arc, gravity: f64, [bottom, top]: [f64; 2]) -> bool {
    let length = arc.offset.x;
    let Some([p, q]) = clipped(cut.map(|end| end - start), [0.0, length]).filter(|_| length > 1e-6)
    else {
        return false;
    };
    let bulge =
        if arc.onset == Onset::Dash { 0.0 } else { gravity * arc.seconds * arc.seconds / 2.0 };
    let [from, to] = [p.x / length, q.x / length];
    let feet = |t: f64| t * (arc.offset.y + bulge * (1.0 - t));
    let [first, last] = [p.y - feet(from), q.y - feet(to)];
    if first.max(last) <= bottom {
        return false;
    }
    let (sag, slant) = (bulge * (to - from) * (to - from), last - first);
    let lowest = if slant.abs() < sag {
        first - (sag - slant) * (sag - slant) / (4.0 * sag)
    } else {
        first.min(last)
    };
    lowest < top
}
