//! Maps, which worlds are made of.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use navbake_query::{Map, MapError};

use crate::border::{answer, array, create, optional_text, text};
use crate::status::{Failure, NavbakeStatus};

/// How many of a file's first bytes `navbake_map_head_size` needs.
pub const NAVBAKE_OPENING_SIZE: usize = 47;
const _: () = assert!(NAVBAKE_OPENING_SIZE == Map::OPENING_BYTES);

/// One agent's layer of a baked file. It can be in any number of worlds, which keep what they need of it.
pub struct NavbakeMap(pub(crate) Map);

pub fn refusal(error: MapError) -> Failure {
    match error {
        MapError::NoSuchChunk { .. } | MapError::NoFile | MapError::NotStored => {
            NavbakeStatus::BadArgument.because(error)
        }
        _ => NavbakeStatus::BadFile.because(error),
    }
}

/// Loads the whole layer of the named agent from a file's bytes, or the first layer if `agent` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_map_load(
    bytes: *const u8,
    size: usize,
    agent: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeMap>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (bytes, agent) =
            unsafe { (array(bytes, size, "bytes")?, optional_text(agent, "agent")?) };
        Map::from_bytes(bytes, agent).map(NavbakeMap).map_err(refusal)
    })
}

/// Opens a file, and reads none of its chunks. A layer that has no chunks is read whole. The file stays
/// open until the map and its worlds are freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_map_open(
    path: *const c_char,
    agent: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeMap>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (path, agent) = unsafe { (text(path, "path")?, optional_text(agent, "agent")?) };
        Map::open(path, agent).map(NavbakeMap).map_err(refusal)
    })
}

/// The same for a game that does its own reading, from the file's first `navbake_map_head_size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_map_from_head(
    bytes: *const u8,
    size: usize,
    agent: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeMap>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (bytes, agent) =
            unsafe { (array(bytes, size, "bytes")?, optional_text(agent, "agent")?) };
        Map::from_head(bytes, agent).map(NavbakeMap).map_err(refusal)
    })
}

/// How much of a file comes before its chunks, given its first `NAVBAKE_OPENING_SIZE` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_map_head_size(
    bytes: *const u8,
    size: usize,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || Map::head_bytes(unsafe { array(bytes, size, "bytes") }?).map_err(refusal))
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_map_free(map: Option<Box<NavbakeMap>>) {
    drop(map);
}
