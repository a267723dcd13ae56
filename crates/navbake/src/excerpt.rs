//! A box of a baked file and of its level, for a world that is too large to check or to show whole.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use navbake_format::DecodeError;
use navbake_format::FileError::Decode;
use navbake_format::internal::{ChunkTable, Head};
use navbake_geometry::Bounds;
use navbake_model::internal::MeshCopies;
use navbake_model::internal::chunks::{Chunk, join};
use navbake_model::{DVec3, Layer, Link, Nav, NavError, Space};

use crate::sectors::{self, Region};
use crate::{BakeError, FileError, Level, NavFile, Progress, Settings, VerifyReport};

/// The ground in a box, the links that start in it, and the polygons that those land on. Of a file in chunks,
/// only the chunks that hold these are decoded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    /// The sizes are those of the whole file. Its walk meshes and links are cut down, and have no tables and
    /// no report.
    pub file: NavFile,
    /// In bake space.
    bounds: Bounds,
    /// For each link of each layer, its index in the whole file.
    link_numbers: Vec<Vec<usize>>,
}

impl Excerpt {
    /// Reads the box between two corners, which are in the level's own coordinates.
    pub fn open(path: &Path, corners: [DVec3; 2]) -> Result<Self, FileError> {
        let (bytes, unsound) =
            (navbake_format::read(path)?, |cause| Decode { path: path.to_owned(), cause });
        navbake_format::sections(&bytes).map_err(unsound)?;
        let Head { mut nav, tables } =
            navbake_format::internal::decode_head(&bytes).map_err(unsound)?;
        let bounds = Bounds::of(corners.map(|corner| nav.frame.to_bake(corner)));
        let mut link_numbers = Vec::new();
        for (layer, table) in nav.layers.iter_mut().zip(tables) {
            link_numbers.push(match table {
                Some(table) => fill(layer, &table, &bytes, bounds).map_err(unsound)?,
                None => (0..layer.links.len()).collect(),
            });
        }
        nav.check().map_err(|fault| unsound(DecodeError::Invalid(fault)))?;
        nav.layers
            .iter_mut()
            .zip(&mut link_numbers)
            .for_each(|(layer, it)| cut_down(layer, it, bounds));
        Ok(Self { file: NavFile::new(nav, &bytes), bounds, link_numbers })
    }

    /// The part of the level that the box and its links touch, with all pads and volumes. The level's files are
    /// read one at a time. `settings` are those [of the bake](Settings::as_baked).
    pub fn read_level(&self, settings: &Settings) -> Result<Level, BakeError> {
        let Nav { layers, .. } = &self.file.nav;
        let is_whole = |layer: &Layer| layer.agent.space != Space::Mesh;
        settings.validate()?;
        let survey =
            if layers.iter().any(is_whole) { None } else { sectors::survey(settings, |_| {})? };
        let Some(survey) = survey else { return crate::read_level(settings, Progress::silent()) };
        let swept = layers
            .iter()
            .flat_map(|it| it.links.iter().flat_map(move |link| Region::swept_by(it, link)));
        let region = Region::new(std::iter::once(self.bounds).chain(swept));
        // The rules for a link also look at the ground before its start and beyond its end.
        let margin_m =
            layers.iter().map(|it| it.agent.run_speed + it.agent.height).fold(0.0, f64::max);
        Ok(survey.level_in(|bounds| region.is_near(bounds, margin_m))?)
    }

    /// Like [`verify`](crate::verify), for the links in the box. Failures give their indices in the whole file.
    pub fn verify(&self, level: &Level) -> VerifyReport {
        let nav = &self.file.nav;
        let mut report = crate::verify(nav, level);
        for failure in &mut report.failures {
            let own = nav
                .layers
                .iter()
                .zip(&self.link_numbers)
                .find(|it| it.0.agent.name == failure.agent);
            failure.link = own.map_or(failure.link, |(_, numbers)| numbers[failure.link]);
        }
        report
    }
}

/// Gives the head's layer the chunks that touch a box, with their links, and the chunks that those land in.
/// Returns the number of each link.
fn fill(
    layer: &mut Layer,
    table: &ChunkTable,
    file: &[u8],
    bounds: Bounds,
) -> Result<Vec<usize>, DecodeError> {
    let decode = |number: u32| {
        let place = table.place(number).unwrap_or_default();
        table.decode(layer, number, &file[place.start as usize..place.end as usize])
    };
    let (mut chunks, mut link_numbers, mut first) = (BTreeMap::new(), Vec::new(), 0);
    for (number, summary) in (0..).zip(&table.index.chunks) {
        if table.index.bounds(summary).grown(DVec3::Y * layer.agent.height).touches(bounds) {
            chunks.insert(number, decode(number)?);
            link_numbers.extend(first..first + summary.links as usize);
        }
        first += summary.links as usize;
    }
    let departures = chunks.values().flat_map(|it| &it.border.departures).map(|it| it.chunk);
    for number in BTreeSet::from_iter(departures.filter(|it| !chunks.contains_key(it))) {
        let mut landing = decode(number)?;
        (landing.layer.links, landing.border.departures) = (Vec::new(), Vec::new());
        chunks.insert(number, landing);
    }
    let numbers: Vec<u32> = chunks.keys().copied().collect();
    let chunks = chunks.into_values().map(|chunk| renumbered(chunk, &numbers)).collect();
    let malformed = |_| DecodeError::Invalid(NavError::Setting("a seam between chunks"));
    join(layer, chunks).map_err(malformed).map(|()| link_numbers)
}

/// A chunk as one among only those with some rising numbers.
fn renumbered(mut chunk: Chunk, numbers: &[u32]) -> Chunk {
    let renumber = |old: &mut u32| numbers.binary_search(old).map(|new| *old = new as u32).is_ok();
    chunk.border.seams.retain_mut(|seam| renumber(&mut seam.chunk));
    chunk.border.departures.retain_mut(|departure| renumber(&mut departure.chunk));
    chunk
}

/// Leaves a walk mesh only what belongs to a box.
fn cut_down(layer: &mut Layer, link_numbers: &mut Vec<usize>, bounds: Bounds) {
    if layer.agent.space != Space::Mesh {
        return;
    }
    let Layer { mesh, links, .. } = layer;
    let starts_inside =
        |link: &Link| Bounds::of([mesh.lattice().to_metres(link.start)]).touches(bounds);
    let all = links.drain(..).zip(link_numbers.drain(..));
    (*links, *link_numbers) = all.filter(|(link, _)| starts_inside(link)).unzip();
    let inside =
        mesh.polygons().filter(|&polygon| Bounds::of(mesh.corners(polygon)).touches(bounds));
    let kept = Vec::from_iter(BTreeSet::from_iter(
        inside.chain(links.iter().flat_map(|it| [it.from, it.to])),
    ));
    *mesh = mesh.gather(kept.iter().copied());
    for link in links {
        [link.from, link.to] =
            [link.from, link.to].map(|end| kept.partition_point(|&it| it < end) as u32);
    }
    (layer.reachability, layer.pruned) = (None, None);
}
