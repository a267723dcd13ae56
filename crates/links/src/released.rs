//! Kept for programs that were written against earlier releases. The docs do not offer these.

#[doc(hidden)]
pub use crate::{
    CachedLinks as Remembered, LinkCache as Memory, Observer as Supervisor, Trigger as Pad,
    Validator as Judge, cache_stripe as remember_stripe,
};
