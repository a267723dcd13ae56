//! Finds the paths that agents need, in the order that they came to need them, within a budget for each step.

use std::collections::VecDeque;

use navbake_query::{Navigator, NoPath, Path, PathSearch, World};

use crate::agent::{Agent, State};

/// A search costs about as much as this many states before it has looked at any, and so does every fourth point of
/// the path that it lays.
const SETUP_EFFORT: usize = 8;
const POINTS_PER_EFFORT: usize = 4;

/// A goal may move by this fraction of the way that is left before the path is found anew. The agent then heads
/// at most six degrees amiss.
const STALE_FRACTION: f64 = 0.1;

/// One that cannot reach its goal tries again at most so often, in seconds, however much the world changes.
const RETRY_S: f64 = 0.5;

/// After an edit, the paths are checked against it over so many steps. No agent gets through a closed door
/// meanwhile, since it slides on the mesh.
const CHECKING_STEPS: usize = 8;

/// Agents that share a world and a profile.
#[derive(Clone, Debug)]
pub(crate) struct Squad {
    /// Indexes the worlds that a step is given.
    pub world: usize,
    pub navigator: Navigator,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Planner {
    /// Indices of agents. The first is the one whose search is under way, if any is.
    queue: VecDeque<usize>,
    search: PathSearch,
    is_under_way: bool,
    steps: usize,
}

impl Planner {
    /// Drops the search for an agent whose place or goal no longer holds.
    pub fn forget(&mut self, index: usize) {
        self.is_under_way &= self.queue.front() != Some(&index);
    }

    pub fn step(
        &mut self,
        worlds: &[&World],
        squads: &mut [Squad],
        agents: &mut [Option<Agent>],
        mut budget: usize,
    ) {
        self.steps += 1;
        for (index, agent) in agents.iter_mut().enumerate() {
            let Some(agent) = agent.as_mut().filter(|it| it.state != State::OnLink) else {
                continue;
            };
            let world = worlds[squads[agent.squad].world];
            if (self.steps + index).is_multiple_of(CHECKING_STEPS) {
                agent.check_route(world);
            }
            if !agent.plan.is_queued && agent.needs_path(world) {
                agent.plan.is_queued = true;
                self.queue.push_back(index);
            }
        }
        while let Some(&index) = self.queue.front().filter(|_| budget > 0) {
            if let Some(agent) = &mut agents[index] {
                let Squad { world, navigator } = &mut squads[agent.squad];
                let Some(effort) = self.work_for(agent, worlds[*world], navigator, budget) else {
                    return;
                };
                budget = budget.saturating_sub(effort);
                agent.plan.is_queued = false;
            }
            self.queue.pop_front();
            self.is_under_way = false;
        }
    }

    /// The effort with which an agent's search has ended. None if the budget is spent before that.
    fn work_for(
        &mut self,
        agent: &mut Agent,
        world: &World,
        navigator: &mut Navigator,
        budget: usize,
    ) -> Option<usize> {
        // One that has begun a link meanwhile asks again after it.
        let Some(goal) = agent.goal().filter(|_| agent.state != State::OnLink) else {
            agent.plan.is_lost |= self.is_under_way;
            return Some(0);
        };
        if !std::mem::replace(&mut self.is_under_way, true) {
            self.search.start_partial(agent.location.position, goal);
            (agent.plan.goal, agent.plan.edit_count, agent.plan.is_lost) =
                (agent.goal, world.edit_count(), false);
        }
        let before = self.search.effort();
        let outcome = navigator.advance(world, &mut self.search, budget)?;
        let points = outcome.as_ref().map_or(0, |path| path.points().len());
        agent.take(outcome);
        Some(self.search.effort() - before + SETUP_EFFORT + points / POINTS_PER_EFFORT)
    }
}

impl Agent {
    fn check_route(&mut self, world: &World) {
        if !self.route.is_empty() && self.plan.checked_edits != world.edit_count() {
            self.plan.checked_edits = world.edit_count();
            let point = self.route.last_point(self.feet, self.frame);
            self.plan.is_lost |= !world.stays_open(&mut self.route.path, point);
        }
    }

    fn needs_path(&self, world: &World) -> bool {
        let Some(goal) = self.goal else { return false };
        let slack_m = (STALE_FRACTION * self.route.rest_m(self.feet))
            .max(self.settings.arrival_distance / 2.0);
        let has_moved = self.plan.goal.is_none_or(|planned| planned.distance(goal) > slack_m);
        let may_have_opened =
            self.shortfall().is_some() && self.plan.edit_count != world.edit_count();
        // Where a goal that is shut in moves, the nearest place to it seldom does.
        let is_rested =
            self.shortfall().is_none() || self.plan.age_s >= RETRY_S || self.plan.goal.is_none();
        self.plan.is_lost || ((has_moved || may_have_opened) && is_rested)
    }

    fn take(&mut self, outcome: Result<&Path, NoPath>) {
        let before_m = self.route.rest_m(self.feet);
        match &outcome {
            Ok(path) => self.route.set(path, self.frame),
            Err(_) => self.route.clear(),
        }
        (self.plan.failure, self.plan.age_s) = (outcome.err(), 0.0);
        // A new path is no headway, or one that is stuck in a jam would never be seen to be.
        self.headway.least_m += self.route.rest_m(self.feet) - before_m;
    }
}
