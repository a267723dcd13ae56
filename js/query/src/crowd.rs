//! A crowd, whose squads and agents go by whole numbers.

use std::cell::RefCell;
use std::rc::Rc;

use navbake_crowd::{Agent, AgentId, AgentSettings, Crowd, CrowdError, SquadId};
use navbake_query::World;
use wasm_bindgen::prelude::*;

use crate::navigator::RawNavigator;
use crate::path::RawPath;
use crate::{first, flat};

#[wasm_bindgen]
#[derive(Default)]
pub struct RawCrowd {
    crowd: Crowd,
    /// Each squad has the world with its own index.
    squads: Vec<SquadId>,
    worlds: Vec<Rc<RefCell<World>>>,
    /// By number. That of an agent which has been removed goes to the next.
    agents: Vec<Option<AgentId>>,
}

#[wasm_bindgen]
impl RawCrowd {
    #[wasm_bindgen(constructor)]
    pub fn new(effort_per_step: Option<f64>) -> Self {
        let mut crowd = Self::default();
        effort_per_step
            .into_iter()
            .for_each(|effort| crowd.crowd.set_effort_per_step(effort as usize));
        crowd
    }

    pub fn add_squad(&mut self, navigator: &RawNavigator) -> Result<usize, JsError> {
        let profile = navigator.navigator.profile().clone();
        self.squads.push(self.crowd.add_squad(
            self.worlds.len(),
            &navigator.world.borrow(),
            profile,
        )?);
        self.worlds.push(navigator.world.clone());
        Ok(self.squads.len() - 1)
    }

    /// The radius, height, speed, acceleration and arrival distance that a squad's world was baked for.
    pub fn default_sizes(&self, squad: usize) -> Vec<f64> {
        let settings = self.worlds.get(squad).map(|world| AgentSettings::new(&world.borrow()));
        settings
            .into_iter()
            .flat_map(|it| [it.radius, it.height, it.speed, it.acceleration, it.arrival_distance])
            .collect()
    }

    /// `sizes` are in that order too.
    pub fn add(
        &mut self,
        squad: usize,
        position: &[f64],
        sizes: &[f64],
        is_moved_by_game: bool,
    ) -> Result<usize, JsError> {
        let (&squad_id, world) =
            self.squads.get(squad).zip(self.worlds.get(squad)).ok_or(CrowdError::NoSuchSquad)?;
        let mut it = AgentSettings::new(&world.borrow());
        [it.radius, it.height, it.speed, it.acceleration, it.arrival_distance] =
            sizes.try_into()?;
        it.is_moved_by_game = is_moved_by_game;
        let id = self
            .in_worlds(|crowd, worlds| crowd.add(worlds, squad_id, first::<1>(position)[0], it))?;
        let number = self.agents.iter().position(Option::is_none).unwrap_or(self.agents.len());
        self.agents.resize(self.agents.len().max(number + 1), None);
        self.agents[number] = Some(id);
        Ok(number)
    }

    pub fn remove(&mut self, number: usize) {
        self.agents.get_mut(number).and_then(Option::take).map(|id| self.crowd.remove(id));
    }

    pub fn step(&mut self, seconds: f64) -> Result<(), JsError> {
        self.in_worlds(|crowd, worlds| crowd.step(worlds, seconds))
    }

    pub fn set_goal(&mut self, number: usize, goal: &[f64]) -> Result<(), JsError> {
        Ok(self.crowd.set_goal(self.id(number)?, first::<1>(goal)[0])?)
    }

    pub fn stop(&mut self, number: usize) -> Result<(), JsError> {
        Ok(self.crowd.stop(self.id(number)?)?)
    }

    pub fn place(&mut self, number: usize, motion: &[f64]) -> Result<(), JsError> {
        let (id, [position, velocity]) = (self.id(number)?, first(motion));
        self.in_worlds(|crowd, worlds| crowd.place(worlds, id, position, velocity))
    }

    pub fn finish_link(&mut self, number: usize) -> Result<(), JsError> {
        let id = self.id(number)?;
        self.in_worlds(|crowd, worlds| crowd.finish_link(worlds, id))
    }

    pub fn locate_lift(&mut self, name: &str, offset: &[f64]) -> Result<(), JsError> {
        let [offset] = first(offset);
        self.in_worlds(|crowd, worlds| crowd.locate_lift(worlds, name, offset))
    }

    /// Its position, and then its velocity.
    pub fn motion(&self, number: usize) -> Result<Vec<f64>, JsError> {
        self.agent(number).map(|it| flat([it.position(), it.velocity()]))
    }

    pub fn state(&self, number: usize) -> Result<String, JsError> {
        self.agent(number).map(|it| it.state().name().to_owned())
    }

    pub fn shortfall(&self, number: usize) -> Result<Option<String>, JsError> {
        Ok(self.agent(number)?.shortfall().map(|it| it.name().to_owned()))
    }

    pub fn path(&self, number: usize, out: &mut RawPath) -> Result<bool, JsError> {
        Ok(self.agent(number)?.path().is_some_and(|path| out.take(Ok(path))))
    }

    /// The link that it is taking or queueing for, as a path of its own.
    pub fn link(&self, number: usize, out: &mut RawPath) -> Result<bool, JsError> {
        let agent = self.agent(number)?;
        Ok(agent
            .link()
            .and_then(|link| agent.path()?.link_alone(link))
            .is_some_and(|path| out.take(Ok(&path))))
    }
}

impl RawCrowd {
    fn id(&self, number: usize) -> Result<AgentId, CrowdError> {
        self.agents.get(number).copied().flatten().ok_or(CrowdError::NoSuchAgent)
    }

    fn agent(&self, number: usize) -> Result<&Agent, JsError> {
        Ok(self.crowd.agent(self.id(number)?).ok_or(CrowdError::NoSuchAgent)?)
    }

    fn in_worlds<T>(
        &mut self,
        work: impl FnOnce(&mut Crowd, &[&World]) -> Result<T, CrowdError>,
    ) -> Result<T, JsError> {
        let borrowed: Vec<_> = self.worlds.iter().map(|it| it.borrow()).collect();
        Ok(work(&mut self.crowd, &Vec::from_iter(borrowed.iter().map(|it| &**it)))?)
    }
}
