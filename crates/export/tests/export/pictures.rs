//! PNG and GLB.

use navbake_model::{DVec3, Frame, LinkKind, Nav, UpAxis};
use serde_json::Value;
use tiny_skia::Pixmap;

use crate::sample::{ODD_NAME, Reader, add_link, assert_same_ground, awkward, nav_of, square};

fn png(nav: &Nav) -> Pixmap {
    let mut bytes = Vec::new();
    navbake_export::write_png(nav, &mut bytes).unwrap();
    Pixmap::decode_png(&bytes).unwrap()
}

/// Each object's name, and the corners of its triangles or lines.
fn glb(nav: &Nav) -> Vec<(String, Vec<DVec3>)> {
    let mut bytes = Vec::new();
    navbake_export::write_glb(nav, &mut bytes).unwrap();
    let mut file = Reader(&bytes);
    let [_, 2, total, length, _] = file.many(5, Reader::u32)[..] else { panic!("not version 2") };
    assert_eq!(total, bytes.len());
    let document: Value = serde_json::from_slice(file.bytes(length)).unwrap();
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let array = |accessor: &Value| {
        let accessor = &document["accessors"][number(accessor)];
        let start = &document["bufferViews"][number(&accessor["bufferView"])]["byteOffset"];
        (Reader(&file.0[8 + number(start)..]), number(&accessor["count"]))
    };
    let object = |node: &Value| {
        let primitive = &document["meshes"][number(&node["mesh"])]["primitives"][0];
        let origin = DVec3::from([0, 1, 2].map(|k| node["translation"][k].as_f64().unwrap()));
        let (mut data, count) = array(&primitive["attributes"]["POSITION"]);
        let points = data.many(count, Reader::point);
        let (mut data, count) = array(&primitive["indices"]);
        let corners = data.many(count, |data| origin + points[data.u32()]);
        (node["name"].as_str().unwrap().to_owned(), corners)
    };
    document["nodes"].as_array().into_iter().flatten().map(object).collect()
}

#[test]
fn the_picture_shows_the_top_floor_and_links_in_the_legends_colour() {
    let mut nav = nav_of([(square([0, 9, 0], 10), 0), (square([0, 0, 0], 20), 0)]);
    add_link(&mut nav, LinkKind::Jump, [1, 1], [[5, 0, 15], [15, 0, 15]]);
    let picture = png(&nav);
    let pixel = |x, y| picture.pixel(x, y).unwrap();
    // 60 pixels to a metre, inside a margin of 32.
    let at = |x_m: u32, z_m: u32| pixel(32 + 60 * x_m, 32 + 60 * z_m);
    assert!(at(5, 5).green() > at(15, 5).green() + 50);
    let jump = at(10, 15);
    assert!(jump.red() > 240 && jump.blue() < 100);
    assert!((0..picture.height()).any(|y| pixel(1275, y) == jump));
}

#[test]
fn each_layer_has_a_panel_even_an_empty_one() {
    let mut nav = awkward();
    let one = png(&nav).height();
    nav.layers.extend(nav_of([]).layers);
    assert!(png(&nav).height().abs_diff(2 * one - 32) <= 1);
    assert!(png(&nav_of([])).height() > 64);
}

#[test]
fn glb_has_an_object_for_each_area_and_kind_in_the_levels_frame() {
    let mut nav = nav_of([(square([9_000_000, 0, 0], 1), 0), (square([9_000_001, 0, 0], 1), 1)]);
    add_link(&mut nav, LinkKind::Jump, [0, 1], [[9_000_000, 0, 0], [9_000_002, 0, 1]]);
    let objects = glb(&nav);
    let names: Vec<&str> = objects.iter().map(|(name, _)| &name["default_".len()..]).collect();
    assert_eq!(names, ["ground", ODD_NAME, "jump"]);
    let triangles = objects[..2].iter().flat_map(|(_, corners)| corners.chunks(3));
    assert_same_ground(&nav, &Vec::from_iter(triangles.map(<[_]>::to_vec)));

    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let arc = &glb(&nav)[2].1;
    let apex = DVec3::new(900_000_100.0, -50.0, 981.0 / 8.0);
    assert!(arc[arc.len() / 2].abs_diff_eq(apex, 1e-3));
    assert!(glb(&nav_of([])).is_empty());
}
