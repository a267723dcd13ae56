//! A report as tables.

use std::collections::BTreeSet;

use navbake::model::{Removal, Space};

use super::Report;
use super::layer::{Counts, Pruned, Removed};
use crate::console::printable;
use crate::monitor::{LinkSearch, Log};
use crate::table::{Table, cells};

impl Report {
    /// What was written, and what pruning did to it.
    pub fn in_brief(&self) -> String {
        let suspect =
            self.removed_islands(|it| matches!(it.reason, Removal::Trap | Removal::Buried));
        format!(
            "{}{}{}{}{}{}{suspect}",
            self.title(),
            self.layer_counts(),
            self.other_spaces(),
            self.chunk_totals(),
            self.pruning(),
            self.buried()
        )
    }

    pub fn after_bake(&self, log: &Log) -> String {
        let milliseconds = |seconds: f64| format!("{:.1}", seconds * 1000.0);
        let mut times = Table::new(["stage", "ms"]);
        log.stages.iter().for_each(|stage| times.push([stage.name, &milliseconds(stage.seconds)]));
        times.push(["total", &milliseconds(log.stages.iter().map(|stage| stage.seconds).sum())]);
        let mut search = Table::new(["link search", "candidates", "proven", "kept"]);
        for LinkSearch { agent, tally } in &log.link_search {
            search.push(cells![agent, tally.candidates, tally.proven, tally.kept]);
        }
        let mut cache = Table::new(["cache", "reused", "computed"]);
        log.cache.inspect(|used| cache.push(cells!["results", used.reused, used.computed]));
        format!("{}{search}{cache}{times}", self.in_brief())
    }

    pub fn in_full(&self) -> String {
        let [agents, settings] = self.settings.tables();
        let tables = [
            self.layer_counts(),
            self.other_spaces(),
            self.movers(),
            self.section_sizes(),
            self.chunk_totals(),
            self.pruning(),
            self.buried(),
            self.removed_islands(|_| true),
            agents,
            settings,
            self.source_hashes(),
            self.chunk_sizes(),
        ];
        tables.iter().fold(self.title(), |text, table| text + &table.to_string())
    }

    fn title(&self) -> String {
        format!("{}: {} bytes\n", printable(&self.file), self.bytes)
    }

    fn layer_counts(&self) -> Table {
        let kinds = self.layers.iter().flat_map(|layer| layer.counts.links_by_kind.keys());
        let kinds: BTreeSet<&str> = kinds.map(String::as_str).collect();
        let heading = ["agent", "polygons", "area m2", "islands", "links"];
        let mut table = Table::new(heading.iter().chain(&kinds));
        for layer in &self.layers {
            let counts = &layer.counts;
            let area = format!("{:.1}", counts.area_m2);
            let totals = cells![layer.name, counts.polygons, area, counts.islands, counts.links];
            let of_kind = |&kind| counts.links_by_kind.get::<str>(kind).unwrap_or(&0).to_string();
            table.push(totals.into_iter().chain(kinds.iter().map(of_kind)));
        }
        table
    }

    /// What the polygons stand for, where they are no plain walk mesh.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn other_spaces(&self) -> Table {
        let mut table = Table::new(["space", "agent", "holds"]);
        for layer in &self.layers {
            let (cells, joins) = (layer.counts.polygons, layer.counts.joins.unwrap_or(0));
            let (islands, volume_m3) =
                (layer.counts.islands, layer.counts.volume_m3.unwrap_or(0.0));
            let (space, content) = match layer.counts.space {
                Space::Grid => ("grid", format!("{cells} vertices, {joins} edges")),
                Space::Volume => {
                    ("volume", format!("{cells} rooms, {joins} faces, {volume_m3:.1} m3"))
                }
                Space::Side => ("side", format!("{cells} standing points, {islands} platforms")),
                Space::Mesh => {
                    let Counts { crouch_area_m2, swim_area_m2, .. } = layer.counts;
                    let parts = [(crouch_area_m2, "crouching"), (swim_area_m2, "swimming")].map(
                        |(area_m2, stance)| Some(format!("{:.1} m2 that need {stance}", area_m2?)),
                    );
                    ("mesh", parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
                }
                _ => unreachable!("every space is named above"),
            };
            if !content.is_empty() {
                table.push(cells![space, layer.name, content]);
            }
        }
        table
    }

    /// The names that queries know. Every layer with a walk mesh has them all.
    fn movers(&self) -> Table {
        let lifts = self.layers.iter().flat_map(|it| &it.lifts).map(|name| ["lift", name]);
        let doors = self.layers.iter().flat_map(|it| &it.doors).map(|name| ["door", name]);
        let mut table = Table::new(["moving part", "name"]);
        lifts.chain(doors).collect::<BTreeSet<_>>().into_iter().for_each(|row| table.push(row));
        table
    }

    fn section_sizes(&self) -> Table {
        let mut table = Table::new(["section", "agent", "bytes", "share"]);
        for section in &self.sections {
            let share = format!("{:.1}%", 100.0 * section.bytes as f64 / self.bytes as f64);
            let agent = section.layer.as_deref().unwrap_or_default();
            table.push(cells![section.name, agent, section.bytes, share]);
        }
        table
    }

    fn pruning(&self) -> Table {
        let mut table = Table::new(["pruning", "agent", "islands", "polygons", "links", "bytes"]);
        for (agent, pruned) in self.pruned_layers() {
            for (when, size) in [("before", &pruned.before), ("after", &pruned.after)] {
                table.push(cells![
                    when,
                    agent,
                    size.islands,
                    size.polygons,
                    size.links,
                    size.bytes
                ]);
            }
        }
        table
    }

    fn buried(&self) -> Table {
        let mut table = Table::new(["inside solids", "agent", "islands", "area m2"]);
        for (agent, pruned) in self.pruned_layers().filter(|it| it.1.buried_islands > 0) {
            let area = format!("{:.1}", pruned.buried_area_m2);
            table.push(cells!["removed", agent, pruned.buried_islands, area]);
        }
        table
    }

    fn removed_islands(&self, is_listed: fn(&&Removed) -> bool) -> Table {
        let mut table = Table::new(["removed island", "agent", "area m2", "polygons", "at"]);
        for (agent, pruned) in self.pruned_layers() {
            for island in pruned.removed.iter().filter(is_listed) {
                let (why, area) = (reason(island.reason), format!("{:.2}", island.area_m2));
                table.push(cells![why, agent, area, island.polygons, island.position]);
            }
        }
        table
    }

    fn source_hashes(&self) -> Table {
        let mut table = Table::new(["level file", "BLAKE3"]);
        self.sources.iter().for_each(|source| table.push([&source.name, &source.hash]));
        table
    }

    fn pruned_layers(&self) -> impl Iterator<Item = (&String, &Pruned)> {
        self.layers.iter().filter_map(|layer| Some((&layer.name, layer.pruned.as_ref()?)))
    }
}

fn reason(removal: Removal) -> &'static str {
    match removal {
        Removal::Small => "small",
        Removal::Trap => "trap",
        Removal::Buried => "buried",
        _ => "unreachable",
    }
}
