//! The guide of every search: the least that the rest of a route can cost.
//!
//! It is the greater of two bounds. `straight` is the line to the goal. `landmarks` know the ways round walls
//! and over links on a large map, from lengths that `flood` measures once. Blockers, doors and prices only make
//! ways dearer, so they leave both bounds true. Other maps and added links may make a way cheaper, and
//! `shortcuts` corrects the landmarks for those that do.

mod flood;
mod landmarks;
mod shortcuts;
mod straight;

use std::cell::Cell;
use std::hint::select_unpredictable;

use glam::{DVec2, DVec3};
use navbake_geometry::flat;

pub(crate) use self::landmarks::Landmarks;
pub(super) use self::shortcuts::Shortcuts;
use self::shortcuts::Target;
pub(super) use self::straight::{NEARLY, StraightBound};
use super::funnel::{Bends, Funnel};
use crate::priced::PricedWorld;
use crate::search::Score;
use crate::world::{CellPoint, Part, PartId, Portal, World};

/// Both bounds fall a few percent short, and a search would try every route that is within so much of the best.
/// So unless it must be exact, it counts what is left as this much longer. In a town, none takes three times the
/// effort; 0.15 saves a further quarter, and more than doubles what routes lose.
const HASTE: f64 = 0.03;

/// In a world with fewer cells, any search is short, and haste would only cost accuracy.
const HASTY_CELLS: usize = 500;

/// This close to the goal, it has no haste. That keeps short routes exact. In a town, 0 and 80 change
/// the mean route by under 0.1%.
const CAREFUL_M: f64 = 20.0;

pub(super) struct Guide<'a> {
    pub straight: StraightBound,
    chart: Option<Chart<'a>>,
    /// The fraction of the cost that is left by which a route is put off.
    haste: f64,
}

/// What one map's landmarks say of the way to a goal.
struct Chart<'a> {
    world: &'a World,
    id: PartId,
    part: &'a Part,
    landmarks: &'a Landmarks,
    /// The goal, and the places from which a shortcut leads toward it.
    targets: &'a [Target],
    /// The least that the navigator pays for one of the landmarks' metres.
    rate: f64,
    /// The last vertex that was looked up, and the least length from it.
    last_bound: Cell<(u32, f64)>,
}

impl<'a> Guide<'a> {
    pub fn new(
        ground: PricedWorld<'a>,
        ends @ [_, goal]: [CellPoint; 2],
        shortcuts: &'a mut Shortcuts,
    ) -> Self {
        let straight = StraightBound::new(ground, goal.position);
        let is_hasty = !ground.rules.is_exact && ground.world.cell_count() >= HASTY_CELLS;
        let haste = if is_hasty { HASTE } else { 0.0 };
        Self { straight, chart: Chart::new(ground, ends, shortcuts), haste }
    }

    /// Whether it knows the way round walls.
    pub fn has_landmarks(&self) -> bool {
        self.chart.is_some()
    }

    /// Asks for what it will need to score a portal of a cell.
    #[inline(always)]
    pub fn prefetch(&self, cell: u32, portal: &Portal) {
        if let Some(chart) = self.chart.as_ref().filter(|it| it.covers(cell)) {
            portal.vertices.iter().flatten().for_each(|&vertex| chart.landmarks.prefetch(vertex));
        }
    }

    /// The score of a route that has `paid` for all but the metres in its funnel, which cost `rate` each and
    /// lead through a portal of `cell`.
    #[inline(always)]
    pub fn score_through(
        &self,
        bends: &Bends,
        (funnel, paid): (Funnel, f64),
        rate: f64,
        (cell, portal): (u32, &Portal),
    ) -> Score {
        let Some(chart) = self.chart.as_ref().filter(|it| it.covers(cell)) else {
            let through_m = bends.length_through(funnel, self.straight.goal);
            let least =
                self.straight.after_portal(rate, through_m, || bends.length_to_portal(funnel));
            return Score::new(
                paid + least,
                self.penalty(least - rate * bends.length_to_nearer_end(funnel)),
            );
        };
        let [left_m, right_m] = chart.rests_m(cell, portal);
        let rests = DVec2::new(
            self.after(portal.left, chart.rate * left_m),
            self.after(portal.right, chart.rate * right_m),
        );
        let (apex_m, lengths_m) = bends.lengths_from_apex(funnel);
        let widths2 = DVec2::new(rate * rate, chart.rate * chart.rate)
            * flat::offset(portal.left, portal.right).length_squared();
        let least = least_across([lengths_m * rate, rests], widths2);
        Score::new(paid + rate * apex_m + least, self.penalty(rests.min_element()))
    }

    /// The score of a route that has paid so much to get to a point.
    pub fn score_at(&self, at: CellPoint, paid: f64) -> Score {
        let chart = self.chart.as_ref().filter(|it| it.covers(at.cell));
        let least = self.after(at.position, chart.map_or(0.0, |it| it.rate * it.rest_m(at)));
        Score::new(paid + least, self.penalty(least))
    }

    #[inline(always)]
    fn penalty(&self, rest: f64) -> f64 {
        self.haste * greater(rest - CAREFUL_M * self.straight.rate, 0.0)
    }

    /// The least cost of all after a point, given what the landmarks say of that.
    #[inline(always)]
    fn after(&self, position: DVec3, charted: f64) -> f64 {
        greater(self.straight.after(flat::distance(position, self.straight.goal)), charted)
    }
}

impl<'a> Chart<'a> {
    /// That of the goal's map, or else of the start's. None if the navigator has landmarks for neither.
    fn new(
        ground: PricedWorld<'a>,
        [start, goal]: [CellPoint; 2],
        shortcuts: &'a mut Shortcuts,
    ) -> Option<Self> {
        let PricedWorld { world, rules } = ground;
        let with_landmarks = |end: CellPoint| {
            let id = world.polygon_under(end.cell).0;
            Some((id, rules.landmarks(&world.part(id).map)?))
        };
        let (id, landmarks) = with_landmarks(goal).or_else(|| with_landmarks(start))?;
        let rate = Some(rules.least_price_factor * world.least_factor()).filter(|&it| it > 0.0)?;
        let targets = shortcuts.targets(ground, (id, landmarks), goal)?;
        let last_bound = Cell::new((u32::MAX, 0.0));
        Some(Self { world, id, part: world.part(id), landmarks, targets, rate, last_bound })
    }

    #[inline(always)]
    fn covers(&self, cell: u32) -> bool {
        self.world.polygon_under(cell).0 == self.id
    }

    #[inline(always)]
    fn bound_m(&self, vertex: u32) -> f64 {
        let by = |it: &Target| self.landmarks.bound_m(vertex, &it.span) + it.tail_m;
        match self.targets {
            [goal] => by(goal),
            all => all.iter().map(by).fold(f64::MAX, f64::min),
        }
    }

    /// The least length from a point.
    fn rest_m(&self, CellPoint { cell, position }: CellPoint) -> f64 {
        let (mesh, local) = (self.part.map.mesh(), self.part.pose.local(position));
        let by_corner =
            |&vertex: &u32| self.bound_m(vertex) - mesh.position(vertex).distance(local);
        mesh.ring(self.world.polygon_under(cell).1).iter().map(by_corner).fold(0.0, f64::max)
    }

    /// The least lengths from the left and the right end of a cell's portal.
    #[inline(always)]
    fn rests_m(&self, cell: u32, portal: &Portal) -> [f64; 2] {
        let Some([left, right]) = portal.vertices else {
            return portal.ends().map(|position| self.rest_m(CellPoint { cell, position }));
        };
        // A cell's portals go round, so that each begins where the last one ended.
        let (last, last_m) = self.last_bound.get();
        let right_m = if last == right { last_m } else { self.bound_m(right) };
        let left_m = self.bound_m(left);
        self.last_bound.set((left, left_m));
        [left_m, right_m]
    }
}

/// About the least sum of two costs at any point of a portal, given each at both ends. Each is taken to grow with
/// the distance from a point, and `widths2` are the squares of what each would grow by along the whole portal. That
/// gives both in the middle, and the least is that of the parabola through the three sums.
#[inline(always)]
fn least_across([before, after]: [DVec2; 2], widths2: DVec2) -> f64 {
    let middles2 =
        DVec2::new(before.length_squared(), after.length_squared()) / 2.0 - widths2 / 4.0;
    let middle = greater(middles2.x, 0.0).sqrt() + greater(middles2.y, 0.0).sqrt();
    let DVec2 { x: left, y: right } = before + after;
    let (sag, tilt) = ((left + right) / 2.0 - middle, (left - right).abs());
    let inner = middle - tilt * tilt / (16.0 * sag);
    select_unpredictable(tilt < 4.0 * sag, inner, (left + right) / 2.0 - tilt / 2.0)
}

/// Unlike `max`, it is one instruction.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
