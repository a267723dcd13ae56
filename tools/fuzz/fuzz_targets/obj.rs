//! Any bytes give a sound level or a printable error, wherever the reader's chunks are cut.
//!
//! CONTRIBUTING.md has the command that runs it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use navbake_fuzz::{assert_printable, assert_sound, options_for};
use navbake_level::{ReadOptions, read_bytes};

/// The size of the pieces that the reader scans in parallel.
const CHUNK_BYTES: usize = 128 << 10;

fuzz_target!(|bytes: &[u8]| {
    let options = options_for(bytes);
    match read_bytes("fuzz.obj", bytes, &options) {
        Ok(level) => {
            assert_sound(&level);
            assert_cut_changes_nothing(bytes, &options);
        }
        Err(error) => assert_printable(&error.to_string()),
    }
});

/// A comment in front moves the end of the first chunk into the middle of the input.
fn assert_cut_changes_nothing(bytes: &[u8], options: &ReadOptions) {
    let behind_comment = |length: usize| {
        let text = [&vec![b'#'; length][..], b"\n", bytes].concat();
        let level = read_bytes("fuzz.obj", &text, options).map_err(|error| error.to_string())?;
        Ok::<_, String>((level.triangles().collect::<Vec<_>>(), level.warnings().to_vec()))
    };
    if bytes.len() < CHUNK_BYTES / 2 {
        assert_eq!(behind_comment(1024), behind_comment(CHUNK_BYTES - bytes.len() / 2));
    }
}
