//! The true shortest walk seen from above, by Dijkstra's method on a visibility graph. It shares
//! no code with the library, and works on any number of storeys.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use navbake_model::{DVec3, NavMesh};

/// A polygon and one of its vertices. Ground that only touches at a vertex is not joined there.
type Corner = (u32, u32);

pub struct VisibilityGraph<'a> {
    mesh: &'a NavMesh,
    /// The corners that can be seen from each, worked out when first needed.
    seen: BTreeMap<Corner, Vec<(Corner, f64)>>,
    /// Only at these can a shortest walk turn.
    on_border: BTreeSet<u32>,
}

/// The directions from an eye that lie between the rays through two points.
#[derive(Clone, Copy)]
struct View {
    polygon: u32,
    limits: Option<[DVec3; 2]>,
}

fn turn(eye: DVec3, a: DVec3, b: DVec3) -> f64 {
    (a - eye).cross(b - eye).y
}

impl View {
    fn holds(&self, eye: DVec3, point: DVec3) -> bool {
        self.limits.is_none_or(|[right, left]| {
            turn(eye, right, point) >= -1e-9 && turn(eye, point, left) >= -1e-9
        })
    }
}

impl<'a> VisibilityGraph<'a> {
    pub fn new(mesh: &'a NavMesh) -> Self {
        let edges = mesh.polygons().flat_map(|polygon| mesh.edges(polygon));
        let on_border =
            edges.filter(|(_, across)| across.is_none()).flat_map(|(ends, _)| ends).collect();
        Self { mesh, seen: BTreeMap::new(), on_border }
    }

    /// Each end is a polygon and a point inside it.
    pub fn distance(&mut self, from: (u32, DVec3), to: (u32, DVec3)) -> Option<f64> {
        let [start, goal] = [from.1, to.1].map(|point| point.with_y(0.0));
        if self.views(from.0, start).iter().any(|v| v.polygon == to.0 && v.holds(start, goal)) {
            return Some(start.distance(goal));
        }
        let last_legs: BTreeMap<_, _> = self.corners_seen(to.0, goal).into_iter().collect();
        let entry = |(corner, metres): (Corner, f64)| Reverse((metres.to_bits(), corner));
        let mut open: BinaryHeap<_> =
            self.corners_seen(from.0, start).into_iter().map(entry).collect();
        let (mut settled, mut best) = (BTreeSet::new(), f64::INFINITY);
        while let Some(Reverse((bits, corner))) = open.pop() {
            let metres = f64::from_bits(bits);
            if metres >= best || !settled.insert(corner) {
                continue;
            }
            best = best.min(metres + last_legs.get(&corner).unwrap_or(&f64::INFINITY));
            let onward = self.onward(corner).iter().filter(|(next, _)| !settled.contains(next));
            open.extend(onward.map(|&(next, step)| entry((next, metres + step))));
        }
        best.is_finite().then_some(best)
    }

    fn onward(&mut self, corner: Corner) -> &[(Corner, f64)] {
        if !self.seen.contains_key(&corner) {
            let (polygon, vertex) = corner;
            let mut seen = self.corners_seen(polygon, self.flat(vertex));
            let beside = self.mesh.edges(polygon).filter(|(ends, _)| ends.contains(&vertex));
            seen.extend(beside.filter_map(|(_, across)| Some(((across?, vertex), 0.0))));
            self.seen.insert(corner, seen);
        }
        &self.seen[&corner]
    }

    fn corners_seen(&self, polygon: u32, eye: DVec3) -> Vec<(Corner, f64)> {
        let mut seen = Vec::new();
        for view in self.views(polygon, eye) {
            let ring = self.mesh.ring(view.polygon).iter().filter(|v| self.on_border.contains(v));
            let visible = ring.filter(|&&vertex| view.holds(eye, self.flat(vertex)));
            seen.extend(visible.map(|&v| ((view.polygon, v), eye.distance(self.flat(v)))));
        }
        seen
    }

    /// Every polygon that can be seen into from a point, with the directions in which it can.
    fn views(&self, polygon: u32, eye: DVec3) -> Vec<View> {
        let mut views = vec![View { polygon, limits: None }];
        let mut next = 0;
        while let Some(&view) = views.get(next) {
            for (ends, across) in self.mesh.edges(view.polygon) {
                let [mut right, mut left] = ends.map(|end| self.flat(end));
                let Some(polygon) = across.filter(|_| turn(eye, right, left) > 1e-9) else {
                    continue;
                };
                if let Some([rightmost, leftmost]) = view.limits {
                    right = if turn(eye, rightmost, right) > 0.0 { right } else { rightmost };
                    left = if turn(eye, left, leftmost) > 0.0 { left } else { leftmost };
                }
                if turn(eye, right, left) > 1e-9 {
                    views.push(View { polygon, limits: Some([right, left]) });
                }
            }
            next += 1;
        }
        views
    }

    fn flat(&self, vertex: u32) -> DVec3 {
        self.mesh.position(vertex).with_y(0.0)
    }
}
