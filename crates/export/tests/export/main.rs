//! Reads each export back, with readers that share no code with the writers.

mod denavspace;
mod detour;
mod godot;
mod pictures;
mod sample;
mod sky;
mod terrain;
mod text_formats;
