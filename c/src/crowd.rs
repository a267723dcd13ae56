//! Crowds. Agents and squads have numbers that are never 0, and never used again.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use navbake_crowd::{AgentId, AgentSettings, Crowd, CrowdError, SquadId, State};
use navbake_query::World;

use crate::border::{NavbakeVec3, answer, array, create, given, text};
use crate::navigator::NavbakeNavigator;
use crate::path::NavbakePath;
use crate::status::{Failure, NavbakeReason, NavbakeStatus, Outcome, bad_argument, guarded};
use crate::world::{NavbakeWorld, Numbered};

/// Agents that find their own paths, keep to the mesh and out of each other's way, and take links in turn.
///
/// Agents of several sizes each have the world that was baked for their size. The calls that need them take an array
/// of all, in the same order each time.
pub struct NavbakeCrowd {
    crowd: Crowd,
    squads: Numbered<SquadId>,
    agents: Numbered<AgentId>,
}

/// An agent's size and pace, in metres and seconds. `navbake_world_crowd_settings` gives a start.
#[repr(C)]
pub struct NavbakeCrowdSettings {
    pub radius: f64,
    pub height: f64,
    pub speed: f64,
    pub acceleration: f64,
    pub arrival_distance: f64,
    /// The crowd then only says at what velocity. Call `navbake_crowd_place` before each step, and
    /// `navbake_crowd_finish_link` at the end of each link.
    pub is_moved_by_game: bool,
    pub reserved: [u8; 31],
}

/// What an agent is doing.
#[repr(u32)]
pub enum NavbakeCrowdState {
    Idle,
    /// It waits for its path.
    Planning,
    Walking,
    /// It waits at a link for its turn, or for the lift.
    Queueing,
    OnLink,
    Arrived,
    /// It is as near to its goal as those who got there before it allow.
    Gathered,
    /// It is as near as it can get, and tries again when the world changes.
    Stranded,
}

/// An agent of a crowd.
#[repr(C)]
pub struct NavbakeCrowdAgent {
    pub position: NavbakeVec3,
    /// For one that the game moves, the level velocity that it should take next.
    pub velocity: NavbakeVec3,
    pub state: NavbakeCrowdState,
    /// Why it cannot get all the way to its goal, if so.
    pub shortfall: NavbakeReason,
    /// Which of its path's links it is taking or queueing for; -1 for none.
    pub link: i32,
    /// The fraction of its speed that others cost it in the last step.
    pub hindrance: f32,
    pub reserved: [u8; 16],
}

impl From<CrowdError> for Failure {
    fn from(error: CrowdError) -> Self {
        match error {
            CrowdError::OffMesh(_) => NavbakeStatus::OffMesh.because(error),
            _ => bad_argument(error),
        }
    }
}

impl NavbakeCrowdSettings {
    fn to_rust(&self, mut settings: AgentSettings) -> Outcome<AgentSettings> {
        (settings.radius, settings.height, settings.speed) = (self.radius, self.height, self.speed);
        (settings.acceleration, settings.arrival_distance) =
            (self.acceleration, self.arrival_distance);
        settings.is_moved_by_game = self.is_moved_by_game;
        if self.reserved == [0; _] {
            Ok(settings)
        } else {
            Err(bad_argument("`reserved` is not zero"))
        }
    }
}

/// The crowd, and the id of one of its agents.
fn member(crowd: Option<&mut NavbakeCrowd>, agent: u64) -> Outcome<(&mut Crowd, AgentId)> {
    let NavbakeCrowd { crowd, agents, .. } = given(crowd, "crowd")?;
    Ok((crowd, agents.get(agent).ok_or(CrowdError::NoSuchAgent)?))
}

/// Unless it is null or `count` is 0, `first` must point at that many pointers, each null or to a world.
unsafe fn listed<'a>(first: *const *const NavbakeWorld, count: usize) -> Outcome<Vec<&'a World>> {
    let worlds = unsafe { array(first, count, "worlds") }?.iter();
    // SAFETY: the caller vouches for each pointer that is not null.
    worlds.map(|world| Ok(&given(unsafe { world.as_ref() }, "worlds")?.world)).collect()
}

/// The settings of the body that a world was baked for.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_crowd_settings(
    world: Option<&NavbakeWorld>,
    out: Option<&mut MaybeUninit<NavbakeCrowdSettings>>,
) -> NavbakeStatus {
    answer(out, || {
        let AgentSettings {
            radius,
            height,
            speed,
            acceleration,
            arrival_distance,
            is_moved_by_game,
            ..
        } = AgentSettings::new(&given(world, "world")?.world);
        Ok(NavbakeCrowdSettings {
            radius,
            height,
            speed,
            acceleration,
            arrival_distance,
            is_moved_by_game,
            reserved: [0; _],
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_new(
    out: Option<&mut MaybeUninit<Option<Box<NavbakeCrowd>>>>,
) -> NavbakeStatus {
    create(out, || {
        Ok(NavbakeCrowd { crowd: Crowd::new(), squads: Numbered::EMPTY, agents: Numbered::EMPTY })
    })
}

/// Adds a squad: agents that share a world, which has the place `world_index` in the array of all, and the abilities
/// and costs that a navigator now has. With no navigator, they may take every link.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_add_squad(
    crowd: Option<&mut NavbakeCrowd>,
    world_index: u32,
    world: Option<&NavbakeWorld>,
    navigator: Option<&NavbakeNavigator>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakeCrowd { crowd, squads, .. } = given(crowd, "crowd")?;
        let profile = navigator.map(|it| it.0.profile().clone()).unwrap_or_default();
        Ok(squads.add(crowd.add_squad(
            world_index as usize,
            &given(world, "world")?.world,
            profile,
        )?))
    })
}

/// Adds an agent where it would stand at a position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_crowd_add(
    crowd: Option<&mut NavbakeCrowd>,
    worlds: *const *const NavbakeWorld,
    world_count: usize,
    squad: u64,
    position: NavbakeVec3,
    settings: Option<&NavbakeCrowdSettings>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        let (NavbakeCrowd { crowd, squads, agents }, worlds) =
            (given(crowd, "crowd")?, unsafe { listed(worlds, world_count) }?);
        let usual = AgentSettings::new(worlds.first().ok_or(CrowdError::MissingWorld(0))?);
        let (squad, settings) = (
            squads.get(squad).ok_or(CrowdError::NoSuchSquad)?,
            given(settings, "settings")?.to_rust(usual)?,
        );
        Ok(agents.add(crowd.add(&worlds, squad, position.finite("position")?, settings)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_remove(
    crowd: Option<&mut NavbakeCrowd>,
    agent: u64,
) -> NavbakeStatus {
    guarded(|| {
        let NavbakeCrowd { crowd, agents, .. } = given(crowd, "crowd")?;
        crowd.remove(agents.remove(agent).ok_or(CrowdError::NoSuchAgent)?);
        Ok(())
    })
}

/// Sends an agent to a place, or as near as it can get. This may be called in every frame.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_set_goal(
    crowd: Option<&mut NavbakeCrowd>,
    agent: u64,
    goal: NavbakeVec3,
) -> NavbakeStatus {
    guarded(|| {
        let (crowd, id) = member(crowd, agent)?;
        Ok(crowd.set_goal(id, goal.finite("goal")?)?)
    })
}

/// Takes an agent's goal away. It still finishes a link that it has begun.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_stop(
    crowd: Option<&mut NavbakeCrowd>,
    agent: u64,
) -> NavbakeStatus {
    guarded(|| member(crowd, agent).and_then(|(crowd, id)| Ok(crowd.stop(id)?)))
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_set_settings(
    crowd: Option<&mut NavbakeCrowd>,
    agent: u64,
    settings: Option<&NavbakeCrowdSettings>,
) -> NavbakeStatus {
    guarded(|| {
        let (crowd, id) = member(crowd, agent)?;
        let before = crowd.agent(id).ok_or(CrowdError::NoSuchAgent)?.settings();
        Ok(crowd.set_settings(id, given(settings, "settings")?.to_rust(before)?)?)
    })
}

/// Says where an agent is and how it moves. One that the crowd moves is put on the mesh there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_crowd_place(
    crowd: Option<&mut NavbakeCrowd>,
    worlds: *const *const NavbakeWorld,
    world_count: usize,
    agent: u64,
    position: NavbakeVec3,
    velocity: NavbakeVec3,
) -> NavbakeStatus {
    guarded(|| {
        let ((crowd, id), worlds) =
            (member(crowd, agent)?, unsafe { listed(worlds, world_count) }?);
        Ok(crowd.place(&worlds, id, position.finite("position")?, velocity.finite("velocity")?)?)
    })
}

/// Says that an agent which the game moves has come to the end of its link, or has given it up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_crowd_finish_link(
    crowd: Option<&mut NavbakeCrowd>,
    worlds: *const *const NavbakeWorld,
    world_count: usize,
    agent: u64,
) -> NavbakeStatus {
    guarded(|| {
        let (crowd, id) = member(crowd, agent)?;
        Ok(crowd.finish_link(&unsafe { listed(worlds, world_count) }?, id)?)
    })
}

/// Says how far a lift is from where it is modelled, as its `stops` are given. Agents then wait for it.
/// It fails if none of the worlds has a lift of that name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_crowd_locate_lift(
    crowd: Option<&mut NavbakeCrowd>,
    worlds: *const *const NavbakeWorld,
    world_count: usize,
    name: *const c_char,
    offset: NavbakeVec3,
) -> NavbakeStatus {
    guarded(|| {
        let crowd = &mut given(crowd, "crowd")?.crowd;
        let worlds = unsafe { listed(worlds, world_count) }?;
        Ok(crowd.locate_lift(&worlds, unsafe { text(name, "name") }?, offset.finite("offset")?)?)
    })
}

/// Sets how much effort a step may spend on paths. The default is 400, and 3 more for each agent.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_set_effort_per_step(
    crowd: Option<&mut NavbakeCrowd>,
    effort: u32,
) -> NavbakeStatus {
    guarded(|| given(crowd, "crowd").map(|it| it.crowd.set_effort_per_step(effort as usize)))
}

/// Moves every agent on by so many seconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_crowd_step(
    crowd: Option<&mut NavbakeCrowd>,
    worlds: *const *const NavbakeWorld,
    world_count: usize,
    seconds: f64,
) -> NavbakeStatus {
    guarded(|| {
        Ok(given(crowd, "crowd")?.crowd.step(&unsafe { listed(worlds, world_count) }?, seconds)?)
    })
}

#[unsafe(no_mangle)]
#[deny(clippy::wildcard_enum_match_arm)]
pub extern "C" fn navbake_crowd_agent(
    crowd: Option<&NavbakeCrowd>,
    agent: u64,
    out: Option<&mut MaybeUninit<NavbakeCrowdAgent>>,
) -> NavbakeStatus {
    answer(out, || {
        let agent = given(crowd, "crowd")?.agent(agent)?;
        let state = match agent.state() {
            State::Planning => NavbakeCrowdState::Planning,
            State::Walking => NavbakeCrowdState::Walking,
            State::Queueing => NavbakeCrowdState::Queueing,
            State::OnLink => NavbakeCrowdState::OnLink,
            State::Arrived => NavbakeCrowdState::Arrived,
            State::Gathered => NavbakeCrowdState::Gathered,
            State::Stranded => NavbakeCrowdState::Stranded,
            State::Idle => NavbakeCrowdState::Idle,
            _ => unreachable!("every state is named above"),
        };
        let link = agent
            .link()
            .and_then(|link| agent.path()?.links().iter().position(|it| it.point == link.point));
        Ok(NavbakeCrowdAgent {
            position: agent.position().into(),
            velocity: agent.velocity().into(),
            state,
            shortfall: agent.shortfall().map_or(NavbakeReason::None, Into::into),
            link: link.map_or(-1, |it| it as i32),
            hindrance: agent.hindrance() as f32,
            reserved: [0; _],
        })
    })
}

/// A copy of the path that an agent is following; null if it has none.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_path(
    crowd: Option<&NavbakeCrowd>,
    agent: u64,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    guarded(|| {
        let out = given(out, "out")?.write(None);
        *out = given(crowd, "crowd")?
            .agent(agent)?
            .path()
            .map(|path| Box::new(NavbakePath::new(path)));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_crowd_free(crowd: Option<Box<NavbakeCrowd>>) {
    drop(crowd);
}

impl NavbakeCrowd {
    fn agent(&self, number: u64) -> Outcome<&navbake_crowd::Agent> {
        Ok(self
            .agents
            .get(number)
            .and_then(|id| self.crowd.agent(id))
            .ok_or(CrowdError::NoSuchAgent)?)
    }
}
