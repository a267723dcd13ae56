//! Links that are added, removed and switched while a game runs.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use navbake_query::internal::LinkWords;
use navbake_query::{LinkId, NewLink, WorldError};

use crate::border::{NavbakeVec3, answer, fill, given, optional_text, room, text};
use crate::nearby::radius_m;
use crate::path::NavbakePath;
use crate::status::{Failure, NavbakeStatus, bad_argument, guarded};
use crate::world::NavbakeWorld;

/// Names a link, baked or added. Two are the same if their bytes are.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct NavbakeLinkId {
    pub words: [i32; 8],
}

/// A link of a world.
#[repr(C)]
pub struct NavbakeWorldLink {
    pub id: NavbakeLinkId,
    pub start: NavbakeVec3,
    pub end: NavbakeVec3,
    pub is_on: bool,
    pub reserved: [u8; 15],
}

impl From<LinkId> for NavbakeLinkId {
    fn from(id: LinkId) -> Self {
        Self { words: id.to_words() }
    }
}

fn failure(error: WorldError) -> Failure {
    match error {
        WorldError::OffMesh(_) => NavbakeStatus::OffMesh.because(error),
        _ => bad_argument(error),
    }
}

/// Adds a one-way link, which navigators know by its `kind`. It takes so many `seconds`, or if that is negative, as
/// long as a run of its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_add_link(
    world: Option<&mut NavbakeWorld>,
    kind: *const c_char,
    from: NavbakeVec3,
    to: NavbakeVec3,
    seconds: f64,
    out: Option<&mut MaybeUninit<NavbakeLinkId>>,
) -> NavbakeStatus {
    answer(out, || {
        let link =
            NewLink::new(unsafe { text(kind, "kind") }?, from.finite("from")?, to.finite("to")?);
        let link = if seconds < 0.0 { link } else { link.lasting(seconds) };
        given(world, "world")?.world.add_link(&link).map(Into::into).map_err(failure)
    })
}

/// Removes a link that was added.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_remove_link(
    world: Option<&mut NavbakeWorld>,
    link: NavbakeLinkId,
) -> NavbakeStatus {
    guarded(|| {
        let was_there = given(world, "world")?.world.remove_link(LinkId::from_words(link.words));
        was_there.then_some(()).ok_or_else(|| bad_argument("no such link has been added"))
    })
}

/// Switches any link off, so that no route takes it, or on again.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_switch_link(
    world: Option<&mut NavbakeWorld>,
    link: NavbakeLinkId,
    is_on: bool,
) -> NavbakeStatus {
    guarded(|| {
        given(world, "world")?
            .world
            .switch_link(LinkId::from_words(link.words), is_on)
            .map_err(failure)
    })
}

/// Writes the links of a kind, or with null of any, that start within `radius` metres of a position, and as many as
/// `capacity`. `out` gets how many there are in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_links_near(
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    radius: f64,
    kind: *const c_char,
    links: *mut NavbakeWorldLink,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        let (kind, room) =
            unsafe { (optional_text(kind, "kind")?, room(links, capacity, "links")?) };
        let near = given(world, "world")?
            .world
            .links_near(position.finite("position")?, radius_m(radius)?);
        let wanted = near.filter(|link| kind.is_none_or(|kind| kind == link.kind)).map(|link| {
            NavbakeWorldLink {
                id: link.id.into(),
                start: link.start.into(),
                end: link.end.into(),
                is_on: link.is_on,
                reserved: [0; _],
            }
        });
        Ok(fill(room, wanted))
    })
}

/// The name of one of a path's links.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_link_id(
    world: Option<&NavbakeWorld>,
    path: Option<&NavbakePath>,
    link: usize,
    out: Option<&mut MaybeUninit<NavbakeLinkId>>,
) -> NavbakeStatus {
    answer(out, || {
        let (world, path) = (&given(world, "world")?.world, &given(path, "path")?.path);
        let id = path.links().get(link).and_then(|link| world.link_id(link));
        id.map(Into::into)
            .ok_or_else(|| bad_argument(format_args!("the world has no link {link} of this path")))
    })
}
