//! The body that a layer was baked for.

use navbake_model::internal::PARAMETERS;
use navbake_model::{Agent, Shape, Space};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const SPACE: Choices<Space> = Choices {
    what: "kind of space",
    values: &[Space::Mesh, Space::Grid, Space::Volume, Space::Side],
};

const SHAPE: Choices<Shape> =
    Choices { what: "shape of body", values: &[Shape::Capsule, Shape::Cylinder] };

/// Choices are stored among the parameters, with codes from here on.
const SHAPE_CODE: u32 = 128;

/// So many parameters are in the agent's own section. Later ones have another.
const FIXED: usize = 11;

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    space: u32,
    name: &'a str,
    parameters: [f64; FIXED],
}

pub(crate) fn encode(agent: &Agent) -> Vec<u8> {
    let parameters = std::array::from_fn(|code| (PARAMETERS[code].get)(agent).unwrap_or(0.0));
    record::write(&Record { space: SPACE.code(agent.space), name: &agent.name, parameters })
}

pub(crate) fn decode(payload: &[u8]) -> Result<Agent, Fault> {
    let record: Record = record::read(payload)?;
    let mut agent = Agent::default();
    agent.space = SPACE.value(record.space)?;
    agent.name = record.name.to_owned();
    for (parameter, value) in PARAMETERS.iter().zip(record.parameters) {
        (parameter.set)(&mut agent, value);
    }
    Ok(agent)
}

/// The later parameters that are not at their defaults. With none, older readers open the file.
pub(crate) fn encode_later(agent: &Agent) -> Option<Vec<u8>> {
    let later = (0_u32..).zip(PARAMETERS).skip(FIXED);
    let changed = later.filter(|(_, it)| (it.get)(agent) != (it.get)(&Agent::default()));
    let shape = agent.shape.map(|shape| (SHAPE_CODE, SHAPE.code(shape).into()));
    let given = changed.filter_map(|(code, it)| Some((code, (it.get)(agent)?)));
    let record: Vec<(u32, f64)> = given.chain(shape).collect();
    (!record.is_empty()).then(|| record::write(&record))
}

pub(crate) fn decode_later(payload: &[u8], agent: &mut Agent) -> Result<(), Fault> {
    for (code, value) in record::read::<Vec<(u32, f64)>>(payload)? {
        match PARAMETERS.get(code as usize).filter(|_| code as usize >= FIXED) {
            Some(parameter) => (parameter.set)(agent, value),
            None if code == SHAPE_CODE => agent.shape = Some(SHAPE.value(value as u32)?),
            None => return Err(Fault::Unknown("agent parameter", code)),
        }
    }
    Ok(())
}
