//! One member of a crowd, as the game sees it.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_query::{Frame, LegMode, Location, NoPath, Path, PathLink};

use crate::AgentSettings;
use crate::crossing::Crossing;
use crate::route::Route;
use crate::steering::Mover;
use crate::traffic::{Claim, Errand, TAKE_OFF_RADII, Walker};

/// Pushed about for this many seconds, and no nearer to its goal, it is in a jam. At half of this, a
/// crowd that is shut out has 126 overlaps, and not 78.
pub(crate) const JAM_S: f64 = 0.9;

/// What an [`Agent`] is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It has no goal. It still makes way for others.
    Idle,
    /// It waits for its path.
    Planning,
    /// It is on its way.
    Walking,
    /// It stands at a link, and waits for its turn or for the lift.
    Queueing,
    /// It is taking the link that [`Agent::link`] gives.
    OnLink,
    /// It is at its goal.
    Arrived,
    /// It is as near to its goal as those who got there before it allow.
    Gathered,
    /// It is as near to its goal as it can get, for the reason that [`Agent::shortfall`] gives. It tries again
    /// when the world changes.
    Stranded,
}

impl State {
    /// The state as one word for a program, such as `on_link`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Planning => "planning",
            Self::Walking => "walking",
            Self::Queueing => "queueing",
            Self::OnLink => "on_link",
            Self::Arrived => "arrived",
            Self::Gathered => "gathered",
            Self::Stranded => "stranded",
        }
    }
}

/// One member of a [`Crowd`](crate::Crowd).
#[derive(Clone, Debug)]
pub struct Agent {
    pub(crate) settings: AgentSettings,
    pub(crate) squad: usize,
    pub(crate) frame: Frame,
    pub(crate) state: State,
    /// Where it last stood on the mesh.
    pub(crate) location: Location,
    /// In bake space. The velocity that it `takes` differs only for one that the game moves.
    pub(crate) feet: DVec3,
    pub(crate) velocity: DVec3,
    pub(crate) takes: DVec3,
    pub(crate) goal: Option<DVec3>,
    pub(crate) route: Route,
    pub(crate) crossing: Option<Crossing>,
    pub(crate) plan: PlanState,
    pub(crate) headway: Headway,
    pub(crate) hindrance: f64,
    /// For how long it has queued since it was last on a link.
    pub(crate) queued_s: f64,
    /// While it is gathered: where its route ended when it stopped.
    pub(crate) gathered_at: DVec3,
}

/// What the planner knows of an agent.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlanState {
    /// The goal of its last search, in bake space, and the world's count of edits then.
    pub goal: Option<DVec3>,
    pub edit_count: u64,
    /// That count when its path was last checked.
    pub checked_edits: u64,
    /// Seconds since that search.
    pub age_s: f64,
    /// Why that search gave no path at all.
    pub failure: Option<NoPath>,
    /// Whether it has lost its way, and whether it is in the queue.
    pub is_lost: bool,
    pub is_queued: bool,
}

/// How an agent is getting on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Headway {
    /// The least that there has been left to go, and for how long that has not fallen.
    pub least_m: f64,
    pub stalled_s: f64,
    /// For how much of that time it has been first in a jam.
    pub first_s: f64,
    /// For how long it has not looked at its next corner since others pushed it. None if they have not.
    pub pushed_s: Option<f64>,
}

impl Headway {
    pub const FRESH: Self =
        Self { least_m: f64::INFINITY, stalled_s: 0.0, first_s: 0.0, pushed_s: None };
}

impl Agent {
    pub(crate) fn new(
        settings: AgentSettings,
        squad: usize,
        frame: Frame,
        location: Location,
    ) -> Self {
        Self {
            settings,
            squad,
            frame,
            state: State::Idle,
            location,
            feet: frame.to_bake(location.position),
            velocity: DVec3::ZERO,
            takes: DVec3::ZERO,
            goal: None,
            route: Route::default(),
            crossing: None,
            plan: PlanState::default(),
            headway: Headway::FRESH,
            hindrance: 0.0,
            queued_s: 0.0,
            gathered_at: DVec3::ZERO,
        }
    }

    /// Where its feet are.
    pub fn position(&self) -> DVec3 {
        self.frame.to_level(self.feet)
    }

    /// How it moves. For one that the game moves, this is the level velocity that it should take next.
    pub fn velocity(&self) -> DVec3 {
        self.frame.to_level(self.takes)
    }

    /// The fraction of its speed that others cost it in the last step: 0 on a free way, and 1 in a queue.
    pub fn hindrance(&self) -> f64 {
        self.hindrance
    }

    /// Where it stands on the mesh, or on a link, where it last stood.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// What it is doing.
    pub fn state(&self) -> State {
        // Those who wait behind a stranded agent move as gathered ones do, but have no more of a route than it has.
        let is_cut_off = self.state == State::Gathered && self.shortfall().is_some();
        if is_cut_off { State::Stranded } else { self.state }
    }

    /// Its size and pace.
    pub fn settings(&self) -> AgentSettings {
        self.settings
    }

    /// Where it wants to go.
    pub fn goal(&self) -> Option<DVec3> {
        self.goal.map(|goal| self.frame.to_level(goal))
    }

    /// The path that it is following, from where it was when that was found.
    pub fn path(&self) -> Option<&Path> {
        (!self.route.is_empty()).then_some(&self.route.path)
    }

    /// The link that it is taking or queueing for. [`Path::trajectory`] gives its legs.
    pub fn link(&self) -> Option<&PathLink> {
        self.route.link().filter(|_| matches!(self.state, State::OnLink | State::Queueing))
    }

    /// Why it cannot get all the way to its goal, if its last search says so.
    pub fn shortfall(&self) -> Option<&NoPath> {
        self.plan.failure.as_ref().or(self.path()?.shortfall())
    }

    /// Both ends of that link, in bake space.
    pub(crate) fn link_ends(&self) -> Option<[DVec3; 2]> {
        self.route.link().map(|link| [link.start, link.end].map(|end| self.frame.to_bake(end)))
    }

    /// What others see of it.
    pub(crate) fn walker(&self) -> Walker {
        let mut mover = Mover::new(self.feet, self.velocity, self.settings.radius);
        mover.gives_way = self.state != State::OnLink;
        let claim = match (self.state, self.link_ends()) {
            (State::OnLink, Some(ends)) if self.holds_take_off(ends) => Claim::Leaving(ends),
            (State::Queueing, _) => Claim::Waiting,
            (State::Walking, _) if self.headway.stalled_s > JAM_S => Claim::Jammed,
            _ => Claim::None,
        };
        let is_settled = matches!(self.state, State::Arrived | State::Gathered | State::Stranded);
        let errand = self.route.end().map(|end| Errand {
            end,
            rest_m: self.route.rest_m(self.feet),
            heading: self.route.corner().map_or(DVec3::ZERO, |corner| {
                flat::to_3d(flat::offset(self.feet, corner.position).normalize_or_zero())
            }),
            is_settled,
        });
        Walker { mover, height_m: self.settings.height, speed: self.settings.speed, claim, errand }
    }

    /// Whether one who began the same link now would run into it. All riders of a lift stand in one place.
    fn holds_take_off(&self, [start, end]: [DVec3; 2]) -> bool {
        let legs = self.route.link().map_or(&[][..], |link| self.route.path.trajectory(link));
        let has = |mode| legs.iter().any(|leg| leg.mode == mode);
        let is_near = |place| self.distance_to(place) < TAKE_OFF_RADII * self.settings.radius;
        if self.settings.is_moved_by_game && !has(LegMode::Climb) && !has(LegMode::Ride) {
            // Its timing is the game's. It may back away for a run-up, and it slows at the top of a jump.
            let flight = legs.iter().find(|leg| leg.mode != LegMode::Run);
            let take_off = flight.map_or(start, |leg| self.frame.to_bake(leg.start));
            return is_near(take_off) || flat::dot(self.feet - take_off, end - start) <= 0.0;
        }
        let is_level = (self.feet.y - start.y).abs() < self.settings.height;
        (is_level && (has(LegMode::Ride) || is_near(start)))
            || self.crossing.is_some_and(|it| it.has_lift)
    }

    pub(crate) fn distance_to(&self, point: DVec3) -> f64 {
        flat::distance(self.feet, point)
    }
}
