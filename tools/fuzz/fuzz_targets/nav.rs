//! Any bytes give an error, or a file that can be queried, saved again and pruned.
//!
//! `cargo fuzz run --fuzz-dir tools/fuzz -s none nav tools/fuzz/corpus/nav crates/format/tests/versions -- -malloc_limit_mb=64`

#![no_main]

use libfuzzer_sys::fuzz_target;
use navbake_format::{decode, encode, sections};
use navbake_model::{Abilities, Layer, Locator};

fuzz_target!(|bytes: &[u8]| {
    _ = decode(bytes);
    let Some(file) = resealed(bytes) else { return };
    let Ok(mut nav) = decode(&file) else { return };
    let sizes = sections(&file).unwrap().into_iter().map(|section| section.bytes);
    assert_eq!(sizes.sum::<u64>(), file.len() as u64);
    assert_eq!(decode(&encode(&nav).unwrap()).unwrap(), nav);
    nav.layers.iter().for_each(query);
    let settings = nav.prune.clone();
    if navbake_prune::prune(&mut nav, &settings).is_ok() {
        nav.check().unwrap();
    }
});

/// With the length and checksum put right, or next to no input would get past the header.
fn resealed(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = bytes.to_vec();
    file.get_mut(14..22)?.copy_from_slice(&(bytes.len() as u64).to_le_bytes());
    let checksum = crc32fast::hash(&file[12..]);
    file[8..12].copy_from_slice(&checksum.to_le_bytes());
    Some(file)
}

fn query(layer: &Layer) {
    let (mesh, locator) = (&layer.mesh, Locator::new(&layer.mesh));
    for link in &layer.links {
        layer.kind_name(link.kind);
        layer.can_reach(mesh.island(link.to), mesh.island(link.from), &Abilities::all());
        for motion in link.trajectory(mesh.lattice(), layer.agent.gravity) {
            locator.place(motion.end(), &layer.agent);
            assert!(locator.nearest(motion.start).is_some());
        }
    }
}
