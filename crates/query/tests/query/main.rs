//! The library as a game uses it, on meshes that are drawn as text.

mod allocation;
mod blockers;
mod closures;
mod costs;
mod fields;
mod large;
mod links;
mod mending;
mod nearby;
mod parts;
mod places;
mod plan;
mod relief;
mod shortest;
mod switches;
mod walking;
