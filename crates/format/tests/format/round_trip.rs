//! What is written comes back.

use navbake_format::{decode, encode, layer_bytes, sections};
use navbake_model::{LinkKind, NavError};
use proptest::prelude::*;

use crate::{arbitrary, sample};

proptest! {
    #![proptest_config(arbitrary::seeded(300))]

    #[test]
    fn any_valid_file_comes_back_exactly(nav in arbitrary::nav()) {
        prop_assert_eq!(decode(&encode(&nav)?)?, nav);
    }
}

#[test]
fn links_come_back_in_order_from_many_blocks() {
    let mut nav = sample::nav();
    let links = &mut nav.layers[0].links;
    *links = links.iter().flat_map(|link| vec![link.clone(); 5000]).collect();
    links.iter_mut().zip(0..).for_each(|(link, index)| link.start.x += index % 97);
    assert!(decode(&encode(&nav).unwrap()).unwrap() == nav);
}

#[test]
fn sections_account_for_every_byte() {
    let nav = sample::nav();
    let file = encode(&nav).unwrap();
    let sections = sections(&file).unwrap();
    let names_in = |layer| {
        let own = sections.iter().filter(|section| section.layer == layer);
        own.map(|section| section.name.as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names_in(None), "header settings");
    assert_eq!(names_in(Some(0)), "agent mesh links reachability pruning");
    assert_eq!(names_in(Some(1)), "agent mesh");
    assert_eq!(sections.iter().map(|section| section.bytes).sum::<u64>(), file.len() as u64);
    let content = sections.iter().filter(|it| it.is_content && it.layer == Some(0));
    assert_eq!(layer_bytes(&nav.layers[0]), content.map(|section| section.bytes).sum());
}

#[test]
fn what_would_not_load_is_not_written() {
    let mut nav = sample::nav();
    nav.layers[0].links[1].kind = LinkKind::Authored(2);
    assert!(matches!(encode(&nav), Err(NavError::Link { layer: 0, link: 1, .. })));
    let mut nav = sample::nav();
    nav.layers[0].links[6].to = 7;
    assert!(matches!(encode(&nav), Err(NavError::Link { layer: 0, link: 6, .. })));
}
