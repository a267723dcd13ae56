//! One seeker of paths: its profile, and the memory that its searches reuse.
//!
//! `ends` settles all that needs no search, and `fallback` ends a partial path.
//! `paths` has the queries that give a route, `sliced` the search that takes several frames, `plans` the one for
//! chunks, and `nearby` the queries that look around one place.

mod ends;
mod fallback;
mod nearby;
mod paths;
mod plans;
mod sliced;

use glam::DVec3;

use self::ends::Screen;
use self::fallback::Fallback;
pub use self::nearby::Wall;
pub use self::sliced::PathSearch;
use crate::coarse::CoarseRouter;
use crate::priced::PricedWorld;
use crate::route::Router;
use crate::rules::{Rules, check_names};
use crate::world::Vicinity;
use crate::{Path, Plan, Profile, ProfileError, World};

/// Finds paths for one [`Profile`], and answers the other queries that depend on what an agent may do. Give each
/// thread its own; they can all share one [`World`].
///
/// It holds the memory for its searches, and so allocates only when a search is larger than any
/// before it, or after a map has been added to the world or removed.
#[derive(Clone, Debug)]
pub struct Navigator {
    profile: Profile,
    /// The [`World::edition`] that `rules` and `screen` were made for.
    edition: u64,
    rules: Rules,
    screen: Screen,
    fallback: Fallback,
    router: Router,
    coarse: CoarseRouter,
    /// It also holds the last path.
    plan: Plan,
    /// That of the searches of the last query that have ended.
    spent_effort: usize,
    /// Memory for the nearest of many goals: their distances and indices, and the path that is being tried.
    goals: Vec<(f64, usize)>,
    trial: Path,
    vicinity: Vicinity,
    walls: Vec<[DVec3; 2]>,
}

impl Navigator {
    /// A navigator whose profile has been checked against a world.
    pub fn new(world: &World, profile: Profile) -> Result<Self, ProfileError> {
        check(world, &profile)?;
        let rules = Rules::new(world, &profile);
        Ok(Self {
            profile,
            edition: world.edition(),
            screen: Screen::new(world, &rules),
            rules,
            fallback: Fallback::default(),
            router: Router::default(),
            coarse: CoarseRouter::default(),
            plan: Plan::default(),
            spent_effort: 0,
            goals: Vec::new(),
            trial: Path::default(),
            vicinity: Vicinity::default(),
            walls: Vec::new(),
        })
    }

    /// What it may do and what it pays.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Changes abilities and costs. On an error, the old ones stay.
    pub fn set_profile(&mut self, world: &World, profile: Profile) -> Result<(), ProfileError> {
        check(world, &profile)?;
        self.profile = profile;
        self.resolve(world);
        Ok(())
    }

    /// Whether its abilities lead from one place to another, by the stored tables and with no
    /// search. Blockers, traverse types and costs are left to [`Navigator::path`].
    ///
    /// In a streamed world, it allows all authored kinds after the seventh if any of them is allowed.
    pub fn reachable(&mut self, world: &World, from: DVec3, to: DVec3) -> bool {
        self.keep_up_with(world);
        let (Some(from), Some(to)) = (world.island(from), world.island(to)) else { return false };
        self.screen.tables.connects(world, &self.rules, [from, to])
    }

    /// How many states the last query for a path or for costs looked at: 0 if it needed no search.
    pub fn effort(&self) -> usize {
        self.spent_effort + self.screen.effort() + self.router.effort()
    }

    /// Forgets the last query.
    fn begin(&mut self, world: &World) {
        self.keep_up_with(world);
        self.router.forget();
        self.screen.forget();
        self.plan.clear();
        self.spent_effort = 0;
    }

    fn keep_up_with(&mut self, world: &World) {
        if self.edition != world.edition() {
            self.resolve(world);
        }
    }

    fn resolve(&mut self, world: &World) {
        self.edition = world.edition();
        self.rules = Rules::new(world, &self.profile);
        self.screen = Screen::new(world, &self.rules);
    }
}

impl Rules {
    fn on<'a>(&'a self, world: &'a World) -> PricedWorld<'a> {
        PricedWorld { world, rules: self }
    }
}

fn check(world: &World, profile: &Profile) -> Result<(), ProfileError> {
    profile.check_costs()?;
    if profile.allows_unknown_names { Ok(()) } else { check_names(world, profile) }
}
