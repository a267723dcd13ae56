//! Any bytes give a sound level or a printable error, wherever the reader's chunks are cut.
//!
//! `cargo fuzz run -s none obj fuzz/corpus/obj fuzz/seeds/obj -- -max_total_time=600`

#![no_main]

use libfuzzer_sys::fuzz_target;
use navbake_level::{Level, Pattern, ReadOptions, Winding, diagnose_failure, read_bytes};

/// The size of the pieces that the reader scans in parallel.
const CHUNK_BYTES: usize = 128 << 10;

fuzz_target!(|bytes: &[u8]| {
    // The length picks the options, so that every input is also a plain file to open.
    let mut options = ReadOptions::default();
    options.winding = [Winding::Ccw, Winding::Cw, Winding::Both][bytes.len() % 3];
    if bytes.len().is_multiple_of(5) {
        options.exclude.push(Pattern::new("a*"));
    }
    match read_bytes("fuzz.obj", bytes, &options) {
        Ok(level) => {
            assert_sound(&level);
            assert_cut_changes_nothing(bytes, &options);
        }
        Err(error) => assert_printable(&error.to_string()),
    }
});

fn assert_sound(level: &Level) {
    for [a, b, c] in level.triangles() {
        let normal = (b - a).cross(c - a);
        assert!(normal.is_finite() && normal.abs().max_element() > 0.0);
    }
    let named = level.parts().iter().flat_map(|part| part.triangles());
    assert!(named.eq(0..level.triangle_count() as u32));
    level.warnings().iter().for_each(|warning| assert_printable(&warning.to_string()));
    diagnose_failure(level).iter().for_each(|hint| assert_printable(&hint.to_string()));
}

fn assert_printable(message: &str) {
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}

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
