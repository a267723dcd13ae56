//! Crowds on small baked levels.

mod calls;
mod links;
mod stage;
mod walking;
