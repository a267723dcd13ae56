//! Godot scenes.

use std::collections::BTreeMap;

use navbake_export::GodotScene;
use navbake_model::{DVec3, Frame, Lattice, Nav, NavMesh, Rings, UpAxis};

use crate::sample::{ODD_NAME, assert_same_ground, awkward, nav_of, square};

/// The keys of a section's heading and of its body.
type Section = BTreeMap<String, String>;

fn read(nav: &Nav) -> Vec<Section> {
    let mut bytes = Vec::new();
    GodotScene::new(nav, &nav.layers[0]).unwrap().write(&mut bytes).unwrap();
    let mut sections = Vec::new();
    for line in String::from_utf8(bytes).unwrap().lines().filter(|line| !line.is_empty()) {
        let pairs: Vec<_> = match line.strip_prefix('[') {
            Some(heading) => {
                sections.push(Section::new());
                heading.trim_end_matches(']').split(' ').skip(1).collect()
            }
            None => vec![line],
        };
        let pairs = pairs.into_iter().map(|pair| pair.split_once('=').unwrap());
        sections.last_mut().unwrap().extend(pairs.map(|(k, v)| (k.trim().into(), v.trim().into())));
    }
    assert_eq!(sections.remove(0)["format"], "3");
    sections
}

fn of_type<'a>(scene: &'a [Section], name: &str) -> Vec<&'a Section> {
    scene.iter().filter(|section| string(&section["type"]) == name).collect()
}

fn string(literal: &str) -> String {
    serde_json::from_str(literal).unwrap()
}

/// The arguments of each constructor in a value.
fn calls(value: &str) -> Vec<Vec<f64>> {
    let lists = value.split('(').skip(1).map(|rest| rest.split_once(')').unwrap().0);
    lists.map(|list| list.split(", ").map(|number| number.parse().unwrap()).collect()).collect()
}

fn rings(mesh: &Section) -> Vec<Vec<DVec3>> {
    let coordinates = &calls(&mesh["vertices"])[0];
    let corner = |index: f64| DVec3::from_slice(&coordinates[3 * index as usize..]);
    calls(&mesh["polygons"])
        .into_iter()
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

#[test]
fn polygons_are_the_mesh_in_metres_clockwise_and_flat_with_their_first_three_corners() {
    let mut nav = awkward();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let mut all: Vec<_> =
        of_type(&read(&nav), "NavigationMesh").into_iter().flat_map(rings).collect();
    for ring in &mut all {
        let normal = (ring[1] - ring[0]).cross(ring[2] - ring[0]);
        assert!(normal.y < 0.0 && ring.iter().all(|&at| normal.dot(at - ring[0]) == 0.0));
        ring.reverse();
    }
    assert_same_ground(&nav, &all);
}

#[test]
fn each_area_is_a_region_with_its_costs() {
    let scene = read(&awkward());
    let [root, .., other] = of_type(&scene, "NavigationRegion3D")[..] else { panic!() };
    assert!(!root.contains_key("parent") && other["parent"] == "\".\"");
    assert_eq!([&other["enter_cost"], &other["travel_cost"]], ["2.0", "3.0"]);
    assert_eq!(string(&other["metadata/area"]), ODD_NAME);
    let mesh = of_type(&scene, "NavigationMesh").pop().unwrap();
    assert_eq!(other["navigation_mesh"], format!("SubResource({})", mesh["id"]));
}

#[test]
fn regions_are_small_but_a_fixed_cost_is_paid_once() {
    let widths = |area| {
        let strips = (0..40).map(|k| (square([8 * (k % 20), 0, 50 * (k / 20)], 8), area));
        let (nav, scene) = (nav_of(strips.clone()), read(&nav_of(strips)));
        let meshes =
            of_type(&scene, "NavigationMesh").into_iter().filter(|it| it["polygons"] != "[]");
        let regions: Vec<_> = meshes.map(rings).collect();
        let all = regions.concat().into_iter().map(|ring| ring.into_iter().rev().collect());
        assert_same_ground(&nav, &all.collect::<Vec<_>>());
        regions.iter().map(|rings| 8 * rings.len()).collect::<Vec<_>>()
    };
    assert_eq!((widths(0), widths(1)), (vec![32; 10], vec![160; 2]));
}

#[test]
fn links_are_one_way_cost_what_they_do_here_and_carry_their_launch() {
    let scene = read(&awkward());
    let [jump, teleport] = of_type(&scene, "NavigationLink3D")[..] else { panic!() };
    assert_eq!(calls(&jump["metadata/launch_velocity"]), [[-4.0, 5.905, 2.0]]);
    assert_eq!(calls(&jump["metadata/trajectory"])[1], [0.0, -9.81, 0.0]);
    assert_eq!([&jump["navigation_layers"], &teleport["navigation_layers"]], ["9", "129"]);
    assert_eq!(string(&teleport["metadata/kind"]), ODD_NAME);
    for link in [jump, teleport] {
        let number = |key: &str| link[key].parse::<f64>().unwrap();
        let point = |key: &str| DVec3::from_slice(&calls(&link[key])[0]);
        let length = point("start_position").distance(point("end_position"));
        assert!((number("enter_cost") + number("travel_cost") * length - 5.0).abs() < 1e-6);
        assert_eq!(link["bidirectional"], "false");
    }
}

#[test]
fn cells_shrink_until_they_tell_near_edges_apart() {
    let merge_scale = |step_m: f64| {
        let mut nav = nav_of([(square([0, 0, 0], 40), 0), (square([41, 0, 0], 40), 0)]);
        let mut rings = Rings::default();
        (0..2).for_each(|k| rings.push(4 * k..4 * k + 4, 0));
        let mesh = &mut nav.layers[0].mesh;
        *mesh = NavMesh::new(Lattice::new(step_m, step_m), mesh.vertices(), rings).unwrap();
        let scene = GodotScene::new(&nav, &nav.layers[0]).unwrap();
        (scene.merge_scale(), scene.newer_merge_scale())
    };
    assert_eq!([0.5, 0.1].map(merge_scale), [(1.0, None), (0.25, None)]);
    assert_eq!(merge_scale(0.0051).1, Some(0.025));
}
