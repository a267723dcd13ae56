//! The body that a layer was baked for.

use navbake_model::{Agent, Parameter, Space};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const SPACE: Choices<Space> = Choices {
    what: "kind of space",
    values: &[Space::Mesh, Space::Grid, Space::Volume, Space::Side],
};

/// So many parameters are in the agent's own section. Later ones have another.
const FIXED: usize = 11;

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    space: u32,
    name: &'a str,
    parameters: [f64; FIXED],
}

pub(crate) fn encode(agent: &Agent) -> Vec<u8> {
    let parameters = std::array::from_fn(|code| (Agent::PARAMETERS[code].get)(agent));
    record::write(&Record { space: SPACE.code(agent.space), name: &agent.name, parameters })
}

pub(crate) fn decode(payload: &[u8]) -> Result<Agent, Fault> {
    let record: Record = record::read(payload)?;
    let mut agent = Agent::default();
    agent.space = SPACE.value(record.space)?;
    agent.name = record.name.to_owned();
    for (parameter, value) in Agent::PARAMETERS.iter().zip(record.parameters) {
        (parameter.set)(&mut agent, value);
    }
    Ok(agent)
}

/// The later parameters that are not at their defaults. With none, older readers open the file.
pub(crate) fn encode_later(agent: &Agent, table: &[Parameter]) -> Option<Vec<u8>> {
    let later = (0_u32..).zip(table).skip(FIXED);
    let changed = later.filter(|(_, it)| (it.get)(agent) != (it.get)(&Agent::default()));
    let record: Vec<(u32, f64)> = changed.map(|(code, it)| (code, (it.get)(agent))).collect();
    (!record.is_empty()).then(|| record::write(&record))
}

pub(crate) fn decode_later(
    payload: &[u8],
    agent: &mut Agent,
    table: &[Parameter],
) -> Result<(), Fault> {
    for (code, value) in record::read::<Vec<(u32, f64)>>(payload)? {
        let parameter = table.get(code as usize).filter(|_| code as usize >= FIXED);
        (parameter.ok_or(Fault::Unknown("agent parameter", code))?.set)(agent, value);
    }
    Ok(())
}

#[test]
fn a_later_parameter_is_stored_unless_it_is_the_default() {
    let (get, set) = (|it: &Agent| it.spacing, |it: &mut Agent, value| it.spacing = value);
    let table =
        [&Agent::PARAMETERS[..FIXED], &[Parameter { get, set, ..Agent::PARAMETERS[0] }]].concat();
    let (mut agent, mut read) = (Agent::default(), Agent::default());
    assert_eq!(encode_later(&agent, &table), None);
    agent.spacing = 2.5;
    decode_later(&encode_later(&agent, &table).unwrap(), &mut read, &table).unwrap();
    assert_eq!(read, agent);
}
