//! A level of many files that is never in memory all at once.
//!
//! Each file is read once to learn where its triangles lie, and again whenever some of those are asked for.
//! The *furniture* stays in memory: the volumes, the markers, and the solid objects that a bake must know
//! of everywhere, such as pads.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use glam::Vec3Swizzles;
use navbake_geometry::Bounds;

use super::error::{FileProblem, LevelError};
use super::options::ReadOptions;
use super::watch::steadily;
use super::{Input, add_path, budget, diagnose, extract_unsolid, in_file, start};
use crate::internal::LevelPlaces;
use crate::level::Level;
use crate::marked::MarkerKind;
use crate::names::Pattern;
use crate::warning::Warning;

/// A file's triangles are noted in one box for each square of this width, in metres. So a file of props that
/// are far apart is not read for the land between them.
const SQUARE_M: f64 = 256.0;

/// The solid objects and the materials that are furniture.
#[derive(Clone, Debug, Default)]
pub struct Furnishing {
    /// For the names of objects and groups.
    pub objects: Vec<Pattern>,
    /// For those of materials.
    pub materials: Vec<Pattern>,
}

/// What is known of a level's files.
#[derive(Debug)]
pub struct Survey {
    options: ReadOptions,
    furnishing: Furnishing,
    /// It also has the sources, paths and warnings of all files.
    furniture: Level,
    /// Each file, with boxes around all of its triangles.
    files: Vec<(PathBuf, Vec<Bounds>)>,
}

impl Survey {
    /// Reads each file in turn, and shows it to `inspect`. There is no survey of a tile map.
    pub fn new(
        paths: &[PathBuf],
        options: ReadOptions,
        furnishing: Furnishing,
        mut inspect: impl FnMut(&Level),
    ) -> Result<Option<Self>, LevelError> {
        let mut unused: Vec<Pattern> =
            options.include.iter().chain(&options.exclude).cloned().collect();
        let mut survey =
            Self { furniture: start(&options)?, options, furnishing, files: Vec::new() };
        for path in paths {
            let mut level = survey.read(path)?;
            if level.tiles.is_some() {
                return Ok(None);
            }
            unused.retain(|it| !level.parts.iter().any(|part| part.names.matches_object(it)));
            level.parts.retain(|part| !part.triangles.is_empty());
            level.warnings.extend(diagnose::inside_out_solids(&level));
            inspect(&level);
            let is_furniture = survey.furniture_of(&level);
            survey.furniture.append(level.subset(|index| is_furniture[index as usize]));
            survey.files.push((path.clone(), boxes(&level)));
        }
        survey.furniture.warnings.extend(unused.into_iter().map(Warning::UnusedPattern));
        Ok(Some(survey))
    }

    /// The furniture alone, with the sources, paths and warnings of the whole level.
    pub fn furniture(&self) -> &Level {
        &self.furniture
    }

    /// Boxes that hold every triangle.
    pub fn boxes(&self) -> impl Iterator<Item = Bounds> + '_ {
        self.files.iter().flat_map(|(_, boxes)| boxes).copied()
    }

    /// The indices of the files that have triangles in a region. `touches` says whether a box reaches into it.
    pub fn files_in(&self, touches: impl Fn(Bounds) -> bool) -> impl Iterator<Item = usize> {
        (0..self.files.len())
            .filter(move |&it| self.files[it].1.iter().any(|&bounds| touches(bounds)))
    }

    /// The furniture, and then the other triangles in a region. A file that has changed since the survey
    /// is an error.
    pub fn level_in(&self, touches: impl Fn(Bounds) -> bool) -> Result<Level, LevelError> {
        let mut all = self.furniture.clone();
        for index in self.files_in(&touches) {
            let (path, _) = &self.files[index];
            let level = self.read(path)?;
            if level.sources[..] != self.furniture.sources[index..=index] {
                return Err(in_file(path, FileProblem::Changing));
            }
            let is_furniture = self.furniture_of(&level);
            let is_wanted =
                |it| !is_furniture[it as usize] && touches(Bounds::of(level.triangle(it)));
            all.append_solids(&level.subset(is_wanted));
        }
        Ok(all)
    }

    fn read(&self, path: &Path) -> Result<Level, LevelError> {
        let mut level = steadily(|watch| {
            let (options, foreseen) = (&self.options, &OnceLock::new());
            let mut level = start(options)?;
            let input =
                Input { path, options, budget: budget(&level), watch, later: &[], foreseen };
            add_path(&mut level, input).map_err(|problem| in_file(path, problem))?;
            Ok(level)
        })?;
        extract_unsolid(&mut level, &self.options);
        Ok(level)
    }

    /// For each triangle of a file, whether it is furniture.
    fn furniture_of(&self, level: &Level) -> Vec<bool> {
        let Furnishing { objects, materials } = &self.furnishing;
        let pads = level.marked_objects().filter(|it| it.kind == MarkerKind::Pad);
        let pads: Vec<Pattern> = pads.map(|it| Pattern::new(&it.pattern)).collect();
        let objects = objects.iter().chain(&pads).flat_map(|pattern| level.objects(pattern));
        let mut is_furniture = vec![false; level.triangle_count()];
        for selection in objects.chain(materials.iter().flat_map(|it| level.materials(it))) {
            selection.triangles().for_each(|index| is_furniture[index as usize] = true);
        }
        is_furniture
    }
}

fn boxes(level: &Level) -> Vec<Bounds> {
    let mut squares: BTreeMap<[i32; 2], Bounds> = BTreeMap::new();
    for bounds in level.triangles().map(Bounds::of) {
        let square = (bounds.centre().xz() / SQUARE_M).floor().as_ivec2().to_array();
        squares.entry(square).and_modify(|all| *all = all.union(bounds)).or_insert(bounds);
    }
    squares.into_values().collect()
}
