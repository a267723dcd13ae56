//! Joins files into one level.

pub(crate) mod builder;
pub(crate) mod diagnose;
pub(crate) mod edit;
pub(crate) mod error;
mod file;
mod format;
mod gltf;
mod json;
pub mod limits;
mod memory;
mod obj;
pub(crate) mod options;
mod shells;
mod soup;
pub(crate) mod survey;
mod text;
mod tiles;
mod watch;

use std::borrow::Cow;
use std::path::Path;
use std::sync::OnceLock;

use navbake_geometry::Bounds;
use navbake_model::{Source, Winding};
use rustc_hash::FxHashSet;

use self::error::{FileProblem, LevelError, TileProblem};
use self::memory::{Budget, reserve};
use self::options::ReadOptions;
use self::soup::Soup;
use self::watch::{Watch, steadily};
use crate::level::{Level, Marker};
use crate::names::{Part, select_objects};
use crate::warning::{Oddity, Warning};

/// Below this, hashing a file is quicker than waking a thread to do it.
const PARALLEL_HASH_BYTES: usize = 1 << 20;

/// Reads OBJ, glTF and GLB files, or one tile map, as one level, which has at least one triangle.
///
/// Large files are read on the current rayon pool. The result does not depend on its size. If a file
/// changes meanwhile, all are read again; one that keeps changing is an error.
pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Level, LevelError> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let first = paths.first().ok_or(LevelError::NoFiles)?;
    let level = steadily(|watch| {
        let (mut level, foreseen) = (start(options)?, &OnceLock::new());
        for (index, &path) in paths.iter().enumerate() {
            let later = &paths[index + 1..];
            let input = Input { path, options, budget: budget(&level), watch, later, foreseen };
            add_path(&mut level, input).map_err(|problem| in_file(path, problem))?;
        }
        Ok(level)
    })?;
    finish(level, || in_file(first, FileProblem::NoFaces), options)
}

/// Reads one file that is already in memory.
///
/// `path` names it in messages, and is where a glTF file's separate buffers are looked for.
pub fn read_bytes(
    path: impl AsRef<Path>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Level, LevelError> {
    let path = path.as_ref();
    let level = steadily(|watch| {
        let (mut level, foreseen) = (start(options)?, &OnceLock::new());
        let input = Input { path, options, budget: budget(&level), watch, later: &[], foreseen };
        add_file(&mut level, bytes, input).map_err(|problem| in_file(path, problem))?;
        Ok(level)
    })?;
    finish(level, || in_file(path, FileProblem::NoFaces), options)
}

/// One of the level's files, with all that its reader needs beside its bytes.
#[derive(Clone, Copy)]
struct Input<'a> {
    path: &'a Path,
    options: &'a ReadOptions,
    budget: Budget,
    /// Every file is read through it.
    watch: &'a Watch,
    /// The level's files after this one.
    later: &'a [&'a Path],
    /// It is set once a reader has counted the geometry of the later files.
    foreseen: &'a OnceLock<()>,
}

fn in_file(path: &Path, problem: FileProblem) -> LevelError {
    LevelError::File { path: path.to_owned(), problem }
}

fn start(options: &ReadOptions) -> Result<Level, LevelError> {
    options.validate()?;
    Ok(Level {
        two_sided: options.winding == Winding::Both,
        clockwise: options.winding == Winding::Cw,
        frame: options.frame,
        has_frame: true,
        bounds_limit: options.bounds_limit(),
        ..Level::default()
    })
}

fn add_path(level: &mut Level, input: Input) -> Result<(), FileProblem> {
    let Input { path, options, budget, watch, .. } = input;
    // A file that is named as glTF is read whole, so that `parse` can say what is wrong with it.
    let stream = || {
        if format::is_named_gltf(path) { None } else { obj::stream::read(path, options, budget) }
    };
    match watch.visit(path, stream, |read| read.as_ref().map(|(_, hasher)| hasher.finalize())) {
        Some((soup, hasher)) => add_soup(level, path, soup, hasher),
        None => add_file(level, &watch.load(path)?, input),
    }
}

fn add_file(level: &mut Level, bytes: &[u8], input: Input) -> Result<(), FileProblem> {
    let parse = || parse(bytes, input);
    let hash = || blake3::Hasher::new().update(bytes).clone();
    let is_small = bytes.len() < PARALLEL_HASH_BYTES;
    let (soup, hasher) = if is_small { (parse(), hash()) } else { rayon::join(parse, hash) };
    add_soup(level, input.path, soup?, hasher)
}

fn budget(level: &Level) -> Budget {
    let vertices_used = level.vertices.len() as u64;
    Budget { vertices_used, triangles_used: level.triangles.len() as u64 }
}

/// `hasher` has seen the file's bytes.
fn add_soup(
    level: &mut Level,
    path: &Path,
    mut soup: Soup,
    mut hasher: blake3::Hasher,
) -> Result<(), FileProblem> {
    if soup.is_empty() {
        match format::explain_no_faces(path) {
            FileProblem::NoFaces => soup.oddities.push(Oddity::NoFaces),
            problem => return Err(problem),
        }
    }
    if !level.paths.is_empty() && (level.tiles.is_some() || soup.tiles.is_some()) {
        return Err(TileProblem::NotAlone.into());
    }
    level.tiles = soup.tiles.take();
    level.paths.push(path.to_owned());
    for (companion, hash) in soup.companions.drain(..) {
        hasher.update(hash.as_bytes());
        level.paths.push(companion);
    }
    let mut hash = [0; 16];
    hasher.finalize_xof().fill(&mut hash);
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    level.sources.push(Source::new(name, hash));
    append(level, path, soup)
}

fn parse(bytes: &[u8], input: Input) -> Result<Soup, FileProblem> {
    let text = text::narrow(bytes)?;
    if let Some(soup) = tiles::read(&text, input)? {
        return Ok(soup);
    }
    match gltf::Parts::of(&text, format::identify(&text)?)? {
        Some(parts) => gltf::read(parts, input),
        None => {
            let soup = obj::read(&text, input.options, input.budget)?;
            if soup.is_empty() && format::is_named_gltf(input.path) {
                return Err(format::not_gltf_json());
            }
            Ok(soup)
        }
    }
}

fn append(level: &mut Level, path: &Path, soup: Soup) -> Result<(), FileProblem> {
    let (first_vertex, first_triangle) =
        (level.vertices.len() as u32, level.triangles.len() as u32);
    if first_vertex == 0 {
        (level.vertices, level.triangles) = (soup.vertices, soup.triangles);
    } else {
        reserve(&mut level.vertices, soup.vertices.len())?;
        reserve(&mut level.triangles, soup.triangles.len())?;
        level.vertices.extend(soup.vertices);
        level.triangles.extend(soup.triangles.iter().map(|t| t.map(|index| index + first_vertex)));
    }
    reserve(&mut level.parts, soup.parts.len())?;
    level.parts.extend(soup.parts.into_iter().map(|part| part.shifted(first_triangle)));
    level.markers.extend(soup.markers);
    level.marked.extend(soup.marked);
    let warning = |oddity| Warning::File { path: path.to_owned(), oddity };
    level.warnings.extend(soup.oddities.into_iter().map(warning));
    Ok(())
}

fn finish(
    mut level: Level,
    no_faces: impl Fn() -> LevelError,
    options: &ReadOptions,
) -> Result<Level, LevelError> {
    if level.parts.is_empty() {
        return Err(no_faces());
    }
    extract_unsolid(&mut level, options);
    if level.triangles.is_empty() {
        return Err(explain_empty(&level.parts, options));
    }
    check_bounds(&level)?;
    for pattern in options.include.iter().chain(&options.exclude) {
        if !level.parts.iter().any(|part| part.names.matches_object(pattern)) {
            level.warnings.push(Warning::UnusedPattern(pattern.clone()));
        }
    }
    level.parts.retain(|part| !part.triangles.is_empty());
    level.warnings.extend(diagnose::inside_out_solids(&level));
    Ok(level)
}

/// The level itself, unless it is [from bare triangles](Level::from_triangles): that takes its
/// units, axes and bounds from `options`.
pub fn framed<'a>(level: &'a Level, options: &ReadOptions) -> Cow<'a, Level> {
    let (frame, bounds_limit) = (options.frame, options.bounds_limit());
    if level.has_frame || (frame, bounds_limit) == (level.frame, level.bounds_limit) {
        return Cow::Borrowed(level);
    }
    Cow::Owned(Level { frame, bounds_limit, ..level.clone() })
}

fn explain_empty(parts: &[Part], options: &ReadOptions) -> LevelError {
    if parts.iter().any(|part| options.selects(&part.names)) {
        return LevelError::NoArea;
    }
    let mut seen = FxHashSet::default();
    let names = parts.iter().flat_map(|part| part.names.object_and_groups());
    let names = names.filter(|&name| seen.insert(name)).map(|name| name.to_string());
    LevelError::NothingSelected { names: names.collect() }
}

fn check_bounds(level: &Level) -> Result<(), LevelError> {
    let Some([min, max]) = level.bounds_limit else { return Ok(()) };
    if level.triangles().any(|face| Bounds::of(face).touches(Bounds { min, max })) {
        return Ok(());
    }
    let all = Bounds::of(level.triangles().flatten().map(|corner| level.frame.to_level(corner)));
    let [low, high] = [all.min, all.max].map(|corner| corner.as_vec3().into());
    Err(LevelError::NothingInBounds { low, high })
}

fn extract_unsolid(level: &mut Level, options: &ReadOptions) {
    if !options.markers.is_empty() || !options.volumes.is_empty() || !level.marked.is_empty() {
        extract_volumes(level, options);
        extract_markers(level, options);
    }
}

fn extract_volumes(level: &mut Level, options: &ReadOptions) {
    for part in level.parts.iter().filter(|part| !part.triangles.is_empty()) {
        let is_marked =
            part.names.is_marked_solid() == Some(false) && !options.excludes(&part.names);
        if is_marked || options.volumes.iter().any(|pattern| part.names.matches_object(pattern)) {
            let first = level.volume_triangles.len() as u32;
            let triangles: Vec<_> = part.triangles().map(|index| level.triangle(index)).collect();
            level.volume_triangles.extend(triangles);
            let triangles = first..level.volume_triangles.len() as u32;
            level.volume_parts.push(Part { triangles, ..part.clone() });
        }
    }
}

/// Makes markers of the objects that were read only to mark a place, and drops the triangles of all
/// that is no obstacle.
fn extract_markers(level: &mut Level, options: &ReadOptions) {
    let mut unwanted = level.parts.clone();
    unwanted.retain(|part| !part.triangles.is_empty() && !options.selects(&part.names));
    for object in options.markers.iter().flat_map(|pattern| select_objects(&unwanted, pattern)) {
        let part = object.triangles().next().and_then(|triangle| level.part_of(triangle));
        let marker = part.map(|part| (part.names.clone(), Marker::around(level, &object)));
        level.markers.extend(marker);
    }
    let mut end = 0;
    for part in &mut level.parts {
        let start = end;
        if options.selects(&part.names) {
            let old = part.triangles.start as usize..part.triangles.end as usize;
            end += old.len() as u32;
            level.triangles.copy_within(old, start as usize);
        }
        part.triangles = start..end;
    }
    level.triangles.truncate(end as usize);
}
