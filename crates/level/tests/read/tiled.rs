//! Maps as the Tiled editor saves them.

use glam::{IVec2, dvec2, dvec3};
use navbake_level::{Level, Pattern, ReadOptions, read};
use navbake_model::Tile;
use serde_json::json;

use crate::{assert_says, level, refusal, warnings};

pub const FLOOR: [&str; 2] = ["....", "##.#"];

/// A map of 4 x 2 cells of 16 pixels. `tiles` goes into its tile set.
pub fn map(tiles: &str, layers: &str) -> String {
    format!(
        r#"<map orientation="orthogonal" width="4" height="2" tilewidth="16" tileheight="16">
        <tileset firstgid="1" name="rock" tilewidth="16" tileheight="16">{tiles}</tileset>{layers}</map>"#
    )
}

pub fn layer(name: &str, gids: &str) -> String {
    format!(
        r#"<layer name="{name}" width="4" height="2"><data encoding="csv">{gids}</data></layer>"#
    )
}

pub fn ground() -> String {
    layer("Ground", "0,0,0,0,1,1,0,1")
}

pub fn objects(name: &str, objects: &str) -> String {
    format!(r#"<objectgroup name="{name}">{objects}</objectgroup>"#)
}

/// The rows as a text map has them.
pub fn rows(level: &Level) -> Vec<String> {
    let map = level.tiles().unwrap();
    let letter = |x, y| match map.at(IVec2::new(x, y)) {
        Tile::Solid => '#',
        Tile::OneWay => '=',
        _ => '.',
    };
    (0..map.size().y).rev().map(|y| (0..map.size().x).map(|x| letter(x, y)).collect()).collect()
}

#[track_caller]
pub fn assert_plainly_reads(text: &str, expected: [&str; 2]) {
    let level = level(text);
    assert_eq!((rows(&level), warnings(&level)), (expected.map(String::from).into(), vec![]));
}

#[track_caller]
pub fn assert_warns(text: &str, expected: [&str; 2], words: &str) {
    let level = level(text);
    assert_eq!(rows(&level), expected);
    assert_says(&warnings(&level).concat(), words);
}

#[test]
fn maps_and_tile_sets_may_each_be_json_or_xml() {
    let folder = tempfile::tempdir().unwrap();
    let solid = json!([{"name": "solid", "type": "bool", "value": true}]);
    let set = json!({"type": "tileset", "name": "rock", "tilewidth": 16, "tileheight": 16,
        "tiles": [{"id": 0, "properties": solid}]});
    let xml_set = r#"<tileset name="rock" tilewidth="16" tileheight="16"><tile id="0" type="solid"/></tileset>"#;
    for (set_name, set) in [("rock.tsj", set.to_string()), ("rock.tsx", xml_set.into())] {
        let json_map = json!({"type": "map", "orientation": "orthogonal", "width": 4, "height": 2,
            "tilewidth": 16, "tileheight": 16, "tilesets": [{"firstgid": 1, "source": set_name}],
            "layers": [{"type": "tilelayer", "name": "a", "width": 4, "height": 2,
                "data": [0, 2, 0, 0, 1, 1, 0, 1]}]});
        let xml_map = map("", &layer("a", "0,2,0,0,1,1,0,1"))
            .replace(r#"name="rock""#, &format!(r#"source="{set_name}""#));
        std::fs::write(folder.path().join(set_name), set).unwrap();
        for text in [json_map.to_string(), xml_map] {
            let path = folder.path().join("map");
            std::fs::write(&path, text).unwrap();
            let level = read(&[path], &ReadOptions::default()).unwrap();
            assert_eq!(rows(&level), FLOOR);
            assert!(level.paths()[1].ends_with(set_name));
        }
    }
    assert_says(&refusal(xml_set), "it is a tile set");
}

#[test]
fn zstandard_is_unpacked() {
    let packed = r#""base64" compression="zstd">KLUv/SAgjQAAOAAAAQEAAAADACDALrsywAI="#;
    let text = map("", &ground()).replace(r#""csv">0,0,0,0,1,1,0,1"#, packed);
    assert_plainly_reads(&text, FLOOR);
    assert_says(&refusal(text.replace("KLUv", "AAAA")), "is damaged");
}

#[test]
fn unset_properties_and_the_automapping_tiles_say_nothing() {
    let unset = ["color", "file", "object", "int", "float", "bool", "class", "list"]
        .map(|kind| format!(r#"<property name="solid" type="{kind}" value=""/>"#));
    let tile = format!(r#"<tile id="0"><properties>{}</properties></tile>"#, unset.concat());
    let built_in = r#"<tileset firstgid="5" source=":/automap-tiles.tsx"/>"#.to_owned();
    assert_plainly_reads(&map(&tile, &(built_in + &layer("Ground", "5,0,0,0,1,1,0,1"))), FLOOR);
}

#[test]
fn a_layer_with_parallax_is_a_backdrop() {
    let group =
        format!(r#"<group parallaxx="0.5">{}</group>"#, layer("Terrain", "1,1,1,1,0,0,0,0"));
    assert_warns(&map("", &(ground() + &group)), FLOOR, "not solid: layer \"Terrain\"");
}

#[test]
fn a_layer_that_nothing_marks_is_named_unless_it_is_plainly_scenery() {
    let with = |name| map("", &(ground() + &layer(name, "1,1,1,1,0,0,0,0")));
    assert_warns(&with("Tile Layer 2"), FLOOR, "so they are free: layer \"Tile Layer 2\"");
    assert_plainly_reads(&with("Background"), FLOOR);
}

#[test]
fn solid_objects_fill_their_cells() {
    let wall = r#"<object id="7" x="48" y="0" width="16" height="16"/>"#;
    assert_plainly_reads(&map("", &(ground() + &objects("Collision", wall))), ["...#", "##.#"]);
    assert_plainly_reads(&map("", &(ground() + &objects("Things", wall))), FLOOR);
    let turned = r#"<object class="one_way" x="32" y="0" width="4" height="32" rotation="90"/>"#;
    assert_plainly_reads(&map("", &(ground() + &objects("Things", turned))), ["==..", "##.#"]);
}

#[test]
fn a_shape_that_cannot_be_honoured_is_named() {
    let with = |object| map("", &(ground() + &objects("Collision", object)));
    let slope =
        r#"<object id="7" name="slope" x="0" y="16"><polygon points="0,0 32,0 32,-16"/></object>"#;
    assert_warns(&with(slope), ["##..", "##.#"], "object 7 \"slope\" in layer \"Collision\"");
    let point = r#"<object id="8" class="solid" x="4" y="4"><point/></object>"#;
    assert_warns(&with(point), FLOOR, "cannot be solid: object 8");
    let far = r#"<object id="9" x="160" y="0" width="16" height="16"/>"#;
    assert_warns(&with(far), FLOOR, "is left out: object 9");
    assert_says(&refusal(with(&far.replace("160", "1e30"))), "too far out");
}

#[test]
fn where_tiles_have_collision_shapes_only_those_are_solid() {
    let tile = r#"<tile id="0"><objectgroup><object width="16" height="16"/></objectgroup></tile>"#;
    assert_plainly_reads(&map(tile, &layer("Tile Layer 1", "0,2,0,0,1,1,0,1")), FLOOR);
}

#[test]
fn a_large_tile_stands_in_its_cell_and_its_shape_flips_with_it() {
    let large = |tiles: &str, gid: u32| {
        let set = r#""rock" tilewidth="16" tileheight="16""#;
        map(tiles, &layer("Ground", &format!("0,0,0,0,0,{gid},0,0")))
            .replace(set, &set.replace("16", "32"))
    };
    assert_plainly_reads(&large("", 1), [".##.", ".##."]);
    let left = r#"<tile id="0"><objectgroup><object width="16" height="32"/></objectgroup></tile>"#;
    assert_plainly_reads(&large(left, 1), [".#..", ".#.."]);
    assert_plainly_reads(&large(left, 1 << 31 | 1), ["..#.", "..#."]);
}

#[test]
fn flat_tiles_make_low_rows() {
    let level = level(map("", &ground()).replace(r#"tileheight="16""#, r#"tileheight="8""#));
    assert_eq!(level.tiles().unwrap().tile_size_m(), dvec2(1.0, 0.5));
    assert_eq!(level.triangles().flatten().map(|corner| corner.y).reduce(f64::max), Some(0.5));
}

#[test]
fn a_tile_object_is_placed_by_its_alignment() {
    let spawn = r#"<object name="spawn" gid="1" x="32" y="16" width="32" height="16"/>"#;
    let text = map("", &(ground() + &objects("Things", spawn)));
    let cases = [("unspecified", 3.0, 1.0), ("bottom", 2.0, 1.0), ("topright", 1.0, 0.0)];
    for (alignment, x, y) in cases {
        let aligned =
            text.replace(r#""rock""#, &format!(r#""rock" objectalignment="{alignment}""#));
        assert_eq!(level(aligned).markers(&Pattern::new("spawn"))[0].low, dvec3(x, y, 0.0));
    }
}
