//! Notices that a level's files changed while they were read, so that no mix of two versions is baked.
//!
//! Each file's stamp is noted before it is opened, and all the stamps are compared once the last
//! file has been read. A clock ticks too slowly to show every write, so a file that was written only
//! just now must also rest for a moment, and then give the same bytes again.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use blake3::{Hash, Hasher};

use super::error::{FileProblem, LevelError};
use super::file;
use super::format::is_lfs_pointer;
use super::limits::MAX_FILE_BYTES;

/// For each attempt, how long the files must have been left alone. The first is a few ticks of the
/// system's clock. The others are longer, since a writer is then known to be at work.
const RESTS: [Duration; 3] =
    [Duration::from_millis(25), Duration::from_millis(250), Duration::from_millis(500)];

/// The coarsest clock among file systems, which is that of FAT.
const COARSEST_TICK: Duration = Duration::from_secs(2);

/// What the file system says of one version of a file.
#[derive(PartialEq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change, which a writer cannot set back.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Stamp {
    /// A pipe has none, nor has a file that is missing.
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;

        let metadata = path.metadata().ok().filter(Metadata::is_file)?;
        Some(Self {
            bytes: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
        })
    }

    /// `None` if the file's clock is unknown, or ahead of this one.
    fn age(&self) -> Option<Duration> {
        self.modified?.elapsed().ok()
    }
}

/// One reading of one file.
struct Visit {
    path: PathBuf,
    stamp: Option<Stamp>,
    /// That of the bytes which were read, if the file is too fresh for its stamp to be trusted.
    hash: Option<Hash>,
}

impl Visit {
    fn is_outdated(&self) -> bool {
        let hash_now = || {
            let file = File::open(&self.path)?.take(MAX_FILE_BYTES);
            Hasher::new().update_reader(file).map(|hasher| hasher.finalize())
        };
        self.hash.is_some_and(|hash| hash_now().ok() != Some(hash))
            || Stamp::of(&self.path) != self.stamp
    }
}

/// The files that one attempt has read.
#[derive(Default)]
pub(crate) struct Watch {
    visits: Mutex<Vec<Visit>>,
}

impl Watch {
    /// The whole of a file or pipe.
    pub fn load(&self, path: &Path) -> Result<Vec<u8>, FileProblem> {
        self.visit(path, || file::load(path), |bytes| bytes.as_deref().ok().map(blake3::hash))
    }

    /// A file that another one names. It must be a plain file, since a pipe or a device may never end.
    pub fn load_companion(&self, path: &Path) -> Result<Vec<u8>, FileProblem> {
        if is_special(path) {
            return Err(FileProblem::Io(io::Error::other("it is not a plain file")));
        }
        let bytes = self.load(path)?;
        if is_lfs_pointer(&bytes) { Err(FileProblem::LfsPointer) } else { Ok(bytes) }
    }

    /// Runs `read`, which reads the file. `hash` gives the hash of the bytes that it read.
    pub fn visit<T>(
        &self,
        path: &Path,
        read: impl FnOnce() -> T,
        hash: impl FnOnce(&T) -> Option<Hash>,
    ) -> T {
        let stamp = Stamp::of(path);
        let is_fresh = stamp.as_ref().is_some_and(|it| it.age() < Some(COARSEST_TICK));
        let content = read();
        let hash = if is_fresh { hash(&content) } else { None };
        let mut visits = self.visits.lock().unwrap_or_else(PoisonError::into_inner);
        visits.push(Visit { path: path.to_owned(), stamp, hash });
        content
    }
}

/// The outcome of `attempt`, from a run during which none of its files changed. That holds for an
/// error too, since a file that is half written is usually a broken one.
pub(crate) fn steadily<T>(
    attempt: impl Fn(&Watch) -> Result<T, LevelError>,
) -> Result<T, LevelError> {
    let mut changed = PathBuf::new();
    for rest in RESTS {
        let watch = Watch::default();
        let outcome = attempt(&watch);
        let visits = watch.visits.into_inner().unwrap_or_else(PoisonError::into_inner);
        let youngest = visits.iter().filter_map(|visit| visit.stamp.as_ref()?.age()).min();
        // Bytes in memory have no age, and wasm cannot sleep.
        youngest.into_iter().for_each(|age| sleep(rest.saturating_sub(age)));
        let Some(outdated) = visits.iter().find(|visit| visit.is_outdated()) else {
            return outcome;
        };
        changed.clone_from(&outdated.path);
        // A pipe cannot be read again.
        if visits.iter().any(|visit| visit.stamp.is_none() && is_special(&visit.path)) {
            break;
        }
        drop(outcome);
        sleep(rest);
    }
    Err(LevelError::File { path: changed, problem: FileProblem::Changing })
}

/// Whether it exists, and is no plain file.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::fs;

    use super::*;

    /// Reads the files "a" and "b". Between the two, `meddle` is given their folder and the number of
    /// the attempt.
    fn read_pair(meddle: impl Fn(&Path, u8)) -> Result<[Vec<u8>; 2], LevelError> {
        let (folder, attempts) = (tempfile::tempdir().unwrap(), Cell::new(0));
        write_pair(folder.path(), 0);
        steadily(|watch| {
            attempts.set(attempts.get() + 1);
            let first = watch.load(&folder.path().join("a")).unwrap();
            meddle(folder.path(), attempts.get());
            let second = watch.load(&folder.path().join("b")).map_err(|_| LevelError::NoFiles)?;
            Ok([first, second])
        })
    }

    fn write_pair(folder: &Path, version: u8) {
        for name in ["a", "b"] {
            fs::write(folder.join(name), [version]).unwrap();
        }
    }

    #[test]
    fn files_that_are_saved_in_mid_read_are_all_read_again() {
        let pair = read_pair(|folder, attempt| {
            if attempt == 1 {
                write_pair(folder, 7);
            }
        });
        assert_eq!(pair.unwrap(), [[7], [7]]);
    }

    #[test]
    fn files_that_keep_changing_are_refused() {
        let message = read_pair(write_pair).unwrap_err().to_string();
        assert!(message.contains("a: the file changed while it was read"), "{message}");
    }

    #[test]
    fn an_error_from_a_half_saved_level_is_not_final() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("late");
        let bytes = steadily(|watch| {
            let bytes = watch.load(&path).map_err(|_| LevelError::NoFiles);
            if bytes.is_err() {
                fs::write(&path, "here").unwrap();
            }
            bytes
        });
        assert_eq!(bytes.unwrap(), b"here");
    }

    #[test]
    fn other_bytes_under_the_same_stamp_are_noticed() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "new").unwrap();
        let outcome =
            steadily(|watch| watch.visit(file.path(), || Ok(()), |_| Some(blake3::hash(b"old"))));
        assert!(matches!(outcome, Err(LevelError::File { problem: FileProblem::Changing, .. })));
    }
}
