//! What a world holds, for a game or an editor to draw.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use crate::border::{NavbakeVec3, answer, fill, given, optional_text, room};
use crate::nearby::NavbakeSegment;
use crate::status::NavbakeStatus;
use crate::world::NavbakeWorld;

/// A piece of the ground.
#[repr(C)]
pub struct NavbakeTriangle {
    /// The corners, counter-clockwise seen from above.
    pub a: NavbakeVec3,
    pub b: NavbakeVec3,
    pub c: NavbakeVec3,
    pub island: u32,
    pub area_type: u32,
}

/// Writes the ground as it was baked, as many triangles as `capacity`. `out` gets how many there are in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_triangles(
    world: Option<&NavbakeWorld>,
    triangles: *mut NavbakeTriangle,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        let all = given(world, "world")?.world.triangles().map(|it| {
            let [a, b, c] = it.corners.map(Into::into);
            NavbakeTriangle { a, b, c, island: it.island.index, area_type: it.area_type.into() }
        });
        Ok(fill(unsafe { room(triangles, capacity, "triangles") }?, all))
    })
}

/// Likewise for the trajectories of the links of one `kind`, or of all for null, as straight pieces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_arcs(
    world: Option<&NavbakeWorld>,
    kind: *const c_char,
    pieces: *mut NavbakeSegment,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        let (world, kind) =
            (&given(world, "world")?.world, unsafe { optional_text(kind, "kind") }?);
        let arcs = world.arcs().filter(|(link, _)| kind.is_none_or(|kind| kind == link.kind));
        let all = arcs.flat_map(|(_, points)| {
            (1..points.len())
                .map(move |k| NavbakeSegment { from: points[k - 1].into(), to: points[k].into() })
        });
        Ok(fill(unsafe { room(pieces, capacity, "pieces") }?, all))
    })
}
