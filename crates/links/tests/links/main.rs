//! Links in small levels whose answers follow from ballistics, and the judge on links made by hand.

mod course;
mod judge;
mod moves;
mod pads;
mod thinning;
