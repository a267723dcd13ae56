//! The answer to a path query.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use navbake_model::Motion;

use crate::PartId;

/// A whole route from a start to a goal. Positions and velocities are in the world's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    pub(crate) points: Vec<DVec3>,
    pub(crate) links: Vec<PathLink>,
    pub(crate) motions: Vec<Motion>,
    pub(crate) length_m: f64,
    pub(crate) cost: f64,
    /// That of the world when it was found.
    pub(crate) revision: usize,
}

/// A link as one path takes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathLink {
    /// `drop`, `jump`, `double_jump`, `climb`, `jump_pad`, `dash`, `ladder`, `teleport`, `swim`,
    /// `lift` or an authored kind.
    pub kind: Arc<str>,
    /// The link's traverse type, if it has one.
    pub traverse_type: Option<Arc<str>>,
    /// The link leads from this one of [`Path::points`] to the next.
    pub point: usize,
    /// Where it takes off. On a wide link, that is the best place for this path.
    pub start: DVec3,
    /// Where it lands.
    pub end: DVec3,
    /// Seconds.
    pub duration: f64,
    /// Its part of [`Path::cost`].
    pub cost: f64,
    /// The part of the world that it belongs to, which may be the chunk that it starts in.
    pub part: PartId,
    /// Which of that part's [`Layer::links`](navbake_model::Layer::links) it is.
    pub index: u32,
    pub(crate) motions: Range<usize>,
}

impl Path {
    /// The start, each place where the route turns or the slope changes, both ends of each link,
    /// and the goal. Between two points, one walks in a straight line unless a link joins them.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// The links taken, in order.
    pub fn links(&self) -> &[PathLink] {
        &self.links
    }

    /// How to perform one of this path's links. Empty for a link of another path.
    pub fn trajectory(&self, link: &PathLink) -> &[Motion] {
        if self.links.contains(link) { &self.motions[link.motions.clone()] } else { &[] }
    }

    /// Metres along the ground and along the links' trajectories.
    pub fn length(&self) -> f64 {
        self.length_m
    }

    /// What the navigator pays for the route.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Takes every position and velocity into other units and axes.
    pub(crate) fn convert(&mut self, converted: impl Fn(DVec3) -> DVec3) {
        let ends = self.links.iter_mut().flat_map(|link| [&mut link.start, &mut link.end]);
        let vectors = self.motions.iter_mut().flat_map(|it| {
            [&mut it.start, &mut it.velocity, &mut it.acceleration, &mut it.displacement]
        });
        self.points.iter_mut().chain(ends).chain(vectors).for_each(|it| *it = converted(*it));
    }

    pub(crate) fn clear(&mut self) {
        self.points.clear();
        self.links.clear();
        self.motions.clear();
        (self.length_m, self.cost) = (0.0, 0.0);
    }
}

/// Why there is no path.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoPath {
    /// There is no ground at the start.
    #[error("the start is off the mesh")]
    StartOffMesh,
    /// There is no ground at the goal.
    #[error("the goal is off the mesh")]
    GoalOffMesh,
    /// The start is deep inside a blocker.
    #[error("the start is inside a blocker")]
    StartBlocked,
    /// The goal is deep inside a blocker.
    #[error("the goal is inside a blocker")]
    GoalBlocked,
    /// No walk and no link leads there, with any abilities.
    #[error("the goal cannot be reached with any abilities")]
    Unreachable,
    /// The goal could be reached with these abilities as well, and with no fewer of them.
    #[error("the route needs {}", .0.join(" and "))]
    NeedsAbilities(Arc<[String]>),
    /// Every route takes a link whose traverse type is not allowed.
    #[error("every route needs a traverse type that is not allowed")]
    NeedsTraverseType,
    /// Blockers, closed doors or infinite costs close every route that the navigator may take.
    #[error("every route is closed by a door, a blocker or an infinite cost")]
    Blocked,
    /// No route is within the blocking cost.
    #[error("no route is within the blocking cost")]
    TooDear,
    /// The loaded chunks hold no route, but others may. [`Navigator::plan`](crate::Navigator::plan)
    /// says which.
    #[error("the route needs chunks that are not loaded")]
    NotLoaded,
}
