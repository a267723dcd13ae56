//! Results of earlier bakes, each under a hash of all that decides it.
//!
//! An entry is a file that is put in place whole, and is never changed. So any number of bakes may
//! share a folder, and folders may be copied into one another.

mod changes;
mod keys;
mod memory;
mod store;
mod trim;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::Xxh3;

pub(crate) use self::changes::Changes;
pub(crate) use self::keys::{Fingerprints, Key};
pub(crate) use self::memory::Memory;
pub(crate) use self::store::Store;
pub use self::trim::CacheSize;

/// Use is recorded at most this often, since recording it is a write.
const FRESH: Duration = Duration::from_secs(60);

const ENTRY_EXTENSION: &str = "navtile";
const UNFINISHED_PREFIX: &str = ".navtile-";

/// A folder of results that bakes reuse and add to.
#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    reused: AtomicU64,
    computed: AtomicU64,
    failure: Mutex<Option<io::Error>>,
}

/// How many results a bake took from the cache, and how many it added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CacheUse {
    /// Found whole.
    pub reused: u64,
    /// Missing or damaged.
    pub computed: u64,
}

/// The cache's folder cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the cache in {}: {cause}\n  name a folder that can be written, with room to spare", folder.display())]
pub struct CacheError {
    folder: PathBuf,
    cause: io::Error,
}

impl Cache {
    /// Creates the folder if it is not there.
    pub fn open(folder: &Path) -> Result<Self, CacheError> {
        let (reused, computed, failure) = Default::default();
        let cache = Self { folder: folder.to_owned(), reused, computed, failure };
        fs::create_dir_all(folder).map_err(|cause| cache.error(cause))?;
        Ok(cache)
    }

    /// The stored value, unless it is missing or damaged.
    pub(crate) fn get<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        let (mut file, mut bytes) = (File::open(self.path(key)).ok()?, Vec::new());
        file.read_to_end(&mut bytes).ok()?;
        let (stored, payload) = bytes.split_first_chunk()?;
        let value = (*stored == checksum(key, payload))
            .then(|| navbake_format::internal::unpack(payload))??;
        let used = file.metadata().and_then(|data| data.modified());
        if used.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > FRESH)) {
            // Windows sets times only through a handle that may write. In a folder that is only
            // readable, entries just do not get younger.
            let writable = File::options().write(true).open(self.path(key));
            _ = writable.and_then(|file| file.set_modified(SystemTime::now()));
        }
        self.reused.fetch_add(1, Ordering::Relaxed);
        Some(value)
    }

    /// A failure is kept for [`Self::finish`].
    pub(crate) fn put(&self, key: Key, value: &impl Serialize) {
        self.computed.fetch_add(1, Ordering::Relaxed);
        let payload = navbake_format::internal::pack(value);
        if let Err(cause) = self.write(key, &[&checksum(key, &payload), &payload[..]].concat())
            && let Ok(mut failure) = self.failure.lock()
        {
            failure.get_or_insert(cause);
        }
    }

    /// What has been done since the last call, and the first write that failed.
    pub(crate) fn finish(&self) -> (CacheUse, Option<CacheError>) {
        let [reused, computed] =
            [&self.reused, &self.computed].map(|count| count.swap(0, Ordering::Relaxed));
        let failure = self.failure.lock().ok().and_then(|mut failure| failure.take());
        (CacheUse { reused, computed }, failure.map(|cause| self.error(cause)))
    }

    fn write(&self, key: Key, bytes: &[u8]) -> io::Result<()> {
        let path = self.path(key);
        let written = navbake_format::internal::put_in_place(&path, UNFINISHED_PREFIX, |file| {
            file.write_all(bytes)
        });
        // On Windows, another bake that reads the entry keeps it from being replaced.
        written
            .or_else(|error| fs::read(&path).is_ok_and(|it| it == bytes).then_some(()).ok_or(error))
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{:032x}.{ENTRY_EXTENSION}", key.0))
    }

    fn error(&self, cause: io::Error) -> CacheError {
        CacheError { folder: self.folder.clone(), cause }
    }
}

/// It covers the key, so an entry under another's name counts as damaged.
fn checksum(key: Key, payload: &[u8]) -> [u8; 16] {
    let mut hasher = Xxh3::new();
    hasher.update(&key.0.to_le_bytes());
    hasher.update(payload);
    hasher.digest128().to_le_bytes()
}
