//! Who is where at the start of a tick, and how each may move.

use std::collections::BTreeMap;

use glam::DVec3;
use navbake_model::{Locator, NavMesh};

use super::member::Member;
use crate::faces::BoxTree;
use crate::steering::{Avoidance, Mover};
use crate::{Course, Follower, Physique, flat};

/// Characters look this many seconds ahead.
const HORIZON_S: f64 = 0.5;

/// They keep this much further apart than they must, since they cannot swerve at once.
const BERTH_SHARE: f64 = 1.1;

/// Bodies overlap if one is deeper in the other than this share of the radius.
const OVERLAP_SHARE: f64 = 0.2;

/// A take-off is taken while another within this many radii is in use.
const TAKE_OFF_RADII: f64 = 3.0;

/// Whoever must swerve bears right by this many radians, so that two who meet head-on agree.
const KEEP_RIGHT_RADIANS: f64 = 0.3;

/// The body may go this share of its radius beyond the mesh, which keeps half a radius off pads.
const OVERSTEP_SHARE: f64 = 0.2;

pub(super) struct Traffic<'a> {
    physique: Physique,
    locator: Locator<&'a NavMesh>,
    /// For each member, unless it has left the level.
    movers: Vec<Option<Mover>>,
    /// Indexes `present`, which indexes `movers`.
    tree: BoxTree,
    present: Vec<usize>,
    /// The start of the link that a member is about to leave the ground on.
    take_offs: BTreeMap<usize, DVec3>,
}

impl<'a> Traffic<'a> {
    pub fn new(course: &'a Course) -> Self {
        Self {
            physique: course.physique,
            locator: Locator::new(&course.layer().mesh),
            movers: Vec::new(),
            tree: BoxTree::new(std::iter::empty()),
            present: Vec::new(),
            take_offs: BTreeMap::new(),
        }
    }

    /// Returns whether anyone is still under way.
    pub fn survey(&mut self, members: &[Member]) -> bool {
        let mover = |member: &Member| {
            let radius_m = self.physique.radius_m * BERTH_SHARE;
            let mut mover = Mover::new(member.feet(), member.character.velocity(), radius_m);
            mover.gives_way = member.gives_way();
            member.is_underway().then_some(mover)
        };
        self.movers = members.iter().map(mover).collect();
        self.present = (0..members.len()).filter(|&index| members[index].is_underway()).collect();
        self.tree = BoxTree::new(self.movers.iter().flatten().map(|it| [it.position; 2]));
        self.take_offs.retain(|&index, _| members[index].is_underway());
        !self.present.is_empty()
    }

    pub fn note_take_off(&mut self, index: usize, follower: &Follower) {
        match follower.stunt().filter(|stunt| stunt.is_starting()) {
            Some(stunt) => self.take_offs.insert(index, stunt.start),
            None => self.take_offs.remove(&index),
        };
    }

    pub fn is_taken(&self, take_off: DVec3) -> bool {
        let gap_m = (TAKE_OFF_RADII - 2.0) * self.physique.radius_m;
        self.take_offs.values().any(|&other| self.physique.gap_m(other, take_off) < gap_m)
    }

    /// Each pair of members whose bodies overlap, and where.
    pub fn overlapping(&self) -> impl Iterator<Item = ([usize; 2], DVec3)> {
        let radius_m = self.physique.radius_m;
        let movers =
            self.movers.iter().enumerate().filter_map(|(k, it)| Some((k, (*it)?.position)));
        movers.flat_map(move |(index, feet)| {
            self.near(feet, 2.0 * radius_m).filter_map(move |(other, mover)| {
                let depth_m = -self.physique.gap_m(feet, mover.position);
                (other > index && depth_m > OVERLAP_SHARE * radius_m)
                    .then_some(([index, other], feet))
            })
        })
    }

    /// The velocity that a member should take in place of the one that it wants.
    pub fn steer(&self, index: usize, wanted: DVec3) -> DVec3 {
        let Some(own) = self.movers[index] else { return wanted };
        let reach_m = 2.0 * own.radius_m + self.physique.run_speed * HORIZON_S;
        let others = self.near(own.position, reach_m).filter(|&(other, _)| other != index);
        let others: Vec<Mover> = others.map(|(_, mover)| mover).collect();
        let avoidance = Avoidance::new(self.physique.run_speed, HORIZON_S);
        let swerve = avoidance.steer(&own, wanted, &others, &[]).distance(wanted);
        if swerve < 1e-3 {
            return wanted;
        }
        let bearing = KEEP_RIGHT_RADIANS * (swerve / self.physique.run_speed).min(1.0);
        avoidance.steer(&own, wanted.rotate_y(-bearing), &others, &self.walls(own.position))
    }

    fn near(&self, feet: DVec3, reach_m: f64) -> impl Iterator<Item = (usize, Mover)> {
        let reach = DVec3::splat(reach_m).with_y(self.physique.height_m);
        let near = self.tree.touching([feet - reach, feet + reach]).map(|slot| self.present[slot]);
        near.filter_map(|index| Some((index, self.movers[index]?)))
    }

    /// The nearby borders of the mesh, moved out a little.
    fn walls(&self, feet: DVec3) -> Vec<[DVec3; 2]> {
        let (mesh, Physique { radius_m, height_m, .. }) = (self.locator.mesh(), self.physique);
        let reach = DVec3::splat(radius_m + self.physique.run_speed * HORIZON_S / 2.0)
            .with_y(height_m / 2.0);
        let edges = self.locator.in_box(feet - reach, feet + reach).flat_map(|it| mesh.edges(it));
        let borders = edges.filter(|(_, across)| across.is_none());
        let is_near =
            |&ends: &[DVec3; 2]| (flat::nearest_on(ends, feet) - feet).abs().cmple(reach).all();
        let moved_out = |[a, b]: [DVec3; 2]| {
            let along = flat::offset(a, b).normalize() * (OVERSTEP_SHARE * radius_m);
            [a + flat::level(along.perp()), b + flat::level(along.perp())]
        };
        borders
            .map(|(ends, _)| ends.map(|end| mesh.position(end)))
            .filter(is_near)
            .map(moved_out)
            .collect()
    }
}
