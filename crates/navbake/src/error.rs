//! Why a bake fails. Each message is whole: it holds its cause and, on further lines, the remedy.

use std::io::ErrorKind;
use std::path::PathBuf;

use navbake_level::{Hint, Level, LevelError, diagnose, diagnose_failure};
use navbake_prune::PruneError;
use navbake_regions::RegionError;
use navbake_spaces::SpaceError;
use navbake_voxel::VoxelError;

use crate::{CacheError, SettingsError};

/// Why a level could not be baked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// A setting is impossible.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The level cannot be read.
    #[error(transparent)]
    Level(#[from] LevelError),
    /// The polygons make no valid mesh.
    #[error(transparent)]
    Mesh(#[from] RegionError),
    /// The level is beyond a limit at this cell size.
    #[error(transparent)]
    Limit(#[from] VoxelError),
    /// A grid, a flight volume or a side view is beyond a limit.
    #[error(transparent)]
    Space(#[from] SpaceError),
    /// Only a walk mesh's links can be explained.
    #[error(
        "agent {0:?} has no walk mesh, and only the links of one can be explained\n  try: a path query, or a picture"
    )]
    NoWalkMesh(String),
    /// Pruning cannot be done as asked.
    #[error(transparent)]
    Prune(#[from] PruneError),
    /// A position that was asked about is off the mesh. The text gives the nearest place on it.
    #[error("{0}")]
    OffMesh(String),
    /// The cache cannot be written.
    #[error(transparent)]
    Cache(#[from] CacheError),
    /// An agent can stand nowhere.
    #[error("nothing in {level} is walkable for agent {agent:?}")]
    NothingWalkable {
        /// The names of the level's files.
        level: String,
        /// The agent's name.
        agent: String,
    },
    /// One agent can stand nowhere, though others can.
    #[error("{0}\n  to bake the other agents without this one, try: `prune.skip_empty_agents`")]
    EmptyAgent(Box<BakeError>),
    /// Dropping small islands leaves an agent nothing.
    #[error(
        "every island of agent {agent:?} is smaller than {min_island_area} square metres\n  \
         try: a lower `prune.min_island_area`"
    )]
    OnlySmallIslands {
        /// The agent's name.
        agent: String,
        /// In square metres.
        min_island_area: f64,
    },
    /// The size of a sector is no length.
    #[error("the size of a sector must be a positive number of metres, not {0}")]
    SectorSize(f64),
    /// Two sectors have made different meshes of the same ground, which is a fault in navbake.
    #[error(
        "two sectors disagree about the ground between them\n  \
         this is a fault in navbake; another sector size may avoid it"
    )]
    SectorsDisagree,
    /// The flag of [`Progress::cancellable`](crate::Progress::cancellable) was set.
    #[error("the bake was cancelled")]
    Cancelled,
    /// More than one link end, probe or pattern is at fault.
    #[error("{}", numbered(.0))]
    Several(Vec<BakeError>),
    /// Another error, which the level's shape may explain.
    #[error("{cause}{}", advice(cause, hints))]
    Diagnosed {
        /// What went wrong.
        cause: Box<BakeError>,
        /// The likely mistakes; there may be none.
        hints: Vec<Hint>,
    },
}

impl BakeError {
    /// Fails with every one of `errors`, if there are any.
    pub(crate) fn of_all(errors: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        let mut errors: Vec<Self> = errors.into_iter().collect();
        if errors.len() > 1 { Err(Self::Several(errors)) } else { errors.pop().map_or(Ok(()), Err) }
    }

    /// Adds those of the level's likely mistakes that could be the cause.
    pub(crate) fn diagnosed(self, level: &Level) -> Self {
        let is_large = |hint: &Hint| matches!(hint, Hint::Centimetres { .. });
        let hints = match self {
            Self::Cancelled => return self,
            Self::EmptyAgent(cause) => return Self::EmptyAgent(Box::new(cause.diagnosed(level))),
            Self::NothingWalkable { .. }
            | Self::Space(SpaceError::NoRooms | SpaceError::NoVertices) => {
                diagnose_failure(level).into_iter().filter(|hint| !is_large(hint)).collect()
            }
            // A spacing or a cell size can be too fine on any level, so that takes more evidence.
            Self::Space(_) => diagnose(level).into_iter().filter(is_large).collect(),
            Self::Limit(VoxelError::TooLarge { .. } | VoxelError::TooFar { .. }) => {
                diagnose_failure(level).into_iter().filter(is_large).collect()
            }
            _ => Vec::new(),
        };
        Self::Diagnosed { cause: Box::new(self), hints }
    }

    /// The message, without the hints that are among `warnings`.
    pub fn after_warnings(&self, warnings: &[String]) -> String {
        match self {
            Self::Diagnosed { cause, hints } if !hints.is_empty() => {
                let new = hints.iter().map(explain).filter(|hint| !warnings.contains(hint));
                new.fold(cause.to_string(), |text, hint| format!("{text}\n  {hint}"))
            }
            _ => self.to_string(),
        }
    }
}

fn numbered(errors: &[BakeError]) -> String {
    let lines = (1..).zip(errors).map(|(number, error)| format!("\n  {number}. {error}"));
    format!("there are {} faults{}", errors.len(), lines.collect::<String>())
}

fn advice(cause: &BakeError, hints: &[Hint]) -> String {
    if hints.is_empty() && matches!(cause, BakeError::NothingWalkable { .. }) {
        return "\n  no floor is wide, level and high enough; check the agent's size and `agent.max_slope`, \
                and any unwalkable areas"
            .to_owned();
    }
    hints.iter().map(|hint| format!("\n  {}", explain(hint))).collect()
}

/// A hint, and the setting that mends it.
pub(crate) fn explain(hint: &Hint) -> String {
    format!("{hint}\n  try: `{}`", hint.setting())
}

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The system refused, or the bytes are no nav file. A file that was there is as it was.
    #[error("{0}{remedy}", remedy = remedy(.0))]
    Failed(navbake_format::FileError),
    /// Writing it would destroy what it is made from.
    #[error("{} is also an input, and would be overwritten\n  name another output", path.display())]
    IsInput {
        /// The file.
        path: PathBuf,
    },
    /// Writing it would destroy a file of another kind.
    #[error(
        "{} is no {kind}, and would be overwritten\n  name another output, or remove that file first",
        path.display()
    )]
    IsOtherKind {
        /// The file.
        path: PathBuf,
        /// What was to be written.
        kind: &'static str,
    },
}

// `#[from]` would make the cause a source too, and reports would print it twice.
impl From<navbake_format::FileError> for FileError {
    fn from(error: navbake_format::FileError) -> Self {
        Self::Failed(error)
    }
}

fn remedy(error: &navbake_format::FileError) -> &'static str {
    let navbake_format::FileError::Write { cause, .. } = error else { return "" };
    match cause.kind() {
        ErrorKind::NotFound => "\n  create the folder first, or name another output",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "\n  the file and its folder must both be writable, and on Windows no other program may \
             have it open; or name another output"
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "\n  free some space and run again",
        ErrorKind::IsADirectory | ErrorKind::NotADirectory => "\n  name a file in a folder",
        _ => "",
    }
}
