//! Broad phase: the level's cross-section in the upright plane that a flight lies in.
//!
//! A flight whose body's axis crosses the cut is blocked, and finding that takes a few
//! multiplications. So most flights never need a sweep.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Face, Region};

use crate::flights::{Arc, Flight, Onset};

/// So many of the faces that have blocked flights are remembered.
const SUSPECTS: usize = 8;

/// Where a section's faces come from.
#[derive(Clone, Copy)]
pub(crate) enum Among<'a> {
    Level(&'a Collider<'a>),
    /// Only those that blocked the last flights, as they mostly do the next.
    Suspects,
}

/// Segments, with X along the course and Y up from its origin, each from its lower X.
#[derive(Debug, Default)]
pub(crate) struct CrossSection {
    cuts: Vec<[DVec2; 2]>,
    /// The face of each cut, until that has blocked a flight.
    faces: Vec<Option<Face>>,
    /// The latest first.
    suspects: Vec<Face>,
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
        let mut add = |face: Face| {
            let Some([p, q]) = face.cut(from, heading) else { return };
            let Some(cut) = clipped(if p.x <= q.x { [p, q] } else { [q, p] }, [0.0, length]) else {
                return;
            };
            if cut[0].y.max(cut[1].y) > heights[0] && cut[0].y.min(cut[1].y) < heights[1] {
                self.cuts.push(cut.map(|end| end + DVec2::X * start));
                self.faces.push(Some(face));
            }
        };
        match among {
            Among::Suspects => self.suspects.iter().for_each(|&face| add(face)),
            Among::Level(collider) => {
                let heights = heights.map(|height| from.y + height);
                collider.for_each(&Region::corridor([from.xz(), to.xz()], 0.0, heights), add);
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
        // What blocks one flight mostly blocks the next.
        self.cuts.swap(0, index);
        self.faces.swap(0, index);
        if let Some(face) = self.faces[0].take() {
            self.suspects.retain(|&other| other != face);
            self.suspects.truncate(SUSPECTS - 1);
            self.suspects.insert(0, face);
        }
        false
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
