//! What the targets for the level readers share.

use navbake_level::{Level, Pattern, ReadOptions, Winding, diagnose_failure};

/// The length picks the options, so that every input is also a plain file to open.
pub fn options_for(bytes: &[u8]) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.winding = [Winding::Ccw, Winding::Cw, Winding::Both][bytes.len() % 3];
    if bytes.len().is_multiple_of(5) {
        options.exclude.push(Pattern::new("a*"));
    }
    options
}

/// Every triangle has an area and a name, and every message can be printed.
pub fn assert_sound(level: &Level) {
    for [a, b, c] in level.triangles() {
        let normal = (b - a).cross(c - a);
        assert!(normal.is_finite() && normal.abs().max_element() > 0.0);
    }
    let named = level.parts().iter().flat_map(|part| part.triangles());
    assert!(named.eq(0..level.triangle_count() as u32));
    level.warnings().iter().for_each(|warning| assert_printable(&warning.to_string()));
    diagnose_failure(level).iter().for_each(|hint| assert_printable(&hint.to_string()));
}

/// The message cannot drive a terminal.
pub fn assert_printable(message: &str) {
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}
