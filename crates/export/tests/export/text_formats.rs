//! JSON and OBJ exports of a small layer whose every figure is known.

use navbake_model::{
    Agent, Frame, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav, NavMesh, Rings, UpAxis,
};
use serde_json::{Value, json};

/// A flat square, a bent one beside it, and a wide jump from the first to the second.
fn nav() -> Nav {
    let corners = [[0, 0, 0], [0, 0, 3], [3, 0, 3], [3, 0, 0], [6, 5, 3], [6, 0, 0]];
    let mut rings = Rings::default();
    rings.push([0, 1, 2, 3], 0);
    rings.push([3, 2, 4, 5], 0);
    let mesh = NavMesh::new(Lattice::new(0.2, 0.1), &corners.map(IVec3::from), rings).unwrap();
    let leg = Leg::new(LegMode::Air, IVec3::new(2, 0, 0), 500);
    let mut link = Link::new(LinkKind::Jump, 0, 1, IVec3::new(1, 0, 1), vec![leg]);
    link.half_width = IVec3::Z;
    link.traverse_type = Some(0);
    let mut layer = Layer::new(Agent::default(), mesh, vec![link]);
    layer.traverse_types.push("hop".to_owned());
    let mut nav = Nav::default();
    nav.layers.push(layer);
    nav
}

fn json_layer(nav: &Nav) -> Value {
    let mut bytes = Vec::new();
    navbake_export::write_json(nav, &mut bytes).unwrap();
    serde_json::from_slice::<Value>(&bytes).unwrap()["layers"][0].take()
}

fn obj_lines(nav: &Nav, keyword: &str) -> Vec<String> {
    let mut bytes = Vec::new();
    navbake_export::write_obj(nav, &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    text.lines().filter_map(|line| line.strip_prefix(keyword)).map(str::to_owned).collect()
}

#[test]
fn only_a_bent_polygon_has_a_surface() {
    let layer = json_layer(&nav());
    let flat = json!({"vertices": [0, 1, 2, 3], "neighbors": [1], "island": 0, "area": 0});
    assert_eq!(layer["polygons"][0], flat);
    let first = json!([[0.6, 0.0, 0.0], [0.6, 0.0, 0.6], [1.2, 0.5, 0.6]]);
    assert_eq!(layer["polygons"][1]["surface"][0], first);
}

#[test]
fn a_wide_link_has_all_that_performs_it() {
    let expected = json!({
        "kind": "jump", "authored": false, "from": 0, "to": 1,
        "start": [0.2, 0.0, 0.2], "end": [0.6, 0.0, 0.2],
        "duration": 0.5, "cost": 2.5, "traverse_type": "hop", "half_width": [0.0, 0.0, 0.2],
        "start_edge": [[0.2, 0.0, 0.0], [0.2, 0.0, 0.4]],
        "end_edge": [[0.6, 0.0, 0.0], [0.6, 0.0, 0.4]],
        "trajectory": [{"mode": "air", "duration": 0.5, "velocity": [0.8, 2.4525, 0.0],
                        "acceleration": [0.0, -9.81, 0.0]}],
    });
    assert_eq!(json_layer(&nav())["links"][0], expected);
}

#[test]
fn vectors_are_in_the_levels_frame_and_abilities_in_metres() {
    let mut nav = nav();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let layer = json_layer(&nav);
    assert_eq!(layer["vertices"][4], json!([120.0, -60.0, 50.0]));
    assert_eq!(layer["links"][0]["trajectory"][0]["acceleration"], json!([0.0, 0.0, -981.0]));
    assert_eq!(layer["agent"]["radius"], 0.4);
    assert_eq!(obj_lines(&nav, "v ")[4], "120 -60 50");
}

#[test]
fn obj_numbers_vertices_across_layers_and_keeps_names_on_one_line() {
    let mut nav = nav();
    nav.layers.push(nav.layers[0].clone());
    nav.layers[1].agent.name = "big\nf 1\\".to_owned();
    assert_eq!(obj_lines(&nav, "o "), ["default", "default_jump", "big_f_1_", "big_f_1__jump"]);
    assert_eq!(obj_lines(&nav, "f ")[..4], ["1 2 3 4", "4 3 5", "4 5 6", "20 21 22 23"]);
    let edges: Vec<String> = (7..19).map(|from| format!("{from} {}", from + 1)).collect();
    assert_eq!(obj_lines(&nav, "l ")[..12], edges);
    assert_eq!(obj_lines(&nav, "v ")[18], "0.6 0 0.2");
}
