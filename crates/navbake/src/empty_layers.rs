//! What becomes of an agent that can stand nowhere.

use navbake_model::{Agent, Layer, Nav};
use navbake_spaces::SpaceError;

use crate::recorded::recorded_agent;
use crate::settings::as_toml;
use crate::{BakeError, Progress, Settings};

/// The name of a layer's agent, if it has no ground.
pub(crate) fn name_if_empty(layer: &Layer) -> Option<String> {
    (layer.mesh.polygon_count() == 0).then(|| layer.agent.name.clone())
}

/// Keeps the entries that have ground. One that has none is an error, unless the settings skip such
/// agents and another agent has ground. `fault` says why the agent of this name has none.
pub(crate) fn sort_out<T>(
    entries: Vec<Result<T, BakeError>>,
    name_if_empty: impl Fn(&T) -> Option<String>,
    fault: impl Fn(String) -> BakeError,
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<T>, BakeError> {
    let (mut kept, mut faults) = (Vec::new(), Vec::new());
    for entry in entries {
        match entry {
            Ok(entry) => match name_if_empty(&entry) {
                Some(name) => faults.push(fault(name)),
                None => kept.push(entry),
            },
            Err(error @ BakeError::Space(SpaceError::NoRooms | SpaceError::NoVertices)) => {
                faults.push(error);
            }
            Err(error) => return Err(error),
        }
    }
    for fault in faults {
        if kept.is_empty() {
            return Err(fault);
        }
        if !settings.prune.skip_empty_agents {
            return Err(BakeError::EmptyAgent(Box::new(fault)));
        }
        let cause = fault.to_string();
        progress.warn(format_args!("{}, so it has no layer", cause.lines().next().unwrap_or("")));
    }
    Ok(kept)
}

/// Records the agents that have no layer, so that `check` can tell them from ones added since.
pub(crate) fn record_skipped(nav: &mut Nav, settings: &Settings) {
    let skipped = settings.agents.iter().filter(|agent| nav.layer(&agent.name).is_none());
    let skipped: Vec<Agent> = skipped.map(|it| recorded_agent(it, nav.tiles.is_some())).collect();
    if !skipped.is_empty() {
        let table = toml::Table::from_iter([("agent".to_owned(), as_toml(skipped))]);
        nav.other_settings += &table.to_string();
    }
}
