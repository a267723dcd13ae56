//! Random valid files, from tidy ones to those that use the whole range of every number.

use navbake_model::{
    AreaType, HubLabel, HubLists, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav,
    NavMesh, Needs, Reachability, Rings,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::sample;

const SIDE: u32 = 5;
const AREA_TYPES: u16 = 300;
const AUTHORED_KINDS: u16 = 20;

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn nav() -> impl Strategy<Value = Nav> {
    (vec(layer(), 0..3), vec(any::<char>(), 0..9)).prop_map(|(layers, text)| {
        let mut nav = sample::nav();
        nav.area_types.resize(AREA_TYPES.into(), AreaType::default());
        nav.other_settings = text.into_iter().collect();
        nav.layers = layers;
        nav
    })
}

fn layer() -> impl Strategy<Value = Layer> {
    let links = vec((link(), any::<[Index; 2]>()), 0..12);
    let labels = vec(vec(any::<(Index, u16)>(), 0..4), 1..9);
    let speed = select(&[0.0, 1e-300, 5.0, 1e300][..]);
    (mesh(), links, proptest::option::of(labels), speed).prop_map(|(mesh, links, labels, speed)| {
        let mut layer = Layer::new(Default::default(), mesh, Vec::new());
        layer.agent.run_speed = speed;
        layer.authored_kinds = (0..AUTHORED_KINDS).map(|index| format!("kind {index}")).collect();
        layer.traverse_types = vec!["vault".to_owned(); 3];
        let polygons = layer.mesh.polygon_count();
        for (mut link, ends) in links.into_iter().filter(|_| polygons > 0) {
            [link.from, link.to] = ends.map(|end| end.index(polygons) as u32);
            layer.links.push(link);
        }
        layer.links.sort_by_key(|link| link.from);
        layer.reachability = labels.map(|labels| tables(&labels, layer.mesh.island_count()));
        layer
    })
}

/// Cells of a skewed grid, whole or halved, in any order and starting at any corner.
fn mesh() -> impl Strategy<Value = NavMesh> {
    let nodes = (SIDE + 1).pow(2) as usize;
    let cells = Just((0..SIDE * SIDE).collect::<Vec<_>>()).prop_shuffle();
    let shapes =
        vec((0..3_usize, 0..4_usize, 0..AREA_TYPES, any::<u8>()), 0..=(SIDE * SIDE) as usize);
    let pitch = select(&[8, 400, Lattice::LIMIT / 4][..]);
    let heights = vec(number(Lattice::LIMIT), nodes);
    (cells, shapes, pitch, heights, any::<bool>()).prop_map(
        |(cells, shapes, pitch, heights, typed)| {
            let place = |(node, y): (i32, i32)| {
                let (column, row) = (node % (SIDE as i32 + 1) - 3, node / (SIDE as i32 + 1) - 3);
                IVec3::new(column * pitch + row * row % 3, y, row * pitch + column * (pitch / 8))
            };
            let vertices: Vec<_> = (0..).zip(heights).map(place).collect();
            let mut rings = Rings::default();
            for (cell, (shape, rotation, area, edge_type)) in cells.into_iter().zip(shapes) {
                let a = cell + cell / SIDE;
                let (b, c, d) = (a + SIDE + 1, a + SIDE + 2, a + 1);
                let choices = [
                    vec![vec![a, b, c, d]],
                    vec![vec![a, b, c], vec![c, d, a]],
                    vec![vec![b, c, d]],
                ];
                for mut ring in choices[shape].clone() {
                    let turn = rotation % ring.len();
                    ring.rotate_left(turn);
                    let types = [edge_type * u8::from(typed), 0, 0, 0];
                    rings.push_typed(ring.into_iter().zip(types), area * u16::from(typed));
                }
            }
            NavMesh::new(Lattice::new(0.005, 0.003), &vertices, rings).unwrap()
        },
    )
}

fn link() -> impl Strategy<Value = Link> {
    use LinkKind::{Authored, Climb, DoubleJump, Drop, Jump, JumpPad, JumpPadDoubleJump};
    let generated = select(&[Drop, Jump, DoubleJump, Climb, JumpPad, JumpPadDoubleJump][..]);
    let kind = prop_oneof![generated, (0..AUTHORED_KINDS).prop_map(Authored)];
    let traverse_type = proptest::option::weighted(0.1, 0..3_u16);
    let parts = (kind, vector(), vec(leg(), 1..6), prop_oneof![Just(IVec3::ZERO), vector()]);
    (parts, traverse_type).prop_map(|((kind, start, legs, half_width), traverse_type)| {
        let mut link = Link::new(kind, 0, 0, start, legs);
        (link.half_width, link.traverse_type) = (half_width, traverse_type);
        link
    })
}

fn leg() -> impl Strategy<Value = Leg> {
    let mode = select(&[LegMode::Run, LegMode::Air, LegMode::Climb][..]);
    let duration_ms = prop_oneof![1..2000_u32, 1..=u32::MAX];
    let steering = prop_oneof![20 => Just([0; 2]), 1 => any::<[i32; 2]>()];
    (mode, vector(), duration_ms, steering).prop_map(|(mode, offset, duration_ms, steering)| {
        let mut leg = Leg::new(mode, offset, duration_ms);
        leg.steering_mm_s2 = steering;
        leg
    })
}

/// A start, five legs and a width of these stay within the lattice.
fn vector() -> impl Strategy<Value = IVec3> {
    proptest::array::uniform3(number(Lattice::LIMIT / 7)).prop_map(IVec3::from)
}

fn number(limit: i32) -> impl Strategy<Value = i32> {
    prop_oneof![Just(0), -500..500, -limit..=limit, Just(limit), Just(-limit)]
}

fn tables(labels: &[Vec<(Index, u16)>], islands: usize) -> Reachability {
    let label = |&(hub, bits): &(Index, u16)| HubLabel {
        hub: hub.index(islands) as u32,
        needs: Needs::from_bits(bits),
    };
    let mut supply = labels.iter().cycle();
    let [outward, inward] = [(); 2].map(|()| {
        let mut lists = HubLists::default();
        supply.by_ref().take(islands).for_each(|labels| lists.push(labels.iter().map(label)));
        lists
    });
    Reachability::new(outward, inward)
}
