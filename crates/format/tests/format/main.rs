//! The format as its users see it.

mod arbitrary;
mod cells;
mod damage;
mod files;
mod round_trip;
mod sample;
mod versions;
