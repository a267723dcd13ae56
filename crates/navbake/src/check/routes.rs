//! Tests the `[[expect]]` routes.

use navbake_model::{Abilities, DVec3, Frame, Layer, Locator, MeshPoint, Nav, NavMesh};

use super::cost::route_cost;
use super::{CheckReport, Finding};
use crate::Position;
use crate::settings::{Expectation, Settings, SettingsError};

pub(super) fn check(
    nav: &Nav,
    settings: &Settings,
    report: &mut CheckReport,
) -> Result<(), SettingsError> {
    let routes = || settings.expectations.iter().enumerate();
    for (index, route) in routes() {
        if let Some((key, problem)) = unknown_name(nav, route) {
            let key = format!("expect.{index}.{key}");
            return Err(SettingsError::invalid(&key, problem, settings.locate(&key)));
        }
    }
    for layer in &nav.layers {
        let agent = &layer.agent.name;
        let judge = Judge { layer, frame: nav.frame, locator: Locator::new(&layer.mesh) };
        for (index, route) in routes().filter(|(_, r)| r.agent.as_ref().is_none_or(|a| a == agent))
        {
            report.checks += 1;
            let (findings, message) = match judge.verdict(route) {
                Ok(None) => continue,
                Ok(Some(warning)) => (&mut report.warnings, warning),
                Err(failure) => (&mut report.failures, failure),
            };
            let line = settings.locate(&format!("expect.{index}")).map(|place| place.line);
            let (name, agent) = (route.name.clone(), Some(agent.clone()));
            findings.push(Finding { check: "expect", name, agent, line, message });
        }
    }
    Ok(())
}

/// The key that names what no layer has, and a message about it.
fn unknown_name(nav: &Nav, route: &Expectation) -> Option<(&'static str, String)> {
    if let Some(agent) = route.agent.as_ref().filter(|agent| nav.layer(agent).is_none()) {
        let known: Vec<&String> = nav.layers.iter().map(|layer| &layer.agent.name).collect();
        return Some(("agent", format!("the baked file has no agent {agent:?}, only {known:?}")));
    }
    route.abilities.iter().flatten().find_map(|name| {
        let refusals = nav.layers.iter().map(|layer| layer.abilities([name]).err());
        Some(("abilities", refusals.collect::<Option<Vec<_>>>()?.first()?.to_string()))
    })
}

struct Judge<'a> {
    layer: &'a Layer,
    frame: Frame,
    locator: Locator<&'a NavMesh>,
}

impl Judge<'_> {
    /// A failure, or else a warning if the route holds for a doubtful reason.
    fn verdict(&self, route: &Expectation) -> Result<Option<String>, String> {
        let from = self.place("start", route.from)?;
        let to = match self.place("end", route.to) {
            // Pruning removes just the places that cannot be reached.
            Err(why) if !route.reachable => return Ok(Some(format!("holds, because {why}"))),
            placed => placed?,
        };
        let (mesh, abilities) = (&self.layer.mesh, self.abilities(route));
        let exists =
            self.layer.can_reach(mesh.island(from.polygon), mesh.island(to.polygon), &abilities);
        let cost = || route_cost(self.layer, from, to, &abilities).unwrap_or(f64::INFINITY);
        let way = describe(route);
        match (route.reachable, exists, route.max_cost.map(|most| (cost(), most))) {
            (true, false, _) => Err(format!("there is no route {way}")),
            (false, true, _) => Err(format!("there is a route {way}, and there must be none")),
            (_, _, Some((cost, most))) if cost > most + 1e-6 => {
                Err(format!("the route {way} costs {cost:.2}, and max_cost is {most}"))
            }
            _ => Ok(None),
        }
    }

    fn place(&self, end: &str, point: DVec3) -> Result<MeshPoint, String> {
        let position = self.frame.to_bake(point);
        self.locator.place(position, &self.layer.agent).ok_or_else(|| {
            let nearest = self.locator.nearest(position).map_or_else(String::new, |nearest| {
                let nearest = Position::from_bake(nearest.position, self.frame);
                format!("; the nearest place on it is {nearest}")
            });
            format!("the route's {end} at {} is off the mesh{nearest}", Position::from(point))
        })
    }

    /// An authored kind that only other layers have gives this one nothing.
    fn abilities(&self, route: &Expectation) -> Abilities {
        let Some(names) = &route.abilities else { return Abilities::all() };
        let known = names.iter().filter(|name| self.layer.abilities([name]).is_ok());
        self.layer.abilities(known).expect("each name is known")
    }
}

fn describe(route: &Expectation) -> String {
    let means = match route.abilities.as_deref() {
        None => String::new(),
        Some([]) => " on foot".to_owned(),
        Some(names) => format!(" with {}", names.join(", ")),
    };
    format!("from {} to {}{means}", Position::from(route.from), Position::from(route.to))
}
