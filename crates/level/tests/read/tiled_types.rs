//! Tiled's classes, enums and templates.

use std::fs;
use std::path::Path;

use navbake_level::{Level, Pattern, ReadOptions, read};
use serde_json::{Value, json};

use crate::tiled::{FLOOR, assert_plainly_reads, assert_warns, ground, layer, map, objects, rows};
use crate::{assert_says, level_with, options, warnings};

const BLOCK: [&str; 2] = [".#..", "##.#"];
const PLANK: [&str; 2] = [".=..", "##.#"];

fn properties(attributes: &str) -> String {
    format!("<properties><property {attributes}/></properties>")
}

/// A floor of tiles that are marked as solid, and above it one other tile.
fn with_tile(attributes: &str, content: &str) -> String {
    let solid = properties(r#"name="solid" type="bool" value="true""#);
    let tiles = format!(r#"<tile id="0">{solid}</tile><tile id="1" {attributes}>{content}</tile>"#);
    map(&tiles, &layer("Tile Layer 1", "0,2,0,0,1,1,0,1"))
}

fn with_property(attributes: &str) -> String {
    with_tile("", &properties(attributes))
}

/// The same map as JSON.
fn with_json_tile(mut tile: Value) -> String {
    tile["id"] = 1.into();
    let tiles = json!([{"id": 0, "type": "solid"}, tile]);
    let layer =
        json!({"type": "tilelayer", "width": 4, "height": 2, "data": [0, 2, 0, 0, 1, 1, 0, 1]});
    let map = json!({"orientation": "orthogonal", "width": 4, "height": 2, "tilewidth": 16,
        "tileheight": 16, "tilesets": [{"firstgid": 1, "tiles": tiles}], "layers": [layer]});
    map.to_string()
}

fn project() -> String {
    let class = |name, member| json!({"type": "class", "name": name, "members": [member]});
    let types = json!([
        {"type": "enum", "name": "Kind", "values": ["Solid", "None", "OneWay"]},
        {"type": "enum", "name": "Bits", "values": ["wet", "solid"], "valuesAsFlags": true},
        class("Brick", json!({"name": "solid", "type": "bool", "value": true})),
        class("Body", json!({"name": "collision", "type": "int", "propertyType": "Kind", "value": 0})),
        class("Shelf", json!({"name": "body", "type": "class", "propertyType": "Body", "value": {"collision": 2}})),
        class("Loop", json!({"name": "next", "type": "class", "propertyType": "Loop", "value": {}})),
    ]);
    json!({"folders": ["maps"], "propertyTypes": types}).to_string()
}

/// Writes the files, and reads the first as the map.
fn read_files(folder: &Path, files: &[(&str, &str)]) -> Result<Level, String> {
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    read(&[folder.join(files[0].0)], &ReadOptions::default()).map_err(|error| error.to_string())
}

fn beside(map: &str, name: &str, text: &str) -> Result<Level, String> {
    read_files(tempfile::tempdir().unwrap().path(), &[("map", map), (name, text)])
}

#[track_caller]
fn assert_reads_in_project(map: &str, expected: [&str; 2]) {
    let level = beside(map, "game.tiled-project", &project()).unwrap();
    assert_eq!((rows(&level), warnings(&level)), (expected.map(String::from).into(), vec![]));
}

#[test]
fn the_value_of_an_enum_or_a_text_counts() {
    let cases = [("solid", BLOCK), ("None", FLOOR), ("One Way", PLANK), ("wet,solid", BLOCK)];
    for (value, expected) in cases {
        for name in [r#""collision""#, r#""type""#, r#""physics" propertytype="Kind""#] {
            assert_plainly_reads(
                &with_property(&format!(r#"name={name} value="{value}""#)),
                expected,
            );
        }
        let property =
            json!({"name": "physics", "type": "string", "propertytype": "Kind", "value": value});
        assert_plainly_reads(&with_json_tile(json!({"properties": [property]})), expected);
    }
    assert_plainly_reads(&with_property(r#"name="sound" value="ground""#), FLOOR);
}

#[test]
fn none_frees_a_tile_in_a_solid_or_one_way_layer() {
    let text = with_property(r#"name="collision" propertytype="Kind" value="none""#);
    assert_plainly_reads(&text.replace("Tile Layer 1", "Ground"), FLOOR);
    assert_plainly_reads(&text.replace("Tile Layer 1", "OneWay"), ["....", "==.="]);
}

#[test]
fn a_value_that_is_not_understood_is_named_until_the_options_explain_it() {
    let text = with_property(r#"name="collision" value="cloud""#);
    assert_warns(&text, FLOOR, r#"ignored: "collision" = "cloud""#);
    let level = level_with(text, &options(|it| it.one_way.push(Pattern::new("cloud"))));
    assert_eq!((rows(&level), warnings(&level)), (PLANK.map(String::from).into(), vec![]));
    let block = with_property(r#"name="kind" value="block""#);
    let level = level_with(block, &options(|it| it.solid.push(Pattern::new("block"))));
    assert_eq!(rows(&level), [".#..", "...."]);
}

#[test]
fn an_enum_that_is_saved_as_a_number_needs_the_project() {
    let numbered = |name, kind, number| {
        with_property(&format!(
            r#"name="{name}" type="int" propertytype="{kind}" value="{number}""#
        ))
    };
    for (number, expected) in [BLOCK, FLOOR, PLANK].into_iter().enumerate() {
        assert_reads_in_project(&numbered("collision", "Kind", number), expected);
    }
    for (number, expected) in [(0, FLOOR), (2, BLOCK), (3, BLOCK)] {
        assert_reads_in_project(&numbered("collision", "Bits", number), expected);
    }
    assert_warns(&numbered("collision", "Kind", 1), FLOOR, r#"number 1 in "Kind""#);
    let body = json!({"name": "b", "type": "class", "propertytype": "Body", "value": {"solid": 1}});
    assert_warns(&with_json_tile(json!({"properties": [body]})), FLOOR, r#"number 1 in "Body""#);
    assert_warns(&numbered("surface", "Stuff", 1), FLOOR, r#"are ignored: "Stuff""#);
}

#[test]
fn a_class_gives_its_defaults_to_tiles_objects_and_layers() {
    assert_reads_in_project(&with_tile(r#"type="Brick""#, ""), BLOCK);
    assert_reads_in_project(&with_json_tile(json!({"class": "Brick"})), BLOCK);
    let overridden = properties(r#"name="solid" type="bool" value="false""#);
    assert_reads_in_project(&with_tile(r#"type="Brick""#, &overridden), FLOOR);
    let object = r#"<object type="Brick" x="16" width="16" height="16"/>"#;
    assert_reads_in_project(&map("", &(ground() + &objects("Things", object))), BLOCK);
    let classed = layer("Top", "0,1,0,0,0,0,0,0").replace("name=", r#"class="Brick" name="#);
    assert_reads_in_project(&map("", &(ground() + &classed)), BLOCK);
}

#[test]
fn members_of_nested_classes_override_one_another() {
    assert_reads_in_project(
        &with_property(r#"name="body" type="class" propertytype="Body""#),
        BLOCK,
    );
    assert_reads_in_project(&with_tile(r#"type="Shelf""#, ""), PLANK);
    let body =
        json!({"name": "body", "type": "class", "propertytype": "Body", "value": {"collision": 1}});
    assert_reads_in_project(&with_json_tile(json!({"type": "Shelf", "properties": [body]})), FLOOR);
    let endless = beside(&with_tile(r#"type="Loop""#, ""), "game.tiled-project", &project());
    assert_says(&endless.unwrap_err(), "its classes nest more than 32 deep");
}

#[test]
fn without_a_project_a_class_is_named_with_the_export_option() {
    let text = with_tile(r#"type="Brick""#, "");
    assert_warns(&text, FLOOR, r#"are ignored: "Brick""#);
    assert_warns(&text, FLOOR, "Resolve object types and properties");
    let broken = beside(&text, "game.tiled-project", "{\n,").unwrap();
    assert_says(
        &warnings(&broken).concat(),
        "game.tiled-project\": key must be a string at line 2",
    );
}

#[test]
fn a_project_above_the_map_counts_if_it_lists_the_folder_and_is_part_of_the_hash() {
    let (folder, text) = (tempfile::tempdir().unwrap(), with_tile(r#"type="Brick""#, ""));
    let at = |map, project: &str| {
        read_files(folder.path(), &[(map, &text), ("game.tiled-project", project)]).unwrap()
    };
    assert_eq!(rows(&at("other/a.tmx", &project())), FLOOR);
    let level = at("maps/caves/a.tmx", &project());
    assert_eq!(rows(&level), BLOCK);
    assert!(level.paths()[1].ends_with("game.tiled-project"));
    let changed = at("maps/caves/a.tmx", &project().replace("true", "false"));
    assert_ne!(level.sources(), changed.sources());
}

#[test]
fn an_objects_class_replaces_that_of_its_tile_but_keeps_the_tiles_properties() {
    let with = |tile: &str, class| {
        let object = format!(r#"<object type="{class}" gid="2" x="16" y="16"/>"#);
        map(tile, &(ground() + &objects("Things", &object)))
    };
    assert_plainly_reads(&with(r#"<tile id="1" type="solid"/>"#, ""), BLOCK);
    assert_plainly_reads(&with(r#"<tile id="1" type="solid"/>"#, "coin"), FLOOR);
    let marked = format!(r#"<tile id="1">{}</tile>"#, properties(r#"name="solid" value="true""#));
    assert_plainly_reads(&with(&marked, "coin"), BLOCK);
}

#[test]
fn an_empty_name_and_a_size_of_zero_leave_those_of_the_template() {
    let xml = r#"<template><object name="wall" width="48" height="16"/></template>"#.to_owned();
    let json = json!({"object": {"name": "wall", "width": 48, "height": 16}}).to_string();
    let object = r#"<object template="t" name="" gid="0" x="16" width="0" height="0"/>"#;
    for template in [xml, json] {
        let level = beside(&map("", &(ground() + &objects("Things", object))), "t", &template);
        assert_eq!(rows(&level.unwrap()), [".###", "##.#"]);
    }
}
