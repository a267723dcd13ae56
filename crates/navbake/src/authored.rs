//! The `[[link]]` tables, snapped to the mesh.

use navbake_model::{Layer, Leg, LegMode, Link, LinkKind, Locator, MeshPoint, NavMesh};

use crate::SettingsError;
use crate::ground::Ground;
use crate::position::place_on_mesh;
use crate::settings::AuthoredLink;

/// The one kind that takes no time unless the settings say so; others are crossed at a run.
const INSTANT_KIND: &str = "teleport";

/// Adds the links that are for the layer's agent, and start in the ground's square. Returns every fault,
/// which are those left out.
pub(crate) fn add(ground: &Ground, layer: &mut Layer) -> Vec<SettingsError> {
    let (settings, mut faults) = (ground.settings, Vec::new());
    if settings.authored_links.is_empty() {
        return faults;
    }
    let locator = Locator::new(&layer.mesh);
    for (index, table) in settings.authored_links.iter().enumerate() {
        let mut refuse = |key, problem| {
            faults.push(settings.refusal(&format!("link.{index}.{key}"), problem));
        };
        // Every layer knows every kind, so that one list of abilities serves all agents.
        let Some(kind) = kind_named(&table.kind, &mut layer.authored_kinds) else {
            refuse("kind", "is one too many kinds".to_owned());
            break;
        };
        if table.agents.as_ref().is_some_and(|names| !names.contains(&layer.agent.name))
            || !ground.owns(settings.frame().to_bake(table.from))
        {
            continue;
        }
        let ends = [("from", table.from), ("to", table.to)].map(|(key, end)| {
            place_on_mesh(&locator, &layer.agent, end, settings.frame())
                .map_err(|problem| refuse(key, problem))
        });
        let [Ok(from), Ok(to)] = ends else { continue };
        let ways = [[from, to], [to, from]].into_iter().take(if table.two_way { 2 } else { 1 });
        layer
            .links
            .extend(ways.map(|ends| link(table, kind, ends, &layer.mesh, layer.agent.run_speed)));
    }
    faults
}

fn kind_named(name: &str, kinds: &mut Vec<String>) -> Option<LinkKind> {
    let index = kinds.iter().position(|kind| kind == name).unwrap_or_else(|| {
        kinds.push(name.to_owned());
        kinds.len() - 1
    });
    u16::try_from(index).ok().map(LinkKind::Authored)
}

fn link(
    table: &AuthoredLink,
    kind: LinkKind,
    [from, to]: [MeshPoint; 2],
    mesh: &NavMesh,
    run_speed: f64,
) -> Link {
    let [start, end] = [from, to].map(|end| mesh.lattice().nearest(end.position));
    let running_s = from.position.distance(to.position) / run_speed;
    let usual_s = if table.kind == INSTANT_KIND { 0.0 } else { running_s };
    let milliseconds = (table.duration.unwrap_or(usual_s) * 1000.0).ceil().max(1.0);
    let leg = Leg::new(LegMode::Run, end - start, milliseconds as u32);
    Link::new(kind, from.polygon, to.polygon, start, vec![leg])
}
