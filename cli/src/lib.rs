//! The `navbake` command: parse, call, print. It is a library so that the Python package can carry it too.

mod advice;
mod agent_parameters;
mod arguments;
mod clock;
mod commands;
mod console;
mod flags;
#[doc(hidden)]
pub mod internal;
mod interrupt;
mod level_files;
mod monitor;
mod nav_files;
mod outputs;
mod portion;
mod report;
mod table;
mod wildcards;
