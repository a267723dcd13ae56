//! Few links give nearly the routes that all would.

#[path = "../../examples/detours/compare.rs"]
mod compare;

use navbake::Level;
use navbake_fixtures::shapes::yard;

use crate::{boxes, settings};

#[test]
fn every_route_over_the_kept_links_is_within_the_bound() {
    let (level, settings) = (Level::from_triangles(yard(36.0, &boxes(40))), settings(""));
    let compare::Comparison { links: [kept, all], ratios, worst_share_of_bound } =
        compare::compare(&level, &settings, 300).unwrap();
    assert!(kept > 20 && 3 * kept < all, "{kept} of {all}");
    assert_eq!(ratios.len(), 300);
    assert!(worst_share_of_bound <= 1.0, "{worst_share_of_bound}");
}
