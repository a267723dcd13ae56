//! Holds a baked file to its size budgets and its expected routes.

mod routes;

use navbake_model::Nav;
use navbake_query::{MapError, ProfileError};
use serde::Serialize;

use crate::settings::{Budgets, Settings, SettingsError};

/// Why [`check`] could give no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// A route is impossible, or names an agent or an ability that the file lacks.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The baked data breaks its own rules.
    #[error(transparent)]
    Map(#[from] MapError),
    /// A route's abilities do not fit the file.
    #[error(transparent)]
    Profile(#[from] ProfileError),
}

/// What [`check`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// How many budgets and routes were tested, counting each once for every layer it applies to.
    pub checks: usize,
    /// Every one that does not hold.
    pub failures: Vec<Finding>,
    /// Those that hold for a reason that the user may not have meant.
    pub warnings: Vec<Finding>,
}

/// What became of one budget or route.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The key that asked for it: `max_bytes`, `max_polygons`, `max_links` or `expect`.
    pub check: &'static str,
    /// The route's name, if it has one.
    pub name: Option<String>,
    /// The layer, unless it is about the whole file.
    pub agent: Option<String>,
    /// The route's line in the settings file.
    pub line: Option<usize>,
    /// What was found.
    pub message: String,
}

/// Tests a file of `bytes` bytes against the settings' `[check]` and `[[expect]]` tables.
pub fn check(nav: &Nav, bytes: u64, settings: &Settings) -> Result<CheckReport, CheckError> {
    // Flags may have mended the other tables when the file was baked.
    settings.validate_keys("expect")?;
    let mut report = CheckReport::default();
    let Budgets { max_bytes, max_polygons, max_links } = settings.budgets;
    report.budget("max_bytes", None, bytes, max_bytes);
    for layer in &nav.layers {
        let agent = Some(&layer.agent.name);
        report.budget("max_polygons", agent, layer.mesh.polygon_count() as u64, max_polygons);
        report.budget("max_links", agent, layer.links.len() as u64, max_links);
    }
    routes::check(nav, settings, &mut report)?;
    Ok(report)
}

impl CheckReport {
    fn budget(
        &mut self,
        check: &'static str,
        agent: Option<&String>,
        used: u64,
        most: Option<u64>,
    ) {
        let Some(most) = most else { return };
        self.checks += 1;
        if used > most {
            let what = check.trim_start_matches("max_");
            let message = format!("{used} {what} are {} over the budget of {most}", used - most);
            let agent = agent.cloned();
            self.failures.push(Finding { check, name: None, agent, line: None, message });
        }
    }
}
