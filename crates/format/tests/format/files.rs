//! Saving and loading.

use std::fs;
use std::path::Path;

use navbake_format::{DecodeError, FileError, load, save, write_atomically};
use tempfile::tempdir;

use crate::damage::sample_file;
use crate::sample;

fn file_count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_saved_file_replaces_the_old_one_and_loads() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("level.nav");
    fs::write(&path, vec![0; 5000]).unwrap();
    save(&sample::nav(), &path).unwrap();
    assert_eq!(load(&path).unwrap(), sample::nav());
    assert_eq!(file_count(folder.path()), 1);
}

#[test]
fn errors_name_the_file() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("absent").join("level.nav");
    for error in [load(&path).unwrap_err(), save(&sample::nav(), &path).unwrap_err()] {
        assert!(error.to_string().contains(&format!("{}: ", path.display())), "{error}");
        assert!(!error.to_string().contains(".navbake-"), "{error}");
    }
    assert!(matches!(write_atomically(folder.path(), b"new"), Err(FileError::Write { .. })));
    assert_eq!(file_count(folder.path()), 0);
}

#[test]
fn bytes_after_the_end_of_a_file_are_noticed() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("twice.nav");
    fs::write(&path, sample_file().repeat(2)).unwrap();
    assert!(matches!(load(&path), Err(FileError::Decode { cause: DecodeError::Overlong(_), .. })));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn permissions_are_those_of_the_old_file_or_of_any_new_one() {
        let folder = tempdir().unwrap();
        let [plain, saved] = ["plain", "saved"].map(|name| folder.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "").unwrap();
        write_atomically(&saved, b"first").unwrap();
        assert_eq!(mode(&saved), mode(&plain));
        fs::set_permissions(&saved, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&saved, b"second").unwrap();
        assert_eq!(mode(&saved), 0o640);
    }

    #[test]
    fn a_link_stays_and_its_target_is_written() {
        let folder = tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("target", &link).unwrap();
        for content in ["created", "replaced"] {
            write_atomically(&link, content.as_bytes()).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read_to_string(folder.path().join("target")).unwrap(), content);
        }
    }

    /// The test runs itself again under a limit on file size. Passing the limit kills a process,
    /// or, if it ignores that signal, fails the write as a full disk does.
    #[test]
    fn a_write_that_fails_or_is_killed_half_way_leaves_the_old_file() {
        const NAME: &str = "a_write_that_fails_or_is_killed_half_way_leaves_the_old_file";
        const TARGET: &str = "NAVBAKE_TEST_OVERSIZED_WRITE";
        if let Some(path) = std::env::var_os(TARGET) {
            let written = write_atomically(path, &[7; 100_000]);
            return assert!(matches!(written, Err(FileError::Write { .. })));
        }
        for (setup, survives) in [("trap '' XFSZ", true), ("ulimit -c 0", false)] {
            let folder = tempdir().unwrap();
            let path = folder.path().join("level.nav");
            fs::write(&path, "old").unwrap();
            let script = format!("{setup}; ulimit -f 16; exec \"$0\" {NAME}");
            let mut shell = Command::new("sh");
            shell.args(["-c", &script]).arg(std::env::current_exe().unwrap()).env(TARGET, &path);
            assert_eq!(shell.output().unwrap().status.success(), survives);
            assert_eq!(fs::read_to_string(&path).unwrap(), "old");
            assert_eq!(file_count(folder.path()), if survives { 1 } else { 2 });
        }
    }
}
