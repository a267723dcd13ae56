//! What a baked file holds, as JSON for scripts and as tables for people.

mod chunks;
mod layer;
mod settings;
mod text;

use std::path::Path;

use navbake::NavFile;
use navbake::model::Source;
use serde::Serialize;

pub use self::layer::Counts;
use self::layer::LayerReport;
pub use self::settings::Recorded;

#[derive(Serialize)]
pub struct Report {
    file: String,
    bytes: u64,
    layers: Vec<LayerReport>,
    sections: Vec<SectionReport>,
    settings: Recorded,
    sources: Vec<SourceReport>,
}

#[derive(Serialize)]
struct SectionReport {
    name: String,
    /// The agent's name, if the section belongs to a layer.
    layer: Option<String>,
    bytes: u64,
}

#[derive(Serialize)]
struct SourceReport {
    name: String,
    hash: String,
}

impl Report {
    pub fn new(path: &Path, file: &NavFile) -> Self {
        let nav = &file.nav;
        let sections = file.sections.iter().map(|section| SectionReport {
            name: section.name.to_string(),
            layer: section.layer.and_then(|k| Some(nav.layers.get(k)?.agent.name.clone())),
            bytes: section.bytes,
        });
        Self {
            file: path.display().to_string(),
            bytes: file.bytes,
            layers: (0..nav.layers.len()).map(|index| LayerReport::new(file, index)).collect(),
            sections: sections.collect(),
            settings: Recorded::new(nav),
            sources: nav.sources.iter().map(SourceReport::new).collect(),
        }
    }
}

impl SourceReport {
    fn new(source: &Source) -> Self {
        let hash = format!("{:032x}", u128::from_be_bytes(source.hash));
        Self { name: source.name.clone(), hash }
    }
}
