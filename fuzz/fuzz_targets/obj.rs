//! Any bytes are either refused with a message, or give a level that keeps its promises.

#![no_main]

use navbake_level::{Pattern, ReadOptions, Winding, diagnose_failure, read_bytes};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    if bytes.len() % 2 == 1 {
        options.winding = Winding::Cw;
        options.exclude = vec![Pattern::new("x*")];
    }
    match read_bytes("fuzz.obj", bytes, &options) {
        Err(error) => assert!(error.to_string().chars().all(|c| c == '\n' || !c.is_control())),
        Ok(level) => {
            for [a, b, c] in level.triangles() {
                let area = (b - a).cross(c - a).length();
                assert!(area > 0.0 && area.is_finite());
            }
            let named: usize = level.parts().iter().map(|part| part.triangles().len()).sum();
            assert_eq!(named, level.triangle_count());
            assert!(diagnose_failure(&level).len() <= 2);
        }
    }
});
