//! Opening a file without its chunks, and reading those one by one.

use std::ops::Range;
use std::sync::Arc;

use navbake_format::FileError;
use navbake_format::internal::{ChunkTable, Head, OpenFile};
use navbake_model::internal::LayerParts;
use navbake_model::internal::chunks::{Border, ChunkIndex, Cutter, chunk_size_of};
use navbake_model::{Layer, Nav};

use super::catalog::Shelf;
use super::{Catalog, Map, MapError, Role, layer_index};

/// One chunk of a [`Map`], decoded and ready for [`World::load_chunk`](crate::World::load_chunk).
/// Any thread may make it. Clones share it.
#[derive(Clone, Debug)]
pub struct Chunk(pub(crate) Map);

/// How a chunk fits among the others.
#[derive(Debug)]
pub(crate) struct ChunkPlace {
    pub number: u32,
    /// That of its file's index, if it was read from one.
    pub fingerprint: Option<u32>,
    pub border: Border,
    /// For each polygon, whether a seam or a link leads from it out of the chunk.
    pub leads_out: Vec<bool>,
}

impl Map {
    /// How many of a file's first bytes [`Map::head_bytes`] needs.
    pub const OPENING_BYTES: usize = navbake_format::OPENING_BYTES;

    /// Like [`Map::load`], but reads none of the file's chunks. A [`World`](crate::World) of this map
    /// begins empty, and is given chunks as they are needed. The file stays open.
    ///
    /// A layer that has no chunks, such as that of a plain file, is read whole.
    pub fn open(path: impl AsRef<std::path::Path>, agent: Option<&str>) -> Result<Self, MapError> {
        let (file, head) = OpenFile::open(path.as_ref())?;
        Self::of_head(head, agent, Some(file))
    }

    /// The same for a game that does its own reading, from the file's first [`Map::head_bytes`].
    pub fn from_head(bytes: &[u8], agent: Option<&str>) -> Result<Self, MapError> {
        Self::of_head(navbake_format::internal::decode_head(bytes)?, agent, None)
    }

    /// How much of a file [`Map::from_head`] needs, given its first [`Map::OPENING_BYTES`].
    pub fn head_bytes(opening: &[u8]) -> Result<u64, MapError> {
        Ok(navbake_format::head_bytes(opening)?)
    }

    /// How many chunks there are to load. They are numbered from 0. A map that was read whole has none.
    pub fn chunk_count(&self) -> u32 {
        self.catalog().map_or(0, |catalog| catalog.index().chunks.len() as u32)
    }

    /// Where a chunk lies in the file.
    pub fn chunk_bytes(&self, number: u32) -> Result<Range<u64>, MapError> {
        let (table, _) = self.stored(number)?;
        table.place(number).ok_or(MapError::NotStored)
    }

    /// Reads a chunk from the file that the map was [opened](Map::open) from. A patched map has its
    /// chunks at hand.
    pub fn read_chunk(&self, number: u32) -> Result<Chunk, MapError> {
        if let Some(chunk) = self.catalog().and_then(|it| it.ready().get(number as usize)) {
            return Ok(chunk.clone());
        }
        let file = self.stored(number)?.1.ok_or(MapError::NoFile)?;
        self.decode_chunk(number, &file.read(self.chunk_bytes(number)?)?).map_err(|error| {
            match error {
                MapError::Decode(cause) => {
                    FileError::Decode { path: file.path().to_owned(), cause }.into()
                }
                other => other,
            }
        })
    }

    /// Makes a chunk from the bytes that [`Map::chunk_bytes`] names. Any other bytes are refused.
    pub fn decode_chunk(&self, number: u32, bytes: &[u8]) -> Result<Chunk, MapError> {
        let (table, _) = self.stored(number)?;
        let mut chunk = table.decode(self.layer(), number, bytes)?;
        copy_names(self.layer(), &mut chunk.layer);
        let mut nav = Nav::default();
        (nav.frame, nav.grid.cell_size) = (self.frame(), self.cell_size_m());
        (nav.area_types, nav.layers) = (self.area_types().to_vec(), vec![chunk.layer]);
        let fingerprint = Some(table.fingerprint);
        let place =
            |layer: &Layer| Role::Chunk(ChunkPlace::new(number, fingerprint, layer, chunk.border));
        Self::in_role(nav, None, place).map(Chunk)
    }

    /// Whether both are chunks with the same number and content.
    pub(crate) fn is_same_chunk(&self, other: &Self) -> bool {
        let Some((own, place)) = self.chunk().zip(other.chunk()) else { return false };
        Arc::ptr_eq(&self.0, &other.0)
            || (own.number == place.number
                && self.area_types() == other.area_types()
                && self.holds(other.layer(), &place.border))
    }

    fn holds(&self, layer: &Layer, border: &Border) -> bool {
        self.chunk().is_some_and(|place| place.border == *border) && self.layer() == layer
    }

    fn of_head(head: Head, agent: Option<&str>, file: Option<OpenFile>) -> Result<Self, MapError> {
        let Head { nav, mut tables } = head;
        let Some(table) = tables.swap_remove(layer_index(&nav, agent)?) else {
            return Self::new(nav, agent);
        };
        let catalog = Box::new(Catalog::new(Shelf::Stored(table, file)));
        Self::in_role(nav, agent, |_| Role::Head(catalog))
    }

    /// The table and the file that hold a chunk.
    fn stored(&self, number: u32) -> Result<(&ChunkTable, Option<&OpenFile>), MapError> {
        let count = self.chunk_count();
        match self.catalog().filter(|_| number < count).map(|it| &it.shelf) {
            Some(Shelf::Stored(table, file)) => Ok((table, file.as_ref())),
            Some(Shelf::Ready(..)) => Err(MapError::NotStored),
            None => Err(MapError::NoSuchChunk { number, count }),
        }
    }
}

/// The map of a layer that a bake has just made, with its chunks in memory. `nav` holds that bake's
/// settings. The chunks that an `earlier` map has too are shared with it.
pub fn map_of_baked_layer(nav: &Nav, layer: Layer, earlier: Option<&Map>) -> Map {
    let Some(size_m) = chunk_size_of(&layer, &nav.grid) else {
        return Map::indexed(nav, layer, |_| Role::Whole);
    };
    let known = earlier.and_then(Map::catalog).map_or(&[][..], Catalog::ready);
    let cutter = Cutter::new(&layer, size_m);
    let chunk = |&number: &u32| {
        let mut cut = cutter.chunk(number);
        copy_names(&layer, &mut cut.layer);
        let same = known.get(number as usize).filter(|it| it.0.holds(&cut.layer, &cut.border));
        same.cloned().unwrap_or_else(|| {
            let place = |own: &Layer| Role::Chunk(ChunkPlace::new(number, None, own, cut.border));
            Chunk(Map::indexed(nav, cut.layer, place))
        })
    };
    let shelf = Shelf::Ready(ChunkIndex::of(&cutter), cutter.chunks().iter().map(chunk).collect());
    Map::indexed(nav, layer.emptied(), |_| Role::Head(Box::new(Catalog::new(shelf))))
}

impl ChunkPlace {
    fn new(number: u32, fingerprint: Option<u32>, layer: &Layer, border: Border) -> Self {
        let mut leads_out = vec![false; layer.mesh.polygon_count()];
        let take_offs = border.departures.iter().map(|it| layer.links[it.link as usize].from);
        for polygon in border.seams.iter().map(|seam| seam.polygon).chain(take_offs) {
            leads_out[polygon as usize] = true;
        }
        Self { number, fingerprint, border, leads_out }
    }
}

/// Makes a chunk's layer one that can stand alone. It gets only the triggers and lifts that its own
/// links use, since a large world has thousands.
fn copy_names(whole: &Layer, chunk: &mut Layer) {
    chunk.authored_kinds.clone_from(&whole.authored_kinds);
    chunk.traverse_types.clone_from(&whole.traverse_types);
    let vias = chunk.links.iter_mut().flat_map(|link| &mut link.via);
    chunk.triggers = renumber(vias.map(|via| &mut via.trigger).collect(), &whole.triggers);
    let rides = chunk.links.iter_mut().filter_map(|link| link.ride.as_mut());
    chunk.lifts = renumber(rides.map(|ride| &mut ride.lift).collect(), &whole.lifts);
}

/// The items that some indices name, which then index those. One that was out of range still is.
fn renumber<T: Clone>(indices: Vec<&mut u32>, all: &[T]) -> Vec<T> {
    let mut used: Vec<u32> = indices.iter().map(|index| **index).collect();
    used.sort_unstable();
    used.dedup();
    indices.into_iter().for_each(|index| *index = used.partition_point(|it| it < index) as u32);
    used.iter().map_while(|&index| all.get(index as usize).cloned()).collect()
}
