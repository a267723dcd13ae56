//! Any-angle Dijkstra over a whole mesh: the length of the taut way from some points to every vertex.
//!
//! Only one funnel is led through each side of a polygon, so a length may be a little too great.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;
use navbake_model::NavMesh;

use crate::route::funnel::{Bends, Funnel};

/// A way is given up that comes this much later than another to both ends of a side. In a town, 0.1 and
/// 2 change the mean route by about 0.01%.
const LATE_M: f64 = 0.5;

/// One line of flight of a link, forward or backward.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub polygons: [u32; 2],
    pub ends: [DVec3; 2],
    /// In metres of walking.
    pub cost_m: f64,
}

/// A way that has just entered a polygon.
#[derive(Clone, Copy)]
struct Front {
    polygon: u32,
    /// The polygon that it came from on foot, or else its own.
    behind: u32,
    funnel: Funnel,
    /// The length before its funnel starts.
    paid_m: f64,
}

pub(super) struct Flood<'a> {
    mesh: &'a NavMesh,
    /// In the order of their first polygons.
    hops: &'a [Hop],
    /// For each polygon, the number of its first side and of its first hop; then how many there are.
    firsts: Vec<[usize; 2]>,
    bends: Bends,
    fronts: Vec<(Front, usize)>,
    /// The bits of a length, which sort as it does, and a front.
    open: BinaryHeap<Reverse<(u32, u32)>>,
    /// For each side and then each hop, the least length at which a way has passed it.
    passed_m: Vec<f32>,
    first_arrivals: Vec<Option<Front>>,
    lengths_m: Vec<f32>,
}

impl<'a> Flood<'a> {
    pub fn new(mesh: &'a NavMesh, hops: &'a [Hop]) -> Self {
        let mut firsts = vec![[0; 2]];
        for polygon in mesh.polygons() {
            let [side, hop] = firsts[polygon as usize];
            let own = hops[hop..].iter().take_while(|hop| hop.polygons[0] == polygon);
            firsts.push([side + mesh.ring(polygon).len(), hop + own.count()]);
        }
        let (bends, fronts, open, passed_m, first_arrivals, lengths_m) = Default::default();
        Self { mesh, hops, firsts, bends, fronts, open, passed_m, first_arrivals, lengths_m }
    }

    /// For each vertex, the length from the middle of the nearest of some polygons; else infinity.
    pub fn run(&mut self, sources: impl Iterator<Item = u32>) -> &[f32] {
        let unused = self.side_count() + self.hops.len();
        self.bends.clear();
        self.fronts.clear();
        self.passed_m = vec![f32::INFINITY; unused + 1];
        self.first_arrivals = vec![None; self.mesh.polygon_count()];
        self.lengths_m = vec![f32::INFINITY; self.mesh.vertices().len()];
        for polygon in sources {
            let front = self.start(polygon, self.mesh.centre(polygon), 0.0);
            self.offer(front, unused, 0.0);
        }
        while let Some(Reverse((bits, index))) = self.open.pop() {
            let (front, passage) = self.fronts[index as usize];
            if f32::from_bits(bits) <= self.passed_m[passage] {
                self.first_arrivals[front.polygon as usize].get_or_insert(front);
                self.cross_sides(front);
                self.take_hops(front);
            }
        }
        &self.lengths_m
    }

    fn side_count(&self) -> usize {
        self.firsts[self.mesh.polygon_count()][0]
    }

    fn start(&mut self, polygon: u32, position: DVec3, paid_m: f64) -> Front {
        Front { polygon, behind: polygon, funnel: self.bends.root(position), paid_m }
    }

    fn offer(&mut self, front: Front, passage: usize, length_m: f64) {
        if length_m as f32 <= self.passed_m[passage] {
            self.passed_m[passage] = length_m as f32;
            self.open.push(Reverse(((length_m as f32).to_bits(), self.fronts.len() as u32)));
            self.fronts.push((front, passage));
        }
    }

    fn cross_sides(&mut self, front: Front) {
        let mesh = self.mesh;
        let reach = |flood: &mut Self, vertex: u32| {
            let tip = flood.bends.tip(front.funnel, mesh.position(vertex));
            let length_m = front.paid_m + flood.bends.length_to_tip(tip);
            let known_m = &mut flood.lengths_m[vertex as usize];
            *known_m = known_m.min(length_m as f32);
            (tip, length_m > f64::from(*known_m) + LATE_M)
        };
        let mut right = reach(self, mesh.ring(front.polygon)[0]);
        let sides = self.firsts[front.polygon as usize][0]..;
        for (([_, end], across), side) in mesh.edges(front.polygon).zip(sides) {
            let left = reach(self, end);
            if let Some(polygon) = across.filter(|&it| it != front.behind)
                && !(left.1 && right.1 && self.first_arrivals[polygon as usize].is_some())
            {
                let funnel = front.funnel.through(left.0, right.0);
                let length_m = front.paid_m + self.bends.length_to_portal(funnel);
                if (length_m as f32) < self.passed_m[side] {
                    let next = Front { polygon, behind: front.polygon, funnel, ..front };
                    self.offer(next, side, length_m);
                }
            }
            right = left;
        }
    }

    fn take_hops(&mut self, front: Front) {
        let [first, end] = [0, 1].map(|k| self.firsts[front.polygon as usize + k][1]);
        for index in first..end {
            let Hop { polygons: [_, polygon], ends, cost_m } = self.hops[index];
            let length_to =
                |front: Front, at| front.paid_m + self.bends.length_to(front.funnel, at);
            let (length_m, passage) =
                (length_to(front, ends[0]) + cost_m, self.side_count() + index);
            let first_arrival = self.first_arrivals[polygon as usize];
            if (length_m as f32) < self.passed_m[passage]
                && first_arrival.is_none_or(|first| length_m < length_to(first, ends[1]))
            {
                let next = self.start(polygon, ends[1], length_m);
                self.offer(next, passage, length_m);
            }
        }
    }
}
