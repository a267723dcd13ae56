//! An agent's size and pace.

use navbake_query::World;

use crate::CrowdError;

/// Unless told otherwise, an agent reaches its speed in this many seconds. Avoidance counts on quick turns.
const SPRINT_S: f64 = 0.1;

/// An agent's size and pace, in metres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AgentSettings {
    /// What others keep clear of. Its distance from walls is the radius that its world was baked for.
    pub radius: f64,
    /// Agents that are further apart than this in height do not meet.
    pub height: f64,
    /// How fast it runs. Links take the time that they were baked with.
    pub speed: f64,
    /// How quickly it speeds up, turns and brakes.
    pub acceleration: f64,
    /// It has arrived when it is this near to its goal.
    pub arrival_distance: f64,
    /// Whether the game moves it, with a physics of its own. The crowd then only says at what velocity. Call
    /// [`Crowd::place`](crate::Crowd::place) before each step, and
    /// [`Crowd::finish_link`](crate::Crowd::finish_link) at the end of each link.
    pub is_moved_by_game: bool,
}

impl AgentSettings {
    /// Those of the body that a world was baked for.
    pub fn new(world: &World) -> Self {
        let agent = world.agent();
        Self {
            radius: agent.radius,
            height: agent.height,
            speed: agent.run_speed,
            acceleration: agent.run_speed / SPRINT_S,
            arrival_distance: agent.radius,
            is_moved_by_game: false,
        }
    }

    pub(crate) fn check(self) -> Result<Self, CrowdError> {
        CrowdError::unless_positive("an agent's radius", self.radius)?;
        CrowdError::unless_positive("an agent's height", self.height)?;
        CrowdError::unless_positive("an agent's speed", self.speed)?;
        CrowdError::unless_positive("an agent's acceleration", self.acceleration)?;
        CrowdError::unless_positive("an agent's arrival distance", self.arrival_distance)?;
        Ok(self)
    }
}
