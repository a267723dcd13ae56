//! The limits of a Tiled map count the whole of it, and what is below them is read.

use std::f64::consts::TAU;

use crate::tiled::{FLOOR, assert_plainly_reads, ground, map, objects, rows};
use crate::{assert_says, level, refusal};

fn large_map(tiles: &str, layers: &str) -> String {
    map(tiles, layers).replacen(r#"width="4" height="2""#, r#"width="1000" height="1000""#, 1)
}

fn polygon(points: impl Iterator<Item = [f64; 2]>) -> String {
    let points: String = points.map(|[x, y]| format!("{x},{y} ")).collect();
    format!(r#"<object><polygon points="{points}"/></object>"#)
}

/// The data is damaged, which shows that the refusal comes before any unpacking.
#[test]
fn layers_and_chunks_are_counted_together() {
    let (size, data) =
        (r#"width="8192" height="4096""#, r#"<data encoding="base64" compression="zlib">"#);
    let layers = format!("<layer {size}>{data}AAAA</data></layer>").repeat(9);
    let chunks = format!(r#"<chunk x="0" y="0" {size}>AAAA</chunk>"#).repeat(9);
    for content in
        [format!("<group>{layers}</group>"), format!("<layer {size}>{data}{chunks}</data></layer>")]
    {
        assert_says(&refusal(map("", &content)), "have 301989888 tiles in all");
    }
}

#[test]
fn a_tag_may_have_many_attributes_but_none_twice() {
    let attributes: String = (0..50_000).map(|k| format!("a{k}='' ")).collect();
    let with =
        |extra| map("", &ground()).replace("<layer ", &format!("<layer {attributes}{extra}"));
    assert_plainly_reads(&with(""), FLOOR);
    assert_says(&refusal(with("a7='' ")), "line 2: <layer> has \"a7\" twice");
}

#[test]
fn a_polygon_of_many_points_is_filled() {
    let angles = (0..50_000).map(|k| f64::from(k) * TAU / 50_000.0);
    let disc = polygon(angles.map(|it| [it.cos(), it.sin()].map(|it| 8000.0 * (1.0 + it))));
    let filled =
        rows(&level(large_map("", &objects("Solid", &disc)))).concat().matches('#').count();
    // A disc with a radius of 500 has an area of 785,398, and its rim runs through some 4,000 cells.
    assert!((785_398..789_398).contains(&filled), "{filled}");
}

#[test]
fn outlines_and_cover_are_counted_before_anything_is_filled() {
    let comb = polygon((0..50_000).map(|k| [f64::from(k) * 0.3, f64::from(k % 2) * 16_000.0]));
    assert_says(
        &refusal(large_map("", &objects("Solid", &comb))),
        "run through more than the limit",
    );
    let sheets = r#"<object width="16000" height="16000"/>"#.repeat(300);
    assert_says(&refusal(large_map("", &objects("Solid", &sheets))), "cover more than the limit");
}

#[test]
fn a_tiles_shape_is_counted_for_each_object_that_shows_it() {
    let shape = polygon((0..50_000).map(|k| [f64::from(k % 7), f64::from(k % 5)]));
    let tile = format!(r#"<tile id="0"><objectgroup>{shape}</objectgroup></tile>"#);
    let text = map(&tile, &objects("Solid", &r#"<object gid="1"/>"#.repeat(200)));
    assert_says(
        &refusal(text),
        "corners and properties in its tiles and objects, and the limit is",
    );
}

#[test]
fn a_maps_boxes_count_as_triangles() {
    let text = ["#=", "=#"].map(|pair| pair.repeat(1500) + "\n").concat().repeat(1500);
    let error =
        navbake_level::read_bytes("a.txt", text.as_bytes(), &Default::default()).unwrap_err();
    assert_says(&error.to_string(), "108000000 triangles, and the limit is");
}
