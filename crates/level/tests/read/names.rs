//! Objects, groups and materials.

use navbake_level::{Level, Pattern, ReadOptions, Selection};

use crate::{TRIANGLE, assert_says, level, level_with, options, refusal_with, warnings};

/// A file with one triangle after each of these statements.
fn named(statements: &[&str]) -> String {
    statements.iter().map(|statement| format!("{statement}\n{TRIANGLE}")).collect()
}

fn summary(selections: Vec<Selection>) -> Vec<String> {
    let line = |s: &Selection| format!("{} {:?}", s.name(), s.triangles().collect::<Vec<_>>());
    selections.iter().map(line).collect()
}

fn objects(level: &Level, pattern: &str) -> Vec<String> {
    summary(level.objects(&Pattern::new(pattern)))
}

fn filter(include: &[&str], exclude: &[&str]) -> ReadOptions {
    let patterns = |texts: &[&str]| texts.iter().map(|text| Pattern::new(text)).collect();
    options(|o| (o.include, o.exclude) = (patterns(include), patterns(exclude)))
}

#[test]
fn names_are_decoded_and_kept_whole() {
    let cases: [(&[u8], &str); 10] = [
        ("Küche 床".as_bytes(), "Küche 床"),
        (b"K\xfcche", "Küche"),
        (b"Bob\x92s house", "Bob’s house"),
        (b"\x8f\xb0", "床"),
        (b"\x8a\x4b\x92\x69", "階段"),
        (b"\x95\x5c", "表"),
        (b"Material #25", "Material #25"),
        (b"door#2", "door#2"),
        (b"#ff8800", "#ff8800"),
        (b"\tfloor  # the ground", "floor"),
    ];
    for (bytes, name) in cases {
        let level = level([b"o ", bytes, b"\nusemtl ", bytes, b"\n", TRIANGLE.as_bytes()].concat());
        let part = &level.parts()[0];
        assert_eq!((part.object(), part.material()), (Some(name), Some(name)));
    }
}

#[test]
fn namesakes_are_separate_objects_but_one_material() {
    let level = level(named(&["o pad\nusemtl Red", "usemtl Blue", "o pad\nusemtl Red"]));
    assert_eq!(objects(&level, "pad"), ["pad [0, 1]", "pad [2]"]);
    assert_eq!(summary(level.materials(&Pattern::new("*"))), ["Red [0, 2]", "Blue [1]"]);
    assert_eq!(level.part_of(1).unwrap().material(), Some("Blue"));
}

#[test]
fn a_group_resumes_and_answers_to_each_word_and_to_the_whole() {
    let level = level(named(&["g north wall", "g roof", "g south wall"]));
    assert_eq!(objects(&level, "wall"), ["wall [0, 2]"]);
    assert_eq!(objects(&level, "north wall"), ["north wall [0]"]);
}

#[test]
fn groups_lie_inside_objects_or_around_them() {
    assert_eq!(objects(&level(named(&["o a\ng part", "o b"])), "part"), ["part [0]"]);
    assert_eq!(objects(&level(named(&["g set\no a", "o b"])), "set"), ["set [0, 1]"]);
}

#[test]
fn patterns_include_and_exclude() {
    let text = named(&["o floor_1", "o floor_2", "o tree\ng leaves", "g trunk"]);
    let kept = |include, exclude| objects(&level_with(&text, &filter(include, exclude)), "*");
    assert_eq!(kept(&["floor_?"], &[]), ["floor_1 [0]", "floor_2 [1]"]);
    assert_eq!(kept(&[], &["floor*", "leaves"]), ["tree [0]"]);
    assert_eq!(kept(&["floor*"], &["*_1"]), ["floor_2 [0]"]);
}

#[test]
fn a_pattern_that_matches_nothing_is_reported() {
    let text = named(&["o floor"]);
    let level = level_with(&text, &filter(&[], &["Floor"]));
    assert_eq!(warnings(&level), ["no object or group matches \"Floor\""]);
    assert_says(&refusal_with(&text, &filter(&["flor"], &[])), "groups are [\"floor\"]");
}
