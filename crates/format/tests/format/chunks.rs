//! Files with chunks hold what plain ones do.

use navbake_format::internal::decode_head;
use navbake_format::{DecodeError, decode, encode, head_bytes, sections};
use navbake_model::internal::{LayerParts, MeshStances};
use navbake_model::{Abilities, Layer, Nav, NavMesh, Rings};
use proptest::prelude::*;

use crate::{arbitrary, sample};

/// The wide sample in chunks, as it was first written. It is never written again.
const KEPT: &[u8] = include_bytes!("../versions/1-chunks.nav");

fn in_chunks(mut nav: Nav, size_m: f64) -> Nav {
    nav.grid.chunk_size = Some(size_m);
    nav
}

/// The sample with a mesh so wide that seams cross it.
fn wide_sample() -> Nav {
    let (mut nav, mut rings) = (sample::nav(), Rings::default());
    let mesh = &mut nav.layers[0].mesh;
    for it in mesh.polygons() {
        let corners = mesh.ring(it).iter().copied();
        rings.push_typed(corners.zip(mesh.edge_types(it).iter().copied()), mesh.area_type(it));
    }
    let vertices: Vec<_> = mesh.vertices().iter().map(|&vertex| vertex * 16).collect();
    *mesh = NavMesh::new(mesh.lattice(), &vertices, rings).unwrap();
    nav
}

/// All that a layer says of its polygons and links, with no number of a polygon in it.
fn contents(layer: &Layer) -> Vec<String> {
    let mesh = &layer.mesh;
    let ring = |polygon| format!("{:?}", mesh.corners(polygon).collect::<Vec<_>>());
    let polygon = |it| {
        let across: Vec<_> = mesh.edges(it).map(|(_, other)| other.map(ring)).collect();
        let marks = (mesh.area_type(it), mesh.edge_types(it), mesh.stance(it), mesh.detail(it));
        let mut reached: Vec<_> = (mesh.polygons())
            .filter(|&to| layer.can_reach(mesh.island(it), mesh.island(to), &Abilities::all()))
            .map(ring)
            .collect();
        reached.sort();
        format!("{} {across:?} {marks:?} {reached:?}", ring(it))
    };
    let links = layer.links.iter().cloned().map(|mut link| {
        let ends = [&mut link.from, &mut link.to].map(|end| ring(std::mem::take(end)));
        format!("{ends:?} {link:?}")
    });
    let mut all: Vec<String> = mesh.polygons().map(polygon).chain(links).collect();
    all.sort();
    all.push(format!("{:?}", layer.emptied().agent));
    all.push(format!(
        "{:?}",
        (&layer.triggers, &layer.authored_kinds, &layer.lifts, &layer.pruned)
    ));
    all
}

proptest! {
    #![proptest_config(arbitrary::seeded(150))]

    #[test]
    fn any_valid_file_comes_back_in_the_order_of_its_chunks(
        nav in arbitrary::nav(),
        size_m in prop::sample::select(vec![1.0, 7.5, 300.0, 1e6]),
    ) {
        let file = encode(&in_chunks(nav.clone(), size_m))?;
        let read = decode(&file)?;
        prop_assert_eq!(read.grid.chunk_size, Some(size_m));
        for (before, after) in nav.layers.iter().zip(&read.layers) {
            prop_assert_eq!(contents(before), contents(after));
        }
        prop_assert_eq!(encode(&read)?, file);
    }
}

#[test]
fn a_stored_file_opens_and_accounts_for_every_byte() {
    assert_eq!(contents(&decode(KEPT).unwrap().layers[0]), contents(&wide_sample().layers[0]));
    let sections = sections(KEPT).unwrap();
    assert_eq!(sections.iter().map(|it| it.bytes).sum::<u64>(), KEPT.len() as u64);
    let bodies = sections.iter().filter(|it| it.name == "chunks").map(|it| it.layer);
    assert_eq!(bodies.collect::<Vec<_>>(), [Some(0), Some(1)]);
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    let file = encode(&in_chunks(wide_sample(), 1.0)).unwrap();
    for length in 1..file.len() {
        assert!(matches!(decode(&file[..length]), Err(DecodeError::Truncated { .. })), "{length}");
    }
    let head = head_bytes(&file).unwrap() as usize;
    let table = decode_head(&file[..head]).unwrap().tables.remove(0).unwrap();
    assert!(table.index.chunks.len() > 2);
    for bit in 0..8 * file.len() {
        let (mut flipped, at) = (file.clone(), bit / 8);
        flipped[at] ^= 1 << (bit % 8);
        let error = decode(&flipped).unwrap_err();
        let mut places = (0..).map_while(|number| table.place(number));
        if let Some(chunk) = places.position(|place| place.contains(&(at as u64))) {
            assert!(error.to_string().starts_with(&format!("chunk {chunk} of agent")), "{error}");
        }
        // The head does not depend on the checksum of the whole file.
        let is_head = at < head && !(8..12).contains(&at);
        assert_eq!(decode_head(&flipped[..head]).is_err(), is_head, "bit {bit}");
    }
}
