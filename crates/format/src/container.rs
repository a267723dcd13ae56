//! The frame of a file: a header with a checksum, then tagged sections.

use std::cmp::Ordering;
use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::DecodeError;
use crate::error::Fault;
use crate::record::{self, Bytes};

/// The format version that this crate writes, and the latest that it reads.
pub const VERSION: u16 = 1;

/// As in PNG, the first byte is not text and the last four show a change of line endings.
const MAGIC: &[u8; 8] = b"\x89NAV\r\n\x1a\n";
pub(crate) const CHECKED_FROM: usize = 12;
pub(crate) const HEADER_BYTES: usize = 22;

/// Says what a section holds. A reader may skip an unknown one unless it starts with a capital.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tag([u8; 4]);

impl Tag {
    /// The first section of a file with chunks.
    pub const HEAD: Self = Self(*b"HEAD");
    pub const SETTINGS: Self = Self(*b"BAKE");
    pub const TILES: Self = Self(*b"tile");
    pub const ROWS: Self = Self(*b"rows");
    /// Starts a layer, which owns the sections up to the next of these.
    pub const AGENT: Self = Self(*b"LAYR");
    pub const PARAMETERS: Self = Self(*b"PARM");
    pub const MESH: Self = Self(*b"MESH");
    pub const DETAIL: Self = Self(*b"DETL");
    pub const GRID: Self = Self(*b"GRID");
    pub const ROOMS: Self = Self(*b"ROOM");
    pub const CROUCH: Self = Self(*b"CRCH");
    pub const SWIM: Self = Self(*b"SWIM");
    pub const LINKS: Self = Self(*b"LINK");
    pub const VIA: Self = Self(*b"trig");
    pub const NEEDS: Self = Self(*b"NEED");
    pub const CONTACTS: Self = Self(*b"TUCH");
    pub const RIDES: Self = Self(*b"RIDE");
    pub const LIFTS: Self = Self(*b"LIFT");
    pub const DOORS: Self = Self(*b"DOOR");
    pub const INDEX: Self = Self(*b"INDX");
    /// One for each [`Self::INDEX`], in order, at the end of the file.
    pub const CHUNKS: Self = Self(*b"CHNK");
    pub const TABLES: Self = Self(*b"hubs");
    pub const PRUNED: Self = Self(*b"prun");
    pub const BURIED: Self = Self(*b"bury");

    const KNOWN: &[(Self, &str)] = &[
        (Self::HEAD, "head"),
        (Self::SETTINGS, "settings"),
        (Self::TILES, "tiles"),
        (Self::ROWS, "rows"),
        (Self::AGENT, "agent"),
        (Self::PARAMETERS, "parameters"),
        (Self::MESH, "mesh"),
        (Self::DETAIL, "detail"),
        (Self::GRID, "grid"),
        (Self::ROOMS, "rooms"),
        (Self::CROUCH, "crouch"),
        (Self::SWIM, "swim"),
        (Self::LINKS, "links"),
        (Self::VIA, "triggers"),
        (Self::NEEDS, "needs"),
        (Self::CONTACTS, "contacts"),
        (Self::RIDES, "rides"),
        (Self::LIFTS, "lifts"),
        (Self::DOORS, "doors"),
        (Self::INDEX, "index"),
        (Self::CHUNKS, "chunks"),
        (Self::TABLES, "reachability"),
        (Self::PRUNED, "pruning"),
        (Self::BURIED, "buried"),
    ];

    const CONTENT: &[Self] = &[
        Self::MESH,
        Self::DETAIL,
        Self::GRID,
        Self::ROOMS,
        Self::CROUCH,
        Self::SWIM,
        Self::LINKS,
        Self::VIA,
        Self::NEEDS,
        Self::CONTACTS,
        Self::RIDES,
        Self::INDEX,
        Self::CHUNKS,
        Self::TABLES,
    ];

    pub fn name(self) -> String {
        self.known_name().map_or_else(|| self.0.escape_ascii().to_string(), str::to_owned)
    }

    pub fn is_known(self) -> bool {
        self.known_name().is_some()
    }

    pub fn is_required(self) -> bool {
        self.0[0].is_ascii_uppercase()
    }

    fn known_name(self) -> Option<&'static str> {
        Self::KNOWN.iter().find(|(tag, _)| *tag == self).map(|&(_, name)| name)
    }

    /// A whole section with this tag.
    pub fn wrap(self, payload: &[u8]) -> Vec<u8> {
        record::write(&(self, Bytes(payload)))
    }

    /// What comes before a payload of this length.
    pub fn opening(self, payload_bytes: u64) -> Vec<u8> {
        record::write(&(self, payload_bytes))
    }
}

/// A section as it lies in a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawSection<'a> {
    pub tag: Tag,
    pub payload: &'a [u8],
    stored_bytes: usize,
}

/// The part of a file that one section takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// `header`, `settings`, `agent`, `mesh`, `links`, `reachability` or `pruning`; or the tag of
    /// a section that this version does not know.
    pub name: String,
    /// The index of the layer that it belongs to, if any.
    pub layer: Option<usize>,
    /// Whether it is a layer's mesh, links or tables, which [`layer_bytes`](crate::layer_bytes)
    /// and pruning count, rather than a description.
    pub is_content: bool,
    /// Its size, with its tag and length.
    pub bytes: u64,
}

/// The header and sections of a file, in order. Their sizes add up to the file's.
pub fn sections(file: &[u8]) -> Result<Vec<Section>, DecodeError> {
    let bytes = HEADER_BYTES as u64;
    let mut all = vec![Section { name: "header".into(), layer: None, is_content: false, bytes }];
    let (mut layers, mut indexed) = (0_usize, VecDeque::new());
    check_seal(file)?;
    for RawSection { tag, stored_bytes, .. } in split(file)? {
        layers += usize::from(tag == Tag::AGENT);
        let latest = layers.checked_sub(1);
        indexed.extend(latest.filter(|_| tag == Tag::INDEX));
        let layer = if tag == Tag::CHUNKS { indexed.pop_front() } else { latest };
        let is_content = Tag::CONTENT.contains(&tag);
        all.push(Section { name: tag.name(), layer, is_content, bytes: stored_bytes as u64 });
    }
    Ok(all)
}

/// A file of these wrapped sections, with no checksum yet.
pub(crate) fn unsealed(sections: &[Vec<u8>]) -> Vec<u8> {
    let length = HEADER_BYTES + sections.iter().map(Vec::len).sum::<usize>();
    let mut file = Vec::with_capacity(length);
    file.extend(MAGIC);
    file.resize(CHECKED_FROM, 0);
    file.extend(VERSION.to_le_bytes());
    file.extend((length as u64).to_le_bytes());
    sections.iter().for_each(|section| file.extend(section));
    file
}

/// Gives a file its checksum.
pub(crate) fn seal(mut file: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&file[CHECKED_FROM..]);
    file[MAGIC.len()..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
    file
}

/// Checks a whole file against its header. The version comes last, so that damage to it is reported
/// as damage.
pub(crate) fn check_seal(file: &[u8]) -> Result<(), DecodeError> {
    let header = Header::read(file)?;
    header.check_length(file.len() as u64)?;
    if crc32fast::hash(&file[CHECKED_FROM..]) != header.checksum {
        return Err(DecodeError::Checksum);
    }
    header.check_version()
}

/// The sections after a header.
pub(crate) fn split(file: &[u8]) -> Result<Vec<RawSection<'_>>, DecodeError> {
    sections_in(&file[HEADER_BYTES..])
}

/// The sections that fill some bytes.
pub(crate) fn sections_in(mut rest: &[u8]) -> Result<Vec<RawSection<'_>>, DecodeError> {
    let mut sections = Vec::new();
    while let Some(&tag) = rest.first_chunk() {
        let ((tag, Bytes(payload)), after) =
            record::read_first(rest).map_err(|fault| fault.in_section(&Tag(tag).name()))?;
        sections.push(RawSection { tag, payload, stored_bytes: rest.len() - after.len() });
        rest = after;
    }
    if rest.is_empty() { Ok(sections) } else { Err(Fault::ENDS_EARLY.in_section("last")) }
}

/// The start of a file, which has this layout in every version.
pub(crate) struct Header {
    checksum: u32,
    version: u16,
    pub file_bytes: u64,
}

impl Header {
    pub fn read(start: &[u8]) -> Result<Self, DecodeError> {
        check_magic(start)?;
        let (expected, found) = (HEADER_BYTES as u64, start.len() as u64);
        Self::parse(start).ok_or(DecodeError::Truncated { expected, found })
    }

    fn parse(start: &[u8]) -> Option<Self> {
        let (checksum, rest) = start.get(MAGIC.len()..)?.split_first_chunk()?;
        let (version, rest) = rest.split_first_chunk()?;
        Some(Self {
            checksum: u32::from_le_bytes(*checksum),
            version: u16::from_le_bytes(*version),
            file_bytes: u64::from_le_bytes(*rest.first_chunk()?),
        })
    }

    pub fn check_length(&self, found: u64) -> Result<(), DecodeError> {
        let expected = self.file_bytes;
        match found.cmp(&expected) {
            Ordering::Less => Err(DecodeError::Truncated { expected, found }),
            Ordering::Greater => Err(DecodeError::Overlong(expected)),
            Ordering::Equal => Ok(()),
        }
    }

    pub fn check_version(&self) -> Result<(), DecodeError> {
        match self.version {
            0 => Err(Fault::Broken("there is no format version 0").in_section("header")),
            1..=VERSION => Ok(()),
            later => Err(DecodeError::NewerVersion(later)),
        }
    }
}

fn check_magic(start: &[u8]) -> Result<(), DecodeError> {
    match start {
        [] => Err(DecodeError::Empty),
        _ if start.starts_with(MAGIC) || MAGIC.starts_with(start) => Ok(()),
        _ if start.starts_with(b"version https://git-lf") => Err(DecodeError::LfsPointer),
        [0x89, b'N', b'A', b'V', b'\r' | b'\n', ..] => Err(DecodeError::ConvertedAsText),
        _ => Err(DecodeError::Foreign),
    }
}

/// Whether some bytes begin as a nav file does. The line ends in the signature are left out, since
/// a transfer as text may have changed them.
pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..4])
}
