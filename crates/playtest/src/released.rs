//! Kept for programs that were written against earlier releases. The docs do not offer these.

/// The old names at the top of the crate.
pub(crate) mod in_root {
    #[doc(hidden)]
    pub use crate::follow::{Failure as Mishap, Pilot as Follower};
}

/// The old names in [`crate::learning`].
pub(crate) mod in_learning {
    #[doc(hidden)]
    pub use crate::learning::Feedback as Step;
}
