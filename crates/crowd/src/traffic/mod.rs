//! Who is where at the start of a step, and how each may move. All is in bake space.
//!
//! Bodies do not collide with each other. Avoidance and braking keep them apart, and an overlap is their failure. One that
//! is on a link cannot swerve, so it has the right of way, and a take-off serves one at a time.

mod grid;
mod ranks;

use std::cmp::Ordering;

use glam::DVec3;
use navbake_geometry::flat;

use self::grid::Grid;
use self::ranks::Ranks;
use crate::steering::{Avoidance, Mover};

/// Bodies look this many seconds ahead. At 0.25, a crowd in a door has 65 overlaps, and not 8. At 1, a
/// crowd that is shut out has a quarter more.
const HORIZON_S: f64 = 0.5;

/// Two keep this many times the sum of their radii between their middles, which is more than they must,
/// since they cannot swerve at once. At 1, a crowd in a door has 28 overlaps, and not 8.
const BERTH: f64 = 1.1;

/// In a jam, one presses this near to those of lower rank, and backs this far from those of higher.
const PRESSING: f64 = 0.975;
const YIELDING: f64 = 1.3;

/// Nobody steps nearer to another than this many times the sum of their radii. At 0.8, a crowd in a
/// door has 156 overlaps, and not 8.
const TOUCHING: f64 = 0.9;

/// One that has stopped beside another is within this many times the sum of their radii, even if it is yielding.
const BESIDE: f64 = 1.55;

/// Within this many times that sum, the gap between two has no room for a third.
const BEHIND: f64 = 1.9;

/// Another is ahead of a body if it is within the angle of this cosine from its heading, about 45 degrees.
const AHEAD_COSINE: f64 = 0.7;

/// A body heeds this many others, the nearest. Six can touch it at once. With 4, a crowd in a door has
/// 33 overlaps, and not 8. With 16, it has no fewer.
const MOST_HEEDED: usize = 8;

/// A take-off is taken while another within this many radii is in use, which it is until its user
/// is as far away.
pub const TAKE_OFF_RADII: f64 = 3.0;

/// Whoever must swerve bears right by this many radians, so that two who meet head-on agree. A crowd in
/// a door has 8 overlaps, against 15 at 0 and 68 at 0.6.
const KEEP_RIGHT_RADIANS: f64 = 0.3;

/// Two have the same destination if those are within this many of one's radii, so that both cannot stand there.
const SAME_PLACE_RADII: f64 = 2.0;

/// A body, as the others see it.
#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub mover: Mover,
    pub height_m: f64,
    pub speed: f64,
    pub claim: Claim,
    pub errand: Option<Errand>,
}

impl Walker {
    /// Whether the two bodies share any height, if the other's feet are so far above its own.
    fn is_level_with(&self, other: &Self, rise_m: f64) -> bool {
        (-other.height_m..self.height_m).contains(&rise_m)
    }
}

/// Where a body is going.
#[derive(Clone, Copy, Debug)]
pub struct Errand {
    pub end: DVec3,
    pub rest_m: f64,
    /// The level unit vector toward its next corner, or zero.
    pub heading: DVec3,
    /// Whether it has got as near as it can.
    pub is_settled: bool,
}

/// Why others should make way for a body. The earlier reasons are the stronger.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// It is leaving on the link between these ends.
    Leaving([DVec3; 2]),
    /// It stands at a take-off, and has nowhere to go.
    Waiting,
    Jammed,
    None,
}

#[derive(Clone, Debug, Default)]
pub struct Traffic {
    /// By index; none where there is nobody.
    walkers: Vec<Option<Walker>>,
    widest_m: f64,
    grid: Grid,
    ranks: Ranks,
    /// Each who is leaving on a link, with its feet and both ends of that link.
    take_offs: Vec<(usize, [DVec3; 3])>,
    /// Memory for one body's neighbours, each after its gap, and for its walls.
    nearest: Vec<(f64, usize)>,
    heeded: Vec<Mover>,
    walls: Vec<[DVec3; 2]>,
}

impl Traffic {
    pub fn survey(&mut self, walkers: impl Iterator<Item = Option<Walker>>) {
        self.walkers.clear();
        self.walkers.extend(walkers);
        let present =
            self.walkers.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_ref()?)));
        self.widest_m = present.clone().map(|(_, it)| it.mover.radius_m).fold(0.0, f64::max);
        let reach_m =
            present.clone().map(|(_, it)| self.reach_m(it)).fold(f64::MIN_POSITIVE, f64::max);
        self.grid.fill(present.clone().map(|(index, it)| (index, it.mover.position)), reach_m);
        self.take_offs.clear();
        self.take_offs.extend(present.clone().filter_map(
            |(index, Walker { mover, claim, .. })| {
                let Claim::Leaving([start, end]) = *claim else { return None };
                Some((index, [mover.position, start, end]))
            },
        ));
        let claiming =
            |claim| present.clone().filter(move |(_, it)| it.claim == claim).map(|it| it.0);
        let claimants = self
            .take_offs
            .iter()
            .map(|it| it.0)
            .chain(claiming(Claim::Waiting))
            .chain(claiming(Claim::Jammed));
        let mut ranks = std::mem::take(&mut self.ranks);
        ranks.assign(self.walkers.len(), claimants, |index, visit| {
            self.for_each_within(index, YIELDING, |other, _| visit(other))
        });
        self.ranks = ranks;
    }

    /// Whether everyone in a body's jam is making way for it.
    pub fn is_first(&self, index: usize) -> bool {
        self.ranks.is_first(index)
    }

    /// Notes that a body is now leaving on a link, with its feet and both ends of that, or else that it is not.
    pub fn note_take_off(&mut self, index: usize, places: Option<[DVec3; 3]>) {
        self.take_offs.retain(|it| it.0 != index);
        self.take_offs.extend(places.map(|it| (index, it)));
    }

    /// Whether a body that left on a link now would meet another who is leaving.
    pub fn is_taken(&self, index: usize, feet: DVec3, [start, end]: [DVec3; 2]) -> bool {
        let Some(own) = &self.walkers[index] else { return false };
        self.take_offs
            .iter()
            .filter_map(|(other, places)| Some((self.walkers[*other].as_ref()?, places)))
            .any(|(other, places)| {
                let clear_m = TAKE_OFF_RADII * own.mover.radius_m.midpoint(other.mover.radius_m);
                let meets = |a: DVec3, b: DVec3| {
                    flat::distance(a, b) < clear_m && own.is_level_with(other, b.y - a.y)
                };
                [feet, start, end]
                    .into_iter()
                    .any(|own| places.iter().any(|&theirs| meets(own, theirs)))
            })
    }

    /// Whether a body that came down at a place would land on one who is held up there, and cannot make way.
    pub fn is_landing_full(&self, index: usize, landing: DVec3) -> bool {
        let Some(own) = &self.walkers[index] else { return false };
        let mut is_full = false;
        self.grid.for_each_near(landing, BESIDE * (own.mover.radius_m + self.widest_m), |other| {
            is_full |= self.walkers[other].is_some_and(|it| {
                let clear_m = BESIDE * (own.mover.radius_m + it.mover.radius_m);
                other != index
                    && matches!(it.claim, Claim::Waiting | Claim::Jammed)
                    && flat::distance(it.mover.position, landing) < clear_m
                    && own.is_level_with(&it, it.mover.position.y - landing.y)
            });
        });
        is_full
    }

    /// Whether a body is beside one who has settled for the same destination, and has less far to go. One that
    /// `is_resting` already stays behind anyone, and across a wider gap, so that a ring round a goal does not churn.
    pub fn is_behind_another(&self, index: usize, is_resting: bool) -> bool {
        let Some(own) = self.walkers[index].and_then(|it| it.errand) else { return false };
        let mut is_any = false;
        self.for_each_within(index, if is_resting { BEHIND } else { BESIDE }, |_, other| {
            let is_same_place =
                |it: &Errand| it.end.distance(own.end) <= SAME_PLACE_RADII * other.mover.radius_m;
            is_any |= other.errand.is_some_and(|it| {
                it.rest_m < own.rest_m && is_same_place(&it) && (is_resting || it.is_settled)
            });
        });
        is_any
    }

    /// Whether a body is close behind one who is going its way, and so is in a queue and not in a deadlock.
    pub fn is_in_line(&self, index: usize) -> bool {
        let Some(Walker { mover, errand: Some(own), .. }) = &self.walkers[index] else {
            return false;
        };
        let mut is_any = false;
        self.for_each_within(index, BESIDE, |_, other| {
            let toward = flat::to_3d(flat::offset(mover.position, other.mover.position));
            let is_ahead = |heading: DVec3| heading.dot(toward) > AHEAD_COSINE * toward.length();
            is_any |= is_ahead(own.heading)
                && other.errand.is_some_and(|it| !it.is_settled && it.heading.dot(toward) > 0.0);
        });
        is_any
    }

    /// Visits the others whose middles are within so many times the sum of both radii of a body's.
    pub fn for_each_within(
        &self,
        index: usize,
        factor: f64,
        mut visit: impl FnMut(usize, &Walker),
    ) {
        let Some(own) = &self.walkers[index] else { return };
        self.for_each_near(
            index,
            factor * (own.mover.radius_m + self.widest_m),
            |other, walker, distance_m| {
                if distance_m < factor * (own.mover.radius_m + walker.mover.radius_m) {
                    visit(other, walker);
                }
            },
        );
    }

    /// The velocity that a body should take in place of the one that it wants. If it must swerve, `list_walls` is
    /// asked for the walls within some metres of it.
    pub fn steer(
        &mut self,
        index: usize,
        wanted: DVec3,
        list_walls: impl FnOnce(f64, &mut Vec<[DVec3; 2]>),
    ) -> DVec3 {
        let Some(walker) = self.walkers[index] else { return wanted };
        self.heed_nearest(index, &walker);
        let own = Mover { radius_m: BERTH * walker.mover.radius_m, ..walker.mover };
        if self.heeded.iter().all(|other| stays_clear(&own, other, wanted)) {
            return wanted;
        }
        let avoidance = Avoidance::new(walker.speed, HORIZON_S);
        // One that is jammed is known to swerve, which saves asking.
        let swerve = match walker.claim {
            Claim::Jammed => walker.speed,
            _ => avoidance.steer(&own, wanted, &self.heeded, &[]).distance(wanted),
        };
        if swerve < 1e-3 {
            return wanted;
        }
        self.walls.clear();
        list_walls(walker.mover.radius_m + walker.speed * HORIZON_S / 4.0, &mut self.walls);
        let bearing = KEEP_RIGHT_RADIANS * (swerve / walker.speed).min(1.0);
        avoidance.steer(&own, wanted.rotate_y(-bearing), &self.heeded, &self.walls)
    }

    /// What is left of a velocity that brings a body into none of those that it last [steered](Self::steer) among.
    /// Avoidance plans ahead, and in a throng it finds no velocity that keeps every berth. This holds for one step
    /// whatever the others do, since each closes at most half of a gap.
    pub fn brake(&self, index: usize, mut velocity: DVec3, seconds: f64) -> DVec3 {
        let Some(Walker { mover: own, .. }) = &self.walkers[index] else { return velocity };
        let reach_m = 2.0 * velocity.length() * seconds;
        let others = self.nearest.iter().filter_map(|&(_, other)| self.walkers[other].as_ref());
        let limits = others.filter_map(|Walker { mover: other, .. }| {
            let offset = flat::offset(own.position, other.position);
            let gap_m = offset.length() - TOUCHING * (own.radius_m + other.radius_m);
            (gap_m < reach_m)
                .then(|| (flat::to_3d(offset.normalize_or_zero()), gap_m.max(0.0) / 2.0 / seconds))
        });
        for (toward, most) in limits.clone() {
            velocity -= toward * (velocity.dot(toward) - most).max(0.0);
        }
        // Sliding past one may lead into another.
        let shares = limits.map(|(toward, most)| (most + 1e-9) / velocity.dot(toward).max(1e-12));
        velocity * shares.fold(1.0, f64::min)
    }

    /// Lists the nearest others, each as large as the berth that a body gives it.
    fn heed_nearest(&mut self, index: usize, own: &Walker) {
        let mut nearest = std::mem::take(&mut self.nearest);
        nearest.clear();
        self.for_each_near(index, self.reach_m(own), |other, walker, distance_m| {
            nearest.push((distance_m - walker.mover.radius_m, other));
        });
        if nearest.len() > MOST_HEEDED {
            nearest.select_nth_unstable_by(MOST_HEEDED, |a, b| a.0.total_cmp(&b.0));
            nearest.truncate(MOST_HEEDED);
        }
        self.heeded.clear();
        for &(_, other) in &nearest {
            let Some(Walker { mut mover, .. }) = self.walkers[other] else { continue };
            let berth = match self.ranks.compare(index, other) {
                Ordering::Less if mover.gives_way => PRESSING,
                Ordering::Greater => YIELDING,
                _ => BERTH,
            };
            mover.radius_m =
                berth * (own.mover.radius_m + mover.radius_m) - BERTH * own.mover.radius_m;
            // Two in the very same place would both get out of the way in the same direction.
            if flat::coincide(mover.position, own.mover.position) {
                mover.position += DVec3::X.rotate_y((index + other) as f64)
                    * if index < other { 1e-3 } else { -1e-3 };
            }
            self.heeded.push(mover);
        }
        self.nearest = nearest;
    }

    /// How far a body looks for others. One that is jammed has its nearest all round it.
    fn reach_m(&self, walker: &Walker) -> f64 {
        let ahead_m = if walker.claim == Claim::Jammed { 0.0 } else { walker.speed * HORIZON_S };
        YIELDING * (walker.mover.radius_m + self.widest_m) + ahead_m.max(BEHIND * self.widest_m)
    }

    /// Visits the others on a body's storey within some metres of it, with their distances.
    #[inline]
    fn for_each_near(
        &self,
        index: usize,
        reach_m: f64,
        mut visit: impl FnMut(usize, &Walker, f64),
    ) {
        let Some(own) = &self.walkers[index] else { return };
        self.grid.for_each_near(own.mover.position, reach_m, |other| {
            let Some(walker) = self.walkers[other].as_ref().filter(|_| other != index) else {
                return;
            };
            let offset = walker.mover.position - own.mover.position;
            let distance_m2 = flat::dot(offset, offset);
            if distance_m2 < reach_m * reach_m
                && -walker.height_m < offset.y
                && offset.y < own.height_m
            {
                visit(other, walker, distance_m2.sqrt());
            }
        });
    }
}

/// Whether a body keeps its berth from another up to the horizon, both at its present velocity and at the one that it
/// wants. Most do, and then there is nothing to solve.
fn stays_clear(own: &Mover, other: &Mover, wanted: DVec3) -> bool {
    [own.velocity, wanted].into_iter().all(|velocity| {
        let way = [own.position, own.position + (velocity - other.velocity) * HORIZON_S];
        navbake_geometry::segment::distance_from_above(way, other.position)
            > own.radius_m + other.radius_m
    })
}
