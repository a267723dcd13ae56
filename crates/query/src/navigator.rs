//! One seeker of paths: its profile, and the memory that its searches reuse.

use glam::DVec3;

use crate::reach::Reach;
use crate::route::Router;
use crate::rules::{Rules, check_names};
use crate::search::Exhausted;
use crate::world::{CellPoint, NoFooting};
use crate::{NoPath, Path, Profile, ProfileError, World};

/// Finds paths for one [`Profile`]. Give each thread its own; they can all share one [`World`].
///
/// It holds the memory for its searches, and so allocates only when a search is larger than any
/// before it, or after a map has been added to the world or removed.
#[derive(Clone, Debug)]
pub struct Navigator {
    profile: Profile,
    /// The [`World::edition`] that `rules` and `reach` were made for.
    edition: u64,
    rules: Rules,
    reach: Reach,
    router: Router,
    path: Path,
}

impl Navigator {
    /// A navigator whose profile has been checked against a world.
    pub fn new(world: &World, profile: Profile) -> Result<Self, ProfileError> {
        check(world, &profile)?;
        let rules = Rules::new(world, &profile);
        let (reach, router, path) = (Reach::new(world, &rules), Router::default(), Path::default());
        Ok(Self { profile, edition: world.edition(), rules, reach, router, path })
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
    pub fn reachable(&mut self, world: &World, from: DVec3, to: DVec3) -> bool {
        self.keep_up_with(world);
        let (Some(from), Some(to)) = (world.island(from), world.island(to)) else { return false };
        self.reach.connects(world, &self.rules, [from, to])
    }

    /// The cheapest route between the places where the agent would [stand](World::locate) at two
    /// positions. Clone it to keep it past the next query.
    pub fn path(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Path, NoPath> {
        self.keep_up_with(world);
        self.router.forget();
        let start = stand(world, from, NoPath::StartOffMesh, NoPath::StartBlocked)?;
        let goal = stand(world, to, NoPath::GoalOffMesh, NoPath::GoalBlocked)?;
        let islands = [start, goal].map(|spot| world.island_of(spot));
        if !self.reach.connects(world, &self.rules, islands) {
            return Err(self.reach.explain(world, &self.rules, islands));
        }
        match self.router.route(world, &self.rules, [start, goal], &mut self.path) {
            Ok(()) => Ok(&self.path),
            Err(Exhausted::Budget) => Err(NoPath::TooDear),
            Err(Exhausted::Everything) => {
                let closed = self.rules.forbids || world.has_closing_blockers();
                let limited = self.profile.traverse_types.is_some();
                Err(if limited && !closed { NoPath::NeedsTraverseType } else { NoPath::Blocked })
            }
        }
    }

    /// How many partial routes the last [`Navigator::path`] looked at: 0 if it needed no search.
    pub fn effort(&self) -> usize {
        self.router.effort()
    }

    fn keep_up_with(&mut self, world: &World) {
        if self.edition != world.edition() {
            self.resolve(world);
        }
    }

    fn resolve(&mut self, world: &World) {
        self.edition = world.edition();
        self.rules = Rules::new(world, &self.profile);
        self.reach = Reach::new(world, &self.rules);
    }
}

fn check(world: &World, profile: &Profile) -> Result<(), ProfileError> {
    profile.check_costs()?;
    if profile.allows_unknown_names { Ok(()) } else { check_names(world, profile) }
}

fn stand(world: &World, at: DVec3, off_mesh: NoPath, blocked: NoPath) -> Result<CellPoint, NoPath> {
    world.stand(at).map_err(|missed| match missed {
        NoFooting::OffMesh => off_mesh,
        NoFooting::Blocked => blocked,
    })
}
