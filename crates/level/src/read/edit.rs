//! Adding triangles to a finished level, and taking some away.

use glam::DVec3;
use navbake_geometry::Bounds;

use super::builder::{LevelBuilder, LevelMesh};
use super::error::{LevelError, MeshProblem};
use super::limits::{MAX_TRIANGLES, MAX_VERTICES};
use super::options::ReadOptions;
use crate::level::Level;
use crate::names::{Pattern, Selection};

/// Corners this near are the same, in metres. A game's 32-bit positions differ from those of a file by a
/// millimetre at 16 km from the origin.
const SAME_CORNER_M: f64 = 0.002;

/// A direction along which few triangles of a level are level with each other.
const ASLANT: DVec3 = DVec3::new(0.73, 0.31, 0.61);

/// A change to what is solid in a level. All removals come before all additions.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct LevelEdit {
    removed_objects: Vec<Pattern>,
    removed: Vec<LevelMesh>,
    added: Vec<LevelMesh>,
}

impl LevelEdit {
    /// An edit that changes nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an object.
    pub fn adding(mut self, mesh: LevelMesh) -> Self {
        self.added.push(mesh);
        self
    }

    /// For each triangle of a mesh, removes one that has the same corners, within 2 mm, and faces the
    /// same way.
    pub fn removing(mut self, mesh: LevelMesh) -> Self {
        self.removed.push(mesh);
        self
    }

    /// Removes the objects and groups whose names match a [`Pattern`].
    pub fn removing_objects(mut self, pattern: &str) -> Self {
        self.removed_objects.push(Pattern::new(pattern));
        self
    }

    /// For each triangle of the level, whether it goes.
    fn removals(&self, level: &Level, options: &ReadOptions) -> Result<Vec<bool>, LevelError> {
        let mut is_removed = vec![false; level.triangle_count()];
        for pattern in &self.removed_objects {
            let objects = level.objects(pattern);
            if objects.is_empty() {
                return Err(LevelError::NothingToRemove(pattern.to_string()));
            }
            let triangles = objects.iter().flat_map(Selection::triangles);
            triangles.for_each(|index| is_removed[index as usize] = true);
        }
        for (number, mesh) in self.removed.iter().enumerate() {
            let absent = mark_twins(level, &placed(number, mesh, options)?, &mut is_removed);
            if absent > 0 {
                return Err(refusal(number, mesh, MeshProblem::Absent(absent)));
            }
        }
        Ok(is_removed)
    }
}

/// The level after the edit, and the indices that the removed triangles had, in rising order. The
/// others keep their order, and the added ones follow them. `options` are those that the level was
/// read with.
pub fn apply_edit(
    edit: &LevelEdit,
    level: &Level,
    options: &ReadOptions,
) -> Result<(Level, Vec<u32>), LevelError> {
    if level.tiles.is_some() {
        return Err(LevelError::EditedTileMap);
    }
    let is_removed = edit.removals(level, options)?;
    let mut edited = level.subset(|index| !is_removed[index as usize]);
    for (number, mesh) in edit.added.iter().enumerate() {
        edited.append_solids(&placed(number, mesh, options)?);
        if edited.triangles.len() as u64 > MAX_TRIANGLES
            || edited.vertices.len() as u64 > MAX_VERTICES
        {
            return Err(refusal(number, mesh, MeshProblem::TooLarge));
        }
    }
    if edited.triangles.is_empty() {
        return Err(LevelError::NoTriangles);
    }
    Ok((edited, (0..).zip(is_removed).filter(|it| it.1).map(|it| it.0).collect()))
}

fn refusal(number: usize, mesh: &LevelMesh, problem: MeshProblem) -> LevelError {
    LevelError::Mesh { number, name: mesh.name.clone(), problem }
}

/// A mesh in bake space. It is empty if the options leave it out.
fn placed(number: usize, mesh: &LevelMesh, options: &ReadOptions) -> Result<Level, LevelError> {
    let mut builder = LevelBuilder::new(options.clone())?;
    builder.add(mesh).map_err(|error| match error {
        LevelError::Mesh { problem, .. } => refusal(number, mesh, problem),
        other => other,
    })?;
    let mut level = builder.level;
    level.parts.retain(|part| !part.triangles.is_empty());
    if level.parts.iter().any(|part| !options.selects(&part.names)) {
        return Err(refusal(number, mesh, MeshProblem::NotSolid));
    }
    Ok(level)
}

/// Marks one more triangle of the level for each of `unwanted`, and returns how many had no twin.
fn mark_twins(level: &Level, unwanted: &Level, is_removed: &mut [bool]) -> usize {
    let around = Bounds::of(unwanted.triangles().flatten()).grown(DVec3::splat(SAME_CORNER_M));
    let depth_m = |[a, b, c]: [DVec3; 3]| (a + b + c).dot(ASLANT) / 3.0;
    let inside = level.triangles().zip(0..).filter(|([a, ..], _)| around.nearest(*a) == *a);
    let mut near: Vec<(f64, u32)> = inside.map(|(face, index)| (depth_m(face), index)).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    let slack_m = SAME_CORNER_M * ASLANT.element_sum();
    let mut mark = |face: [DVec3; 3]| {
        let onward = &near[near.partition_point(|it| it.0 < depth_m(face) - slack_m)..];
        let alike = onward.iter().take_while(|it| it.0 <= depth_m(face) + slack_m).map(|it| it.1);
        // Of several twins the last goes, so that an edit undoes the latest addition.
        let twin =
            alike.filter(|&it| !is_removed[it as usize] && is_same(level.triangle(it), face)).max();
        twin.inspect(|&index| is_removed[index as usize] = true).is_some()
    };
    unwanted.triangles().filter(|&face| !mark(face)).count()
}

fn is_same(face: [DVec3; 3], other: [DVec3; 3]) -> bool {
    (0..3).any(|turn| (0..3).all(|k| face[k].abs_diff_eq(other[(k + turn) % 3], SAME_CORNER_M)))
}
