//! The library as a game uses it, on meshes that are drawn as text.

mod plan;
mod shortest;
mod walking;
