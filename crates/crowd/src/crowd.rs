//! The crowd: its agents, and the step that moves them all.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;
use navbake_query::{Location, Navigator, Profile, Space, World};

use crate::agent::{Agent, Headway, State};
use crate::crossing::Lifts;
use crate::motion::Scene;
use crate::planner::{Planner, Squad};
use crate::traffic::Traffic;
use crate::{AgentSettings, CrowdError};

/// Unless told otherwise, a step may spend this much effort on paths, and so much more for each agent. That is about
/// as long again as the rest of a step in a dense crowd.
const BASE_EFFORT: usize = 400;
const EFFORT_PER_AGENT: usize = 3;

/// Names an agent of a [`Crowd`]. It is never used for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AgentId {
    index: usize,
    serial: u64,
}

/// Names a squad of a [`Crowd`]: agents that share a world and a profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SquadId(usize);

/// Agents that find their own paths, keep to the mesh and out of each other's way, and take links in turn.
///
/// It holds no world, so the game may edit those between steps. Agents of several sizes each have the world that
/// was baked for their size, and the crowd is given a list of them, in the same order each time. The same calls give
/// the same motion.
#[derive(Clone, Debug, Default)]
pub struct Crowd {
    agents: Vec<Option<Agent>>,
    /// By the same index.
    serials: Vec<u64>,
    free: Vec<usize>,
    squads: Vec<Squad>,
    planner: Planner,
    effort_per_step: Option<usize>,
    traffic: Traffic,
    lifts: Lifts,
}

impl Crowd {
    /// One with no agents.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a squad. Its world has the place `world_index` in the list that the other calls are given.
    pub fn add_squad(
        &mut self,
        world_index: usize,
        world: &World,
        profile: Profile,
    ) -> Result<SquadId, CrowdError> {
        if world.agent().space != Space::Mesh {
            return Err(CrowdError::OtherSpace);
        }
        self.squads.push(Squad { world: world_index, navigator: Navigator::new(world, profile)? });
        Ok(SquadId(self.squads.len() - 1))
    }

    /// Adds an agent where it would [stand](World::locate) at a position.
    pub fn add(
        &mut self,
        worlds: &[&World],
        squad: SquadId,
        position: DVec3,
        settings: AgentSettings,
    ) -> Result<AgentId, CrowdError> {
        static ADDED: AtomicU64 = AtomicU64::new(1);
        let world = self.world_of(worlds, squad.0)?;
        let agent = Agent::new(settings.check()?, squad.0, world.frame(), locate(world, position)?);
        let index = self.free.pop().unwrap_or_else(|| {
            self.agents.push(None);
            self.serials.push(0);
            self.agents.len() - 1
        });
        let serial = ADDED.fetch_add(1, Ordering::Relaxed);
        (self.agents[index], self.serials[index]) = (Some(agent), serial);
        Ok(AgentId { index, serial })
    }

    /// Removes an agent. Returns whether it was there.
    pub fn remove(&mut self, id: AgentId) -> bool {
        let is_there = self.agent(id).is_some();
        if is_there {
            self.agents[id.index] = None;
            self.free.push(id.index);
            self.planner.forget(id.index);
        }
        is_there
    }

    /// An agent, unless it has been removed.
    pub fn agent(&self, id: AgentId) -> Option<&Agent> {
        self.agents.get(id.index)?.as_ref().filter(|_| self.serials[id.index] == id.serial)
    }

    /// Every agent.
    pub fn agents(&self) -> impl Iterator<Item = (AgentId, &Agent)> {
        let all = self.agents.iter().zip(&self.serials).enumerate();
        all.filter_map(|(index, (agent, &serial))| {
            Some((AgentId { index, serial }, agent.as_ref()?))
        })
    }

    /// Sends an agent to a place, or as near to it as it can get. This may be called in every frame: a new path is
    /// found only once the goal has moved far enough to matter.
    pub fn set_goal(&mut self, id: AgentId, goal: DVec3) -> Result<(), CrowdError> {
        let (goal, agent) = (CrowdError::unless_sound(goal)?, self.agent_mut(id)?);
        agent.goal = Some(agent.frame.to_bake(goal));
        Ok(())
    }

    /// Takes an agent's goal away. It still finishes a link that it has begun.
    pub fn stop(&mut self, id: AgentId) -> Result<(), CrowdError> {
        let agent = self.agent_mut(id)?;
        (agent.goal, agent.plan.goal, agent.plan.failure) = (None, None, None);
        self.planner.forget(id.index);
        Ok(())
    }

    /// Changes an agent's size or pace.
    pub fn set_settings(&mut self, id: AgentId, settings: AgentSettings) -> Result<(), CrowdError> {
        self.agent_mut(id)?.settings = settings.check()?;
        Ok(())
    }

    /// Says where an agent is and how it moves. For one that the game moves, call this before each step; it may be
    /// off the mesh for a while. Any other is put on the mesh there, and breaks off its link.
    pub fn place(
        &mut self,
        worlds: &[&World],
        id: AgentId,
        position: DVec3,
        velocity: DVec3,
    ) -> Result<(), CrowdError> {
        let [position, velocity] =
            [CrowdError::unless_sound(position)?, CrowdError::unless_sound(velocity)?];
        let squad = self.agent_mut(id)?.squad;
        let world = self.world_of(worlds, squad)?;
        let agent = self.agent_mut(id)?;
        if agent.settings.is_moved_by_game {
            let under = world.locate(position).filter(|_| agent.state != State::OnLink);
            agent.location = under.unwrap_or(agent.location);
            agent.feet = agent.frame.to_bake(position);
        } else {
            agent.location = locate(world, position)?;
            agent.feet = agent.frame.to_bake(agent.location.position);
            (agent.crossing, agent.headway, agent.plan.goal) = (None, Headway::FRESH, None);
            agent.state = if agent.goal.is_some() { State::Planning } else { State::Idle };
            agent.route.clear();
        }
        agent.velocity = agent.frame.to_bake(velocity);
        if agent.route.is_empty() {
            self.planner.forget(id.index);
        }
        Ok(())
    }

    /// Says that an agent which the game moves has come to the end of its link, or has given it up. It goes on from
    /// where it was last [placed](Self::place). One that is on no link stays as it is.
    pub fn finish_link(&mut self, worlds: &[&World], id: AgentId) -> Result<(), CrowdError> {
        let squad = self.agent_mut(id)?.squad;
        let world = self.world_of(worlds, squad)?;
        let agent = self.agent_mut(id)?;
        if let Some([_, end]) = agent.link_ends().filter(|_| agent.state == State::OnLink) {
            agent.plan.is_lost |= agent.feet.distance(end) > agent.settings.height;
            agent.land(world);
        }
        Ok(())
    }

    /// Says how far a lift is from where it is modelled, as its `stops` are given. Agents then wait for it, and ride
    /// with it. One that the game never speaks of is taken to be there whenever it is needed. It is an error if
    /// none of the worlds has a lift of that name.
    pub fn locate_lift(
        &mut self,
        worlds: &[&World],
        name: &str,
        offset: DVec3,
    ) -> Result<(), CrowdError> {
        let offset = CrowdError::unless_sound(offset)?;
        match self.lifts.get_mut(name) {
            Some(known) => *known = offset,
            None => {
                CrowdError::unless_lift(worlds, name)?;
                self.lifts.insert(name.to_owned(), offset);
            }
        }
        Ok(())
    }

    /// Sets how much [effort](navbake_query::PathSearch::effort) a step may spend on paths. With less, the longest
    /// step is shorter, and agents wait longer to set out. The default is 400, and 3 more for each agent.
    pub fn set_effort_per_step(&mut self, effort: usize) {
        self.effort_per_step = Some(effort.max(1));
    }

    /// Moves every agent on by so many seconds. Avoidance works best with steps of at most a twentieth of a second.
    pub fn step(&mut self, worlds: &[&World], seconds: f64) -> Result<(), CrowdError> {
        CrowdError::unless_positive("the time of a step", seconds)?;
        (0..self.squads.len()).try_for_each(|squad| self.world_of(worlds, squad).map(drop))?;
        let count = self.agents.len() - self.free.len();
        let budget = self.effort_per_step.unwrap_or(BASE_EFFORT + EFFORT_PER_AGENT * count);
        self.planner.step(worlds, &mut self.squads, &mut self.agents, budget);
        self.traffic.survey(self.agents.iter().map(|agent| agent.as_ref().map(Agent::walker)));
        for (index, agent) in self.agents.iter_mut().enumerate() {
            let Some(agent) = agent else { continue };
            let Squad { world, navigator } = &mut self.squads[agent.squad];
            let (world, traffic, lifts) = (worlds[*world], &mut self.traffic, &self.lifts);
            agent.step(&mut Scene { world, navigator, traffic, lifts, index, seconds });
        }
        Ok(())
    }

    fn agent_mut(&mut self, id: AgentId) -> Result<&mut Agent, CrowdError> {
        let slot = self.agents.get_mut(id.index).filter(|_| self.serials[id.index] == id.serial);
        slot.and_then(Option::as_mut).ok_or(CrowdError::NoSuchAgent)
    }

    fn world_of<'a>(&self, worlds: &[&'a World], squad: usize) -> Result<&'a World, CrowdError> {
        let index = self.squads.get(squad).ok_or(CrowdError::NoSuchSquad)?.world;
        worlds.get(index).copied().ok_or(CrowdError::MissingWorld(index))
    }
}

fn locate(world: &World, position: DVec3) -> Result<Location, CrowdError> {
    world.locate(position).ok_or(CrowdError::OffMesh(position))
}
