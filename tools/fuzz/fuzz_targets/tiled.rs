//! Any Tiled map, as XML or JSON, gives a sound level or a printable error.
//!
//! CONTRIBUTING.md has the command that runs it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use navbake_fuzz::{assert_printable, assert_sound, options_for};
use navbake_level::{Pattern, read_bytes};

/// The tile set, the template and the project that the seeds use lie in this folder.
const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/seeds/tiled/fuzz.tmj");

fuzz_target!(|bytes: &[u8]| {
    let mut options = options_for(bytes);
    if bytes.len().is_multiple_of(7) {
        options.solid.push(Pattern::new("*o*"));
    }
    match read_bytes(PATH, bytes, &options) {
        Ok(level) => assert_sound(&level),
        Err(error) => assert_printable(&error.to_string()),
    }
});
