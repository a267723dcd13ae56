//! Stretches a link along a border, by bisection, as far as the same move holds.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};

use navbake_geometry::flat::to_3d;
use navbake_geometry::segment;
use navbake_model::{LegMode, Link};
use rayon::prelude::*;

use crate::scene::Scene;
use crate::validate::runway;
use crate::validate::validator::Validator;

/// How often the reach to one side is halved in the search for where the way is blocked. Three find it
/// to an eighth. Six make the files only 0.1% smaller.
const HALVINGS: usize = 3;

/// `along` is the unit vector of the border. Both ends stay on their polygons, and in a box seen from above.
pub(crate) fn widen(
    scene: &Scene,
    validator: &Validator,
    link: &Link,
    along: DVec2,
    within: [DVec2; 2],
) -> Option<Link> {
    // On a slope, the link rises as its start does.
    let start = scene.mesh.lattice().to_metres(link.start);
    let height = |way: f64| {
        scene.mesh.height_at(link.from, start + to_3d(along) * way * scene.footing.inset_m())
    };
    let along = to_3d(along).with_y((height(0.5) - height(-0.5)) / scene.footing.inset_m());
    let widener = Widener { scene, validator, link, along };
    let mut range = widener.room(within).map(|limit| widener.grounded_reach(limit));
    if range[1] - range[0] < scene.agent.radius {
        return None;
    }
    let whole = widener.over(range);
    if validator.passes(&whole) {
        return Some(whole);
    }
    range = range.map(|limit| widener.clear_reach(limit));
    let wide = widener.over(range);
    (range[1] - range[0] >= scene.agent.radius && validator.passes(&wide)).then_some(wide)
}

/// Distances are metres along the border from the link, of either sign.
struct Widener<'a> {
    scene: &'a Scene<'a>,
    validator: &'a Validator<'a>,
    link: &'a Link,
    /// One metre long seen from above.
    along: DVec3,
}

impl Widener<'_> {
    fn room(&self, [low, high]: [DVec2; 2]) -> [f64; 2] {
        let (footing, lattice) = (self.scene.footing, self.scene.mesh.lattice());
        let ends = [(self.link.from, self.link.start), (self.link.to, self.link.end())];
        let [a, b] = ends.map(|(polygon, end)| {
            let (end, along) = (lattice.to_metres(end), self.along.xz());
            let [back, on] = footing.span(polygon, end, along);
            let [p, q] = [low, high].map(|corner| (corner - end.xz()) / along);
            [back.max(p.min(q).max_element()), on.min(p.max(q).min_element())]
        });
        let inset = footing.inset_m();
        [(a[0].max(b[0]) + inset).min(0.0), (a[1].min(b[1]) - inset).max(0.0)]
    }

    fn grounded_reach(&self, limit: f64) -> f64 {
        let count = (limit.abs() / (2.0 * self.scene.agent.radius)).ceil() as u32;
        let distances = (1..=count).map(|k| limit * f64::from(k) / f64::from(count));
        distances.take_while(|&it| self.is_grounded(self.along * it)).last().unwrap_or(0.0)
    }

    fn is_grounded(&self, shift: DVec3) -> bool {
        let mut legs = self.link.trajectory(self.scene.mesh.lattice(), self.scene.agent.gravity);
        let is_barred = |feet: DVec3| self.scene.is_off_limits(feet + shift);
        self.validator.check_ground_at(self.link, shift).is_ok()
            && runway::lack(self.scene, self.link, shift).is_none()
            && !legs
                .any(|it| it.mode == LegMode::Run && (is_barred(it.start) || is_barred(it.end())))
    }

    fn clear_reach(&self, limit: f64) -> f64 {
        let is_clear = |from: f64, to: f64| self.validator.flies(&self.over([from, to]));
        if limit == 0.0 || is_clear(0.0, limit) {
            return limit;
        }
        let (mut clear, mut blocked) = (0.0_f64, limit);
        for _ in 0..HALVINGS {
            let middle = clear.midpoint(blocked);
            if is_clear(clear, middle) { clear = middle } else { blocked = middle }
        }
        clear
    }

    fn over(&self, [from, to]: [f64; 2]) -> Link {
        let (lattice, mut wide) = (self.scene.mesh.lattice(), self.link.clone());
        wide.start += lattice.nearest(self.along * from.midpoint(to));
        wide.half_width = lattice.nearest(self.along * ((to - from).abs() / 2.0));
        wide
    }
}

/// Two blocks may each widen a link along a border that they share. A link goes if the same move
/// starts wherever it does.
pub(crate) fn remove_repeats(links: &mut Vec<Link>) {
    let width = |link: &Link| std::cmp::Reverse(link.half_width.as_i64vec3().length_squared());
    links.par_sort_by_key(|link| (link.from, link.to, link.kind, width(link)));
    let mut kept: Vec<Link> = Vec::with_capacity(links.len());
    for link in links.drain(..) {
        let alike = kept.iter().rev().take_while(|wider| {
            (wider.from, wider.to, wider.kind) == (link.from, link.to, link.kind)
        });
        if !alike.into_iter().any(|wider| repeats(&link, wider)) {
            kept.push(link);
        }
    }
    *links = kept;
}

fn repeats(link: &Link, wider: &Link) -> bool {
    // A quarter of a cell. Both links were rounded to the lattice, so their ends never agree exactly.
    const ROUNDING_STEPS: f64 = 10.0;
    let half = wider.half_width.as_dvec3();
    let is_on_wider = |end: IVec3| {
        let offset = (end - wider.start).as_dvec3();
        offset.distance(half * segment::nearest_t(offset, half, -1.0)) <= ROUNDING_STEPS
    };
    let same_move = (link.combines, &link.via) == (wider.combines, &wider.via)
        && (link.end() - link.start - (wider.end() - wider.start)).as_dvec3().length()
            <= ROUNDING_STEPS;
    same_move
        && is_on_wider(link.start - link.half_width)
        && is_on_wider(link.start + link.half_width)
}
