//! Follows the walkable faces along a grid line, to find exactly where the ground ends.

use glam::{DVec2, IVec2, Vec3Swizzles};

use crate::raster::faces::Facet;
use crate::raster::ground_index::FacetBox;
use crate::{Body, Direction, Heightfield};

/// The walkable facets whose boxes come within a cell of a node, and between two heights.
pub(crate) fn facets_near(
    field: &Heightfield,
    node: IVec2,
    [below, above]: [i32; 2],
) -> impl Iterator<Item = &Facet> {
    let local = node - field.window.low;
    let (at_most, at_least) = (local.extend(above).extend(0), local.extend(below).extend(0));
    let is_near = move |it: &&FacetBox| (it.low.cmple(at_most) & it.high.cmpge(at_least)).all();
    let entries = field.ground().near(node).iter().filter(is_near);
    entries.map(|entry| &field.faces.facets[entry.high.w as usize])
}

/// The part of a grid line that one face covers. Distances are cells from the line's first node.
#[derive(Clone, Copy, Debug)]
struct GroundSegment {
    from: f64,
    to: f64,
    height_at_node: f64,
    rise: f64,
}

impl GroundSegment {
    /// `turned` gives a vector's parts along the line and across it.
    #[inline(always)]
    fn of(facet: &Facet, node: DVec2, turned: impl Fn(DVec2) -> DVec2) -> Option<Self> {
        let [a, b, c] = facet.corners;
        let (a, b, c) = (turned(a.xz() - node), turned(b.xz() - node), turned(c.xz() - node));
        let (mut from, mut to) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in [(a, b), (b, c), (a, c)] {
            // An edge that misses the line, or lies along it, gives NaN and loses both comparisons.
            let at =
                if a.y * b.y <= 0.0 { a.x + (b.x - a.x) * (a.y / (a.y - b.y)) } else { f64::NAN };
            from = if at < from { at } else { from };
            to = if at > to { at } else { to };
        }
        let gradient = facet.gradient.filter(|_| from <= 1.0 && to >= 0.0)?;
        let (height_at_node, rise) = (facet.height_at(gradient, node), turned(gradient).x);
        Some(Self { from: from.max(0.0), to: to.min(1.0), height_at_node, rise })
    }

    fn underfoot(height: i32) -> Self {
        Self { from: 0.0, to: 0.0, height_at_node: height.into(), rise: 0.0 }
    }

    fn height_at(&self, distance: f64) -> f64 {
        self.height_at_node + self.rise * distance.clamp(self.from, self.to)
    }

    fn leads_to(&self, other: &Self, body: &Body) -> bool {
        let meeting = self.from.max(other.from);
        meeting <= self.to.min(other.to) + body.crack
            && (self.height_at(meeting) - other.height_at(meeting)).abs() <= body.step.into()
    }
}

/// The ground that can be walked from a node toward the next one.
#[derive(Debug, Default)]
pub(crate) struct GroundProfile {
    stretches: Vec<GroundSegment>,
}

impl GroundProfile {
    /// How far the ground goes on from a span, in cells: 1 if it reaches the next node.
    pub fn reach(
        &mut self,
        field: &Heightfield,
        body: &Body,
        span: (IVec2, i32),
        way: Direction,
    ) -> f64 {
        let underfoot = GroundSegment::underfoot(span.1);
        let goes_all_the_way =
            |stretch: &GroundSegment| stretch.to >= 1.0 && underfoot.leads_to(stretch, body);
        if !self.gather(field, body, span, way, goes_all_the_way) {
            return 1.0;
        }
        self.keep_reached(body);
        self.stretches.iter().map(|stretch| stretch.to).fold(0.0, f64::max)
    }

    /// Whether the ground from a span arrives at the next node at `height`.
    pub fn arrives_at(
        &mut self,
        field: &Heightfield,
        body: &Body,
        span: (IVec2, i32),
        way: Direction,
        height: i32,
    ) -> bool {
        self.gather(field, body, span, way, |_| false);
        self.drop_covered(body);
        self.keep_reached(body);
        let arrives =
            |stretch: &GroundSegment| (stretch.height_at(1.0) - f64::from(height)).abs() <= 1.0;
        self.stretches.iter().any(|stretch| stretch.to >= 1.0 && arrives(stretch))
    }

    /// The parts of the line from a node to the next that have ground within a step of a height,
    /// whether or not they touch. In cells from the node.
    pub fn footholds(
        &mut self,
        field: &Heightfield,
        body: &Body,
        place: (IVec2, i32),
        way: Direction,
    ) -> impl Iterator<Item = [f64; 2]> {
        self.gather(field, body, place, way, |_| false);
        let is_level = move |stretch: &&GroundSegment| {
            (stretch.height_at(0.5) - f64::from(place.1)).abs() <= body.step.into()
        };
        self.stretches[1..].iter().filter(is_level).map(|stretch| [stretch.from, stretch.to])
    }

    /// The parts of such a line that have no ground, and are longer than the widest crack.
    pub fn wide_openings(
        &mut self,
        field: &Heightfield,
        body: &Body,
        place: (IVec2, i32),
        way: Direction,
    ) -> impl Iterator<Item = [f64; 2]> {
        self.gather(field, body, place, way, |_| false);
        self.stretches.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
        let is_level = move |it: &&GroundSegment| {
            let rise = (it.height_at(0.5) - f64::from(place.1)).abs();
            rise <= f64::from(body.step) + body.rise_per_cell * it.to * f64::from(it.rise != 0.0)
        };
        let footholds = self.stretches.iter().filter(is_level).map(|it| [it.from, it.to]);
        let mut covered = 0.0;
        footholds.chain([[1.0; 2]]).filter_map(move |[from, to]| {
            let opening = [covered, from];
            covered = to.max(covered);
            (opening[1] - opening[0] > body.crack).then_some(opening)
        })
    }

    /// Finds the stretches near a span's height, after its own. It gives up, and says no, at one that `settles`.
    #[inline(always)]
    fn gather(
        &mut self,
        field: &Heightfield,
        body: &Body,
        (node, height): (IVec2, i32),
        way: Direction,
        settles: impl Fn(&GroundSegment) -> bool,
    ) -> bool {
        let range = 2 * body.step + body.rise_per_cell as i32;
        let (origin, sign) = (node.as_dvec2(), f64::from(way.offset().element_sum()));
        let is_along_z = way.offset().x == 0;
        let turned =
            |v: DVec2| if is_along_z { DVec2::new(v.y * sign, v.x) } else { v.with_x(v.x * sign) };
        let ends = [node - field.window.low, node + way.offset() - field.window.low];
        let (first, last) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let (at_most, at_least) =
            (first.extend(height + range).extend(0), last.extend(height - range).extend(0));
        self.stretches.clear();
        self.stretches.push(GroundSegment::underfoot(height));
        for entry in field.ground().near(node) {
            if (entry.low.cmple(at_most) & entry.high.cmpge(at_least)).all()
                && let Some(stretch) =
                    GroundSegment::of(&field.faces.facets[entry.high.w as usize], origin, turned)
            {
                if settles(&stretch) {
                    return false;
                }
                self.stretches.push(stretch);
            }
        }
        true
    }

    /// A face that lies wholly under others, such as the top of a lower brush in a wall, is no tread.
    fn drop_covered(&mut self, body: &Body) {
        let all = self.stretches.clone();
        let is_bare_at = |stretch: &GroundSegment, at: f64| {
            let rises = all
                .iter()
                .filter(|it| (it.from..=it.to).contains(&at))
                .map(|it| it.height_at(at) - stretch.height_at(at));
            rises.into_iter().all(|rise| rise <= 1.0 || rise >= body.height.into())
        };
        let is_tread = |it: &GroundSegment| {
            [0.01, 0.5, 0.99].into_iter().any(|t| is_bare_at(it, it.from + (it.to - it.from) * t))
        };
        self.stretches.extract_if(1.., |it| !is_tread(it)).for_each(drop);
    }

    /// A breadth-first search from the first stretch, which moves what it reaches to the front.
    fn keep_reached(&mut self, body: &Body) {
        let (mut visited, mut reached) = (0, 1);
        while visited < reached {
            let (current, unreached) = (self.stretches[visited], reached);
            for other in unreached..self.stretches.len() {
                if current.leads_to(&self.stretches[other], body) {
                    self.stretches.swap(reached, other);
                    reached += 1;
                }
            }
            visited += 1;
        }
        self.stretches.truncate(reached);
    }
}
