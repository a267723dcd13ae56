//! Infinite maps, and the ways in which numbers and JSON are written or mistyped.

use glam::dvec3;
use navbake_level::{Pattern, ReadOptions, read_bytes};

use crate::tiled::{FLOOR, assert_plainly_reads, ground, map, objects, rows};
use crate::{assert_says, corners, level, refusal};

const JSON_MAP: &str = r#"{"height": 2, "orientation": "orthogonal",
"layers": [{"type": "tilelayer", "name": "4.0 \" 1e1", "width": 4, "height": 2,
"data": [0, 0, 0, 0, 1, 1, 0, 1]}],
"tilesets": [{"firstgid": 1, "name": "asset", "tiles": [{"id": 0}]}],
"tileheight": 16, "tilewidth": 16, "type": "map", "width": 4}"#;

/// The floor with a spawn point, and one more tile in a layer of this name.
fn infinite(name: &str, [x, y]: [i32; 2]) -> String {
    let chunk = format!(r#"<chunk x="{x}" y="{y}" width="1" height="1">1</chunk>"#);
    let other = format!(
        r#"<layer name="{name}" width="4" height="2"><data encoding="csv">{chunk}</data></layer>"#
    );
    let spawn = objects("Things", r#"<object name="spawn" x="16" y="16"><point/></object>"#);
    map("", &(ground() + &other + &spawn)).replace("<map ", r#"<map infinite="1" "#)
}

#[test]
fn decoration_moves_nothing_in_an_infinite_map() {
    for place in [[-16, 16], [9, -9], [-2_000_000, 2_000_000]] {
        let decorated = level(infinite("Decoration", place));
        assert_eq!(rows(&decorated), FLOOR);
        assert_eq!(corners(&decorated), corners(&level(map("", &ground()))));
        assert_eq!(decorated.markers(&Pattern::new("spawn"))[0].low, dvec3(1.0, 1.0, 0.0));
    }
}

#[test]
fn an_infinite_map_grows_to_hold_what_is_solid() {
    let block = objects("Collision", r#"<object x="48" y="-16" width="16" height="16"/>"#);
    let grown = level(infinite("Walls", [-1, 2]).replace("</map>", &(block + "</map>")));
    assert_eq!(rows(&grown), ["....#", ".....", ".##.#", "#...."]);
    assert_eq!(grown.markers(&Pattern::new("spawn"))[0].low, dvec3(2.0, 2.0, 0.0));
}

#[test]
fn whole_numbers_may_have_a_fraction_or_an_exponent() {
    let floats = JSON_MAP.replace(": 4", ": 4.0").replace("1,", "1.00,").replace("16", "1.6E+1");
    assert_plainly_reads(&floats.replace(" 0}", " -0.0}"), FLOOR);
    assert_eq!(level(floats).parts()[0].object(), Some("4.0 \" 1e1"));
    let xml = map("", &ground()).replace(r#"="4""#, r#"="4.0""#).replace("1,", "1.0,");
    assert_plainly_reads(&xml, FLOOR);
    assert_says(&refusal(JSON_MAP.replace(": 4}", ": 4.5}")), "`4.5`, expected u32 at line 5");
}

#[test]
fn a_slip_in_a_json_map_is_given_with_its_line() {
    let slips = [
        ("\"layers\"", "layers", 2),
        ("\"layers\"", "'layers'", 2),
        ("1]}],", "1,]}],", 3),
        ("1]}],", "1]}]", 4),
        ("1]}],", "1]}]},", 3),
        ("\"asset\"", "\"asset", 4),
        (": 4}", ": 4", 5),
        ("{\"height\"", "\"height\"", 1),
    ];
    for (right, wrong, line) in slips {
        let text = JSON_MAP.replace(right, wrong);
        let error = read_bytes("a.tmj", text.as_bytes(), &ReadOptions::default()).unwrap_err();
        assert_says(&error.to_string(), "cannot use this Tiled map");
        assert_says(&error.to_string(), &format!("at line {line} "));
    }
    assert_says(&refusal(JSON_MAP.replace("\"layers\"", "layers")), "Tiled map: key must be");
}
