//! The body that a layer was baked for.

use navbake_model::{Agent, Space};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const SPACE: Choices<Space> = Choices {
    what: "kind of space",
    values: &[Space::Mesh, Space::Grid, Space::Volume, Space::Side],
};

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    space: u32,
    name: &'a str,
    figures: [f64; 11],
}

/// The agent's figures in the order that they are stored.
fn figures(agent: &mut Agent) -> [&mut f64; 11] {
    [
        &mut agent.radius,
        &mut agent.height,
        &mut agent.step_height,
        &mut agent.max_slope,
        &mut agent.run_speed,
        &mut agent.gravity,
        &mut agent.jump_height,
        &mut agent.double_jump_height,
        &mut agent.max_drop,
        &mut agent.climb_height,
        &mut agent.air_acceleration,
    ]
}

pub(crate) fn encode(agent: &Agent) -> Vec<u8> {
    let figures = figures(&mut agent.clone()).map(|figure| *figure);
    record::write(&Record { space: SPACE.code(agent.space), name: &agent.name, figures })
}

pub(crate) fn decode(payload: &[u8]) -> Result<Agent, Fault> {
    let record: Record = record::read(payload)?;
    let mut agent = Agent::default();
    agent.space = SPACE.value(record.space)?;
    agent.name = record.name.to_owned();
    figures(&mut agent).into_iter().zip(record.figures).for_each(|(slot, value)| *slot = value);
    Ok(agent)
}
