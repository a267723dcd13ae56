//! The format as its users see it.

mod arbitrary;
mod cells;
mod chunks;
mod damage;
mod files;
mod round_trip;
mod sample;
mod versions;
