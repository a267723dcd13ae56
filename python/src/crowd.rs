//! A crowd, whose agents go by whole numbers so that they can be handled in arrays.

use std::collections::BTreeMap;

use navbake_crowd::{Agent, AgentId, AgentSettings, CrowdError, SquadId};
use navbake_query::{self as query, DVec3};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arrays::{Point, Points, Rows};
use crate::errors::bad_value;
use crate::navigator::Navigator;
use crate::path::{Path, PathLink};
use crate::world::World;

/// An argument that is one agent's number, or several.
enum Chosen {
    One(u64),
    Many(Vec<u64>),
}

impl<'py> FromPyObject<'_, 'py> for Chosen {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.try_iter() {
            Ok(all) => all.map(|it| agent_number(&it?)).collect::<PyResult<_>>().map(Self::Many),
            Err(_) => agent_number(&object).map(Self::One),
        }
    }
}

/// Python counts a boolean as a whole number, so a mask would otherwise name the agents 0 and 1.
fn agent_number(object: &Bound<PyAny>) -> PyResult<u64> {
    if object.extract::<bool>().is_ok() {
        let advice = "agents go by their numbers; for a mask, write crowd.agents[mask]";
        return Err(PyTypeError::new_err(advice));
    }
    let number: i64 = object.extract()?;
    number.try_into().map_err(|_| bad_value(format!("the crowd has no agent {number}")))
}

/// Agents that find their own paths, keep to the mesh and out of each other's way, and take links in turn.
///
/// Where `agents` may be left out, it stands for all of them, in the order of their numbers.
#[pyclass(module = "navbake")]
#[derive(Default)]
pub struct Crowd {
    crowd: navbake_crowd::Crowd,
    /// Each squad has the world with its own index.
    squads: Vec<(Py<Navigator>, SquadId)>,
    worlds: Vec<Py<World>>,
    agents: BTreeMap<u64, AgentId>,
    added: u64,
}

type Array<'py> = Bound<'py, PyAny>;

#[pymethods]
impl Crowd {
    /// `effort_per_step` is what a step may spend on paths. By default it grows with the number of agents.
    #[new]
    #[pyo3(signature = (*, effort_per_step=None))]
    fn new(effort_per_step: Option<usize>) -> Self {
        let mut crowd = Self::default();
        effort_per_step.into_iter().for_each(|effort| crowd.crowd.set_effort_per_step(effort));
        crowd
    }

    /// Adds an agent at each point, with a navigator's world, abilities and costs, and returns their numbers. Sizes are
    /// in metres, and by default those that the world was baked for. On an error it adds none.
    #[pyo3(signature = (
        navigator, points, *, radius=None, height=None, speed=None, acceleration=None, arrival_distance=None,
        is_moved_by_game=false,
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn add<'py>(
        &mut self,
        navigator: Bound<'py, Navigator>,
        points: Points,
        radius: Option<f64>,
        height: Option<f64>,
        speed: Option<f64>,
        acceleration: Option<f64>,
        arrival_distance: Option<f64>,
        is_moved_by_game: bool,
    ) -> PyResult<Array<'py>> {
        let (py, squad) = (navigator.py(), self.squad_of(&navigator)?);
        let mut settings = AgentSettings::new(&navigator.try_borrow()?.world.try_borrow(py)?.world);
        settings.radius = radius.unwrap_or(settings.radius);
        settings.height = height.unwrap_or(settings.height);
        settings.speed = speed.unwrap_or(settings.speed);
        settings.acceleration = acceleration.unwrap_or(settings.acceleration);
        settings.arrival_distance = arrival_distance.unwrap_or(settings.arrival_distance);
        settings.is_moved_by_game = is_moved_by_game;
        let mut ids = Vec::new();
        let added = self.in_worlds(py, |crowd, worlds| {
            points.all.iter().try_for_each(|&point| {
                crowd.add(worlds, squad, point, settings).map(|id| ids.push(id))
            })
        });
        added.inspect_err(|_| ids.iter().for_each(|&id| _ = self.crowd.remove(id)))?;
        let numbers = self.added..self.added + ids.len() as u64;
        self.agents.extend(numbers.clone().zip(ids));
        self.added = numbers.end;
        points.rows().scalars(py, numbers.map(|it| it as i64).collect())
    }

    fn remove(&mut self, agents: Chosen) -> PyResult<()> {
        self.ids(Some(agents))?.1.into_iter().for_each(|id| _ = self.crowd.remove(id));
        self.agents.retain(|_, id| self.crowd.agent(*id).is_some());
        Ok(())
    }

    /// Sends agents to one place, or each to its own. This may be called in every frame.
    #[pyo3(signature = (goals, agents=None))]
    fn set_goals(&mut self, goals: Points, agents: Option<Chosen>) -> PyResult<()> {
        let (rows, ids) = self.ids(agents)?;
        Rows(Some(rows.count())).and(&goals)?;
        (0..)
            .zip(ids)
            .try_for_each(|(row, id)| self.crowd.set_goal(id, goals.at(row)))
            .map_err(bad_value)
    }

    /// Takes their goals away.
    #[pyo3(signature = (agents=None))]
    fn stop(&mut self, agents: Option<Chosen>) -> PyResult<()> {
        self.ids(agents)?.1.into_iter().try_for_each(|id| self.crowd.stop(id)).map_err(bad_value)
    }

    /// Says where agents are and how they move: before each step for those that the game moves.
    #[pyo3(signature = (points, velocities, agents=None))]
    fn place(
        &mut self,
        py: Python,
        points: Points,
        velocities: Points,
        agents: Option<Chosen>,
    ) -> PyResult<()> {
        let (rows, ids) = self.ids(agents)?;
        Rows(Some(rows.count())).and(&points)?.and(&velocities)?;
        self.in_worlds(py, |crowd, worlds| {
            (0..).zip(ids).try_for_each(|(row, id)| {
                crowd.place(worlds, id, points.at(row), velocities.at(row))
            })
        })
    }

    /// Says that agents which the game moves have come to the ends of their links.
    fn finish_link(&mut self, py: Python, agents: Chosen) -> PyResult<()> {
        let ids = self.ids(Some(agents))?.1;
        self.in_worlds(py, |crowd, worlds| {
            ids.into_iter().try_for_each(|id| crowd.finish_link(worlds, id))
        })
    }

    /// Says how far a lift is from where it is modelled.
    fn locate_lift(&mut self, py: Python, name: &str, offset: Point) -> PyResult<()> {
        self.in_worlds(py, |crowd, worlds| crowd.locate_lift(worlds, name, offset.0))
    }

    /// Moves every agent on by so many seconds, best at most a twentieth.
    fn step(&mut self, py: Python, seconds: f64) -> PyResult<()> {
        self.in_worlds(py, |crowd, worlds| crowd.step(worlds, seconds))
    }

    /// The numbers of all agents.
    #[getter]
    fn agents<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Rows(Some(self.agents.len())).scalars(py, self.agents.keys().map(|&it| it as i64).collect())
    }

    #[pyo3(signature = (agents=None))]
    fn positions<'py>(&self, py: Python<'py>, agents: Option<Chosen>) -> PyResult<Array<'py>> {
        self.vectors(py, agents, Agent::position)
    }

    /// For an agent that the game moves, this is the level velocity that it should take next.
    #[pyo3(signature = (agents=None))]
    fn velocities<'py>(&self, py: Python<'py>, agents: Option<Chosen>) -> PyResult<Array<'py>> {
        self.vectors(py, agents, Agent::velocity)
    }

    /// What each is doing, such as "walking" or "arrived".
    #[pyo3(signature = (agents=None))]
    fn states(&self, agents: Option<Chosen>) -> PyResult<Vec<&'static str>> {
        Ok(self
            .ids(agents)?
            .1
            .into_iter()
            .filter_map(|id| Some(self.crowd.agent(id)?.state().name()))
            .collect())
    }

    /// The path that an agent is following.
    fn path(&self, agent: u64) -> PyResult<Option<Path>> {
        Ok(self.crowd.agent(self.id(agent)?).and_then(Agent::path).cloned().map(Path))
    }

    /// The link that it is taking or queueing for.
    fn link(&self, agent: u64) -> PyResult<Option<PathLink>> {
        Ok(self
            .crowd
            .agent(self.id(agent)?)
            .and_then(|it| Some(PathLink::new(it.path()?, it.link()?))))
    }

    /// The reason why it cannot get all the way to its goal, if it cannot.
    fn shortfall(&self, agent: u64) -> PyResult<Option<&'static str>> {
        Ok(self.crowd.agent(self.id(agent)?).and_then(Agent::shortfall).map(query::NoPath::name))
    }

    fn __len__(&self) -> usize {
        self.agents.len()
    }
}

impl Crowd {
    fn squad_of(&mut self, navigator: &Bound<Navigator>) -> PyResult<SquadId> {
        if let Some((_, squad)) = self.squads.iter().find(|(known, _)| navigator.is(known)) {
            return Ok(*squad);
        }
        let (py, own) = (navigator.py(), navigator.try_borrow()?);
        let profile = own.navigator.profile().clone();
        let squad = self
            .crowd
            .add_squad(self.worlds.len(), &own.world.try_borrow(py)?.world, profile)
            .map_err(bad_value)?;
        self.worlds.push(own.world.clone_ref(py));
        self.squads.push((navigator.clone().unbind(), squad));
        Ok(squad)
    }

    fn id(&self, number: u64) -> PyResult<AgentId> {
        self.agents
            .get(&number)
            .copied()
            .ok_or_else(|| bad_value(format!("the crowd has no agent {number}")))
    }

    fn ids(&self, agents: Option<Chosen>) -> PyResult<(Rows, Vec<AgentId>)> {
        Ok(match agents {
            None => (Rows(Some(self.agents.len())), self.agents.values().copied().collect()),
            Some(Chosen::One(number)) => (Rows(None), vec![self.id(number)?]),
            Some(Chosen::Many(all)) => (
                Rows(Some(all.len())),
                all.into_iter().map(|it| self.id(it)).collect::<PyResult<_>>()?,
            ),
        })
    }

    fn vectors<'py>(
        &self,
        py: Python<'py>,
        agents: Option<Chosen>,
        of: fn(&Agent) -> DVec3,
    ) -> PyResult<Array<'py>> {
        let (rows, ids) = self.ids(agents)?;
        rows.vectors(py, ids.into_iter().map(|id| self.crowd.agent(id).map(of)))
    }

    /// Works on the crowd while other Python threads run.
    fn in_worlds(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut navbake_crowd::Crowd, &[&query::World]) -> Result<(), CrowdError> + Send,
    ) -> PyResult<()> {
        let borrowed =
            self.worlds.iter().map(|it| it.try_borrow(py)).collect::<Result<Vec<_>, _>>()?;
        let (crowd, worlds) =
            (&mut self.crowd, Vec::from_iter(borrowed.iter().map(|it| &it.world)));
        py.detach(|| work(crowd, &worlds)).map_err(bad_value)
    }
}
