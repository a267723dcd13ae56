//! Boxes seen from above, which say what part of a level is meant.

use glam::DVec2;

/// The lowest and highest corner of a box seen from above, in metres.
pub(crate) type Window = [DVec2; 2];

pub(crate) const EVERYWHERE: Window = [DVec2::NEG_INFINITY, DVec2::INFINITY];

/// Wants the tiles that reach into a window.
pub(crate) fn within(window: Window) -> impl Fn(Window) -> bool {
    move |[low, high]| (low.cmplt(window[1]) & high.cmpge(window[0])).all()
}
