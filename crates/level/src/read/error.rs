//! Why a level could not be read. Each message is whole: it holds its cause and the remedy.

use std::path::PathBuf;

use navbake_model::TileMap;
use thiserror::Error;

use super::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_NAMED_DEPTH, MAX_TRIANGLES, MAX_VERTICES};

/// Why a level could not be read.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum LevelError {
    /// The list of files is empty.
    #[error("no level file was given")]
    NoFiles,
    /// The scale is zero, negative or not finite.
    #[error("the scale is {0}, but it must be a positive number of metres per unit")]
    BadScale(f64),
    /// The bounds are flat or not finite.
    #[error("the bounds must be two finite corners that differ on all three axes")]
    BadBounds,
    /// One of the files is at fault.
    #[error("{}{}{problem}", path.display(), problem.separator())]
    File {
        /// The file as it was named.
        path: PathBuf,
        /// What is wrong with it.
        problem: FileProblem,
    },
    /// The name patterns leave no triangle.
    #[error("the include and exclude patterns leave nothing of the level\n  {}", list(names))]
    NothingSelected {
        /// The names of the level's objects and groups.
        names: Vec<String>,
    },
    /// No triangle reaches into the bounds.
    #[error(
        "nothing of the level lies inside the bounds\n  \
         in its own coordinates, which the bounds use too, it spans {low:?} to {high:?}"
    )]
    NothingInBounds {
        /// The level's lowest corner, in its own coordinates.
        low: [f32; 3],
        /// The level's highest corner.
        high: [f32; 3],
    },
    /// Every face has zero area.
    #[error(
        "no face of the level has any area\n  if it is drawn very small, try a larger `level.scale`"
    )]
    NoArea,
    /// A [`LevelBuilder`](crate::LevelBuilder) was given none.
    #[error("the level has no triangles")]
    NoTriangles,
    /// A [`LevelMesh`](crate::LevelMesh) is at fault.
    #[error("mesh {number}{}: {problem}", name.as_ref().map_or(String::new(), |it| format!(", {it:?}")))]
    Mesh {
        /// How many were added before it.
        number: usize,
        /// Its name.
        name: Option<String>,
        /// What is wrong with it.
        problem: MeshProblem,
    },
    /// An edit removes objects by a pattern that matches none.
    #[error("no solid object of the level matches \"{0}\", so none can be removed")]
    NothingToRemove(String),
    /// A side-view map is made of its tiles, and an edit changes triangles.
    #[error("a tile map cannot be edited; bake the changed map")]
    EditedTileMap,
}

/// What is wrong with a mesh that is in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum MeshProblem {
    /// A triangle names a vertex that does not exist.
    #[error("triangle {triangle} has the index {index}, but there are {vertices} vertices")]
    Index {
        /// Counted from 0, over all of its submeshes.
        triangle: usize,
        /// The index that is too large.
        index: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// The vertex with this index is no usable position.
    #[error("vertex {0} is not finite, or is absurdly far away")]
    Vertex(usize),
    /// Its matrix is not finite, or is no affine one.
    #[error("its transform must be finite, with a last row of 0, 0, 0, 1; is it transposed?")]
    Transform,
    /// With it, the level would be beyond the limits.
    #[error("the level would have over {MAX_TRIANGLES} triangles or {MAX_VERTICES} vertices")]
    TooLarge,
    /// It is to be removed, and so many of its triangles are not in the level.
    #[error("it cannot be removed, since {0} of its triangles are not in the level")]
    Absent(usize),
    /// Its name makes it a volume or a marker, which an edit cannot add or remove.
    #[error("its name makes it a volume or a marker, and an edit changes only what is solid")]
    NotSolid,
}

fn list(names: &[String]) -> String {
    // About a line of names, which is enough to show how they are spelled.
    const SHOWN: usize = 12;
    match names.len() {
        0 => "it has no named objects or groups".to_owned(),
        1..=SHOWN => format!("its objects and groups are {names:?}"),
        count => format!("its {count} objects and groups begin with {:?}", &names[..SHOWN]),
    }
}

/// What is wrong with one file.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum FileProblem {
    /// The system could not read it.
    #[error("cannot read it: {0}{remedy}", remedy = io_remedy(.0))]
    Io(std::io::Error),
    /// It is a folder.
    #[error("this is a folder; name the level files in it")]
    Folder,
    /// It has no bytes, or only white space.
    #[error("the file is empty; export the level again")]
    Empty,
    /// It holds nothing to stand on.
    #[error("the file has no faces; export the level as meshes, and check that they are selected")]
    NoFaces,
    /// It is the stand-in that Git LFS leaves for a file that was not fetched.
    #[error("this is a Git LFS pointer, not the file itself\n  try: git lfs pull")]
    LfsPointer,
    /// It is in a format that navbake does not read.
    #[error("this looks like {format}, which navbake cannot read\n  {remedy}")]
    Foreign {
        /// The format, with its article.
        format: &'static str,
        /// What to do about it.
        remedy: &'static str,
    },
    /// It is longer than [`MAX_FILE_BYTES`].
    #[error(
        "the file is larger than the limit of {} GiB; split it into several files",
        MAX_FILE_BYTES >> 30
    )]
    TooLarge,
    /// It takes the level over a limit on geometry.
    #[error(
        "the level has {count} {what}, and the limit is {limit}\n  \
         export its collision meshes only, or bake it in parts"
    )]
    TooMany {
        /// "triangles", "vertices" and so on.
        what: &'static str,
        /// How many there are, with those of earlier files.
        count: u64,
        /// How many there may be.
        limit: u64,
    },
    /// The system refused the memory.
    #[error(
        "reading it needs another {} MiB of memory, which the system refused\n  \
         allow more memory, or export the level's collision meshes only",
        bytes.div_ceil(1 << 20)
    )]
    OutOfMemory {
        /// How much was asked for.
        bytes: u64,
    },
    /// It is glTF or GLB that cannot be used.
    #[error(transparent)]
    Gltf(#[from] GltfProblem),
    /// It is a tile map that cannot be used.
    #[error(transparent)]
    Tiles(#[from] TileProblem),
    /// A statement of an OBJ file is wrong.
    #[error("{line}: {problem}\n  {text}")]
    Line {
        /// The line that it starts on, counting from 1.
        line: usize,
        /// The start of the line, safe to print.
        text: String,
        /// What is wrong with it.
        problem: LineProblem,
    },
    /// It was written to during each attempt to read it.
    #[error(
        "the file changed while it was read\n  \
         wait until the editor or exporter has finished writing it, and try again"
    )]
    Changing,
}

fn io_remedy(error: &std::io::Error) -> &'static str {
    match error.kind() {
        std::io::ErrorKind::NotFound => {
            "\n  check the path; one in a settings file is relative to that file"
        }
        _ => "",
    }
}

impl FileProblem {
    /// Editors and terminals link `file:line:` to the place.
    fn separator(&self) -> &'static str {
        if matches!(self, Self::Line { .. }) { ":" } else { ": " }
    }
}

/// What is wrong with one statement of an OBJ file.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum LineProblem {
    /// A vertex has fewer than three numbers.
    #[error("a vertex needs three numbers with spaces between them")]
    ShortVertex,
    /// A coordinate does not parse.
    #[error("\"{0}\" is not a number")]
    NotANumber(String),
    /// A coordinate seems to have a thousands separator.
    #[error("\"{0}\" seems to have a thousands separator; write numbers without one")]
    Thousands(String),
    /// Another statement follows a vertex on its line.
    #[error("the vertex runs on into the next statement; a line break is missing")]
    RunOn,
    /// A coordinate is NaN, infinite or absurdly large.
    #[error("\"{0}\" is not a usable coordinate; mend or delete the vertex and export again")]
    NotFinite(String),
    /// A face's corner does not start with an integer.
    #[error("\"{0}\" is not a vertex index")]
    NotAnIndex(String),
    /// A face uses index 0.
    #[error("vertex indices start at 1, but this face uses 0")]
    ZeroIndex,
    /// A face uses a vertex that does not exist.
    #[error("the face uses vertex {index}, but only {vertices} {}", place(*index))]
    IndexOutOfRange {
        /// The index as written.
        index: i64,
        /// How many vertices it could have referred to.
        vertices: usize,
    },
    /// The statement is longer than [`MAX_LINE_BYTES`].
    #[error(
        "the line is longer than the limit of {} MiB; if it is a face, export it as triangles",
        MAX_LINE_BYTES >> 20
    )]
    TooLong,
}

fn place(index: i64) -> &'static str {
    if index < 0 { "come before it" } else { "are in the file" }
}

/// What is wrong with a glTF or GLB file.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum GltfProblem {
    /// A GLB file ends before its chunks do.
    #[error("the GLB file is cut short; copy or export it again")]
    Truncated,
    /// The JSON is malformed, or is not glTF.
    #[error("this is not valid glTF: {0}")]
    Json(String),
    /// It is not glTF 2.
    #[error("this is glTF version {0}; export it as glTF 2.0")]
    Version(String),
    /// Its geometry needs an extension that navbake does not have.
    #[error(
        "it needs the extension {0}, which navbake cannot read\n  \
         export it again without {remedy}",
        remedy = if .0.contains("compression") { "mesh compression" } else { "that extension" }
    )]
    Extension(String),
    /// A separate buffer file could not be read.
    #[error("cannot read its buffer \"{uri}\": {cause}")]
    Buffer {
        /// The buffer as the document names it.
        uri: String,
        /// Why not.
        cause: String,
    },
    /// Its nodes nest deeper than [`MAX_NAMED_DEPTH`].
    #[error("its nodes nest more than {MAX_NAMED_DEPTH} deep; export it with a flat hierarchy")]
    TooDeep,
    /// Custom properties that are meant for navbake make no marker.
    #[error("{subject}: {problem}")]
    Marker {
        /// What has the properties, as in `object "Pad"`.
        subject: String,
        /// What is wrong with them.
        problem: String,
    },
    /// One of its items breaks the format's rules.
    #[error("{kind} {index} {fault}; the file is damaged, so export it again")]
    Broken {
        /// "node", "accessor" and so on.
        kind: &'static str,
        /// Which of them, counting from 0.
        index: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// Compressed geometry could not be unpacked.
    #[error(
        "cannot unpack the {codec} data in buffer view {view}: {cause}\n  \
         export it again, or without mesh compression"
    )]
    Compressed {
        /// "Draco" or "meshopt".
        codec: &'static str,
        /// Which buffer view, counting from 0.
        view: usize,
        /// Why not.
        cause: String,
    },
}

/// What is wrong with a tile map.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum TileProblem {
    /// A text map holds a character that is no tile.
    #[error(
        "line {line}, column {column}: {character:?} is no tile\n  \
         use # for solid, = for a one-way platform, and . or a space for free"
    )]
    Character {
        /// Counting from 1.
        line: usize,
        /// In characters, counting from 1.
        column: usize,
        /// What stands there.
        character: char,
    },
    /// It has too many tiles, or none.
    #[error("the map is {0} by {1} tiles, and must have from 1 to {limit}", limit = TileMap::LIMIT)]
    Size(u64, u64),
    /// There is nothing to stand on.
    #[error("the map has no solid tile and no one-way platform")]
    AllFree,
    /// No layer or property says which tiles are solid.
    #[error(
        "nothing says which tiles are solid; the tile layers are {layers:?}\n  \
         name a layer, class or property with `level.solid`, or give tiles the property `solid`"
    )]
    NoSolidLayer {
        /// The names of the map's tile layers.
        layers: Vec<String>,
    },
    /// A pattern from the settings matches nothing.
    #[error(
        "no tile has a layer, class or true property called {pattern:?}; the tile layers are {layers:?}"
    )]
    UnusedPattern {
        /// As it was given.
        pattern: String,
        /// The names of the map's tile layers.
        layers: Vec<String>,
    },
    /// The Tiled file is damaged, or uses what a side view cannot.
    #[error("cannot use this Tiled map: {0}")]
    Tiled(String),
    /// It was given together with other files.
    #[error("a tile map is a whole level, and cannot be joined with other files")]
    NotAlone,
    /// The options have Z up.
    #[error("a tile map always has Y up\n  try: `level.up = \"y\"`")]
    UpAxis,
}
