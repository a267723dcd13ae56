//! Bytes of navbake's files beside Detour's tile set.

use anyhow::{Context, Result};
use serde::Deserialize;

use super::{Table, decimal, each, geometric_mean, ratio, row, whole};
use crate::bakers::{Bakers, EVERY_ISLAND, NO_LINKS, Partition};
use crate::level::Level;

const HEADINGS: &[&str] =
    &["level", "Detour", "`walk.nav`", "`links.nav`", "`pruned.nav`", "links", "a link", "probe"];

struct Sizes {
    /// In the order of the headings.
    file_bytes: [usize; 4],
    links: usize,
    link_bytes: usize,
    probe: String,
}

/// What is needed of `navbake inspect --json`.
#[derive(Deserialize)]
struct Report {
    sections: Vec<Section>,
}

#[derive(Deserialize)]
struct Section {
    name: String,
    bytes: usize,
}

pub fn table(bakers: &Bakers, levels: &[Level]) -> Result<Table> {
    let sizes = each(levels, |level| measure(bakers, level))?;
    let shrink = |sizes: &Sizes| sizes.file_bytes[0] as f64 / sizes.file_bytes[1] as f64;
    let link_bytes = sizes.iter().map(|sizes| sizes.link_bytes).sum();
    let note = format!(
        "Whole files in bytes. Detour's is Recast's tile set, with watershed regions. Like \
         `walk.nav`, it has every island and no links. `links.nav` has the default settings, and \
         `pruned.nav` what is left of it from a probe on its largest island.\n\n\
         The walk mesh is 1/{:.1} of Detour's bytes (geometric mean). Bytes a link, over all links: {}.",
        geometric_mean(sizes.iter().map(shrink)),
        decimal(ratio(link_bytes, sizes.iter().map(|sizes| sizes.links).sum()), 1),
    );
    let rows = levels.iter().zip(sizes).map(cells).collect();
    Ok(Table { title: "Sizes", note, headings: HEADINGS, rows })
}

fn measure(bakers: &Bakers, level: &Level) -> Result<Sizes> {
    let files = ["recast.bin", "walk.nav", "links.nav", "pruned.nav"].map(|name| level.file(name));
    let [detour, walk, linked, pruned] = &files;
    bakers.recast(level, detour, Partition::Watershed).run()?;
    bakers.navbake(level, walk, &[NO_LINKS, EVERY_ISLAND]).run()?;
    let mesh = bakers.navbake_mesh(level, linked, &[])?;
    let at = mesh.probe().context("navbake found nowhere to walk")?;
    let probe = format!("{:.2},{:.2},{:.2}", at.x, at.y, at.z);
    bakers.command("prune", linked).args(["--probe", &probe, "-o"]).arg(pruned).run()?;

    let report: Report =
        serde_json::from_str(&bakers.command("inspect", linked).arg("--json").run()?)?;
    let link_sections = report.sections.iter().filter(|section| section.name == "links");
    let link_bytes = link_sections.map(|section| section.bytes).sum();
    let mut file_bytes = [0; 4];
    for (bytes, file) in file_bytes.iter_mut().zip(&files) {
        *bytes = file.metadata()?.len() as usize;
    }
    Ok(Sizes { file_bytes, links: mesh.links.len(), link_bytes, probe })
}

fn cells((level, sizes): (&Level, Sizes)) -> Vec<String> {
    let each_link = decimal(ratio(sizes.link_bytes, sizes.links), 1);
    let rest = [whole(sizes.links), each_link, format!("`{}`", sizes.probe)];
    row(&level.name, sizes.file_bytes.map(whole).into_iter().chain(rest))
}
