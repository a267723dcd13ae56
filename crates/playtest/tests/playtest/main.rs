//! The playtest, on small levels of boxes.

mod character;
mod crowd;
mod exploring;
mod following;
mod learning;
mod levels;
mod steering;
