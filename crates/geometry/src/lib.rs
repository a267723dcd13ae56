//! The geometry that navbake's crates share. It knows no level and no agent.
//!
//! Y is up. A `t` is a fraction of the way along something: 0 at its start, and 1 at its end.

pub mod angle;
mod bounds;
pub mod bvh;
mod columns;
pub mod convex;
pub mod exact;
pub mod flat;
#[doc(hidden)]
pub mod internal;
mod interval;
pub mod parabola;
mod polyhedron;
mod released;
pub mod segment;
pub mod tolerance;
pub mod triangle;
mod union_find;
#[cfg(feature = "parallel")]
mod workers;

pub use bounds::Bounds;
pub use interval::Interval;
pub use polyhedron::Polyhedron;
