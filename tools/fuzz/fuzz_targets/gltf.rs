//! Any glTF or GLB file gives a sound level or a printable error.
//!
//! CONTRIBUTING.md has the command that runs it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use navbake_fuzz::{assert_printable, assert_sound, options_for};
use navbake_level::read_bytes;

fuzz_target!(|bytes: &[u8]| {
    match read_bytes("fuzz.gltf", bytes, &options_for(bytes)) {
        Ok(level) => assert_sound(&level),
        Err(error) => assert_printable(&error.to_string()),
    }
});
