//! Who is where at the start of a tick, and how each may move.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use glam::DVec3;
use navbake_geometry::flat::lift;
use navbake_geometry::{flat, segment};
use navbake_model::{Locator, MeshPoint, NavMesh};

use super::member::Member;
use super::ranks::Ranks;
use crate::faces::BoxTree;
use crate::steering::{Avoidance, Mover};
use crate::{Course, Follower, Physique, TICK_S};

/// Characters look this many seconds ahead.
const HORIZON_S: f64 = 0.5;

/// They keep this many radii between their middles, which is more than they must, since they
/// cannot swerve at once.
const BERTH_RADII: f64 = 2.2;

/// In a jam, one presses this near to those of lower rank, and backs this far from those of higher.
const PRESSING_RADII: f64 = 1.95;
const YIELDING_RADII: f64 = 2.6;

/// Bodies overlap if one is deeper in the other than this fraction of the radius.
const OVERLAP_FRACTION: f64 = 0.2;

/// A take-off is taken while another within this many radii is in use, which it is until its user
/// is as far away.
const TAKE_OFF_RADII: f64 = 3.0;

/// Whoever must swerve bears right by this many radians, so that two who meet head-on agree.
const KEEP_RIGHT_RADIANS: f64 = 0.3;

/// The feet may go this fraction of the radius beyond the mesh, since paths run along its very border.
const OVERSTEP_FRACTION: f64 = 0.025;

pub(super) struct Traffic<'a> {
    physique: Physique,
    locator: Locator<&'a NavMesh>,
    /// For each member, unless it has left the level.
    movers: Vec<Option<Mover>>,
    /// Indexes `present`, which indexes `movers`.
    tree: BoxTree,
    present: Vec<usize>,
    ranks: Ranks,
    /// The feet of each member who is leaving on a link, and both ends of that link.
    take_offs: BTreeMap<usize, [DVec3; 3]>,
}

impl<'a> Traffic<'a> {
    pub fn new(course: &'a Course) -> Self {
        let (movers, present, ranks, take_offs) = Default::default();
        let (locator, tree) =
            (Locator::new(&course.layer().mesh), BoxTree::new(std::iter::empty()));
        Self { physique: course.physique, locator, movers, tree, present, ranks, take_offs }
    }

    /// Returns whether anyone is still under way.
    pub fn survey(&mut self, members: &[Member]) -> bool {
        let mover = |member: &Member| {
            let radius_m = self.physique.radius_m * BERTH_RADII / 2.0;
            let mut mover = Mover::new(member.feet(), member.character.velocity(), radius_m);
            mover.gives_way = member.gives_way();
            member.is_underway().then_some(mover)
        };
        self.movers = members.iter().map(mover).collect();
        self.present = (0..members.len()).filter(|&index| members[index].is_underway()).collect();
        self.tree = BoxTree::new(self.movers.iter().flatten().map(|it| [it.position; 2]));
        self.take_offs.retain(|&index, _| members[index].is_underway());
        let waiting = self.present.iter().filter(|&&index| members[index].is_waiting);
        let jammed = self.present.iter().filter(|&&index| members[index].is_jammed());
        // Nobody may press on those at a take-off, who have nowhere to go.
        let claimants = self.take_offs.keys().chain(waiting).chain(jammed).copied();
        self.ranks = Ranks::new(claimants, |index| self.touching(members[index].feet()));
        !self.present.is_empty()
    }

    /// Whether everyone in a member's jam is making way for it.
    pub fn is_first(&self, index: usize) -> bool {
        self.ranks.is_first(index)
    }

    pub fn note_take_off(&mut self, index: usize, follower: &Follower, feet: DVec3) {
        let clear_m = TAKE_OFF_RADII * self.physique.radius_m;
        match follower.leaving(feet, clear_m) {
            Some([start, end]) => self.take_offs.insert(index, [feet, start, end]),
            None => self.take_offs.remove(&index),
        };
    }

    /// Whether one who left on a link now would meet another who is leaving.
    pub fn is_taken(&self, feet: DVec3, [start, end]: [DVec3; 2]) -> bool {
        let gap_m = (TAKE_OFF_RADII - 2.0) * self.physique.radius_m;
        let is_near = |&other: &DVec3| {
            [feet, start, end].iter().any(|&own| self.physique.gap_m(other, own) < gap_m)
        };
        self.take_offs.values().flatten().any(is_near)
    }

    /// Each pair of members whose bodies overlap, and where.
    pub fn overlapping(&self) -> impl Iterator<Item = ([usize; 2], DVec3)> {
        let radius_m = self.physique.radius_m;
        let movers =
            self.movers.iter().enumerate().filter_map(|(k, it)| Some((k, (*it)?.position)));
        movers.flat_map(move |(index, feet)| {
            self.near(feet, 2.0 * radius_m).filter_map(move |(other, mover)| {
                let depth_m = -self.physique.gap_m(feet, mover.position);
                (other > index && depth_m > OVERLAP_FRACTION * radius_m)
                    .then_some(([index, other], feet))
            })
        })
    }

    /// The velocity that a member should take in place of the one that it wants.
    pub fn steer(&self, index: usize, wanted: DVec3) -> DVec3 {
        let Some(own) = self.movers[index] else { return wanted };
        let reach_m = 2.0 * own.radius_m + self.physique.run_speed * HORIZON_S;
        let others = self.near(own.position, reach_m).filter(|&(other, _)| other != index);
        let others: Vec<Mover> =
            others.map(|(other, mover)| self.as_seen(mover, [index, other])).collect();
        let avoidance = Avoidance::new(self.physique.run_speed, HORIZON_S);
        let swerve = avoidance.steer(&own, wanted, &others, &[]).distance(wanted);
        if swerve < 1e-3 {
            return wanted;
        }
        let bearing = KEEP_RIGHT_RADIANS * (swerve / self.physique.run_speed).min(1.0);
        avoidance.steer(&own, wanted.rotate_y(-bearing), &others, &self.walls(own.position))
    }

    /// Changes a velocity that would carry the feet off the mesh. Avoidance alone may, in a crush.
    pub fn contain(&self, feet: DVec3, velocity: DVec3) -> DVec3 {
        let seconds = self.physique.gait.sprint_s().max(TICK_S);
        let ahead = feet + velocity * seconds;
        let is_under =
            |ground: MeshPoint| (ground.position.y - feet.y).abs() < self.physique.height_m / 2.0;
        if self.locator.column(ahead).any(is_under) {
            return velocity;
        }
        // On a slope, the nearest point lies uphill or downhill unless the height is right.
        let nearest_at = |height| self.locator.nearest(ahead.with_y(height));
        let nearest = nearest_at(feet.y).and_then(|first| nearest_at(first.position.y));
        let Some(nearest) = nearest else { return velocity };
        let (back, outside_m) = flat::offset(ahead, nearest.position).normalize_and_length();
        let excess_m = (outside_m - OVERSTEP_FRACTION * self.physique.radius_m).max(0.0);
        velocity + lift(back) * (excess_m / seconds)
    }

    /// Another member, as large as the berth that this one gives it.
    fn as_seen(&self, mut mover: Mover, [own, other]: [usize; 2]) -> Mover {
        let radii = match self.ranks.compare(own, other) {
            Ordering::Less if mover.gives_way => PRESSING_RADII,
            Ordering::Greater => YIELDING_RADII,
            _ => BERTH_RADII,
        };
        mover.radius_m += (radii - BERTH_RADII) * self.physique.radius_m;
        mover
    }

    fn touching(&self, feet: DVec3) -> impl Iterator<Item = usize> {
        let reach_m = YIELDING_RADII * self.physique.radius_m;
        let is_near = move |(_, it): &(usize, Mover)| flat::distance(it.position, feet) < reach_m;
        self.near(feet, reach_m).filter(is_near).map(|(index, _)| index)
    }

    fn near(&self, feet: DVec3, reach_m: f64) -> impl Iterator<Item = (usize, Mover)> {
        let reach = DVec3::splat(reach_m).with_y(self.physique.height_m);
        let near = self.tree.touching([feet - reach, feet + reach]).map(|slot| self.present[slot]);
        near.filter_map(|index| Some((index, self.movers[index]?)))
    }

    /// The nearby borders of the mesh.
    fn walls(&self, feet: DVec3) -> Vec<[DVec3; 2]> {
        let (mesh, Physique { radius_m, height_m, .. }) = (self.locator.mesh(), self.physique);
        let reach = DVec3::splat(radius_m + self.physique.run_speed * HORIZON_S / 2.0)
            .with_y(height_m / 2.0);
        let near = self.locator.in_box(feet - reach, feet + reach);
        let borders =
            near.flat_map(|it| mesh.surface_sides(it)).filter(|(_, across)| across.is_none());
        let is_near = |&ends: &[DVec3; 2]| {
            (segment::nearest_from_above(ends, feet) - feet).abs().cmple(reach).all()
        };
        borders.map(|(ends, _)| ends).filter(is_near).collect()
    }
}
