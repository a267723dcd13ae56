//! Few links give nearly the routes that all would.

#[path = "../../examples/detours/compare.rs"]
mod compare;

use navbake::Level;
use navbake_fixtures::shapes::yard;

use crate::{boxes, settings};

#[test]
fn routes_over_the_kept_links_are_within_the_factor() {
    let (level, settings) = (Level::from_triangles(yard(36.0, &boxes(40))), settings(""));
    let compare::Comparison { links: [kept, all], ratios } =
        compare::compare(&level, &settings, 300).unwrap();
    assert!(kept > 20 && 3 * kept < all, "{kept} of {all}");
    assert_eq!(ratios.len(), 300);
    assert!(ratios[294] <= settings.linking.max_detour, "{:?}", &ratios[290..]);
    assert!(ratios[299].is_finite());
}
