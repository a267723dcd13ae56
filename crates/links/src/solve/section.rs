//! The level's section along a track, and the arcs that a body can fly through it.

use glam::{DVec2, DVec4, Vec4};
use navbake_collision::Face;
use navbake_geometry::Interval;
use navbake_model::Shape;
use smallvec::SmallVec;

use crate::scene::Scene;
use crate::track::{Track, clipped};

/// An arc is tested against the corners of a polygon around the body's round end. These are their
/// distances from the axis, in radii. An arc that passes over them all passes over the round.
const OUTLINE: [Vec4; 2] =
    [Vec4::new(-1.0, -0.8478, -0.5665, -0.1989), Vec4::new(0.1989, 0.5665, 0.8478, 1.0)];

/// Those corners lie this many radii from the round's centre.
const CORNER_RADII: f32 = 1.0196;

/// A face beside the track is cut at these fractions of the radius to each side.
const ASIDE_FRACTIONS: [f64; 4] = [0.4, 0.7, 0.9, 0.99];

/// Ground that the feet are on is no obstacle, although rounding may put it this much higher. Metres.
const RESTING_M: f64 = 0.004;

/// One end of an arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    pub feet: DVec2,
    /// On the ground, how high above its feet the body rests; none in the air.
    pub rest_m: Option<f64>,
    /// How far the ground goes on from there, toward the gap.
    pub margin_m: f64,
    /// How much of the body may brush the ground there, as it does when it rolls off a ledge.
    pub brush_m: f64,
}

impl End {
    pub fn aloft(feet: DVec2) -> Self {
        Self { feet, ..Self::default() }
    }
}

/// Where the track's plane, or one beside it, cuts a face.
#[derive(Clone, Copy, Debug)]
struct Cut {
    /// From the lower X.
    ends: [DVec2; 2],
    slope: f64,
    /// How far the body reaches from its axis in that plane, in metres.
    girth_m: f64,
    is_ground: bool,
}

impl Cut {
    fn new([p, q]: [DVec2; 2], girth_m: f64, is_ground: bool) -> Self {
        // An upright cut leans by a hair, so that it needs no case of its own.
        let q = q.with_x(q.x.max(p.x + 1e-7));
        Self { ends: [p, q], slope: (q.y - p.y) / (q.x - p.x), girth_m, is_ground }
    }

    #[inline(always)]
    fn at(&self, x_m: f64) -> DVec2 {
        let [p, q] = self.ends;
        let x_m = x_m.max(p.x).min(q.x);
        DVec2::new(x_m, p.y + self.slope * (x_m - p.x))
    }

    /// Its least X and Y, and minus its greatest.
    fn bounds(&self) -> Vec4 {
        let [p, q] = self.ends.map(|end| end.as_vec2());
        Vec4::new(p.x, p.y.min(q.y), -q.x, -p.y.max(q.y))
    }
}

pub(crate) struct Section {
    cuts: Vec<Cut>,
    /// Of each cut, so that most are passed over in one comparison.
    bounds: Vec<Vec4>,
    span: Interval,
    radius_m: f64,
    height_m: f64,
    is_round: bool,
    /// How much larger than the agent's the body is, away from the ground.
    room_m: f64,
    /// Within this of an end on the ground, the body rests as it does at that end.
    near_m: f64,
}

impl Section {
    /// `within` holds the ranges of X and Y that the feet may have.
    pub fn new(scene: &Scene, track: &Track, within: [Interval; 2], room_m: f64) -> Self {
        let agent = scene.agent;
        let (girth_m, mut cuts) = (agent.radius + room_m, Vec::with_capacity(64));
        let most_m = agent.radius + scene.easy.room_m;
        let span = Interval::new(within[0].low - most_m, within[0].high + most_m);
        let heights =
            Interval::new(within[1].low, within[1].high + agent.height + scene.easy.room_m);
        track.for_each_cut(scene.collider, [span, heights], |face, ends| {
            cuts.push(Cut::new(ends, girth_m, scene.footing.is_walkable(face)));
        });
        Self {
            bounds: cuts.iter().map(Cut::bounds).collect(),
            cuts,
            span,
            radius_m: agent.radius,
            height_m: agent.height,
            is_round: agent.body_shape() == Shape::Capsule,
            room_m,
            near_m: agent.radius + agent.step_height,
        }
    }

    /// Makes the body so many metres larger than the agent's, away from the ground.
    pub fn make_room(&mut self, room_m: f64) {
        self.room_m = room_m;
        self.cuts.iter_mut().for_each(|cut| cut.girth_m = self.radius_m + room_m);
    }

    /// Adds the parts of a face that only the sides of the body can touch.
    pub fn learn(&mut self, track: &Track, face: &Face) {
        let reach_m = self.radius_m + self.room_m;
        for (line, span) in track.legs(self.span) {
            let span = Interval::new(span.low - reach_m, span.high + reach_m);
            let [a, b, c] = face.0.map(|corner| line.coordinates(corner).z);
            let (least_m, most_m) = (a.min(b).min(c), a.max(b).max(c));
            let asides = ASIDE_FRACTIONS.into_iter().flat_map(|it| [-it, it]).chain([0.0]);
            for aside_m in asides.map(|it| (it * reach_m).min(most_m - 1e-4).max(least_m + 1e-4)) {
                let ends = line.shifted(aside_m).cut(face).and_then(|cut| clipped(cut, span));
                let spare_m2 = reach_m * reach_m - aside_m * aside_m;
                let cut = ends.filter(|_| spare_m2 > 0.0);
                self.cuts.extend(cut.map(|ends| Cut::new(ends, spare_m2.sqrt(), false)));
            }
        }
        self.bounds.extend(self.cuts[self.bounds.len()..].iter().map(Cut::bounds));
    }

    /// The cuts that touch a box, and some that come within a millimetre of it.
    #[inline(always)]
    fn within(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = &Cut> {
        let limits = DVec4::new(high.x, high.y, -low.x, -low.y).as_vec4() + 1e-3;
        let touches = move |(_, bounds): &(&Cut, &Vec4)| bounds.cmple(limits).all();
        self.cuts.iter().zip(&self.bounds).filter(touches).map(|(cut, _)| cut)
    }

    /// The cuts that the body might touch while its feet are within a box.
    #[inline(always)]
    fn around(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = &Cut> {
        let room = DVec2::new(self.radius_m + self.room_m, self.room_m);
        self.within(low - room, high + room + DVec2::Y * self.height_m)
    }

    /// The highest ground within `reach_m` above or below a place.
    pub fn ground(&self, near: DVec2, reach_m: f64) -> Option<DVec2> {
        let under =
            |cut: &&Cut| cut.is_ground && cut.ends[0].x <= near.x && near.x <= cut.ends[1].x;
        let heights = self
            .within(near - DVec2::Y * reach_m, near + DVec2::Y * reach_m)
            .filter(under)
            .map(|cut| cut.at(near.x).y);
        heights.filter(|y| (y - near.y).abs() <= reach_m).reduce(f64::max).map(|y| near.with_y(y))
    }

    /// The last ground on a walk from a place toward `goal_m`, over steps and cracks of these sizes.
    pub fn ledge(&self, from: DVec2, goal_m: f64, [step_m, crack_m]: [f64; 2]) -> DVec2 {
        let (way, mut ledge) = ((goal_m - from.x).signum(), from);
        loop {
            let goes_on = |cut: &&Cut| {
                let entry = cut.at(ledge.x) - ledge;
                cut.is_ground && entry.x * way <= crack_m && entry.y.abs() <= step_m
            };
            let near = DVec2::new(crack_m, step_m);
            let ends =
                self.within(ledge - near, ledge + near).filter(goes_on).map(|cut| cut.at(goal_m));
            let onward = ends.filter(|end| (end.x - ledge.x) * way > 1e-6);
            let order = |end: &DVec2| (end.x * way, end.y);
            match onward.reduce(|a, b| if order(&b) > order(&a) { b } else { a }) {
                Some(end) => ledge = end,
                None => return ledge,
            }
        }
    }

    /// How high above its feet a body rests at a place. None if that is over `most_m`.
    pub fn rest_m(&self, feet: DVec2, most_m: f64) -> Option<f64> {
        let touched = self
            .closed(feet.x, Interval::new(feet.y, feet.y), -self.room_m)
            .filter(|it| it.low < feet.y - RESTING_M);
        Some(touched.fold(0.0, |rest_m, it| f64::max(rest_m, it.high - feet.y)))
            .filter(|&it| it <= most_m)
    }

    /// Whether the body is clear of the level with its feet at a place.
    pub fn is_free(&self, feet: DVec2) -> bool {
        self.closed(feet.x, Interval::new(feet.y, feet.y), 0.0)
            .all(|closed| !closed.contains(feet.y))
    }

    /// The parts of a range of heights that the feet may have at some X, from the bottom up.
    pub fn windows(&self, x_m: f64, heights: Interval) -> Vec<Interval> {
        heights.without(self.closed(x_m, heights, 0.0).collect()).collect()
    }

    /// For each cut that matters within a range of heights, those at which feet at some X would have the body touch it.
    fn closed(&self, x_m: f64, heights: Interval, fatter_m: f64) -> impl Iterator<Item = Interval> {
        self.around(DVec2::new(x_m, heights.low), DVec2::new(x_m, heights.high)).filter_map(
            move |cut| {
                let girth_m = cut.girth_m + fatter_m;
                let uphill = if self.is_round {
                    cut.slope / (1.0 + cut.slope * cut.slope).sqrt()
                } else {
                    cut.slope.signum()
                };
                let [top, bottom] = [uphill, -uphill].map(|way| cut.at(x_m + girth_m * way));
                let bulge = |point: DVec2| {
                    let spare_m2 = girth_m * girth_m - (point.x - x_m).powi(2);
                    if self.is_round {
                        spare_m2.max(0.0).sqrt() - self.radius_m
                    } else {
                        self.room_m + fatter_m
                    }
                };
                ((top.x - x_m).abs() <= girth_m + 1e-9).then(|| {
                    Interval::new(bottom.y - self.height_m - bulge(bottom), top.y + bulge(top))
                })
            },
        )
    }

    /// The lowest range of arcs between two ends that stay clear, among some. An arc is given by its
    /// bulge: a fraction `u` of the way along, it is `bulge * u * (1 - u)` metres above the chord.
    pub fn clear_bulges(&self, from: End, to: End, mut bulges: Interval) -> Option<Interval> {
        let (chord, mut inner, mut near) =
            (to.feet - from.feet, Vec::new(), SmallVec::<[&Cut; 32]>::new());
        let slope = chord.y / chord.x;
        let apex_m = (chord.y + bulges.high).powi(2) / (4.0 * bulges.high);
        let rise_m = if bulges.high > chord.y.abs() { apex_m } else { chord.y.max(0.0) };
        let highest_m = from.feet.y + rise_m + from.rest_m.unwrap_or(0.0);
        for cut in self.around(from.feet.min(to.feet), to.feet.with_y(highest_m)) {
            let [p, q] = [cut.at(from.feet.x), cut.at(to.feet.x)];
            let above_chord =
                |point: DVec2| point.y - from.feet.y - slope * (point.x - from.feet.x);
            // A level chord along the ground clears it, whatever room is asked for.
            let reach_m = self.room_m + slope.abs() * cut.girth_m;
            if above_chord(p).max(above_chord(q)) + reach_m < RESTING_M {
                continue;
            }
            if self.bars_all(cut, from, to, bulges) {
                return None;
            }
            near.push(cut);
        }
        for cut in near {
            let closed = self.closed_bulges(cut, from, to);
            match (closed.low < bulges.low, closed.high > bulges.high) {
                (true, true) => return None,
                (true, false) => bulges.low = bulges.low.max(closed.high),
                (false, true) => bulges.high = bulges.high.min(closed.low),
                (false, false) => inner.push(closed),
            }
        }
        bulges.without(inner).next()
    }

    /// Whether the body's axis passes through a cut in every one of some arcs. It is a far cheaper test
    /// than that of the whole body, and it settles most of the arcs that fail.
    #[inline(always)]
    fn bars_all(&self, cut: &Cut, from: End, to: End, bulges: Interval) -> bool {
        let (chord, sole_m) = (to.feet - from.feet, self.near_m - self.radius_m);
        let ends = [cut.at(from.feet.x), cut.at(to.feet.x)].map(|end| end - from.feet);
        let height = |end: DVec2, bulge: f64| {
            let u = end.x / chord.x;
            end.y - (chord.y + bulge * (1.0 - u)) * u
        };
        let is_above = |end: DVec2| height(end, bulges.high) > sole_m.max(self.radius_m);
        let is_below = |end: DVec2| height(end, bulges.low) < self.height_m;
        ends[0].x <= chord.x
            && ends[1].x >= 0.0
            && (is_above(ends[0]) | is_above(ends[1]))
            && (is_below(ends[0]) | is_below(ends[1]))
    }

    /// The arcs that touch a cut: those that neither pass over all of it nor under all of it.
    #[inline(always)]
    fn closed_bulges(&self, cut: &Cut, from: End, to: End) -> Interval {
        let [first, last] = [cut.at(from.feet.x), cut.at(to.feet.x)];
        let mut closed = self.closed_by(first, cut.girth_m, from, to);
        if last != first {
            closed = closed.union(self.closed_by(last, cut.girth_m, from, to));
        }
        // A long ceiling is touched between its ends, where an arc runs parallel to it.
        let headrooms = [first.y - from.feet.y, last.y - to.feet.y].map(|it| it - self.height_m);
        if last.x - first.x > cut.girth_m && headrooms[0].min(headrooms[1]) > 0.0 {
            let [near, far] = headrooms.map(f64::sqrt);
            let tightest = cut.at(from.feet.x + (to.feet.x - from.feet.x) * near / (near + far));
            closed = closed.union(self.closed_by(tightest, cut.girth_m, from, to));
        }
        closed
    }

    /// The arcs that touch one point of a cut.
    #[inline(always)]
    fn closed_by(&self, point: DVec2, girth_m: f64, from: End, to: End) -> Interval {
        let (chord, point) = ((to.feet - from.feet).as_vec2(), (point - from.feet).as_vec2());
        let [girth, room] = [girth_m as f32, self.room_m as f32];
        let headroom = (self.height_m + from.rest_m.unwrap_or(0.0)) as f32;
        let (mut over, mut under) = (Vec4::NEG_INFINITY, Vec4::INFINITY);
        for outline in OUTLINE {
            // A corner beyond an end counts at that end, or a steep arc could slip between two.
            let x = (point.x + outline * girth)
                .clamp(Vec4::splat(1e-3 * chord.x), Vec4::splat(0.999 * chord.x));
            let aside = (x - point.x).abs();
            let aloft = self.round(aside, CORNER_RADII * girth, room);
            // Near the ground the body needs no room, and it may touch down early over its landing.
            let mut top = point.y + aloft;
            let grounded = point.y + self.round(aside, girth - room, 0.0);
            for (end, x, y, from_x) in [
                (from, x, grounded, f32::MIN),
                (to, x - chord.x, grounded - chord.y, -to.margin_m as f32),
            ] {
                let Some(rest_m) = end.rest_m else { continue };
                let is_near =
                    (x * x + y * y).cmplt(Vec4::splat((self.near_m * self.near_m) as f32));
                let sunk = Vec4::select(
                    x.cmpge(Vec4::splat(from_x)),
                    Vec4::splat(rest_m.max(end.brush_m) as f32),
                    Vec4::ZERO,
                );
                top = Vec4::select(is_near, top.min(grounded - sunk - RESTING_M as f32), top);
            }
            let (u, bottom) = (x / chord.x, point.y - aloft - headroom);
            let (weight, touches) =
                ((u * (1.0 - u)).recip(), aside.cmple(Vec4::splat(1.0001 * girth)));
            over = over.max(Vec4::select(touches, (top - u * chord.y) * weight, over));
            under = under.min(Vec4::select(touches, (bottom - u * chord.y) * weight, under));
        }
        Interval::new(under.min_element().into(), over.max_element().into())
    }

    /// How far above a point the feet must be to clear it, at some distances from it.
    #[inline(always)]
    fn round(&self, aside: Vec4, girth: f32, room: f32) -> Vec4 {
        match self.is_round {
            true => (girth * girth - aside * aside).max(Vec4::ZERO).sqrt() - self.radius_m as f32,
            false => Vec4::select(
                aside.cmple(Vec4::splat(1.0001 * girth)),
                Vec4::splat(room),
                Vec4::splat(-self.radius_m as f32),
            ),
        }
    }
}
