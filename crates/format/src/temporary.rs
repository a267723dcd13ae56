//! Temporary files, which are renamed into place or removed. Only a hard kill leaves one behind.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

/// Shared by all who have a temporary file.
static WRITING: RwLock<()> = RwLock::new(());

/// Windows refuses to rename over a file that a game, an indexer or a virus scanner has open. Most
/// let go within these waits.
const WINDOWS_WAITS_MS: [u64; 7] = [10, 20, 50, 100, 200, 500, 1000];

/// Has `fill` write a file whose name begins with `prefix` beside `path`, and renames it to `path`.
pub fn put_in_place(
    path: &Path,
    prefix: &str,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    // `File::create_new` follows the umask, where tempfile's own files are private.
    let mut temporary = tempfile::Builder::new()
        .prefix(prefix)
        .suffix(".tmp")
        .make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
    fill(temporary.as_file_mut())?;
    let mut temporary = temporary.into_temp_path();
    let waits_ms = if cfg!(windows) { &WINDOWS_WAITS_MS[..] } else { &[] };
    retry_while_held(waits_ms, || fs::rename(&temporary, path))?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// Waits until no temporary file exists, and has every later write wait for ever. A program that
/// is told to stop calls this, from a thread that is not writing, and then exits.
pub fn stop_writing() {
    std::mem::forget(WRITING.write());
}

fn retry_while_held(
    waits_ms: &[u64],
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |error: &io::Error| {
        error.kind() == ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    for &wait_ms in waits_ms {
        match attempt() {
            Err(error) if is_held(&error) => std::thread::sleep(Duration::from_millis(wait_ms)),
            result => return result,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attempts(failures: usize, kind: ErrorKind) -> (bool, usize) {
        let mut count = 0;
        let result = retry_while_held(&[0; 3], || {
            count += 1;
            if count > failures { Ok(()) } else { Err(kind.into()) }
        });
        (result.is_ok(), count)
    }

    #[test]
    fn only_a_file_that_is_held_is_tried_again_and_not_for_ever() {
        assert_eq!(attempts(2, ErrorKind::PermissionDenied), (true, 3));
        assert_eq!(attempts(9, ErrorKind::PermissionDenied), (false, 4));
        assert_eq!(attempts(2, ErrorKind::StorageFull), (false, 1));
    }
}
