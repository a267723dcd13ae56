//! A closed set of triangles, and point containment by the winding number of an upward ray.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::{Bounds, Interval, convex, segment, triangle};

/// Moves the ray off the edges that round coordinates lie on, where it would count two faces.
const JITTER_M: DVec2 = DVec2::new(1.3e-7, 0.7e-7);

/// A volume. It may be concave, have parts that overlap, and be wound either way.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyhedron {
    faces: Vec<[DVec3; 3]>,
    bounds: Bounds,
}

impl Polyhedron {
    /// What these triangles enclose.
    pub fn new(faces: Vec<[DVec3; 3]>) -> Self {
        Self { bounds: Bounds::of(faces.iter().flatten().copied()), faces }
    }

    /// The box between two opposite corners.
    pub fn from_box(corners: [DVec3; 2]) -> Self {
        const SIDES: [[usize; 4]; 6] =
            [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
        let corners = Bounds::of(corners).corners();
        let halves = SIDES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
        Self::new(halves.map(|face| face.map(|k| corners[k])).collect())
    }

    /// The upright prism over a convex outline that runs counter-clockwise, between two heights.
    pub fn from_outline(outline: &[DVec3], heights: Interval) -> Self {
        let fan = (2..outline.len()).map(|k| [outline[0], outline[k - 1], outline[k]]);
        let tops = fan.clone().map(|face| face.map(|corner| corner.with_y(heights.high)));
        let bottoms = fan.map(|[a, b, c]| [a, c, b].map(|corner| corner.with_y(heights.low)));
        let rise = DVec3::Y * heights.width();
        let walls = convex::sides(outline)
            .flat_map(|ends| wall(ends.map(|end| end.with_y(heights.low)), rise));
        Self::new(tops.chain(bottoms).chain(walls).collect())
    }

    /// All that it passes through on a way of straight stretches, given as offsets. It must be wound
    /// counter-clockwise.
    #[must_use]
    pub fn swept(&self, way: &[DVec3]) -> Self {
        let mut faces = way.first().map_or(Vec::new(), |&first| self.shifted(first).faces);
        for ends in way.windows(2) {
            let stretch = ends[1] - ends[0];
            // Each face that leads sweeps a prism of its own.
            for face @ [a, b, c] in self.shifted(ends[0]).faces {
                if triangle::normal(face).dot(stretch) > 0.0 {
                    faces.extend([face.map(|corner| corner + stretch), [a, c, b]]);
                    faces.extend(convex::sides(&face).flat_map(|side| wall(side, stretch)));
                }
            }
        }
        Self::new(faces)
    }

    /// The same volume elsewhere.
    #[must_use]
    pub fn shifted(&self, offset: DVec3) -> Self {
        Self::new(self.faces.iter().map(|face| face.map(|corner| corner + offset)).collect())
    }

    /// The ranges of height that are inside it over a point, from the bottom up.
    pub fn column(&self, point: DVec2) -> Vec<Interval> {
        let crossing = |&face: &[DVec3; 3]| {
            let height = triangle::height_at(face, point + JITTER_M)?;
            Some((height, triangle::normal(face).y.signum() as i32))
        };
        let mut crossings: Vec<(f64, i32)> = self.faces.iter().filter_map(crossing).collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        // As in `holds`, a point is inside if the faces above it do not cancel.
        let mut winding: i32 = crossings.iter().map(|it| it.1).sum();
        let (mut low, mut spans) = (self.bounds.min.y, Vec::new());
        for (height, turn) in crossings {
            spans.extend((winding != 0).then_some(Interval::new(low, height)));
            (low, winding) = (height, winding - turn);
        }
        spans
    }

    /// Its triangles.
    pub fn faces(&self) -> &[[DVec3; 3]] {
        &self.faces
    }

    /// The box around it.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether a point is inside.
    pub fn holds(&self, point: DVec3) -> bool {
        let is_above = |face: &&[DVec3; 3]| {
            triangle::height_at(**face, point.xz() + JITTER_M).is_some_and(|y| y > point.y)
        };
        let turn = |face: &[DVec3; 3]| triangle::normal(*face).y.signum() as i32;
        self.bounds.nearest(point) == point
            && self.faces.iter().filter(is_above).map(turn).sum::<i32>() != 0
    }

    /// The point of its surface that is nearest to `point`.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        let on_faces = self.faces.iter().map(|&face| triangle::nearest(face, point));
        let nearest = on_faces
            .filter(|it| it.is_finite())
            .min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)));
        nearest.unwrap_or(self.bounds.centre())
    }

    /// The box around its cross-section at a height, or at the nearest height that it has.
    pub fn slice(&self, height: f64) -> Bounds {
        let cuts = self.cuts(self.height_within(height));
        Some(Bounds::of(cuts.flatten())).filter(|it| *it != Bounds::EMPTY).unwrap_or(self.bounds)
    }

    /// The nearest height at which it has a cross-section.
    fn height_within(&self, height: f64) -> f64 {
        let Bounds { min, max } = self.bounds;
        let inset = (max.y - min.y) / 1000.0;
        height.clamp(min.y + inset, max.y - inset)
    }

    fn cuts(&self, height: f64) -> impl Iterator<Item = [DVec3; 2]> {
        self.faces.iter().filter_map(move |&it| triangle::cut(it, it.map(|p| p.y - height)))
    }
}

/// From a point to a volume's cross-section at the point's height, seen from above. Unlike the distance
/// to the box around that cross-section, it stays the same when the volume is turned.
pub fn distance_aside(volume: &Polyhedron, point: DVec3) -> f64 {
    let point = point.with_y(volume.height_within(point.y));
    let to_outline = volume.cuts(point.y).map(|cut| segment::distance_from_above(cut, point));
    let to_box = || volume.bounds.nearest(point).distance(point);
    if volume.holds(point) { 0.0 } else { to_outline.reduce(f64::min).unwrap_or_else(to_box) }
}

/// The two triangles that an edge sweeps.
fn wall([a, b]: [DVec3; 2], stretch: DVec3) -> [[DVec3; 3]; 2] {
    [[a, b, b + stretch], [a, b + stretch, a + stretch]]
}
