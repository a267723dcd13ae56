//! One file a command. Each returns what it has to print.

pub mod evaluate;
pub mod train;
