//! The answer to a path query.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use navbake_model::{Frame, Motion};

use crate::{PartId, World};

/// A route from a start to a goal, or [toward](Path::shortfall) it. Positions and velocities are in the world's
/// coordinates.
#[derive(Debug, Default)]
pub struct Path {
    pub(crate) points: Vec<DVec3>,
    pub(crate) links: Vec<PathLink>,
    pub(crate) motions: Vec<Motion>,
    pub(crate) length_m: f64,
    pub(crate) cost: f64,
    pub(crate) shortfall: Option<NoPath>,
    /// Those of the world when it was found.
    pub(crate) revision: usize,
    pub(crate) closures: Closures,
    /// How far mending has moved its ends since it was searched for, in metres.
    pub(crate) drift_m: f64,
}

/// Two paths are equal if they lead the same way, whenever they were found.
impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        (&self.points, &self.links, &self.motions) == (&other.points, &other.links, &other.motions)
            && (self.length_m, self.cost, &self.shortfall)
                == (other.length_m, other.cost, &other.shortfall)
    }
}

/// `clone_from` keeps the memory that the path already has.
impl Clone for Path {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let Self { points, links, motions, length_m, cost, shortfall, revision, closures, drift_m } =
            source;
        self.points.clone_from(points);
        self.links.clone_from(links);
        self.motions.clone_from(motions);
        self.shortfall.clone_from(shortfall);
        (self.length_m, self.cost, self.drift_m) = (*length_m, *cost, *drift_m);
        (self.revision, self.closures) = (*revision, *closures);
    }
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
    pub(crate) length_m: f64,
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

    /// One of this path's links as a path of its own, for a [`Follower`](crate::Follower) that is to take only that
    /// link. `None` for a link of another path.
    pub fn link_alone(&self, link: &PathLink) -> Option<Self> {
        let motions = self.links.contains(link).then(|| self.trajectory(link).to_vec())?;
        Some(Self {
            points: vec![link.start, link.end],
            links: vec![PathLink { point: 0, motions: 0..motions.len(), ..link.clone() }],
            length_m: link.length_m,
            motions,
            cost: link.cost,
            revision: self.revision,
            closures: self.closures,
            ..Self::default()
        })
    }

    /// Metres along the ground and along the links' trajectories.
    pub fn length(&self) -> f64 {
        self.length_m
    }

    /// What the navigator pays for the route.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// For a partial path, why it does not lead to the goal. It then ends at the nearest place that can be
    /// reached.
    pub fn shortfall(&self) -> Option<&NoPath> {
        self.shortfall.as_ref()
    }

    /// Takes every position and velocity into other units and axes.
    pub(crate) fn convert(&mut self, converted: impl Fn(DVec3) -> DVec3) {
        let ends = self.links.iter_mut().flat_map(|link| [&mut link.start, &mut link.end]);
        let vectors = self.motions.iter_mut().flat_map(|it| {
            [&mut it.start, &mut it.velocity, &mut it.acceleration, &mut it.displacement]
        });
        self.points.iter_mut().chain(ends).chain(vectors).for_each(|it| *it = converted(*it));
    }

    /// Takes a path that has just been found into its world's coordinates, and notes how that world then was.
    pub(crate) fn leave_bake_space(&mut self, world: &World) {
        if world.frame() != Frame::default() {
            self.convert(|vector| world.frame().to_level(vector));
        }
        (self.revision, self.closures) = (world.revision(), world.closures());
    }

    pub(crate) fn clear(&mut self) {
        self.points.clear();
        self.links.clear();
        self.motions.clear();
        (self.length_m, self.cost, self.drift_m, self.shortfall) = (0.0, 0.0, 0.0, None);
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
    /// Every route takes a link whose traverse type is not allowed. It takes a search to learn this.
    #[error("every route needs a traverse type that is not allowed")]
    NeedsTraverseType,
    /// Blockers, closed doors, switched-off links or infinite costs close every route that the
    /// navigator may take. This is usually known without a search.
    #[error("every route is closed by a door, a blocker or an infinite cost")]
    Blocked,
    /// No route is within the blocking cost. The search stops at that cost.
    #[error("no route is within the blocking cost")]
    TooDear,
    /// The loaded chunks hold no route, but others may. [`Navigator::plan`](crate::Navigator::plan)
    /// says which.
    #[error("the route needs chunks that are not loaded")]
    NotLoaded,
    /// The query is for walk meshes and side views, and the world is a grid or a flight volume.
    #[error("a grid or a flight volume has no field of costs")]
    OtherSpace,
}

impl NoPath {
    /// The reason as one word for a program, such as `goal_off_mesh`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::StartOffMesh => "start_off_mesh",
            Self::GoalOffMesh => "goal_off_mesh",
            Self::StartBlocked => "start_blocked",
            Self::GoalBlocked => "goal_blocked",
            Self::Unreachable => "unreachable",
            Self::NeedsAbilities(_) => "needs_abilities",
            Self::NeedsTraverseType => "needs_traverse_type",
            Self::Blocked => "blocked",
            Self::TooDear => "too_dear",
            Self::NotLoaded => "not_loaded",
            Self::OtherSpace => "other_space",
        }
    }
}

/// How often a world has had something closed, as a path remembers it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Closures {
    pub blockers: u64,
    pub links: u64,
}
