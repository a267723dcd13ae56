//! What becomes of an agent that can stand nowhere.

use navbake_model::{Agent, Layer, Nav};
use navbake_spaces::SpaceError;

use crate::settings::as_toml;
use crate::{BakeError, Progress, Settings, spaces};

/// Keeps the entries that have ground. One that has none is an error, unless the settings skip such
/// agents and another agent has ground. `fault` says why the agent of this name has none.
pub(crate) fn sort_out<T>(
    entries: Vec<Result<(Layer, T), BakeError>>,
    fault: impl Fn(String) -> BakeError,
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<(Layer, T)>, BakeError> {
    let (mut kept, mut faults) = (Vec::new(), Vec::new());
    for entry in entries {
        match entry {
            Ok((layer, _)) if layer.mesh.polygon_count() == 0 => {
                faults.push(fault(layer.agent.name))
            }
            Ok(entry) => kept.push(entry),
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
    let skipped: Vec<Agent> = skipped.map(|it| spaces::recorded(it, nav.tiles.is_some())).collect();
    if !skipped.is_empty() {
        let table = toml::Table::from_iter([("agent".to_owned(), as_toml(skipped))]);
        nav.other_settings += &table.to_string();
    }
}
