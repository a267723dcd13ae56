//! Whether a file is a bake of the level and the settings that it is checked with.

use navbake_geometry::Bounds;
use navbake_level::{Level, Pattern};
use navbake_model::{Agent, DVec3, Nav};
use toml::{Table, Value};

use super::{CheckReport, Finding};
use crate::recorded::recorded_agent;
use crate::settings::as_toml;
use crate::{Progress, Settings, level_differences, read_level};

/// The tables that shape a bake key by key, and those that are lists.
const TABLES: [&str; 4] = ["level", "grid", "prune", "linking"];
const LISTS: [&str; 9] =
    ["pad", "teleporter", "ladder", "water", "lift", "door", "area", "link", "traverse"];

/// A probe stands at most this far from the object that it is for.
const MARKER_REACH_M: f64 = 3.0;

/// A key such as `agent.1.radius`, and what is wrong with it.
type Difference = (String, String);

impl Settings {
    /// Whether the files say anything of how to bake, beyond checks and the costs of routes.
    pub fn describes_bake(&self) -> bool {
        let mut keys = TABLES.into_iter().chain(LISTS).chain(["agent"]);
        keys.any(|key| self.stated().contains_key(key) && (key != "area" || has_places(self)))
    }
}

pub(super) fn check(nav: &Nav, settings: &Settings, report: &mut CheckReport) {
    let baked = match Settings::as_baked(nav, &settings.level.files) {
        Ok(baked) => baked,
        Err(error) => return report.compared("settings", settings, vec![at("", error)]),
    };
    if settings.describes_bake() {
        let mut differences = of_tables(nav, settings, &baked);
        differences.extend(of_agents(nav, settings, &baked));
        differences.extend(of_probes(nav, settings, &baked));
        report.compared("settings", settings, differences);
    } else {
        warn_of_uncompared(settings, &baked, report);
    }
    if !settings.level.files.is_empty() {
        let differences = of_level(nav, settings, baked, report);
        report.compared("level", settings, differences);
    }
}

impl CheckReport {
    fn compared(&mut self, check: &'static str, settings: &Settings, all: Vec<Difference>) {
        self.checks += all.len().max(1);
        let finding = |(key, message): Difference| Finding::new(check, message).at(settings, &key);
        self.failures.extend(all.into_iter().map(finding));
    }
}

fn at(key: &str, message: impl ToString) -> Difference {
    (key.to_owned(), message.to_string())
}

fn differs(name: &str, ours: Option<&Value>, baked: Option<&Value>) -> String {
    let [ours, baked] = [ours, baked].map(|it| it.map_or("none".to_owned(), Value::to_string));
    format!("{name} is {ours}, but the file was baked with {baked}")
}

/// All that a file records, but for its agents and probes, in one canonical form.
fn recorded(settings: &Settings) -> Table {
    let mut root: Table = settings.others_as_text().parse().unwrap_or_default();
    let (level, prune) = (&settings.level, &settings.prune);
    let values = [
        ("level", "up", as_toml(level.up)),
        ("level", "scale", level.scale.into()),
        ("level", "winding", as_toml(level.winding)),
        ("prune", "keep", as_toml(prune.keep)),
        ("prune", "min_island_area", prune.min_island_area.into()),
        ("prune", "keep_buried", prune.keep_buried.into()),
    ];
    for (table, key, value) in values {
        if let Value::Table(table) = root.entry(table).or_insert_with(|| Table::new().into()) {
            table.insert(key.to_owned(), value);
        }
    }
    root.insert("grid".to_owned(), as_toml(settings.grid));
    root.insert("linking".to_owned(), as_toml(settings.linking));
    root
}

fn of_tables(nav: &Nav, settings: &Settings, baked: &Settings) -> Vec<Difference> {
    let (ours, theirs) = (recorded(settings), recorded(baked));
    // A bake with no links does not record the rules for them.
    let has_links = nav.layers.iter().any(|layer| !layer.links.is_empty());
    let mut differences = Vec::new();
    for table in TABLES.into_iter().filter(|&table| has_links || table != "linking") {
        // A flag may have set what the files do not state, but `[linking]` has no flags.
        let compared = if table == "linking" { &ours } else { settings.stated() };
        for key in compared.get(table).and_then(Value::as_table).into_iter().flat_map(Table::keys) {
            let [ours, theirs] = [&ours, &theirs].map(|root| root.get(table)?.get(key));
            let is_idle = key == "keep" && baked.prune.probes.is_empty();
            if ours != theirs && !is_idle {
                let key = format!("{table}.{key}");
                differences.push(at(&key, differs(&key, ours, theirs)));
            }
        }
    }
    // No flag adds to a list, so one that the files do not state must have been empty.
    for list in LISTS {
        let [ours, theirs] = [&ours, &theirs].map(|root| entries(root, list));
        let is_unrecorded = list == "traverse" && !has_links && theirs.is_empty();
        let is_only_prices = list == "area" && !has_places(settings) && !has_places(baked);
        if !is_unrecorded && !is_only_prices {
            differences.extend(of_list(list, ours, theirs));
        }
    }
    differences
}

fn entries<'a>(root: &'a Table, list: &str) -> &'a [Value] {
    root.get(list).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

/// Areas with no place only put a price on those that were baked.
fn has_places(settings: &Settings) -> bool {
    settings.areas.iter().any(|area| area.place_count() > 0)
}

/// Settings that hold only checks look the same as those whose last list has been deleted.
fn warn_of_uncompared(settings: &Settings, baked: &Settings, report: &mut CheckReport) {
    let theirs = recorded(baked);
    let lists = LISTS.into_iter().filter(|list| !entries(&theirs, list).is_empty());
    let lists: Vec<String> = lists.map(|list| format!("[[{list}]]")).collect();
    if settings.path().is_some() && !lists.is_empty() {
        let level = if settings.level.files.is_empty() { ", and nor was the level" } else { "" };
        let message = format!(
            "the file was baked with {}, but these settings say nothing of a bake, so they were not compared{level}",
            lists.join(" and ")
        );
        report.warnings.push(Finding::new("settings", message));
    }
}

fn of_list(list: &str, ours: &[Value], baked: &[Value]) -> Vec<Difference> {
    if ours.len() != baked.len() {
        let [ours, baked] = [ours.len(), baked.len()];
        let message =
            format!("there are {ours} of [[{list}]], but the file was baked with {baked}");
        return vec![at(list, message)];
    }
    let mut differences = Vec::new();
    for (index, (ours, baked)) in ours.iter().zip(baked).enumerate() {
        let keys = [ours, baked].into_iter().filter_map(Value::as_table).flat_map(Table::keys);
        for key in keys.collect::<std::collections::BTreeSet<_>>() {
            if ours.get(key) != baked.get(key) {
                let message = differs(&format!("{list}.{key}"), ours.get(key), baked.get(key));
                differences.push((format!("{list}.{index}.{key}"), message));
            }
        }
    }
    differences
}

fn of_agents(nav: &Nav, settings: &Settings, baked: &Settings) -> Vec<Difference> {
    let stated = entries(settings.stated(), "agent");
    // Flags can describe one agent, but not several.
    if stated.is_empty() && baked.agents.len() == 1 {
        return Vec::new();
    }
    let mut differences = Vec::new();
    for (index, (agent, keys)) in settings.agents.iter().zip(stated).enumerate() {
        let name = &agent.name;
        let Some(theirs) = baked.agents.iter().find(|it| it.name == *name) else {
            differences
                .push(at(&format!("agent.{index}"), format!("agent {name:?} was not baked")));
            continue;
        };
        let ours = recorded_agent(agent, nav.tiles.is_some());
        let [ours, theirs] = [&ours, theirs].map(|agent| as_toml(agent.resolved()));
        for key in keys.as_table().into_iter().flat_map(Table::keys) {
            if ours.get(key) != theirs.get(key) {
                let message =
                    differs(&format!("agent.{key} of {name:?}"), ours.get(key), theirs.get(key));
                differences.push((format!("agent.{index}.{key}"), message));
            }
        }
    }
    let is_gone = |baked: &&Agent| settings.agents.iter().all(|it| it.name != baked.name);
    differences.extend(baked.agents.iter().filter(is_gone).map(|Agent { name, .. }| {
        at("agent", format!("agent {name:?} was baked, and is not in the settings"))
    }));
    differences
}

/// The file has the probes of objects and of markers among its own.
fn of_probes(nav: &Nav, settings: &Settings, baked: &Settings) -> Option<Difference> {
    settings.stated().get("prune")?.get("probes")?;
    let (ours, theirs) = (&settings.prune.probes, &baked.prune.probes);
    let is_within = |some: &[DVec3], all: &[DVec3]| some.iter().all(|probe| all.contains(probe));
    let is_same = is_within(ours, theirs)
        && (is_within(theirs, &[ours.clone(), Settings::recorded_probes(nav)].concat())
            || !settings.prune.probe_objects.is_empty());
    let [ours, theirs] = [ours, theirs].map(as_toml);
    (!is_same).then(|| at("prune.probes", differs("prune.probes", Some(&ours), Some(&theirs))))
}

fn of_level(
    nav: &Nav,
    settings: &Settings,
    mut baked: Settings,
    report: &mut CheckReport,
) -> Vec<Difference> {
    baked.prune.probe_objects.clone_from(&settings.prune.probe_objects);
    match read_level(&baked, Progress::silent()) {
        Ok(level) => {
            let files = level_differences(nav, &level).into_iter().map(|it| at("level.files", it));
            files.chain(of_markers(nav, settings, &level)).collect()
        }
        Err(error) => {
            let cause = error.to_string().lines().next().unwrap_or_default().to_owned();
            let message = format!("only the names of the level's files were compared: {cause}");
            report.warnings.push(Finding::new("level", message).at(settings, "level.files"));
            of_names(nav, settings)
        }
    }
}

fn of_markers(nav: &Nav, settings: &Settings, level: &Level) -> Vec<Difference> {
    let has_probe = |marker: &navbake_level::Marker| {
        let near = Bounds::of([marker.low, marker.high]).grown(DVec3::splat(MARKER_REACH_M));
        nav.prune.probes.iter().any(|&probe| near.touches(Bounds::of([nav.frame.to_bake(probe)])))
    };
    let is_unmet = |pattern: &&String| {
        let markers = level.markers(&Pattern::new(pattern));
        markers.is_empty() || !markers.iter().all(has_probe)
    };
    let unmet = settings.prune.probe_objects.iter().filter(is_unmet);
    let message = |pattern| {
        format!("prune.probe_objects has {pattern:?}, but the file was not pruned from there")
    };
    unmet.map(|pattern| at("prune.probe_objects", message(pattern))).collect()
}

fn of_names(nav: &Nav, settings: &Settings) -> Vec<Difference> {
    let names = settings.level.files.iter().filter_map(|file| file.file_name());
    let mut ours: Vec<_> = names.map(|name| name.to_string_lossy().into_owned()).collect();
    let mut theirs: Vec<_> = nav.sources.iter().map(|source| source.name.clone()).collect();
    ours.sort();
    theirs.sort();
    let [ours, theirs] = [ours, theirs].map(as_toml);
    let difference = || at("level.files", differs("level.files", Some(&ours), Some(&theirs)));
    (ours != theirs).then(difference).into_iter().collect()
}
