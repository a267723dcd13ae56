//! Any bytes give a file or a clear error.

use navbake_format::{DecodeError, decode, encode, sections};
use navbake_model::{Abilities, Locator, Nav};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::{arbitrary, sample};

pub const HEADER_BYTES: usize = 22;

pub fn sample_file() -> Vec<u8> {
    encode(&sample::nav()).unwrap()
}

/// Puts the length and the checksum right again, so that the decoder has to face the contents.
pub fn reseal(mut file: Vec<u8>) -> Vec<u8> {
    let length = file.len() as u64;
    file[14..HEADER_BYTES].copy_from_slice(&length.to_le_bytes());
    let checksum = crc32fast::hash(&file[12..]);
    file[8..12].copy_from_slice(&checksum.to_le_bytes());
    file
}

/// The sample's header and sections, each as its bytes.
pub fn sample_parts() -> Vec<Vec<u8>> {
    let file = sample_file();
    let sizes = sections(&file).unwrap().into_iter().map(|section| section.bytes as usize);
    let mut rest = file.as_slice();
    sizes.map(|size| rest.split_off(..size).unwrap().to_vec()).collect()
}

fn message_after(edit: impl FnOnce(&mut Vec<Vec<u8>>)) -> String {
    let mut parts = sample_parts();
    edit(&mut parts);
    decode(&reseal(parts.concat())).unwrap_err().to_string()
}

/// What a changed file decodes to must be as usable as any other.
fn assert_usable(nav: &Nav) {
    assert_eq!(&decode(&encode(nav).unwrap()).unwrap(), nav);
    for layer in &nav.layers {
        let locator = Locator::new(&layer.mesh);
        for link in &layer.links {
            let [from, to] = [link.from, link.to].map(|polygon| layer.mesh.island(polygon));
            assert!(layer.can_reach(from, to, &Abilities::all()) || layer.reachability.is_some());
            assert!(locator.nearest(layer.mesh.lattice().to_metres(link.end())).is_some());
        }
    }
}

#[test]
fn every_cut_is_reported_as_one() {
    let file = sample_file();
    assert_eq!(decode(&[]), Err(DecodeError::Empty));
    for length in 1..file.len() {
        let error = decode(&file[..length]).unwrap_err();
        assert!(matches!(error, DecodeError::Truncated { found, .. } if found == length as u64));
    }
    assert_eq!(decode(&[&file[..], &[0]].concat()), Err(DecodeError::Overlong(file.len() as u64)));
}

#[test]
fn every_flipped_bit_is_noticed() {
    let file = sample_file();
    for bit in 0..8 * file.len() {
        let mut flipped = file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        let error = decode(&flipped).unwrap_err();
        let is_magic_or_length = matches!(bit / 8, 0..8 | 14..HEADER_BYTES);
        assert_eq!(error == DecodeError::Checksum, !is_magic_or_length, "bit {bit}: {error}");
    }
}

#[test]
fn files_of_other_kinds_are_named() {
    assert_eq!(decode(b"v 0 0 0\n"), Err(DecodeError::Foreign));
    assert_eq!(decode(b"\x89PNG\r\n\x1a\n"), Err(DecodeError::Foreign));
    assert_eq!(
        decode(b"version https://git-lfs.github.com/spec/v1\n"),
        Err(DecodeError::LfsPointer)
    );
    let without_returns: Vec<u8> =
        sample_file().into_iter().filter(|&byte| byte != b'\r').collect();
    assert_eq!(decode(&without_returns), Err(DecodeError::ConvertedAsText));
}

#[test]
fn missing_repeated_and_misplaced_sections_are_named() {
    let invalid = |section, fault| format!("the file's {section} section is invalid: {fault}");
    let (missing, stray) = ("it is missing", "it is repeated or out of place");
    assert_eq!(message_after(|parts| parts.truncate(1)), invalid("settings", missing));
    assert_eq!(message_after(|parts| _ = parts.remove(3)), invalid("mesh", missing));
    assert_eq!(message_after(|parts| _ = parts.remove(2)), invalid("mesh", stray));
    assert_eq!(message_after(|parts| parts.insert(4, parts[4].clone())), invalid("links", stray));
    assert!(message_after(|parts| parts.swap(3, 8)).contains("polygon or a corner that does not"));
}

#[test]
fn a_huge_count_anywhere_allocates_nothing() {
    // Believing one of these would abort the test, for lack of memory.
    let counts = [vec![252, 255, 255, 255, 255], vec![253, 0, 0, 0, 0, 0, 0, 0, 1]];
    let parts = sample_parts();
    let mut refused = 0;
    for (index, part) in parts.iter().enumerate().skip(1) {
        let payload = &part[if part[4] < 251 { 5 } else { 7 }..];
        for (at, count) in (0..payload.len()).flat_map(|at| counts.iter().map(move |it| (at, it))) {
            let lying = [&payload[..at], count, &payload[at + 1..]].concat();
            let mut parts = parts.clone();
            parts[index] =
                [&part[..4], &[251], &(lying.len() as u16).to_le_bytes(), &lying].concat();
            decode(&reseal(parts.concat()))
                .map_or_else(|_| refused += 1, |nav| assert_usable(&nav));
        }
    }
    assert!(refused > parts.concat().len());
}

#[test]
fn any_flipped_bit_under_a_right_checksum_is_refused_or_usable() {
    let file = sample_file();
    let mut accepted = 0;
    for bit in 8 * HEADER_BYTES..8 * file.len() {
        let mut flipped = file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        accepted += decode(&reseal(flipped)).iter().map(assert_usable).count();
    }
    assert!((1000..7 * file.len()).contains(&accepted), "{accepted}");
}

proptest! {
    #![proptest_config(arbitrary::seeded(200))]

    #[test]
    fn changed_bytes_under_a_right_checksum_are_refused_or_usable(
        nav in arbitrary::nav(),
        trials in vec(vec(any::<(Index, u8)>(), 1..4), 20),
    ) {
        let file = encode(&nav)?;
        // The settings are long, and hold none of the packed data.
        let start = sections(&file)?[..2].iter().map(|it| it.bytes as usize).sum::<usize>() - 1;
        for changes in trials {
            let mut changed = file.clone();
            for (at, byte) in changes {
                *at.get_mut(&mut changed[start..]) = byte;
            }
            decode(&reseal(changed)).iter().for_each(assert_usable);
        }
    }
}
