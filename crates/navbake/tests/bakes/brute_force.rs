//! Random courses of slats, steps, lintels and ramps, beside a brute-force answer on what is joined.
//!
//! A course is the same all across its width, so the answer is worked out in its cross-section: a
//! body is moved along it 2 mm at a time. That is done for a slightly worse and a slightly better
//! body. Where they agree, the mesh must too.

use navbake_fixtures::shapes::{Faces, Placing, block, profile, sheet};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::{island_at, walk_mesh};

const STRIDE_M: f64 = 0.002;
const LANDING_M: f64 = 3.0;
const ACROSS: [f64; 2] = [-1.5, 1.5];

#[derive(Clone, Copy, Debug)]
enum Feature {
    Slats { width: f64, crack: f64, rise: f64, pit: Option<f64> },
    Step { rise: f64 },
    Sill { width: f64, rise: f64 },
    Ramp { rise: f64, degrees: f64 },
    Ridge { rise: f64, degrees: f64 },
}

/// From where a feature begins.
#[derive(Clone, Copy, Debug)]
struct Lintel {
    offset: f64,
    width: f64,
    /// Beyond the body's height.
    spare: f64,
}

#[derive(Clone, Copy, Debug)]
struct Body {
    radius: f64,
    height: f64,
    step: f64,
    degrees: f64,
    gap: f64,
    is_round: bool,
}

#[derive(Default)]
struct Course {
    faces: Faces,
    /// The top of the ground, as lines from west to east.
    lines: Vec<[[f64; 2]; 2]>,
    /// West, east and underside.
    roofs: Vec<[f64; 3]>,
    landings: Vec<[f64; 2]>,
    end: [f64; 2],
}

impl Course {
    fn new(parts: &[(Feature, Option<Lintel>)], body: &Body) -> Self {
        let mut course = Self::default();
        course.landing();
        for &(feature, lintel) in parts {
            let [x, y] = course.end;
            course.feature(feature);
            if let Some(Lintel { offset, width, spare }) = lintel {
                let [west, east, underside] =
                    [x + offset, x + offset + width, y + body.height + spare];
                course.faces.extend(block([west, east], [underside, y + 9.0], [-2.0, 2.0]));
                course.roofs.push([west, east, underside]);
            }
            course.landing();
        }
        course
    }

    fn line(&mut self, run: f64, rise: f64) {
        let line = [self.end, [self.end[0] + run, self.end[1] + rise]];
        self.faces.extend(profile(&line, ACROSS));
        self.lines.push(line);
        self.end = line[1];
    }

    fn landing(&mut self) {
        self.landings.push([self.end[0] + LANDING_M / 2.0, self.end[1]]);
        self.line(LANDING_M, 0.0);
    }

    fn feature(&mut self, feature: Feature) {
        let run = |rise: f64, degrees: f64| rise.abs() / degrees.to_radians().tan();
        match feature {
            Feature::Slats { width, crack, rise, pit } => self.slats(width, crack, rise, pit),
            Feature::Step { rise } => self.line(0.0, rise),
            Feature::Sill { width, rise } => {
                self.line(0.0, rise);
                self.line(width, 0.0);
                self.line(0.0, -rise);
            }
            Feature::Ramp { rise, degrees } => self.line(run(rise, degrees), rise),
            Feature::Ridge { rise, degrees } => {
                self.line(run(rise, degrees), rise);
                self.line(run(rise, degrees), -rise);
            }
        }
    }

    /// `rise` is for a metre, so that rising slats are an open stair.
    fn slats(&mut self, width: f64, crack: f64, rise: f64, pit: Option<f64>) {
        let [west, floor] = self.end;
        for _ in 0..5 {
            let [x, y] = [self.end[0] + crack, self.end[1] + rise * (width + crack)];
            self.faces.extend(block([x, x + width], [y - 0.03, y], ACROSS));
            self.end = [x + width, y];
            self.lines.push([[x, y], self.end]);
        }
        self.faces.extend(
            pit.into_iter().flat_map(|depth| sheet([west, self.end[0]], floor - depth, ACROSS)),
        );
    }

    /// The height and the slope in degrees, unless there is a crack.
    fn ground(&self, x: f64) -> Option<(f64, f64)> {
        let &[[ax, ay], [bx, by]] = self.lines.iter().find(|[a, b]| (a[0]..b[0]).contains(&x))?;
        let gradient = (by - ay) / (bx - ax);
        Some((ay + gradient * (x - ax), gradient.abs().atan().to_degrees()))
    }

    /// Whether the body gets from one X to another. It rests on what is under it: on slopes too, if
    /// it `rides_slopes`, and otherwise its feet are in those.
    fn lets_through(&self, body: &Body, [from, to]: [f64; 2], rides_slopes: bool) -> bool {
        let places = (0..((to - from) / STRIDE_M) as u32).map(|k| from + f64::from(k) * STRIDE_M);
        let ground: Vec<_> = places.map(|x| (x, self.ground(x))).collect();
        let is_footing =
            |&k: &usize| ground[k].1.is_some_and(|(_, degrees)| degrees <= body.degrees);
        let footings: Vec<usize> = (0..ground.len()).filter(is_footing).collect();
        let has_footing = footings.array_windows().all(|&[a, b]| {
            let heights = ground[a..=b].iter().filter_map(|it| Some(it.1?.0));
            let span = heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min);
            let open = ground[a..=b].iter().filter(|it| it.1.is_none()).count();
            span <= body.step && open as f64 * STRIDE_M <= body.gap
        });
        let rests_on = |degrees: f64| rides_slopes || degrees == 0.0;
        let has_headroom = |k: usize| {
            let (x, reach) = (ground[k].0, (body.radius / STRIDE_M) as usize);
            let near = &ground[k.saturating_sub(reach)..(k + reach).min(ground.len())];
            let feet = near.iter().filter_map(|&(there, under)| {
                let (y, degrees) = under?;
                (there == x || rests_on(degrees)).then(|| y - body.rounding(there - x))
            });
            let head = feet.fold(f64::MIN, f64::max) + body.height;
            self.roofs.iter().all(|&[west, east, underside]| {
                let aside = x - x.clamp(west, east);
                aside.abs() >= body.radius || head - body.rounding(aside) <= underside
            })
        };
        has_footing && footings.into_iter().all(has_headroom)
    }
}

impl Body {
    /// How far each end of the body curves away, so far from its axis.
    fn rounding(&self, aside: f64) -> f64 {
        let bulge = (self.radius.powi(2) - aside.powi(2)).max(0.0).sqrt();
        if self.is_round { self.radius - bulge } else { 0.0 }
    }

    fn better(&self) -> Self {
        let Self { radius, height, step, degrees, gap, is_round } = *self;
        Self {
            radius: radius - 0.03,
            height: height - 0.03,
            step: step + 0.02,
            degrees: degrees + 1.0,
            gap: gap + 0.01,
            is_round,
        }
    }

    /// The mesh may take a round end for a flat one, and measures from nodes up to a cell away.
    fn worse(&self) -> Self {
        let Self { radius, height, step, degrees, gap, .. } = *self;
        Self {
            radius: radius + 0.2,
            height: height + 0.03,
            step: step - 0.02,
            degrees: degrees - 1.0,
            gap: gap - 0.01,
            is_round: false,
        }
    }

    fn keys(&self) -> String {
        let Self { radius, height, step, degrees, gap, is_round } = self;
        let shape = if *is_round { "capsule" } else { "cylinder" };
        format!(
            "radius = {radius}\nheight = {height}\nstep_height = {step}\nmax_slope = {degrees}\nmax_gap = {gap}\nshape = '{shape}'"
        )
    }
}

fn feature() -> impl Strategy<Value = Feature> {
    let slats =
        (0.04..0.4, 0.005..0.35, prop_oneof![Just(0.0), 0.0..0.35], prop::option::of(0.7..3.0));
    prop_oneof![
        slats.prop_map(|(width, crack, rise, pit)| Feature::Slats { width, crack, rise, pit }),
        (-0.6..0.6).prop_map(|rise| Feature::Step { rise }),
        (0.02..0.6, 0.05..0.6).prop_map(|(width, rise)| Feature::Sill { width, rise }),
        (-1.0..1.0, 20.0..80.0).prop_map(|(rise, degrees)| Feature::Ramp { rise, degrees }),
        (0.1..0.6, 20.0..80.0).prop_map(|(rise, degrees)| Feature::Ridge { rise, degrees }),
    ]
}

fn lintel() -> impl Strategy<Value = Lintel> {
    (-0.5..0.3, 0.02..0.4, -0.1..0.6).prop_map(|(offset, width, spare)| Lintel {
        offset,
        width,
        spare,
    })
}

fn body() -> impl Strategy<Value = Body> {
    (0.25..0.5, 1.2..2.0, 0.2..0.5, 35.0..60.0, 0.03..0.3, any::<bool>()).prop_map(
        |(radius, height, step, degrees, gap, is_round)| Body {
            radius,
            height,
            step,
            degrees,
            gap,
            is_round,
        },
    )
}

#[test]
fn the_mesh_joins_what_a_body_gets_through_and_nothing_else() {
    let parts = prop::collection::vec((feature(), prop::option::weighted(0.4, lintel())), 1..5);
    let placing = (prop_oneof![Just(0.0), 0.0..360.0], prop::array::uniform3(-30.0..30.0))
        .prop_map(|(degrees, offset)| Placing { degrees, offset });
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let judged = std::cell::Cell::new([0; 2]);
    let outcome =
        TestRunner::new(config).run(&(parts, body(), placing), |(parts, body, placing)| {
            let course = Course::new(&parts, &body);
            let nav = walk_mesh(&course.faces, &body.keys(), placing);
            for (&[a, b], part) in course.landings.array_windows().zip(&parts) {
                let [from, to] = [a, b].map(|[x, y]| island_at(&nav, placing.point([x, y, 0.0])));
                let must = course.lets_through(&body.worse(), [a[0], b[0]], true);
                let may = course.lets_through(&body.better(), [a[0], b[0]], false);
                prop_assert!(from.is_some() && to.is_some(), "no landing by {part:?}");
                prop_assert!(
                    if from == to { may } else { !must },
                    "joined is {} at {part:?}",
                    from == to
                );
                judged.update(|[open, shut]| [open + u32::from(must), shut + u32::from(!may)]);
            }
            Ok(())
        });
    outcome.unwrap();
    assert!(judged.get().iter().all(|&count| count > 150), "{judged:?}");
}
