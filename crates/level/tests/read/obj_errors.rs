//! A wrong statement is reported with its file, its line and its text.

use crate::{TRIANGLE, assert_says, refusal};

#[track_caller]
fn assert_refused(statement: &str, cause: &str) {
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let message = refusal(format!("{TRIANGLE}{statement}\n# end\n").replace('\n', ending));
        assert!(message.starts_with("level.obj:5: "), "{message}");
        assert!(message.ends_with(&format!("\n  {statement}")), "{message}");
        assert_says(&message, cause);
    }
}

#[test]
fn bad_indices() {
    assert_refused("f 1 2 4", "vertex 4, but only 3 are in the file");
    assert_refused("f 1 2 -4", "vertex -4, but only 3 come before it");
    assert_refused("f 4294967297 2 3", "vertex 4294967297");
    assert_refused("f 0 1 2", "start at 1");
    assert_refused("f 0/1/1 1 2", "start at 1");
    for index in ["x", "1.5", "3x", "/1", "-", "99999999999999999999999"] {
        assert_refused(&format!("f 1 2 {index}"), &format!("\"{index}\" is not a vertex index"));
    }
}

#[test]
fn numbers_that_are_none() {
    for number in ["abc", "1.2.3", "1e", "--1", "0x10", "1.#INF", "-1.#IND00", "1,#QNAN"] {
        assert_refused(&format!("v 0 0 {number}"), &format!("\"{number}\" is not a number"));
    }
    assert_refused("v 1 2", "three numbers");
    assert_refused("v 1,2,3", "three numbers");
}

#[test]
fn nan_and_infinity() {
    for number in ["nan", "-NaN", "inf", "-Infinity", "1e999", "1e300"] {
        assert_refused(&format!("v 0 {number} 0"), &format!("\"{number}\" is not a usable"));
    }
}

#[test]
fn thousands_separators_are_not_taken_for_something_else() {
    assert_refused("v 1,234 0.5 0", "thousands separator");
    assert_refused("v 1,234.5 0 0", "thousands separator");
    assert_refused("v 1\u{a0}234,5 0 0", "thousands separator");
}

#[test]
fn a_missing_line_break_loses_no_vertex() {
    assert_refused("v 0 0 0 v 1 1 1", "line break is missing");
}

#[test]
fn the_first_fault_of_a_large_file_is_reported() {
    let many = TRIANGLE.repeat(10_000);
    assert_says(&refusal(format!("{many}v 0 x 0\nf y\n{many}v z\n")), "level.obj:40001: \"x\"");
    assert_says(&refusal(format!("{many}f 1 2 -30001\n{many}")), "level.obj:40001: ");
}

#[test]
fn continued_lines_count_as_an_editor_counts_them() {
    assert_says(&refusal("v 0 \\\n0 \\\n0\nv 0 0 x\n"), "level.obj:4: ");
}

#[test]
fn quoted_text_is_short_and_cannot_drive_a_terminal() {
    let message = refusal(format!("v 0 0 x\x1b[2J {}", "y".repeat(5000)));
    assert!(message.len() < 300 && !message.contains('\x1b'), "{message:?}");
}
