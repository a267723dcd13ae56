//! navbake for C: opaque handles over the query crate and, with the feature `bake`, the baker.
//!
//! `include/navbake.h` is generated from this crate, and states the rules that every function relies
//! on. A pointer to one item comes in as an `Option` of a reference, so a null one is an error.

// Exporting a symbol is unsafe, and so is reading an array or a text that C passes in.
#![allow(unsafe_code)]

#[cfg(feature = "bake")]
mod baker;
mod border;
mod chunks;
mod crowd;
mod drawing;
mod fields;
mod follower;
mod links;
mod map;
mod navigator;
mod nearby;
mod parts;
#[cfg(feature = "bake")]
mod patcher;
mod path;
mod plan;
mod searches;
mod status;
mod version;
mod world;
