//! Runs the binary as a user would.

mod bad_input;
mod bake;
mod batch;
mod bodies;
mod cache;
mod check;
mod diff;
mod docs;
mod engine_spaces;
mod export;
mod grids;
mod init;
mod links;
mod path;
mod playtest;
mod prune;
mod released;
mod sandbox;
mod shell;
mod side_view;
mod station;
mod toy_map;
mod view;
mod volumes;
