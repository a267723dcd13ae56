//! Holds a baked file to its level and settings, its size budgets and its expected routes.

mod routes;
mod staleness;

use std::path::PathBuf;

use navbake_model::Nav;
use navbake_query::{MapError, ProfileError};
use serde::Serialize;

pub(crate) use self::routes::map_of;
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
    /// How many things were tested, counting a budget or route once for every layer it applies to.
    pub checks: usize,
    /// Every one that does not hold.
    pub failures: Vec<Finding>,
    /// Those that hold for a reason that the user may not have meant.
    pub warnings: Vec<Finding>,
}

/// What became of one budget, route or comparison.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The key that asked for it: `max_bytes`, `max_polygons`, `max_links` or `expect`; or `settings`
    /// or `level` if the file is a bake of something else.
    pub check: &'static str,
    /// The route's name, if it has one.
    pub name: Option<String>,
    /// The layer, unless it is about the whole file.
    pub agent: Option<String>,
    /// The settings file that asked for it.
    #[serde(serialize_with = "lossy")]
    pub file: Option<PathBuf>,
    /// The line there.
    pub line: Option<usize>,
    /// What was found.
    pub message: String,
}

fn lossy<S: serde::Serializer>(path: &Option<PathBuf>, output: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(output)
}

impl Finding {
    fn new(check: &'static str, message: String) -> Self {
        Self { check, name: None, agent: None, file: None, line: None, message }
    }

    /// At the line of a key such as `expect.2`.
    fn at(self, settings: &Settings, key: &str) -> Self {
        let (file, line) = settings.locate(key).map(|it| (it.path, it.line)).unzip();
        Self { file, line, ..self }
    }
}

/// Tests a file of `bytes` bytes against the settings' `[check]` and `[[expect]]` tables, and the routes that its
/// level's markers expect. Whatever
/// else the settings files state, and the level's files if the settings name any, must be as the
/// file recorded them.
pub fn check(nav: &Nav, bytes: u64, settings: &Settings) -> Result<CheckReport, CheckError> {
    // Flags may have mended the other tables when the file was baked.
    settings.validate_keys("expect")?;
    let mut report = CheckReport::default();
    staleness::check(nav, settings, &mut report);
    let is_stale = !report.failures.is_empty();
    let Budgets { max_bytes, max_polygons, max_links } = settings.budgets;
    report.budget("max_bytes", None, bytes, max_bytes);
    for layer in &nav.layers {
        let agent = Some(&layer.agent.name);
        report.budget("max_polygons", agent, layer.mesh.polygon_count() as u64, max_polygons);
        report.budget("max_links", agent, layer.links.len() as u64, max_links);
    }
    let routes = routes::placed(nav, settings).and_then(|it| routes::check(nav, &it, &mut report));
    match routes {
        // A stale file may lack the very agents and areas that the routes name.
        Err(error) if is_stale => {
            let message = format!("not every route was tried: {error}");
            report.warnings.push(Finding::new("expect", message));
        }
        result => result?,
    }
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
            self.failures.push(Finding { agent: agent.cloned(), ..Finding::new(check, message) });
        }
    }
}
