//! Walking a line across a detail mesh, from each triangle to its neighbour.

use std::hint::select_unpredictable;

use glam::{DVec3, IVec3};
use navbake_geometry::flat;
use navbake_model::{Detail, Lattice};

use crate::prefetch;

const OUTSIDE: Entry = u32::MAX;

/// One polygon's detail mesh, kept small since a long path crosses hundreds of triangles.
#[derive(Debug)]
pub(crate) struct Creases {
    points: Box<[IVec3]>,
    /// The way in over each edge of the rim.
    rim: Box<[Entry]>,
    triangles: Box<[Triangle]>,
}

/// A triangle's number times four, plus the corner across from the edge that it is entered over.
type Entry = u32;

#[derive(Clone, Copy, Debug)]
struct Triangle {
    corners: [u32; 3],
    /// The way on over the edge across from each corner.
    beyond: [Entry; 3],
}

impl Creases {
    pub fn new(detail: &Detail) -> Self {
        let edges = |(number, &[a, b, c]): (u32, &[u32; 3])| {
            [([b, c], 4 * number), ([c, a], 4 * number + 1), ([a, b], 4 * number + 2)]
        };
        let mut entries: Vec<_> = (0..).zip(detail.triangles()).flat_map(edges).collect();
        entries.sort_unstable();
        let over = |edge: [u32; 2]| {
            entries.binary_search_by_key(&edge, |it| it.0).map_or(OUTSIDE, |k| entries[k].1)
        };
        let triangle = |&corners @ [a, b, c]: &[u32; 3]| Triangle {
            corners,
            beyond: [[c, b], [a, c], [b, a]].map(over),
        };
        let count = detail.rim().len() as u32;
        Self {
            points: detail.points().into(),
            rim: (0..count).map(|k| over([k, (k + 1) % count])).collect(),
            triangles: detail.triangles().iter().map(triangle).collect(),
        }
    }

    #[inline]
    pub fn prefetch(&self) {
        prefetch::whole(&self.points);
        prefetch::whole(&self.rim);
        prefetch::whole(&self.triangles);
    }

    /// Lists in order where the line of a way crosses edges, each with its fraction of the way. It
    /// goes no further than the first crossing beyond the way's end.
    pub fn cross(
        &self,
        [from, to]: [DVec3; 2],
        lattice: Lattice,
        crossings: &mut Vec<(f64, DVec3)>,
    ) {
        let heading = to - from;
        let per_m2 = flat::dot(heading, heading).recip();
        let sided = |index: usize| {
            let point = lattice.to_metres(self.points[index]);
            (flat::cross(heading, point - from), point)
        };
        let (mut left, mut passes) = (sided(0), 0);
        for (edge, &first) in self.rim.iter().enumerate() {
            let right = sided(if edge + 1 == self.rim.len() { 0 } else { edge + 1 });
            let ([mut on_left, mut on_right], mut entry) = ([left, right], first);
            if std::mem::replace(&mut left, right).0 <= 0.0 || right.0 > 0.0 {
                continue;
            }
            passes += 1;
            // Triangles that overlap, which no bake makes, could lead round in a circle.
            for _ in 0..=self.triangles.len() {
                let point = on_left.1.lerp(on_right.1, on_left.0 / (on_left.0 - on_right.0));
                let t = flat::dot(point - from, heading) * per_m2;
                crossings.push((t, point));
                let Some(next) = self.triangles.get(entry as usize / 4).filter(|_| t < 1.0) else {
                    break;
                };
                let corner = entry as usize % 4;
                let apex = sided(next.corners[corner] as usize);
                let is_left = apex.0 > 0.0;
                (on_left, on_right) =
                    select_unpredictable(is_left, (apex, on_right), (on_left, apex));
                entry = next.beyond[(corner + 2 - usize::from(is_left)) % 3];
            }
        }
        // Rounding leaves a rim with dents, so a line along it may come in more than once.
        if passes > 1 {
            crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
}
