//! Files from earlier and later versions.

use navbake_format::{DecodeError, VERSION, decode, sections};

use crate::damage::{reseal, sample_file, sample_parts};
use crate::sample;

/// One file of each format version. These are never written again.
const KEPT: [&[u8]; VERSION as usize] = [include_bytes!("../versions/1.nav")];

#[test]
fn a_file_of_every_version_opens() {
    for (version, file) in (1_u16..).zip(KEPT) {
        assert_eq!(file[12..14], version.to_le_bytes());
        assert_eq!(decode(file), Ok(sample::nav()));
    }
}

#[test]
fn a_later_version_is_refused() {
    let mut file = sample_file();
    file[12..14].copy_from_slice(&(VERSION + 1).to_le_bytes());
    assert_eq!(decode(&reseal(file)), Err(DecodeError::NewerVersion(VERSION + 1)));
}

#[test]
fn an_unknown_section_is_skipped_unless_it_starts_with_a_capital() {
    for place in 1..=sample_parts().len() {
        let with = |section: &[u8]| {
            let mut parts = sample_parts();
            parts.insert(place, section.to_vec());
            reseal(parts.concat())
        };
        let file = with(b"wind\x03abc");
        assert_eq!(decode(&file), Ok(sample::nav()));
        let listed = &sections(&file).unwrap()[place];
        assert_eq!((listed.name.as_str(), listed.bytes), ("wind", 8));
        let unknown = DecodeError::Unsupported("a section \"WIND\"".to_owned());
        assert_eq!(decode(&with(b"WIND\x03abc")), Err(unknown));
    }
}

#[test]
fn an_unknown_kind_of_space_asks_for_an_update() {
    let mut parts = sample_parts();
    parts[2][5] = 99;
    assert_eq!(
        decode(&reseal(parts.concat())).unwrap_err().to_string(),
        "the file uses kind of space 99, which this navbake does not know; update navbake"
    );
}

#[test]
fn an_unknown_parameter_asks_for_an_update() {
    let mut parts = sample_parts();
    parts.insert(3, [&b"PARM\x0a\x01\x63"[..], &1.5_f64.to_le_bytes()].concat());
    let error = decode(&reseal(parts.concat())).unwrap_err().to_string();
    assert!(error.contains("agent parameter 99") && error.contains("update"), "{error}");
}
