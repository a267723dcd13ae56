//! The library as a game uses it, on meshes that are drawn as text.

mod allocation;
mod blockers;
mod costs;
mod large;
mod links;
mod parts;
mod places;
mod plan;
mod shortest;
mod walking;
