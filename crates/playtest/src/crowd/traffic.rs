//! The playtest's characters in the traffic of `navbake-crowd`.

use glam::DVec3;
use navbake_crowd::steering::Mover;
use navbake_crowd::traffic::{self, Claim, TAKE_OFF_RADII, Walker};
use navbake_geometry::flat::lift;
use navbake_geometry::{flat, segment};
use navbake_model::{Locator, MeshPoint, NavMesh};

use super::member::Member;
use crate::{Course, Follower, Physique, TICK_S};

/// Bodies overlap if one is deeper in the other than this fraction of the radius.
const OVERLAP_FRACTION: f64 = 0.2;

/// The feet may go this fraction of the radius beyond the mesh, since paths run along its very border.
const OVERSTEP_FRACTION: f64 = 0.025;

pub(super) struct Traffic<'a> {
    physique: Physique,
    locator: Locator<&'a NavMesh>,
    /// The feet of each member, unless it has left the level.
    feet: Vec<Option<DVec3>>,
    rules: traffic::Traffic,
}

impl<'a> Traffic<'a> {
    pub fn new(course: &'a Course) -> Self {
        let locator = Locator::new(&course.layer().mesh);
        Self {
            physique: course.physique,
            locator,
            feet: Vec::new(),
            rules: traffic::Traffic::default(),
        }
    }

    /// Returns whether anyone is still under way.
    pub fn survey(&mut self, members: &[Member]) -> bool {
        let Physique { radius_m, height_m, run_speed: speed, .. } = self.physique;
        let walker = |member: &Member| {
            let mut mover = Mover::new(member.feet(), member.character.velocity(), radius_m);
            mover.gives_way = member.gives_way();
            let claim = match member.follower.leaving(member.feet(), TAKE_OFF_RADII * radius_m) {
                Some(ends) => Claim::Leaving(ends),
                None if member.is_waiting => Claim::Waiting,
                None if member.is_jammed() => Claim::Jammed,
                None => Claim::None,
            };
            member.is_underway().then_some(Walker { mover, height_m, speed, claim, errand: None })
        };
        self.rules.survey(members.iter().map(walker));
        self.feet = members.iter().map(|it| it.is_underway().then(|| it.feet())).collect();
        self.feet.iter().any(Option::is_some)
    }

    /// Whether everyone in a member's jam is making way for it.
    pub fn is_first(&self, index: usize) -> bool {
        self.rules.is_first(index)
    }

    pub fn note_take_off(&mut self, index: usize, follower: &Follower, feet: DVec3) {
        let ends = follower.leaving(feet, TAKE_OFF_RADII * self.physique.radius_m);
        self.rules.note_take_off(index, ends.map(|[start, end]| [feet, start, end]));
    }

    /// Whether one who left on a link now would meet another who is leaving.
    pub fn is_taken(&self, index: usize, feet: DVec3, ends: [DVec3; 2]) -> bool {
        self.rules.is_taken(index, feet, ends)
    }

    /// Each pair of members whose bodies overlap, and where.
    pub fn overlapping(&self) -> impl Iterator<Item = ([usize; 2], DVec3)> {
        let mut pairs = Vec::new();
        for (index, feet) in
            self.feet.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?)))
        {
            self.rules.for_each_within(index, 1.0, |other, walker| {
                let depth_m = -self.physique.gap_m(feet, walker.mover.position);
                if other > index && depth_m > OVERLAP_FRACTION * self.physique.radius_m {
                    pairs.push(([index, other], feet));
                }
            });
        }
        pairs.into_iter()
    }

    /// The velocity that a member should take in place of the one that it wants.
    pub fn steer(&mut self, index: usize, wanted: DVec3) -> DVec3 {
        let Some(feet) = self.feet[index] else { return wanted };
        let (locator, height_m) = (&self.locator, self.physique.height_m);
        self.rules.steer(index, wanted, |reach_m, walls| {
            walls.extend(borders_near(locator, feet, DVec3::splat(reach_m).with_y(height_m / 2.0)));
        })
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
}

/// The borders of the mesh within a box around some feet, which may be a little off the mesh.
fn borders_near<'a>(
    locator: &'a Locator<&NavMesh>,
    feet: DVec3,
    reach: DVec3,
) -> impl Iterator<Item = [DVec3; 2]> + 'a {
    let near = locator.in_box(feet - reach, feet + reach);
    let borders =
        near.flat_map(|it| locator.mesh().surface_sides(it)).filter(|(_, across)| across.is_none());
    borders.map(|(ends, _)| ends).filter(move |&ends| {
        (segment::nearest_from_above(ends, feet) - feet).abs().cmple(reach).all()
    })
}
