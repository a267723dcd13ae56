//! The module `navbake._native`. It converts arguments and answers, and has no logic of its own.
//! `navbake/_native.pyi` gives its types.

mod arrays;
mod bake;
mod crowd;
mod errors;
mod navigator;
mod path;
mod searches;
mod tables;
mod world;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::bake::{Mesh, bake};
    #[pymodule_export]
    use crate::crowd::Crowd;
    #[pymodule_export]
    use crate::errors::{BakeError, BakeWarning, FileError, NavbakeError, NoPathError};
    #[pymodule_export]
    use crate::navigator::Navigator;
    #[pymodule_export]
    use crate::path::{Leg, Path, PathLink, Plan};
    #[pymodule_export]
    use crate::searches::{CostField, PathSearch};
    #[pymodule_export]
    use crate::world::{Arcs, BlockerId, Ground, LinkId, Map, PartId, World};

    /// Runs the `navbake` command as the whole of a process, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| navbake_cli::internal::run(arguments.into_iter()))
    }
}
