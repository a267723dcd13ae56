//! A search that takes as many frames as its budget needs.

use std::mem::swap;
use std::task::{Poll, ready};

use glam::DVec3;

use super::fallback::Fallback;
use super::{Navigator, ends};
use crate::priced::PricedWorld;
use crate::route::Router;
use crate::world::Moment;
use crate::{NoPath, Path, World};

/// However small its budget, a search may spend this much on asking whether its goal is shut in. A room has far fewer
/// doorways, and the answer saves a search of all the ground outside it.
const LEAST_SCREENING: usize = 500;

/// A search for one path, which [`Navigator::advance`] works on a little at a time. It has its own memory, so the
/// navigator is free for other queries in between.
///
/// ```
/// # use navbake_query::{DVec3, Navigator, PathSearch, World};
/// # fn frame(world: &World, navigator: &mut Navigator, from: DVec3, to: DVec3) {
/// let mut search = PathSearch::new();
/// search.start(from, to);
///
/// // In each frame:
/// match navigator.advance(world, &mut search, 500) {
///     None => {} // It goes on in the next.
///     Some(Ok(path)) => println!("{} m", path.length()),
///     Some(Err(reason)) => println!("{reason}"),
/// }
/// # }
/// ```
#[derive(Clone, Debug, Default)]
pub struct PathSearch {
    request: Option<[DVec3; 2]>,
    may_be_partial: bool,
    /// The world and the navigator's rules that the router was last at work in.
    begun_in: Option<(Moment, u64)>,
    /// Why the router is heading for another place than the goal.
    shortfall: Option<NoPath>,
    /// Whether that place is still being looked for.
    is_falling_back: bool,
    fallback: Fallback,
    outcome: Option<Result<(), NoPath>>,
    /// All but that of the present searches of the router and the fallback.
    spent_effort: usize,
    router: Router,
    path: Path,
}

impl PathSearch {
    /// One with nothing to do yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives up what it was doing, and sets out to find what [`Navigator::path`] would.
    pub fn start(&mut self, from: DVec3, to: DVec3) {
        self.router.forget();
        self.fallback.forget();
        (self.request, self.may_be_partial) = (Some([from, to]), false);
        (self.begun_in, self.outcome, self.spent_effort) = (None, None, 0);
    }

    /// The same for [`Navigator::partial_path`].
    pub fn start_partial(&mut self, from: DVec3, to: DVec3) {
        self.start(from, to);
        self.may_be_partial = true;
    }

    /// Its answer, once it has one.
    pub fn outcome(&self) -> Option<Result<&Path, NoPath>> {
        Some(self.outcome.clone()?.map(|()| &self.path))
    }

    /// How many states it has looked at since it was started.
    pub fn effort(&self) -> usize {
        self.spent_effort + self.router.effort() + self.fallback.effort()
    }
}

impl Navigator {
    /// Works on a search for about `budget` more [effort](PathSearch::effort), and returns its answer once there is
    /// one. A search that was never started has none.
    ///
    /// The budget covers the states, doorways and polygons that it looks at, also in finding where a partial
    /// path ends. It does not cover building the final path, which takes time in proportion to its length.
    ///
    /// The world may change between two calls. The search starts again if that has touched the ground which it has
    /// looked at, or if the navigator or its profile is another.
    pub fn advance<'a>(
        &mut self,
        world: &World,
        search: &'a mut PathSearch,
        budget: usize,
    ) -> Option<Result<&'a Path, NoPath>> {
        if let (Some(request), None) = (search.request, &search.outcome) {
            self.keep_up_with(world);
            self.screen.forget();
            if let Poll::Ready(outcome) = self.work_on(world, search, request, budget) {
                search.outcome = Some(outcome);
            }
            search.spent_effort += self.screen.effort();
            search.begun_in = Some((world.moment(), self.rules.serial));
        }
        search.outcome()
    }

    /// Runs a search for a partial path to its end, and leaves the path in the navigator's plan. The search borrows the
    /// navigator's memory, so that there is no second set of buffers to grow.
    pub(super) fn search_partial_at_once(
        &mut self,
        world: &World,
        from: DVec3,
        to: DVec3,
    ) -> Result<(), NoPath> {
        let mut search = PathSearch::new();
        self.swap_memory(&mut search);
        search.start_partial(from, to);
        let outcome = loop {
            if let Some(outcome) = self.advance(world, &mut search, usize::MAX) {
                break outcome.map(drop);
            }
        };
        // The navigator counts the effort of its router and its screen by itself.
        self.spent_effort = search.effort() - search.router.effort() - self.screen.effort();
        self.swap_memory(&mut search);
        outcome.inspect_err(|_| self.plan.path.clear())
    }

    fn swap_memory(&mut self, search: &mut PathSearch) {
        swap(&mut self.router, &mut search.router);
        swap(&mut self.fallback, &mut search.fallback);
        swap(&mut self.plan.path, &mut search.path);
    }

    fn work_on(
        &mut self,
        world: &World,
        search: &mut PathSearch,
        request: [DVec3; 2],
        budget: usize,
    ) -> Poll<Result<(), NoPath>> {
        let (ground, most_effort) = (self.rules.on(world), search.effort().saturating_add(budget));
        let holds =
            |(moment, rules)| rules == self.rules.serial && search.is_current(world, moment);
        if !search.begun_in.is_some_and(holds) {
            search.start_again();
            match self.screen.joined_ends(ground, request, budget.max(LEAST_SCREENING)) {
                Ok(ends) => search.router.start(ends, self.rules.blocking_cost),
                Err(reason) => search.fall_back(ground, request, reason)?,
            }
        }
        let left = |search: &PathSearch| most_effort.saturating_sub(search.effort()).max(1);
        if let Some(reason) = search.shortfall.as_ref().filter(|_| search.is_falling_back) {
            let budget = left(search);
            let ends = ready!(search.fallback.advance(ground, &mut self.screen.tables, budget));
            search.router.start(ends.ok_or_else(|| reason.clone())?, f64::INFINITY);
            search.is_falling_back = false;
        }
        let budget = left(search);
        if let Err(exhausted) = ready!(search.router.advance(ground, budget, &mut search.path)) {
            if let Some(reason) = search.shortfall.take() {
                return Poll::Ready(Err(reason));
            }
            search.fall_back(ground, request, ends::reason(ground, &search.router, exhausted))?;
            return Poll::Pending;
        }
        search.path.shortfall = search.shortfall.take();
        Poll::Ready(Ok(()))
    }
}

impl PathSearch {
    fn is_current(&self, world: &World, since: Moment) -> bool {
        if self.is_falling_back {
            self.fallback.is_current(world, since)
        } else {
            self.router.is_current(world, since)
        }
    }

    /// Drops all that it has found, and keeps count of the effort.
    fn start_again(&mut self) {
        (self.spent_effort, self.shortfall, self.is_falling_back) = (self.effort(), None, false);
        self.router.forget();
        self.fallback.forget();
    }

    /// Begins to look for the nearest place that can be reached, if it may. Otherwise it returns the reason.
    fn fall_back(
        &mut self,
        ground: PricedWorld,
        request: [DVec3; 2],
        reason: NoPath,
    ) -> Result<(), NoPath> {
        self.start_again();
        if !(self.may_be_partial && self.fallback.start(ground, request)) {
            return Err(reason);
        }
        (self.shortfall, self.is_falling_back) = (Some(reason), true);
        Ok(())
    }
}
