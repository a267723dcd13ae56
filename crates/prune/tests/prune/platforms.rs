//! Made-up layers: platforms in a row, 100 m apart, each of two triangles.

use navbake_model::{
    Abilities, Agent, DVec3, IVec3, Keep, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav,
    NavMesh, PruneSettings, Rings,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// A link from one platform to another.
pub type Move = (u32, LinkKind, u32);

const PITCH: i32 = 1000;

/// The last three share one bit of the tables.
pub const KINDS: [LinkKind; 10] = [
    LinkKind::Drop,
    LinkKind::Jump,
    LinkKind::DoubleJump,
    LinkKind::Climb,
    LinkKind::JumpPad,
    LinkKind::JumpPadDoubleJump,
    LinkKind::Authored(0),
    LinkKind::Authored(7),
    LinkKind::Authored(8),
    LinkKind::Authored(9),
];

/// Squares with these sides, in decimetres. All first triangles come before the second ones, so
/// that an island's polygons do not follow each other.
pub fn layer(sides_dm: &[i32], moves: &[Move]) -> Layer {
    let square = |(index, &side): (i32, &i32)| {
        [[0, 0], [0, side], [side, side], [side, 0]]
            .map(|[x, z]| IVec3::new(index * PITCH + x, 0, z))
    };
    let vertices: Vec<_> = (0..).zip(sides_dm).flat_map(square).collect();
    let mut rings = Rings::default();
    for half in [[0, 1, 2], [0, 2, 3]] {
        (0..sides_dm.len() as u32).for_each(|index| rings.push(half.map(|k| 4 * index + k), 0));
    }
    let mesh = NavMesh::new(Lattice::new(0.1, 0.1), &vertices, rings).unwrap();
    let mut layer = Layer::new(Agent::default(), mesh, Vec::new());
    layer.authored_kinds = (0..10).map(|index| format!("rope{index}")).collect();
    add_links(&mut layer, moves);
    layer
}

/// Adds those of the moves whose platforms the layer still has.
pub fn add_links(layer: &mut Layer, moves: &[Move]) {
    let mesh = &layer.mesh;
    let corner = |platform: u32| IVec3::X * PITCH * platform as i32;
    let numbers: Vec<u32> = mesh.polygons().map(|polygon| platform_of(mesh, polygon)).collect();
    let islands = mesh.island_count();
    for &(from, kind, to) in moves {
        let find = |platform| numbers[..islands].binary_search(&platform);
        if let (Ok(start), Ok(end)) = (find(from), find(to)) {
            let legs = vec![Leg::new(LegMode::Air, corner(to) - corner(from), 900)];
            layer.links.push(Link::new(
                kind,
                start as u32,
                (end + islands) as u32,
                corner(from),
                legs,
            ));
        }
    }
    layer.links.sort_by_key(|link| link.from);
}

pub fn nav(layer: Layer) -> Nav {
    let mut nav = Nav::default();
    nav.layers.push(layer);
    nav
}

pub fn platform_of(mesh: &NavMesh, polygon: u32) -> u32 {
    (mesh.vertices()[mesh.ring(polygon)[0] as usize].x / PITCH) as u32
}

/// The platform that each island is.
pub fn platforms(layer: &Layer) -> Vec<u32> {
    (0..layer.mesh.island_count() as u32).map(|polygon| platform_of(&layer.mesh, polygon)).collect()
}

pub fn probes_on(platforms: &[u32], keep: Keep) -> PruneSettings {
    let mut settings = PruneSettings::default();
    let probe = |&platform: &u32| DVec3::new(f64::from(platform) * 100.0 + 0.1, 0.0, 0.1);
    (settings.probes, settings.keep) = (platforms.iter().map(probe).collect(), keep);
    settings
}

/// The platforms that can be got to from one, by repeating the moves until nothing changes.
pub fn plain_search(moves: &[Move], from: u32, abilities: &Abilities) -> Vec<u32> {
    let mut reached = vec![from];
    while let Some(&(.., to)) = moves.iter().find(|&(from, kind, to)| {
        reached.contains(from) && !reached.contains(to) && abilities.allows(*kind)
    }) {
        reached.push(to);
    }
    reached
}

pub fn any_moves(platforms: u32, at_most: usize) -> impl Strategy<Value = Vec<Move>> {
    vec((0..platforms, select(&KINDS[..]), 0..platforms), 0..at_most)
}

pub fn any_abilities() -> impl Strategy<Value = Abilities> {
    let kinds = || vec(select(&KINDS[..]), 0..7);
    prop_oneof![
        kinds().prop_map(Abilities::from_iter),
        kinds().prop_map(|kinds| kinds.into_iter().fold(Abilities::all(), Abilities::without)),
    ]
}

pub fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}
