//! Follows the walkable faces along a grid line, to find exactly where the ground ends.

use glam::{DVec2, IVec2, Vec3Swizzles};

use crate::faces::Facet;
use crate::sampling::Facing;
use crate::window::Window;
use crate::{Body, Direction, Heightfield};

const BIN_NODES: i32 = 8;

/// Faces that miss each other by less than this many cells count as touching.
const SEAM_CELLS: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    facet: u32,
    /// The facet's range of heights, so that other storeys are passed over without reading it.
    low: i32,
    high: i32,
}

/// The walkable facets within a cell of each square of nodes.
#[derive(Debug, Default)]
pub(crate) struct GroundIndex {
    bins: Window,
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl GroundIndex {
    pub fn fill(&mut self, facets: &[Facet], nodes: Window) {
        let bins = bins_over(nodes);
        self.bins = bins;
        self.starts.clear();
        self.starts.resize(bins.len() + 2, 0);
        for_each_placement(facets, nodes, |bin, _| self.starts[bins.index(bin) + 2] += 1);
        (1..self.starts.len()).for_each(|k| self.starts[k] += self.starts[k - 1]);
        self.entries.resize(self.starts[bins.len() + 1] as usize, Entry::default());
        for_each_placement(facets, nodes, |bin, entry| {
            let slot = &mut self.starts[bins.index(bin) + 1];
            self.entries[*slot as usize] = entry;
            *slot += 1;
        });
    }

    fn near(&self, node: IVec2) -> &[Entry] {
        let bin = self.bins.index(node.div_euclid(IVec2::splat(BIN_NODES)));
        &self.entries[self.starts[bin] as usize..self.starts[bin + 1] as usize]
    }
}

fn bins_over(nodes: Window) -> Window {
    let size = IVec2::splat(BIN_NODES);
    Window { low: nodes.low.div_euclid(size), high: nodes.high.div_euclid(size) }
}

fn for_each_placement(facets: &[Facet], nodes: Window, mut place: impl FnMut(IVec2, Entry)) {
    for (index, facet) in facets.iter().enumerate() {
        if facet.facing != Facing::Walkable {
            continue;
        }
        let near = Window::inside(facet.low.xz() - 1.0, facet.high.xz() + 1.0).intersect(nodes);
        if near.is_empty() {
            continue;
        }
        let (low, high) = (facet.low.y as i32 - 1, facet.high.y as i32 + 1);
        let bins = bins_over(near);
        for row in bins.rows() {
            for column in bins.low.x..bins.high.x + 1 {
                place(IVec2::new(column, row), Entry { facet: index as u32, low, high });
            }
        }
    }
}

/// The part of a grid line that one face covers. Distances are cells from the line's first node.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    from: f64,
    to: f64,
    height_at_node: f64,
    rise: f64,
}

impl Stretch {
    fn of(facet: &Facet, node: DVec2, heading: DVec2) -> Option<Self> {
        let gradient = facet.gradient?;
        let corners = facet.corners.map(|corner| corner.xz() - node);
        let (mut from, mut to) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in [(0, 1), (1, 2), (0, 2)].map(|(a, b)| (corners[a], corners[b])) {
            let (side_a, side_b) = (heading.perp_dot(a), heading.perp_dot(b));
            if side_a * side_b <= 0.0 && side_a != side_b {
                let at = heading.dot(a.lerp(b, side_a / (side_a - side_b)));
                (from, to) = (from.min(at), to.max(at));
            }
        }
        (from <= 1.0 && to >= 0.0).then(|| Self {
            from: from.max(0.0),
            to: to.min(1.0),
            height_at_node: facet.height_at(gradient, node),
            rise: gradient.dot(heading),
        })
    }

    fn height_at(&self, distance: f64) -> f64 {
        self.height_at_node + self.rise * distance.clamp(self.from, self.to)
    }

    fn leads_to(&self, other: &Self, step: f64) -> bool {
        let meeting = self.from.max(other.from);
        meeting <= self.to.min(other.to) + SEAM_CELLS
            && (self.height_at(meeting) - other.height_at(meeting)).abs() <= step
    }
}

/// The ground that can be walked from a node toward the next one.
#[derive(Debug, Default)]
pub(crate) struct GroundProfile {
    stretches: Vec<Stretch>,
}

impl GroundProfile {
    /// Follows the ground from a floor at `height`, in place of the profile before.
    pub fn trace(
        &mut self,
        field: &Heightfield,
        body: &Body,
        (node, height): (IVec2, i32),
        direction: Direction,
    ) -> &Self {
        let range = 2 * body.step + body.rise_per_cell as i32;
        let (origin, heading) = (node.as_dvec2(), direction.offset().as_dvec2());
        let near = (field.ground.near(node).iter())
            .filter(|entry| entry.low <= height + range && entry.high >= height - range)
            .filter_map(|entry| {
                Stretch::of(&field.faces.facets[entry.facet as usize], origin, heading)
            });
        self.stretches.clear();
        self.stretches.push(Stretch {
            from: 0.0,
            to: 0.0,
            height_at_node: height.into(),
            rise: 0.0,
        });
        self.stretches.extend(near);
        self.keep_reached(body.step.into());
        self
    }

    /// How far the ground goes on, in cells: 1 if it reaches the next node.
    pub fn reach(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.to).fold(0.0, f64::max)
    }

    /// Whether the ground arrives at the next node at `height`.
    pub fn arrives_at(&self, height: i32) -> bool {
        let arrives = |stretch: &Stretch| (stretch.height_at(1.0) - f64::from(height)).abs() <= 1.0;
        self.stretches.iter().any(|stretch| stretch.to >= 1.0 && arrives(stretch))
    }

    /// A breadth-first search from the first stretch, which moves what it reaches to the front.
    fn keep_reached(&mut self, step: f64) {
        let (mut visited, mut reached) = (0, 1);
        while visited < reached {
            let (current, unreached) = (self.stretches[visited], reached);
            for other in unreached..self.stretches.len() {
                if current.leads_to(&self.stretches[other], step) {
                    self.stretches.swap(reached, other);
                    reached += 1;
                }
            }
            visited += 1;
        }
        self.stretches.truncate(reached);
    }
}
