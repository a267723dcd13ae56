//! Each way of writing an OBJ file gives the triangles of the clean one.

use glam::dvec3;

use crate::{corners, level, warnings};

const CLEAN: &str = "\
v 0 0 0
v 0 0.5 2
v 1.5 0.5 2
v 1.5 0 -1
f 1 2 3
f 1 3 4
";

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    let [a, b] = [dvec3(0.0, 0.0, 0.0), dvec3(0.0, 0.5, 2.0)];
    let [c, d] = [dvec3(1.5, 0.5, 2.0), dvec3(1.5, 0.0, -1.0)];
    let level = level(bytes);
    assert_eq!(corners(&level), [[a, b, c], [a, c, d]]);
    assert_eq!(warnings(&level), [""; 0]);
}

/// The clean file with `ending` after each of its vertices.
fn after_vertices(ending: &str) -> String {
    let end = |line: &str| if line.starts_with('v') { ending } else { "" };
    CLEAN.lines().map(|line| format!("{line}{}\n", end(line))).collect()
}

#[test]
fn the_clean_file() {
    assert_clean(CLEAN);
}

#[test]
fn byte_order_marks() {
    assert_clean(format!("\u{feff}{CLEAN}"));
    assert_clean(format!("\u{feff}# Unity\n{CLEAN}"));
    assert_clean(format!("# a header added later\n\u{feff}{CLEAN}"));
}

#[test]
fn utf_16_and_32_in_both_byte_orders_with_or_without_a_mark() {
    let marked = format!("\u{feff}{CLEAN}o 床\n");
    for text in [&marked, CLEAN] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_clean(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>());
        }
    }
    for bytes in [u32::to_le_bytes, u32::to_be_bytes] {
        assert_clean(marked.chars().map(u32::from).flat_map(bytes).collect::<Vec<_>>());
    }
}

#[test]
fn latin_1_and_shift_jis_in_names_and_comments() {
    // The second byte of Shift-JIS 95 5c is a backslash.
    let headers: [&[u8]; 4] =
        [b"# \xa9 J\xfcrgen\n", b"o K\xfcche\n", b"# \x95\x5c\n", b"o \x95\x5c\n"];
    for header in headers {
        assert_clean([header, CLEAN.as_bytes()].concat());
    }
    assert_clean([b"v 0 0 0 # \x95\x5c", &CLEAN.as_bytes()[7..]].concat());
}

#[test]
fn line_endings() {
    for ending in ["\r\n", "\r", "\r\r\n", "\n\n"] {
        assert_clean(CLEAN.replace('\n', ending));
    }
    assert_clean(CLEAN.replacen('\n', "\r", 2).replacen('\n', "\r\n", 2));
}

#[test]
fn no_final_newline_or_padding_after_it() {
    assert_clean(CLEAN.trim_end());
    assert_clean(format!("{CLEAN}\x1a"));
    assert_clean(format!("{CLEAN}{}", "\0".repeat(500)));
}

#[test]
fn tabs_indentation_and_runs_of_spaces() {
    for space in ["\t", "   ", " \t", "\u{a0}"] {
        assert_clean(CLEAN.replace(' ', space));
        assert_clean(format!("{space}{}", CLEAN.replace('\n', &format!("{space}\n{space}"))));
    }
}

#[test]
fn trailing_comments() {
    for comment in [" # 1 2 3\n", "#4\n", "\t# v 9 9 9\n", " # C:\\maps\\\n"] {
        assert_clean(CLEAN.replace('\n', comment));
    }
}

#[test]
fn continuations() {
    for continuation in [" \\\n", "\\\n", " \\\r\n\t", " \\ \n", " \\\r"] {
        assert_clean(CLEAN.replace(' ', continuation));
    }
    assert_clean(format!("{} \\", CLEAN.trim_end()));
}

#[test]
fn a_windows_path_continues_nothing() {
    assert_clean(format!("mtllib C:\\maps\\\n{CLEAN}"));
    assert_clean(format!("# from C:\\maps\\\n{CLEAN}"));
}

#[test]
fn decimal_commas() {
    assert_clean(CLEAN.replace('.', ","));
    assert_clean(CLEAN.replace(".5", ",500"));
    assert_clean(CLEAN.replacen('.', ",", 1));
}

#[test]
fn commas_between_numbers() {
    assert_clean(CLEAN.replace(' ', ", ").replace("v,", "v").replace("f,", "f"));
}

#[test]
fn spellings_of_numbers() {
    for half in [".5", "+.5", "+0.5", "5e-1", "5.0E-001", "0.05e+1", "00.500000000000000000000"] {
        assert_clean(CLEAN.replace("0.5", half));
    }
    assert_clean(CLEAN.replace("v 0 0 0", "v -0 0. 1e-320"));
    assert_clean(CLEAN.replace('-', "\u{2212}"));
    assert_clean(CLEAN.replace("f 1", "f +1"));
}

#[test]
fn a_weight_does_not_move_a_vertex() {
    assert_clean(after_vertices(" 1.0"));
    assert_clean(after_vertices(" 0.5"));
}

#[test]
fn colours_on_all_or_some_vertices() {
    for colour in [" 1 0.5 0", " 1 0.5 0 1", " 255 128 0 255", " nan nan nan"] {
        assert_clean(after_vertices(colour));
        assert_clean(after_vertices(colour).replacen(colour, "", 2));
    }
}

#[test]
fn negative_indices_count_back_from_their_face() {
    assert_clean("v 0 0 0\nv 0 .5 2\nv 1.5 .5 2\nf -3 -2 -1\nv 1.5 0 -1\nf 1 -2 -1\nv 9 9 9\n");
}

#[test]
fn faces_before_their_vertices() {
    let (vertices, faces) = CLEAN.split_at(CLEAN.find('f').unwrap());
    assert_clean(format!("{faces}{vertices}"));
}

#[test]
fn texture_and_normal_indices_in_every_form_even_broken() {
    for tail in ["/1", "//1", "/1/1", "/", "//", "/1/", "/0/0", "/99/-99", "/x/nan", "/1/1/1"] {
        let face = format!("vt 0 0\nvn 0 1 0\nf 1{tail} 2{tail} 3{tail}");
        assert_clean(CLEAN.replace("f 1 2 3", &face));
    }
    assert_clean(CLEAN.replace("f 1 2 3", "f 1/1 2 3//1"));
}

#[test]
fn broken_texture_coordinates_and_normals() {
    assert_clean(format!("vt\nvt 0.5\nvt a b c d\nvn nan -1.#IND 0\nvn 1\n{CLEAN}"));
}

#[test]
fn lines_points_and_curves_are_no_geometry() {
    let curve = "vp 0.5\ncstype bspline\ndeg 3\ncurv 0 1 1 2 3 4\nparm u 0 0 1 1\nend\n";
    assert_clean(format!("{CLEAN}l 1 2 3 4\np 1 2 3\ns off\n{curve}"));
}

#[test]
fn what_is_skipped_is_reported_once_a_kind() {
    let level_with_extras = level(format!("{CLEAN}vx 1 2 3\nfoo\nf 1 2\nsurf 0 1 0 1 1 2 3 4\n"));
    assert_eq!(corners(&level_with_extras), corners(&level(CLEAN)));
    assert_eq!(
        warnings(&level_with_extras),
        [
            "level.obj: skipped 2 lines with an unknown keyword, first on line 7: vx 1 2 3",
            "level.obj: skipped 1 face with fewer than three corners, first on line 9",
            "level.obj: skipped 1 free-form surface, first on line 10; export as polygons",
        ]
    );
}

#[test]
fn a_large_file_reads_the_same_on_any_number_of_threads() {
    let strip = |x| format!("v {x} 0 0\r\nv {x} \\\r\n0 1\r\nf -4 -3 \\\r\n-1\r\nf 1 2 -2\r\n");
    let count = 30_000;
    let text = format!("v 0 0 0\nv 0 0 1\no strip\n{}", (1..=count).map(strip).collect::<String>());
    let at = |x: u32, z: u32| dvec3(x.into(), 0.0, z.into());
    let pair = |x| [[at(x - 1, 0), at(x - 1, 1), at(x, 1)], [at(0, 0), at(0, 1), at(x, 0)]];
    let expected: Vec<_> = (1..=count).flat_map(pair).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| level(&text))
    });
    assert!(corners(&one) == expected);
    let parts: Vec<_> = one.parts().iter().map(|part| (part.object(), part.triangles())).collect();
    assert_eq!(parts, [(Some("strip"), 0..2 * count)]);
    assert!(one == three);
}
