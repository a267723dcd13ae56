//! `check` and `diff` on layers that are laid out by hand, in whole metres.

use std::path::Path;

use navbake::model::{
    Agent, Frame, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav, NavMesh, Rings,
};
use navbake::{Connection, Settings};

/// Squares of 2 x 2 m with their west sides at these X, and one-second links between middles.
fn layer(squares: &[i32], links: &[(LinkKind, u32, u32)]) -> Layer {
    let vertices: Vec<IVec3> = (0..100).map(|k| IVec3::new(k / 2, 0, k % 2 * 2)).collect();
    let mut rings = Rings::default();
    squares.iter().for_each(|&x| rings.push([0, 1, 5, 4].map(|k| (2 * x + k) as u32), 0));
    let mesh = NavMesh::new(Lattice::new(1.0, 1.0), &vertices, rings).unwrap();
    let middle = |square: u32| IVec3::new(squares[square as usize] + 1, 0, 1);
    let link = |&(kind, from, to): &(LinkKind, u32, u32)| {
        let leg = Leg::new(LegMode::Air, middle(to) - middle(from), 1000);
        Link::new(kind, from, to, middle(from), vec![leg])
    };
    Layer::new(Agent::default(), mesh, links.iter().map(link).collect())
}

fn holds(layer: &Layer, from_x: i32, to_x: i32, terms: &str) -> bool {
    failure(layer, from_x, to_x, terms).is_none()
}

fn failure(layer: &Layer, from_x: i32, to_x: i32, terms: &str) -> Option<String> {
    let mut nav = Nav::default();
    nav.layers.push(layer.clone());
    let text = format!("[[expect]]\nfrom = [{from_x}, 0, 1]\nto = [{to_x}, 0, 1]\n{terms}");
    let settings = Settings::parse(&text, Path::new("a.toml")).unwrap();
    navbake::check(&nav, 0, &settings).unwrap().failures.pop().map(|finding| finding.message)
}

/// The X of each end, and the connection before and after.
fn connections(old: &Layer, new: &Layer) -> Vec<(f64, f64, Connection, Connection)> {
    let changes = navbake::diff(old, new, Frame::default()).connections;
    changes.iter().map(|c| (c.from.0[0], c.to.0[0], c.old, c.new)).collect()
}

#[test]
fn routes_follow_links_one_way_and_only_with_their_abilities() {
    let layer = layer(&[0, 10, 20], &[(LinkKind::Jump, 0, 1), (LinkKind::DoubleJump, 1, 2)]);
    assert!(holds(&layer, 1, 21, ""));
    assert!(!holds(&layer, 21, 1, ""));
    assert!(holds(&layer, 1, 11, "abilities = ['jump']"));
    assert!(!holds(&layer, 1, 21, "abilities = ['jump']"));
    assert!(!holds(&layer, 1, 11, "abilities = ['none']"));
}

#[test]
fn a_failure_names_the_missing_ability_or_the_links_of_the_forbidden_route() {
    let layer = layer(&[0, 10, 20], &[(LinkKind::Jump, 0, 1), (LinkKind::DoubleJump, 1, 2)]);
    let message = |terms| failure(&layer, 1, 21, terms).unwrap();
    assert!(message("abilities = ['jump']").ends_with("with jump: the route needs double_jump"));
    assert!(message("reachable = false").ends_with("none; jump at 1,0,1; double_jump at 11,0,1"));
}

#[test]
fn a_link_costs_what_the_agent_would_run_in_its_time() {
    let layer = layer(&[0, 2, 4, 6, 8, 10], &[(LinkKind::Jump, 0, 5)]);
    assert!(holds(&layer, 0, 12, "max_cost = 7"));
    assert!(!holds(&layer, 0, 12, "max_cost = 6.9"));
    assert!(holds(&layer, 0, 12, "max_cost = 12\nabilities = []"));
    assert!(!holds(&layer, 0, 12, "max_cost = 11.9\nabilities = []"));
}

#[test]
fn a_removed_stepping_stone_breaks_the_route_across_it() {
    let old = layer(&[0, 10, 20], &[(LinkKind::Jump, 0, 1), (LinkKind::Jump, 1, 2)]);
    let new = layer(&[0, 20], &[]);
    assert_eq!(connections(&old, &new), [(1.0, 21.0, Connection::Links, Connection::None)]);
    assert_eq!(connections(&new, &old), [(1.0, 21.0, Connection::None, Connection::Links)]);
    let diff = navbake::diff(&old, &new, Frame::default());
    assert_eq!((diff.links_removed.len(), diff.links_added.len()), (2, 0));
    assert_eq!(
        (diff.ground_lost[0].area_m2, diff.ground_lost[0].position.0),
        (4.0, [11.0, 0.0, 1.0])
    );
}

#[test]
fn a_hole_in_a_floor_turns_a_walk_into_a_jump_one_way() {
    let (old, new) = (layer(&[0, 2, 4], &[]), layer(&[0, 4], &[(LinkKind::Jump, 0, 1)]));
    let expected = [
        (1.0, 5.0, Connection::Walk, Connection::Links),
        (5.0, 1.0, Connection::Walk, Connection::None),
    ];
    assert_eq!(connections(&old, &new), expected);
}

#[test]
fn only_the_part_of_a_polygon_that_moved_is_lost_or_gained() {
    let diff = navbake::diff(&layer(&[0, 2], &[]), &layer(&[1, 3], &[]), Frame::default());
    let patches = [diff.ground_lost, diff.ground_gained].concat();
    let found: Vec<_> = patches.iter().map(|patch| (patch.area_m2, patch.position.0)).collect();
    assert_eq!(found, [(2.0, [0.5, 0.0, 1.0]), (2.0, [4.5, 0.0, 1.0])]);
    assert_eq!(diff.connections, []);
}
