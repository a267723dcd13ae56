//! What a file records of an agent.

use navbake_model::{Agent, Space};

/// An agent as its layer records it: without what its space has no use for. On a tile map, the
/// mesh is the side view.
pub(crate) fn recorded_agent(agent: &Agent, is_tile_map: bool) -> Agent {
    let mut agent = agent.clone();
    if is_tile_map && agent.space == Space::Mesh {
        agent.space = Space::Side;
    }
    if agent.space != Space::Mesh {
        (agent.crouch_height, agent.dash_distance, agent.swim_speed) = (0.0, 0.0, 0.0);
    }
    if agent.space != Space::Grid {
        Agent { spacing: agent.spacing, neighbors: agent.neighbors, .. } = Agent::default();
    }
    agent
}
