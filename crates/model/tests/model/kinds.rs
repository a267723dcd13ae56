//! The table of link kinds.

use navbake_model::{LinkKind, Needs};

#[test]
fn each_kind_has_its_own_row_and_code() {
    for (code, row) in (0..).zip(LinkKind::GENERATED) {
        assert_eq!(row.kind.row().unwrap().kind, row.kind);
        assert_eq!((row.kind.code(), LinkKind::from_code(code)), (code, Some(row.kind)));
    }
    assert_eq!(LinkKind::from_code(LinkKind::GENERATED.len() as u32), None);
    assert_eq!(LinkKind::from_code(LinkKind::Authored(9).code()), Some(LinkKind::Authored(9)));
}

#[test]
fn no_two_abilities_share_a_bit() {
    LinkKind::generated_abilities().map(Needs::of).fold(Needs::NOTHING, |taken, own| {
        assert!(own.wide_bits().is_power_of_two() && !own.is_within(taken), "{own:?}");
        taken.union(own)
    });
}
