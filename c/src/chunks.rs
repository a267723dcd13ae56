//! Reading chunks, and loading them into a world.

use std::mem::MaybeUninit;

use navbake_query::{Chunk, WorldError};

use crate::border::{NavbakeVec3, answer, array, create, given, room};
use crate::map::{NavbakeMap, refusal};
use crate::path::NavbakePath;
use crate::status::{NavbakeStatus, bad_argument, guarded};
use crate::world::NavbakeWorld;

/// One chunk of a map, decoded and ready to be loaded. Any thread may make it.
pub struct NavbakeChunk(Chunk);

/// Some bytes of a file.
#[repr(C)]
pub struct NavbakeByteRange {
    pub offset: u64,
    pub size: u64,
}

/// One of a world's chunks, loaded or not.
#[repr(C)]
pub struct NavbakeChunkState {
    /// The lowest and the highest corner of a box around its ground.
    pub low: NavbakeVec3,
    pub high: NavbakeVec3,
    pub is_loaded: bool,
}

/// How many chunks there are to load. They are numbered from 0. A map that was read whole has none.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_map_chunk_count(
    map: Option<&NavbakeMap>,
    out: Option<&mut MaybeUninit<u32>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(map, "map")?.0.chunk_count()))
}

/// Where a chunk lies in the file.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_map_chunk_bytes(
    map: Option<&NavbakeMap>,
    number: u32,
    out: Option<&mut MaybeUninit<NavbakeByteRange>>,
) -> NavbakeStatus {
    answer(out, || {
        let place = given(map, "map")?.0.chunk_bytes(number).map_err(refusal)?;
        Ok(NavbakeByteRange { offset: place.start, size: place.end - place.start })
    })
}

/// Reads a chunk from the file that a map was opened from.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_chunk_read(
    map: Option<&NavbakeMap>,
    number: u32,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeChunk>>>>,
) -> NavbakeStatus {
    create(out, || given(map, "map")?.0.read_chunk(number).map(NavbakeChunk).map_err(refusal))
}

/// Makes a chunk from the bytes that `navbake_map_chunk_bytes` names. Any other bytes are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_chunk_decode(
    map: Option<&NavbakeMap>,
    number: u32,
    bytes: *const u8,
    size: usize,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeChunk>>>>,
) -> NavbakeStatus {
    create(out, || {
        let bytes = unsafe { array(bytes, size, "bytes") }?;
        given(map, "map")?.0.decode_chunk(number, bytes).map(NavbakeChunk).map_err(refusal)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_chunk_free(chunk: Option<Box<NavbakeChunk>>) {
    drop(chunk);
}

/// Makes a chunk of the world's first map part of the world, unless it is already. The chunk's handle
/// may then be freed.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_load_chunk(
    world: Option<&mut NavbakeWorld>,
    chunk: Option<&NavbakeChunk>,
) -> NavbakeStatus {
    guarded(|| {
        let chunk = &given(chunk, "chunk")?.0;
        given(world, "world")?.world.load_chunk(chunk).map(drop).map_err(bad_argument)
    })
}

/// Drops a chunk, if it is loaded. A follower whose next link starts or ends there gets a setback.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_drop_chunk(
    world: Option<&mut NavbakeWorld>,
    number: u32,
) -> NavbakeStatus {
    guarded(|| {
        given(world, "world")?.world.drop_chunk(number);
        Ok(())
    })
}

/// Where a chunk is, and whether it is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_chunk(
    world: Option<&NavbakeWorld>,
    number: u32,
    out: Option<&mut MaybeUninit<NavbakeChunkState>>,
) -> NavbakeStatus {
    answer(out, || {
        let world = &given(world, "world")?.world;
        let unknown = || bad_argument(format_args!("there is no chunk {number}"));
        let [low, high] = world.chunk_bounds(number).ok_or_else(unknown)?.map(Into::into);
        Ok(NavbakeChunkState { low, high, is_loaded: world.chunk_part(number).is_some() })
    })
}

/// The chunks that may have ground within `radius` metres of a position seen from above, loaded or not.
/// `out` gets how many there are, and `numbers` the first `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_chunks_near(
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    radius: f64,
    numbers: *mut u32,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        if radius.is_nan() || radius < 0.0 {
            return Err(bad_argument(format_args!("`radius` is {radius}")));
        }
        let near = given(world, "world")?.world.chunks_near(position.finite("position")?, radius);
        let mut slots = unsafe { room(numbers, capacity, "numbers") }?.iter_mut();
        Ok(near.fold(0, |count, number| {
            slots.next().map(|slot| slot.write(number));
            count + 1
        }))
    })
}

/// Puts a later bake, which has chunks, in the place of the world's first map. Only the chunks that differ
/// are swapped. Those that were not loaded stay so, and are from now on read from the new map.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_replace_map(
    world: Option<&mut NavbakeWorld>,
    map: Option<&NavbakeMap>,
) -> NavbakeStatus {
    guarded(|| {
        let map = &given(map, "map")?.0;
        given(world, "world")?.world.replace_map(map).map_err(|error| match error {
            WorldError::Unreadable(_) => NavbakeStatus::BadFile.because(error),
            _ => bad_argument(error),
        })
    })
}

/// Whether a replacement since a path was found has changed the ground or the links that it uses. A
/// follower of such a path gets a setback.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_path_is_outdated(
    world: Option<&NavbakeWorld>,
    path: Option<&NavbakePath>,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(world, "world")?.world.is_outdated(&given(path, "path")?.path)))
}
