//! Finds single solids that have their faces on the inside, as mirroring in an editor leaves them.

use std::ops::Range;

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Hint, diagnose};
use crate::level::Level;
use crate::names::Part;
use crate::read::shells::{LOWEST_ROOM_M, VOLUME_NOISE_M3, closed_runs, point_hash, volume_under};
use crate::read::text::quoted;
use crate::warning::Warning;

/// A solid that is narrower than this, in metres, has no floor to lose.
const NARROWEST_FLOOR_M: f64 = 0.25;

/// A closed surface.
struct Shell {
    first_triangle: u32,
    bounds: Bounds,
    /// It is negative if the faces look inward.
    volume_m3: f64,
}

impl Shell {
    fn new(level: &Level, triangles: Range<u32>) -> Self {
        let (first_triangle, base_m) = (triangles.start, level.triangle(triangles.start)[0].y);
        let (mut bounds, mut volume_m3) = (Bounds::EMPTY, 0.0);
        for corners in triangles.map(|index| level.triangle(index)) {
            bounds = bounds.union(Bounds::of(corners));
            volume_m3 += volume_under(corners, base_m);
        }
        Self { first_triangle, bounds, volume_m3 }
    }

    fn size_m(&self) -> DVec3 {
        self.bounds.max - self.bounds.min
    }

    fn is_solid(&self) -> bool {
        self.volume_m3 > VOLUME_NOISE_M3
    }

    fn has_lost_floor(&self) -> bool {
        self.volume_m3 < -VOLUME_NOISE_M3 && self.size_m().xz().min_element() >= NARROWEST_FLOOR_M
    }

    fn place_key(&self) -> [u64; 2] {
        [self.bounds.min, self.bounds.max].map(point_hash)
    }

    fn encloses(&self, other: &Self) -> bool {
        (self.bounds.min.cmple(other.bounds.min) & self.bounds.max.cmpge(other.bounds.max)).all()
    }
}

/// Names the solids that are inside out, unless the whole level is: that gets a hint.
pub(crate) fn inside_out_solids(level: &Level) -> Option<Warning> {
    if level.two_sided || level.tiles.is_some() {
        return None;
    }
    let shells = shells(level);
    if !shells.iter().any(Shell::has_lost_floor) {
        return None;
    }
    // A solid with a face for each side is two shells in one place.
    let solids: FxHashSet<_> =
        shells.iter().filter(|it| it.is_solid()).map(Shell::place_key).collect();
    let is_about_winding = |hint| matches!(hint, Hint::FacesDown { .. } | Hint::InsideOut { .. });
    if solids.is_empty() && diagnose(level).into_iter().any(is_about_winding) {
        return None;
    }
    let whole = Bounds::of(level.triangles().flatten());
    let lost = shells.iter().enumerate().filter(|&(index, shell)| {
        let neighbours = &shells[index.saturating_sub(1)..shells.len().min(index + 2)];
        shell.has_lost_floor()
            && !solids.contains(&shell.place_key())
            && !is_room(shell, neighbours, whole)
    });
    let subjects: Vec<_> = lost.map(|(_, shell)| title(level, shell)).collect();
    (!subjects.is_empty()).then_some(Warning::InsideOut { subjects })
}

fn shells(level: &Level) -> Vec<Shell> {
    let object = |part: &Part| part.names.object.as_ref().map(|name| name.as_ptr());
    let shells_of = |parts: &[Part]| {
        let (first, end) = (parts[0].triangles.start, parts[parts.len() - 1].triangles.end);
        let runs = closed_runs(&level.vertices, &level.triangles[first as usize..end as usize]);
        let shell = move |run: Range<usize>| {
            Shell::new(level, first + run.start as u32..first + run.end as u32)
        };
        runs.into_iter().map(shell)
    };
    level.parts.par_chunk_by(|a, b| object(a) == object(b)).flat_map_iter(shells_of).collect()
}

/// Faces look inward on purpose in a room or sky box that spans most of the level, and in the hollow
/// of a solid, which lies next to that solid in the file.
fn is_room(shell: &Shell, neighbours: &[Shell], level: Bounds) -> bool {
    let area_m2 = |size_m: DVec3| size_m.x * size_m.z;
    let spans_level = 2.0 * area_m2(shell.size_m()) > area_m2(level.max - level.min);
    (spans_level && shell.size_m().y >= LOWEST_ROOM_M)
        || neighbours.iter().any(|other| other.is_solid() && other.encloses(shell))
}

/// Its name, and the middle of its top in the level's own coordinates.
fn title(level: &Level, shell: &Shell) -> String {
    let part = level.part_of(shell.first_triangle);
    let name = part.and_then(|part| part.names.object_and_groups().next());
    let name = name.map_or("an unnamed object".to_owned(), |name| quoted(name));
    let top = level.frame.to_level(shell.bounds.centre().with_y(shell.bounds.max.y));
    // Adding zero turns -0 into 0.
    let [x, y, z] = ((top * 100.0).round() / 100.0 + 0.0).to_array();
    format!("{name} at {x},{y},{z}")
}
