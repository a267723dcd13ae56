//! The way that a flight goes, seen from above, and where that crosses the mesh and the level.
//!
//! A place on a track is its distance X along the track, and its height Y. The search works in that
//! upright plane, which is unrolled where the track bends.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Face, Region};
use navbake_geometry::Interval;
use navbake_geometry::flat::to_3d;
use navbake_model::NavMesh;
use navbake_model::internal::MeshStances;

/// A straight line seen from above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    /// Where X is 0.
    pub origin: DVec2,
    /// The unit vector along which X grows.
    pub heading: DVec2,
}

/// Where a line enters or leaves a polygon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    pub at: DVec2,
    /// The polygon on its other side, if one can stand upright there.
    pub across: Option<u32>,
}

/// The part of a line that lies over one polygon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub polygon: u32,
    pub entry: Threshold,
    pub exit: Threshold,
}

impl Crossing {
    /// The mesh's height at some X. Most polygons are level, and need no search for it.
    pub fn height_m(&self, mesh: &NavMesh, line: &Line, x_m: f64) -> f64 {
        let (entry, exit) = (self.entry.at, self.exit.at);
        if mesh.detail(self.polygon).is_some() || entry.y != exit.y {
            return mesh.height_at(self.polygon, line.point(DVec2::X * x_m));
        }
        entry.y
    }
}

impl Line {
    pub fn point(&self, place: DVec2) -> DVec3 {
        to_3d(self.origin + self.heading * place.x).with_y(place.y)
    }

    /// A point's X and Y, and as Z how far it lies to the side.
    #[inline(always)]
    pub fn coordinates(&self, point: DVec3) -> DVec3 {
        let offset = point.xz() - self.origin;
        DVec3::new(self.heading.dot(offset), point.y, self.heading.perp_dot(offset))
    }

    /// The same line, on which each X has the opposite sign.
    pub fn reversed(self) -> Self {
        Self { heading: -self.heading, ..self }
    }

    /// The parallel line at a Z of `aside_m`.
    pub fn shifted(self, aside_m: f64) -> Self {
        Self { origin: self.origin + self.heading.perp() * aside_m, ..self }
    }

    /// A vertex on the line counts as lying to one side, so two neighbours always agree on the
    /// edge through which the line passes between them.
    pub fn crossing(&self, mesh: &NavMesh, polygon: u32) -> Option<Crossing> {
        let mut thresholds = [None; 2];
        for (ends, across) in mesh.standing_sides(polygon) {
            let (a, b) = (self.coordinates(ends[0]), self.coordinates(ends[1]));
            if (a.z > 0.0) != (b.z > 0.0) {
                let at = a.lerp(b, a.z / (a.z - b.z)).xy();
                thresholds[usize::from(a.z > 0.0)] = Some(Threshold { at, across });
            }
        }
        Some(Crossing { polygon, entry: thresholds[0]?, exit: thresholds[1]? })
    }

    /// The segment in which the line's upright plane cuts a face, from its lower X.
    #[inline(always)]
    pub fn cut(&self, face: &Face) -> Option<[DVec2; 2]> {
        let [a, b, c] =
            [self.coordinates(face.0[0]), self.coordinates(face.0[1]), self.coordinates(face.0[2])];
        // The corner that is alone on its side, by a table, since a branch here is mostly guessed wrong.
        let sides =
            usize::from(a.z > 0.0) | usize::from(b.z > 0.0) << 1 | usize::from(c.z > 0.0) << 2;
        let lone = [3, 0, 1, 2, 2, 1, 0, 3][sides];
        let &[lone, one, other] = [a, b, c, a, b].get(lone..)?.first_chunk()?;
        let toward = |end: DVec3| lone.xy() + (end.xy() - lone.xy()) * (lone.z / (lone.z - end.z));
        let ends = [toward(one), toward(other)];
        let first = usize::from(ends[0].x > ends[1].x);
        Some([ends[first], ends[1 - first]])
    }

    /// All that lies on the line within ranges of X and Y.
    pub fn region(&self, span: Interval, heights: Interval) -> Region {
        let ends = [span.low, span.high].map(|x| self.origin + self.heading * x);
        Region::corridor(ends, 0.0, [heights.low, heights.high])
    }
}

/// The part of a segment within a range of X.
#[inline(always)]
pub(crate) fn clipped([p, q]: [DVec2; 2], span: Interval) -> Option<[DVec2; 2]> {
    let at = |x: f64| DVec2::new(x, p.y + (q.y - p.y) * (x - p.x) / (q.x - p.x));
    let first = || if p.x < span.low { at(span.low) } else { p };
    let last = || if q.x > span.high { at(span.high) } else { q };
    (q.x >= span.low && p.x <= span.high).then(|| [first(), last()])
}

/// One line, or two that meet where the flight turns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    pub leaving: Line,
    /// It has the same X as the first line where the two meet.
    pub arriving: Line,
    /// The X at which they do; none if the track is straight.
    pub bend_m: Option<f64>,
}

impl Track {
    pub fn straight(line: Line) -> Self {
        Self { leaving: line, arriving: line, bend_m: None }
    }

    /// From X = 0 at one point to another, perhaps by way of a third. None if two of them coincide.
    pub fn through(from: DVec2, bend: Option<DVec2>, to: DVec2) -> Option<Self> {
        let leaving = Line { origin: from, heading: (bend.unwrap_or(to) - from).try_normalize()? };
        let Some(bend) = bend else { return Some(Self::straight(leaving)) };
        let (heading, bend_m) = ((to - bend).try_normalize()?, from.distance(bend));
        let arriving = Line { origin: bend - heading * bend_m, heading };
        Some(Self { leaving, arriving, bend_m: Some(bend_m) })
    }

    pub fn point(&self, place: DVec2) -> DVec3 {
        let has_turned = self.bend_m.is_some_and(|bend_m| place.x > bend_m);
        if has_turned { self.arriving.point(place) } else { self.leaving.point(place) }
    }

    /// Each line, with its part of a range of X.
    pub fn legs(&self, span: Interval) -> impl Iterator<Item = (Line, Interval)> {
        let bend_m = self.bend_m.unwrap_or(f64::INFINITY);
        let before = (self.leaving, Interval::new(span.low, span.high.min(bend_m)));
        let after = (self.arriving, Interval::new(span.low.max(bend_m), span.high));
        [before, after].into_iter().filter(|(_, part)| part.width() > 0.0)
    }

    /// Visits the cut of each face that the track passes through, within ranges of X and Y.
    #[inline(always)]
    pub fn for_each_cut(
        &self,
        collider: &Collider,
        [span, heights]: [Interval; 2],
        mut visit: impl FnMut(&Face, [DVec2; 2]),
    ) {
        for (line, span) in self.legs(span) {
            collider.for_each(&line.region(span, heights), |face| {
                if let Some([p, q]) = line.cut(&face).and_then(|cut| clipped(cut, span))
                    && p.y.max(q.y) >= heights.low
                    && p.y.min(q.y) <= heights.high
                {
                    visit(&face, [p, q]);
                }
            });
        }
    }
}
