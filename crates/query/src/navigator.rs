//! One seeker of paths: its profile, and the memory that its searches reuse.

use glam::DVec3;

use crate::coarse::{CoarseRouter, End};
use crate::reach::Reach;
use crate::route::Router;
use crate::rules::{Rules, check_names};
use crate::search::Exhausted;
use crate::world::{CellPoint, NoFooting};
use crate::{NoPath, PartId, Path, Plan, Profile, ProfileError, World};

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
    coarse: CoarseRouter,
    /// It also holds the last path.
    plan: Plan,
}

impl Navigator {
    /// A navigator whose profile has been checked against a world.
    pub fn new(world: &World, profile: Profile) -> Result<Self, ProfileError> {
        check(world, &profile)?;
        let rules = Rules::new(world, &profile);
        let (reach, (router, coarse, plan)) = (Reach::new(world, &rules), Default::default());
        Ok(Self { profile, edition: world.edition(), rules, reach, router, coarse, plan })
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
    ///
    /// It keeps to the chunks that are loaded. [`Navigator::plan`] also says which others it wants.
    pub fn path(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Path, NoPath> {
        self.begin(world);
        let [End::Stands(start), End::Stands(goal)] = self.ends(world, from, to)? else {
            return Err(NoPath::NotLoaded);
        };
        self.route(world, [start, goal]).map(|()| &self.plan.path)
    }

    /// Like [`Navigator::path`], in a world whose chunks may not all be loaded. The route is chosen on
    /// the file's coarse graph. Load what the plan [needs](Plan::needs), and ask again.
    ///
    /// An error is final: no chunk would give a route.
    pub fn plan(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Plan, NoPath> {
        self.begin(world);
        let ends = self.ends(world, from, to)?;
        let turning_point = self.choose_chunks(world, ends);
        match (ends, turning_point) {
            ([End::Stands(start), End::Stands(goal)], _) if self.plan.needs().is_empty() => {
                match self.route(world, [start, goal]) {
                    Ok(()) => self.plan.is_whole = true,
                    Err(NoPath::NotLoaded) => {}
                    Err(reason) => return Err(reason),
                }
                let to_beat = self.plan.path().map_or(self.most_cost(), Path::cost);
                self.plan.want(world.missing_beside_parts().chain(self.router.missed(to_beat)));
            }
            // If a blocker is in the way of the beginning, the whole route will show the way round.
            ([End::Stands(start), _], Some(last)) => _ = self.route(world, [start, last]),
            _ => {}
        }
        Ok(&self.plan)
    }

    /// How many partial routes the last [`Navigator::path`] looked at: 0 if it needed no search.
    pub fn effort(&self) -> usize {
        self.router.effort()
    }

    fn begin(&mut self, world: &World) {
        self.keep_up_with(world);
        self.router.forget();
        self.plan.clear();
        self.plan.path.revision = world.revision();
    }

    /// Both ends of a route, unless they or the tables show that there is none.
    fn ends(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<[End; 2], NoPath> {
        let start = end(world, from, NoPath::StartOffMesh, NoPath::StartBlocked)?;
        let goal = end(world, to, NoPath::GoalOffMesh, NoPath::GoalBlocked)?;
        if let [End::Stands(start), End::Stands(goal)] = [start, goal] {
            let islands = [start, goal].map(|spot| world.island_of(spot));
            if !self.reach.connects(world, &self.rules, islands)
                && world.missing_beside_parts().next().is_none()
            {
                return Err(self.reach.explain(world, &self.rules, islands));
            }
        }
        Ok([start, goal])
    }

    /// Lists the missing chunks of the coarse route, and returns the last point before them.
    fn choose_chunks(&mut self, world: &World, ends: [End; 2]) -> Option<CellPoint> {
        let index = world.catalog()?.index();
        let legs = self.coarse.route(world, self.rules.links(PartId::FIRST).have, ends);
        let is_missing = |&chunk: &u32| world.chunk_part(chunk).is_none();
        let on_the_way = legs.iter().map(|leg| index.chunk_of(leg.plot));
        let all = ends[0].chunks(world).chain(on_the_way.clone()).chain(ends[1].chunks(world));
        self.plan.want(all.filter(is_missing));
        let loaded = on_the_way.take_while(|chunk| !is_missing(chunk)).count();
        let next = legs.get(loaded).or(legs.last()).filter(|_| !self.plan.needs().is_empty())?;
        world.nearest_in_plot(legs[..loaded].last()?.plot, next.ends[0])
    }

    /// Searches the loaded cells. The plan has a path only if that succeeds.
    fn route(&mut self, world: &World, ends: [CellPoint; 2]) -> Result<(), NoPath> {
        let Err(exhausted) = self.router.route(world, &self.rules, ends, &mut self.plan.path)
        else {
            return Ok(());
        };
        self.plan.path.clear();
        let mut missing = world.missing_beside_parts().chain(self.router.missed(self.most_cost()));
        Err(match exhausted {
            _ if missing.next().is_some() => NoPath::NotLoaded,
            Exhausted::Budget => NoPath::TooDear,
            Exhausted::Everything => {
                let closed = self.rules.forbids || world.has_closing_blockers();
                let limited = self.profile.traverse_types.is_some();
                if limited && !closed { NoPath::NeedsTraverseType } else { NoPath::Blocked }
            }
        })
    }

    /// A little over the blocking cost, since a route of exactly that cost counts.
    fn most_cost(&self) -> f64 {
        self.rules.blocking_cost * 1.001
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

fn end(world: &World, at: DVec3, off_mesh: NoPath, blocked: NoPath) -> Result<End, NoPath> {
    let position = world.frame().to_bake(at);
    if world.lacks_ground_at(position) {
        return Ok(End::Near(position));
    }
    world.stand(at).map(End::Stands).map_err(|missed| match missed {
        NoFooting::OffMesh => off_mesh,
        NoFooting::Blocked => blocked,
    })
}
