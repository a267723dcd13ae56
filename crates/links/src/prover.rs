//! Turns a pair of places into a link that the judge passes, if there is one.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::Face;
use navbake_model::{Link, LinkKind};

use crate::draft::Draft;
use crate::flights::{Flight, Span};
use crate::footing::{Spot, level};
use crate::pairs::{Target, lip_reach, nearest_points};
use crate::scene::Standard;
use crate::section::Section;
use crate::sites::Site;
use crate::{Permit, Scene};

/// A flight over something needs about this many radii between its ends.
const ROOMY_RADII: f64 = 5.0;

/// How far a blocked flight is moved aside, in radii, to find the middle of an opening.
const SHIFT_RADII: [f64; 6] = [0.35, -0.35, 0.7, -0.7, 1.05, -1.05];

/// How far beyond the border a flight swings out before it turns, in radii.
const SWING_RADII: [f64; 3] = [4.5, 3.0, 7.0];

/// How far from the top's border a climb may start, in radii.
const CLIMB_RADII: [f64; 4] = [2.3, 2.7, 3.2, 3.75];

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The link would only be a shortcut.
    Quick,
    /// Nothing else nearby leads there.
    Thorough,
}

/// Where a link starts, leaves the ground, turns, lands and ends.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Course {
    start: Spot,
    take_off: DVec3,
    turn: Option<DVec3>,
    landing: DVec3,
    end: Spot,
}

impl Course {
    fn between(start: Spot, end: Spot) -> Self {
        Self { start, take_off: start.at, turn: None, landing: end.at, end }
    }

    fn span(&self) -> Span {
        let flat = |a: DVec3, b: DVec3| a.xz().distance(b.xz());
        let turn = self.turn.map(|turn| flat(self.take_off, turn));
        let distance = turn.unwrap_or(0.0) + flat(self.turn.unwrap_or(self.take_off), self.landing);
        Span { distance, rise: self.landing.y - self.take_off.y, turn }
    }
}

/// A move to be proven.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    pub kind: LinkKind,
    pub from: Site,
    pub to: Target,
    pub effort: Effort,
}

pub(crate) struct Prover<'a> {
    scene: &'a Scene<'a>,
    section: Section,
    /// Where the section's coordinates start, and the way that they run at first.
    section_line: (DVec3, DVec2),
    pub blocker: Option<Face>,
}

impl<'a> Prover<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        Self { scene, section: Section::default(), section_line: Default::default(), blocker: None }
    }

    /// A link within the agent's limits.
    pub fn prove(&mut self, attempt: &Attempt) -> Option<Link> {
        self.prove_to(&self.scene.limit, attempt)
    }

    /// The same move with room to spare if it can be made so, and whether it has that.
    pub fn ease(&mut self, attempt: &Attempt, link: Link) -> (Link, bool) {
        if self.scene.easy.judge.flies(&link, &mut self.blocker) {
            return (link, true);
        }
        let easy = self.prove_to(&self.scene.easy, &Attempt { effort: Effort::Quick, ..*attempt });
        easy.map_or((link, false), |easy| (easy, true))
    }

    fn prove_to(&mut self, standard: &Standard, attempt: &Attempt) -> Option<Link> {
        match attempt.kind {
            LinkKind::Climb => self.climb(standard, attempt),
            _ if attempt.to.is_bent => self.swing(standard, attempt),
            _ => self.fly_straight(standard, attempt),
        }
    }

    fn fly_straight(&mut self, standard: &Standard, attempt: &Attempt) -> Option<Link> {
        let (footing, radius) = (self.scene.footing, self.scene.agent.radius);
        let [from, to] = nearest_points(&attempt.from, &attempt.to.site);
        let heading = (to - from).xz().try_normalize()?;
        self.cut_section(attempt.kind, &[from, to]);
        if !self.might_fly(standard, attempt, [from, to], heading) {
            return None;
        }
        let (start, end) =
            (self.spot_near(&attempt.from, from)?, self.spot_near(&attempt.to.site, to)?);
        let stood_back = |before: f64, beyond: f64| {
            let back = |spot, heading, distance| {
                if distance > 0.0 { footing.walk(spot, heading, distance) } else { Some(spot) }
            };
            Some(Course::between(back(start, -heading, before)?, back(end, heading, beyond)?))
        };
        let mut fly =
            |course: Option<Course>, to_lips| self.fly(standard, attempt, course?, to_lips);
        let direct = Some(Course::between(start, end));
        let lacking = ROOMY_RADII * radius - from.xz().distance(to.xz());
        let link = match attempt.kind {
            // Any slower, and the round of the body rolls over the lip before it falls.
            LinkKind::Drop => {
                let carry = (2.0 * radius * (from.y - to.y).abs()).sqrt() + 1.5 * radius
                    - from.xz().distance(to.xz());
                fly(stood_back(0.0, carry), false)
                    .or_else(|| fly(direct.filter(|_| carry > 0.0), false))
            }
            _ if lacking > 0.0 => {
                let share = if to.y - from.y > radius {
                    1.0
                } else if from.y - to.y > radius {
                    0.0
                } else {
                    0.5
                };
                fly(stood_back(lacking * share, lacking * (1.0 - share)), false)
                    .or_else(|| fly(direct, false))
            }
            _ => fly(direct, false),
        };
        let link = link.or_else(|| fly(direct, true));
        if link.is_some() || attempt.effort == Effort::Quick {
            return link;
        }
        let backed = [[2.5, 0.0], [0.0, 2.5], [3.5, 3.5]];
        let link = backed
            .into_iter()
            .find_map(|[before, beyond]| fly(stood_back(before * radius, beyond * radius), false));
        link.or_else(|| self.shift_aside(standard, attempt, [start, end], heading))
    }

    /// Whether any flight gets through the section, given all the ground that the lips may have.
    fn might_fly(
        &mut self,
        standard: &Standard,
        attempt: &Attempt,
        [from, to]: [DVec3; 2],
        heading: DVec2,
    ) -> bool {
        let lips = [
            lip_reach(self.scene, &attempt.from, heading),
            lip_reach(self.scene, &attempt.to.site, -heading),
        ];
        let distance = from.xz().distance(to.xz());
        let (body, gravity) = (self.axis(), standard.ballistics.gravity);
        let mut passes = |[before, after]: [f64; 2]| {
            let span = Span {
                distance: (distance - before - after).max(0.0),
                rise: to.y - from.y,
                turn: None,
            };
            let is_open = |flight| {
                self.section.lets_through(DVec2::X * before, &flight, gravity, body).then_some(())
            };
            span.find_flight(attempt.kind, &standard.ballistics, is_open).is_some()
        };
        (attempt.kind != LinkKind::Drop && passes([0.0; 2]))
            || (attempt.kind == LinkKind::Drop && passes([lips[0], 0.0]))
            || (lips != [0.0; 2] && passes(lips))
    }

    fn shift_aside(
        &mut self,
        standard: &Standard,
        attempt: &Attempt,
        ends: [Spot; 2],
        heading: DVec2,
    ) -> Option<Link> {
        SHIFT_RADII.into_iter().find_map(|radii| {
            let shifted = |spot| {
                self.scene.footing.walk(
                    spot,
                    heading.perp() * radii.signum(),
                    radii.abs() * self.scene.agent.radius,
                )
            };
            let course = Course::between(shifted(ends[0])?, shifted(ends[1])?);
            self.fly(standard, attempt, course, false)
                .or_else(|| self.fly(standard, attempt, course, true))
        })
    }

    /// Out from one border, and back in over the other after the second impulse.
    fn swing(&mut self, standard: &Standard, attempt: &Attempt) -> Option<Link> {
        let (from, to) = (&attempt.from, &attempt.to.site);
        let (nearest, middles) = (nearest_points(from, to), [from.spot.at, to.spot.at]);
        // The nearest points hug whatever stands between the two.
        let tries_middles = attempt.effort == Effort::Thorough
            && from.spot.at.xz().distance(to.spot.at.xz()) > 4.0 * self.scene.agent.radius;
        self.swing_between(standard, attempt, nearest)
            .or_else(|| tries_middles.then(|| self.swing_between(standard, attempt, middles))?)
    }

    fn swing_between(
        &mut self,
        standard: &Standard,
        attempt: &Attempt,
        points: [DVec3; 2],
    ) -> Option<Link> {
        let (from, to) = (&attempt.from, &attempt.to.site);
        let swings = SWING_RADII.map(|radii| {
            let [a, b] =
                [from, to].map(|site| level(site.outward) * (radii * self.scene.agent.radius));
            (points[0] + a).midpoint(points[1] + b).with_y(points[0].y)
        });
        swings.into_iter().find_map(|turn| {
            let heading = (turn - points[0]).xz().try_normalize()?;
            self.cut_section(attempt.kind, &[points[0], turn, points[1]]);
            let mut course = Course::between(
                Spot { at: points[0], ..from.spot },
                Spot { at: points[1], ..to.spot },
            );
            course.turn = Some(turn);
            course.take_off += level(heading) * lip_reach(self.scene, from, heading);
            self.find_open_flight(standard, attempt.kind, &course, |_, _| Some(()))?;
            let (start, end) = (self.spot_near(from, points[0])?, self.spot_near(to, points[1])?);
            let course = Course { turn: Some(turn), ..Course::between(start, end) };
            self.fly(standard, attempt, course, false)
                .or_else(|| self.fly(standard, attempt, course, true))
        })
    }

    /// Straight up beside the wall, then level onto its top.
    fn climb(&mut self, standard: &Standard, attempt: &Attempt) -> Option<Link> {
        let (scene, top) = (self.scene, attempt.to.site);
        let end = self.spot_near(&top, nearest_points(&attempt.from, &top)[1])?;
        CLIMB_RADII.into_iter().find_map(|radii| {
            let foot = end.at + level(top.outward) * (radii * scene.agent.radius);
            let (heading, distance) = (foot - attempt.from.spot.at).xz().normalize_and_length();
            let start = scene.footing.walk(attempt.from.spot, heading, distance)?;
            let draft = Draft::new(scene, LinkKind::Climb, start)
                .climb_to(start.at.with_y(end.at.y), scene.rules.climb_speed);
            self.accept(standard, draft.climb_to(end.at, scene.rules.climb_speed).finish(end))
        })
    }

    /// A drop always runs to the lip. With `to_lips`, any flight does, and lands on one too.
    fn fly(
        &mut self,
        standard: &Standard,
        attempt: &Attempt,
        mut course: Course,
        to_lips: bool,
    ) -> Option<Link> {
        let direct = course;
        if to_lips || attempt.kind == LinkKind::Drop {
            course.take_off =
                self.lip(&attempt.from, course.start, course.turn.unwrap_or(course.end.at));
        }
        if to_lips {
            course.landing =
                self.lip(&attempt.to.site, course.end, course.turn.unwrap_or(course.start.at));
            if course == direct {
                return None;
            }
        }
        let (scene, kind) = (self.scene, attempt.kind);
        self.find_open_flight(standard, kind, &course, |prover, flight| {
            prover.accept(standard, draft(scene, kind, &course, flight))
        })
    }

    fn find_open_flight<T>(
        &mut self,
        standard: &Standard,
        kind: LinkKind,
        course: &Course,
        mut visit: impl FnMut(&mut Self, Flight) -> Option<T>,
    ) -> Option<T> {
        let ((origin, heading), body) = (self.section_line, self.axis());
        let take_off =
            DVec2::new(heading.dot((course.take_off - origin).xz()), course.take_off.y - origin.y);
        course.span().find_flight(kind, &standard.ballistics, |flight| {
            let is_open =
                self.section.lets_through(take_off, &flight, standard.ballistics.gravity, body);
            if is_open { visit(self, flight) } else { None }
        })
    }

    fn accept(&mut self, standard: &Standard, link: Link) -> Option<Link> {
        let is_allowed = !matches!(self.scene.permit(&link), Permit::Forbidden(_));
        (is_allowed && standard.judge.passes(&link, &mut self.blocker)).then_some(link)
    }

    fn lip(&self, site: &Site, spot: Spot, toward: DVec3) -> DVec3 {
        let (heading, distance) = (toward - spot.at).xz().normalize_and_length();
        let lip = self.scene.footing.lip(
            spot.at,
            heading,
            lip_reach(self.scene, site, heading).min(distance / 2.0),
        );
        if self.scene.is_off_limits(lip) { spot.at } else { lip }
    }

    fn spot_near(&self, site: &Site, point: DVec3) -> Option<Spot> {
        if point.distance(site.spot.at) < 0.01 {
            Some(site.spot)
        } else {
            self.scene.footing.spot_inside(site.spot.polygon, point)
        }
    }

    /// The heights above the feet between which nothing may ever touch the body's axis.
    fn axis(&self) -> [f64; 2] {
        [self.scene.agent.step_height + 0.01, self.scene.agent.height - 0.01]
    }

    fn cut_section(&mut self, kind: LinkKind, points: &[DVec3]) {
        let (origin, [bottom, top]) = (points[0], self.axis());
        let rise = points[points.len() - 1].y - origin.y;
        let heights = [
            rise.min(0.0) + bottom,
            self.scene.limit.ballistics.highest_rise(kind).unwrap_or(0.0) + top,
        ];
        self.section.clear();
        self.section_line = (origin, (points[1] - origin).xz().normalize_or_zero());
        points.windows(2).fold(0.0, |start, ends| {
            self.section.add(self.scene.collider, [ends[0], ends[1]], heights, start);
            start + ends[0].xz().distance(ends[1].xz())
        });
    }
}

fn draft(scene: &Scene, kind: LinkKind, course: &Course, flight: Flight) -> Link {
    let draft = Draft::new(scene, kind, course.start).run_to(course.take_off);
    let Some(second) = flight.second else {
        return draft.fly_to(course.landing, flight.first.seconds).finish(course.end);
    };
    let heading =
        (course.turn.unwrap_or(course.landing) - course.take_off).xz().normalize_or_zero();
    let impulse =
        course.take_off + level(heading) * flight.first.offset.x + DVec3::Y * flight.first.offset.y;
    draft
        .fly_to(impulse, flight.first.seconds)
        .fly_to(course.landing, second.seconds)
        .finish(course.end)
}
