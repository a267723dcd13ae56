//! The borders of areas that are made of faces.
//!
//! The ground changes from one face to another at a face's edge, or where one face rises through
//! another, as land does through a sheet of water. Such lines near marked faces are kept if the
//! ground on their two sides ranks differently.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Face, Region};
use navbake_geometry::tolerance::{COINCIDENT_M, MESH_HEIGHT_ERROR_M};
use navbake_geometry::{Bounds, convex, flat, segment, triangle};
use rustc_hash::FxHashSet;

use crate::{AreaMap, Border};

/// A face this little above another, such as a rug, hides it. Metres.
const HIDING_M: f64 = MESH_HEIGHT_ERROR_M;

/// How far apart along a line its two sides are compared. Metres.
const STRIDE_M: f64 = 0.25;

/// How far from it, in metres: near for a thin strip, and further for a shore that rises slowly.
const ASIDE_M: [f64; 2] = [2e-3, 0.25];

pub(crate) fn borders(map: &AreaMap, bounds: [DVec2; 2]) -> Vec<Border> {
    let column = |corner: DVec2, height: f64| corner.extend(height).xzy();
    let (low, high) = (column(bounds[0], f64::NEG_INFINITY), column(bounds[1], f64::INFINITY));
    let mut lines = Lines::default();
    map.for_each_ground(&Region::new(low, high), |face, rank| {
        if rank > 0 {
            lines.add_edges(&face);
            let [from, to] = face.bounds();
            let around = Bounds { min: from.max(low), max: (to + DVec3::Y * HIDING_M).min(high) };
            map.for_each_ground(&Region::new(around.min, around.max), |other, other_rank| {
                if other_rank != rank && around.touches(Bounds::of(other.0)) {
                    lines.add_edges(&other);
                    lines.add_meeting(&face, &other);
                }
            });
        }
    });
    let inside = lines.all.into_iter().filter_map(|line| segment::clip_to_box(line, bounds));
    inside.filter(|&line| divides(map, line)).map(Border::along).collect()
}

/// Segments, each once.
#[derive(Default)]
struct Lines {
    all: Vec<[DVec3; 2]>,
    seen: FxHashSet<[[u64; 3]; 2]>,
}

impl Lines {
    fn add(&mut self, mut line: [DVec3; 2]) {
        let bits = |end: &DVec3| end.to_array().map(f64::to_bits);
        line.sort_by_key(bits);
        if self.seen.insert(line.each_ref().map(bits)) {
            self.all.push(line);
        }
    }

    fn add_edges(&mut self, Face(corners): &Face) {
        convex::sides(corners).for_each(|edge| self.add(edge));
    }

    /// Adds where `other` passes through the plane of `face`, within the box of `face`.
    fn add_meeting(&mut self, face: &Face, other: &Face) {
        let normal = face.normal().normalize();
        let heights = other.0.map(|corner| normal.dot(corner - face.0[0]));
        let passes_through = heights.iter().any(|&height| height > COINCIDENT_M)
            && heights.iter().any(|&height| height < -COINCIDENT_M);
        let line = triangle::cut(other.0, heights).filter(|_| passes_through);
        if let Some(line) = line
            .and_then(|line| segment::clip_to_box(line, face.bounds().map(|corner| corner.xz())))
        {
            self.add(line);
        }
    }
}

fn divides(map: &AreaMap, [a, b]: [DVec3; 2]) -> bool {
    let (heading, length) = (b - a).xz().normalize_and_length();
    let count = (length / STRIDE_M).ceil() as u32;
    let rank = |point| map.ground_at(point, HIDING_M).1;
    ASIDE_M.into_iter().any(|aside_m| {
        let aside = flat::to_3d(heading.perp() * aside_m);
        let mut points = (0..count).map(|k| a.lerp(b, (f64::from(k) + 0.5) / f64::from(count)));
        points.any(|point| rank(point + aside) != rank(point - aside))
    })
}
