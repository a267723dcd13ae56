//! The funnel algorithm (string pulling): the shortest ways from a point through a run of portals.
//!
//! The ways to the two ends of the latest portal share a trunk up to an *apex*, and then bend away
//! from each other. Their bends live in one tree that only grows, so a funnel is three numbers, and
//! a search can branch it at every cell without copying anything.

use std::hint::select_unpredictable;

use glam::{DVec2, DVec3};
use navbake_geometry::tolerance::SLIVER_M2;
use navbake_geometry::{flat, segment};

/// A point at which a shortest way may turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bend {
    pub position: DVec3,
    /// Along the way from the root.
    pub length_m: f64,
    /// The bend before it, which always has a lower number. A root is its own.
    pub parent: u32,
}

/// Three bends. At a root they are all the same.
#[derive(Clone, Copy, Debug)]
pub(super) struct Funnel {
    left: u32,
    right: u32,
    apex: u32,
}

/// Where in a funnel a way branches off.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FunnelSide {
    Left,
    Right,
    Apex,
}

/// A bend at the end of a portal, and where its way leaves the funnel before.
#[derive(Clone, Copy)]
pub(super) struct Tip {
    bend: u32,
    side: FunnelSide,
    branch: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bends {
    all: Vec<Bend>,
    /// Whether lengths are taken from above, for a search that counts the relief itself.
    pub are_level: bool,
}

impl std::ops::Index<u32> for Bends {
    type Output = Bend;

    fn index(&self, bend: u32) -> &Bend {
        &self.all[bend as usize]
    }
}

impl Bends {
    pub fn clear(&mut self) {
        self.all.clear();
    }

    pub fn truncate(&mut self, count: u32) {
        self.all.truncate(count as usize);
    }

    /// The number that the next bend will get.
    pub fn count(&self) -> u32 {
        self.all.len() as u32
    }

    /// Starts a funnel.
    pub fn root(&mut self, position: DVec3) -> Funnel {
        let root = self.count();
        self.all.push(Bend { position, length_m: 0.0, parent: root });
        Funnel { left: root, right: root, apex: root }
    }

    pub fn apex(&self, funnel: Funnel) -> DVec3 {
        self[funnel.apex].position
    }

    /// Leads a funnel through a portal of the cell that it has entered.
    #[inline(always)]
    pub fn advance(&mut self, funnel: Funnel, [left, right]: [DVec3; 2]) -> Funnel {
        let (left, right) = (self.tip(funnel, left), self.tip(funnel, right));
        funnel.through(left, right)
    }

    /// Finds the way to the end of a portal. Portals that share the end can share the answer.
    #[inline(always)]
    pub fn tip(&mut self, funnel: Funnel, position: DVec3) -> Tip {
        let is_left = flat::coincide(self[funnel.left].position, position);
        if is_left | flat::coincide(self[funnel.right].position, position) {
            let (bend, side) = select_unpredictable(
                is_left,
                (funnel.left, FunnelSide::Left),
                (funnel.right, FunnelSide::Right),
            );
            return Tip { bend, side, branch: bend };
        }
        let (branch, side) = self.branch(funnel, position);
        let length_m = self[branch].length_m + self.distance(self[branch].position, position);
        self.all.push(Bend { position, length_m, parent: branch });
        Tip { bend: self.count() - 1, side, branch }
    }

    /// The last bend on the way to a point that lies beyond the funnel's portal.
    pub fn last_before(&self, funnel: Funnel, position: DVec3) -> u32 {
        self.branch(funnel, position).0
    }

    /// The length of the way to a point that lies beyond the funnel's portal.
    pub fn length_to(&self, funnel: Funnel, position: DVec3) -> f64 {
        let last = &self[self.last_before(funnel, position)];
        last.length_m + self.distance(last.position, position)
    }

    pub fn length_to_tip(&self, tip: Tip) -> f64 {
        self[tip.bend].length_m
    }

    /// The length of the way to the apex, and those from there to the left and the right end of the portal.
    #[inline(always)]
    pub fn lengths_from_apex(&self, funnel: Funnel) -> (f64, DVec2) {
        let apex_m = self[funnel.apex].length_m;
        (apex_m, DVec2::new(self[funnel.left].length_m, self[funnel.right].length_m) - apex_m)
    }

    pub fn length_to_nearer_end(&self, funnel: Funnel) -> f64 {
        self[funnel.left].length_m.min(self[funnel.right].length_m)
    }

    /// The lengths of the ways to points spread evenly over the funnel's portal, from its left end
    /// to its right. A narrow portal has only the two ends.
    pub fn lengths_across<const N: usize>(&self, funnel: Funnel) -> [Option<f64>; N] {
        // About a doorway. Across so little, the two ends say nearly all that further points would.
        const NARROW_M: f64 = 1.5;
        let [left, right] = [funnel.left, funnel.right].map(|bend| &self[bend]);
        let is_wide = left.position.distance_squared(right.position) > NARROW_M * NARROW_M;
        let point = |k: usize| left.position.lerp(right.position, k as f64 / (N - 1) as f64);
        std::array::from_fn(|k| match k {
            0 => Some(left.length_m),
            _ if k == N - 1 => Some(right.length_m),
            _ => is_wide.then(|| self.length_to(funnel, point(k))),
        })
    }

    /// The least length of any way to the funnel's portal, or a little less.
    pub fn length_to_portal(&self, funnel: Funnel) -> f64 {
        let [left, right, apex] = [funnel.left, funnel.right, funnel.apex].map(|bend| &self[bend]);
        let nearest = segment::nearest_from_above([left.position, right.position], apex.position);
        let by_ends =
            (left.length_m + right.length_m - left.position.distance(right.position)) / 2.0;
        by_ends.max(apex.length_m + flat::distance(apex.position, nearest))
    }

    /// The least length of a way through the funnel's portal and then straight to `goal`.
    #[inline(always)]
    pub fn length_through(&self, funnel: Funnel, goal: DVec3) -> f64 {
        let goal = self.beyond(funnel, goal);
        let last = &self[self.last_before(funnel, goal)];
        last.length_m + flat::distance(last.position, goal)
    }

    /// Where that way passes the portal, seen from above.
    pub fn passing_point(&self, funnel: Funnel, goal: DVec3) -> DVec3 {
        let [left, right] = [funnel.left, funnel.right].map(|bend| self[bend].position);
        let goal = self.beyond(funnel, goal);
        let last = self[self.last_before(funnel, goal)].position;
        let [at_left, at_right] = [left, right].map(|end| flat::cross(goal - last, end - last));
        let share = at_left / (at_left - at_right);
        left.lerp(right, if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) })
    }

    /// A goal on the near side of a funnel's portal is as far from every point of that as its mirror image is.
    #[inline(always)]
    fn beyond(&self, funnel: Funnel, goal: DVec3) -> DVec3 {
        let (left, right) = (self[funnel.left].position, self[funnel.right].position);
        let leftward = left - right;
        let behind = flat::cross(leftward, goal - right);
        if behind > 0.0 {
            goal + flat::rightward(leftward) * (2.0 * behind / flat::dot(leftward, leftward))
        } else {
            goal
        }
    }

    #[inline(always)]
    fn distance(&self, from: DVec3, to: DVec3) -> f64 {
        if self.are_level { flat::distance(from, to) } else { from.distance(to) }
    }

    #[inline(always)]
    fn branch(&self, funnel: Funnel, position: DVec3) -> (u32, FunnelSide) {
        for (mut bend, side, outward) in
            [(funnel.left, FunnelSide::Left, 1.0), (funnel.right, FunnelSide::Right, -1.0)]
        {
            while bend > funnel.apex {
                let Bend { position: corner, parent, .. } = self[bend];
                if outward * flat::cross(corner - self[parent].position, position - corner)
                    > SLIVER_M2
                {
                    return (bend, side);
                }
                bend = parent;
            }
        }
        (funnel.apex, FunnelSide::Apex)
    }
}

impl Funnel {
    /// The funnel beyond the portal between two tips.
    pub fn through(self, left: Tip, right: Tip) -> Self {
        let apex = if left.side == right.side { left.branch.min(right.branch) } else { self.apex };
        Self { left: left.bend, right: right.bend, apex }
    }
}
