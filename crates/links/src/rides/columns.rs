//! The water that a swimmer fits in, as upright *spans* over the nodes of a grid.
//!
//! A span is a range of heights for the feet, in which the water is too deep to wade and the body
//! touches nothing. The body is taken for so much wider that it is also free all the way to the same
//! height of a neighbour's span. Columns are made when they are first asked for.

use std::ops::Range;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_collision::{Face, Region};
use navbake_geometry::Interval;
use navbake_geometry::flat::to_3d;
use navbake_model::Shape;
use rustc_hash::FxHashMap;

use crate::internal::WaterVolumes;
use crate::rest_height::rest_height;
use crate::scene::Scene;

/// The nodes are a radius apart, unless the water would then have more than so many. That keeps a sea to
/// about a second. Narrow ways through it are then found only along the mesh of its floor.
const MOST_NODES: f64 = 250_000.0;

/// A swimmer keeps this many radii from the level, and as far below the depth at which it would wade.
const ROOM_RADII: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub node: IVec2,
    pub heights: Interval,
}

pub(super) struct Columns<'a> {
    scene: &'a Scene<'a>,
    pub spacing_m: f64,
    pub spans: Vec<Span>,
    by_node: FxHashMap<IVec2, Range<usize>>,
}

impl<'a> Columns<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let sizes = scene.water.volumes().iter().map(|it| (it.bounds().max - it.bounds().min).xz());
        let area_m2: f64 = sizes.map(DVec2::element_product).sum();
        let spacing_m = scene.agent.radius.max((area_m2 / MOST_NODES).sqrt());
        Self { scene, spacing_m, spans: Vec::new(), by_node: FxHashMap::default() }
    }

    /// The numbers of the spans over a node.
    pub fn over(&mut self, node: IVec2) -> Range<usize> {
        if let Some(known) = self.by_node.get(&node) {
            return known.clone();
        }
        let (first, radius_m) =
            (self.spans.len(), DVec2::new(self.scene.agent.radius, self.spacing_m / 2.0).length());
        let free = free_heights(self.scene, node.as_dvec2() * self.spacing_m, radius_m);
        self.spans.extend(free.into_iter().map(|heights| Span { node, heights }));
        self.by_node.entry(node).or_insert(first..self.spans.len()).clone()
    }

    /// The place in a span that is nearest to a height.
    pub fn point(&self, span: usize, height_m: f64) -> DVec3 {
        let Span { node, heights } = self.spans[span];
        to_3d(node.as_dvec2() * self.spacing_m).with_y(height_m.clamp(heights.low, heights.high))
    }

    /// The spans over the nodes around a place, the nearest first.
    pub fn around(&mut self, place: DVec3) -> Vec<usize> {
        let middle = (place.xz() / self.spacing_m).round().as_ivec2();
        let nodes = (-2..=2).flat_map(|x| (-2..=2).map(move |z| middle + IVec2::new(x, z)));
        let mut spans: Vec<usize> = nodes.flat_map(|node| self.over(node)).collect();
        let distance_m = |&span: &usize| self.point(span, place.y).distance(place);
        spans.sort_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
        spans
    }
}

/// The heights over a point at which the feet of a swimmer of some radius may be, from the bottom up.
pub(super) fn free_heights(scene: &Scene, point: DVec2, radius_m: f64) -> Vec<Interval> {
    let (agent, axis) = (scene.agent, to_3d(point));
    let room_m = ROOM_RADII * agent.radius;
    let (radius_m, wade_m, mut free) = (radius_m + room_m, agent.wade_depth_m(), Vec::new());
    for wet in scene.water.column(point) {
        let deep = Interval::new(
            wet.low.max(scene.collider.lowest_m()) - wade_m + room_m,
            wet.high - wade_m - room_m,
        );
        let [low, high] = [
            (axis - radius_m).with_y(deep.low),
            (axis + radius_m).with_y(deep.high + agent.height),
        ];
        let mut closed = Vec::new();
        scene.collider.for_each(&Region::new(low, high), |face| {
            // The body hits a face from below where, upside down, it would rest on it.
            let mirrored = Face(face.0.map(|corner| corner.with_y(-corner.y)));
            let [top, bottom] =
                [face, mirrored].map(|it| rest_height(&it, axis, Shape::Cylinder, radius_m));
            closed.extend(
                top.zip(bottom).map(|(top, bottom)| {
                    Interval::new(-bottom - agent.height - room_m, top + room_m)
                }),
            );
        });
        free.extend(deep.without(closed));
    }
    free
}
