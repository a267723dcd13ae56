//! navbake's errors as exceptions. A bad argument is Python's own `ValueError`.

use std::fmt::Display;

use navbake_query::NoPath;
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(navbake, NavbakeError, PyException, "The base of navbake's own exceptions.");
create_exception!(navbake, BakeError, NavbakeError, "The settings or the level cannot be baked.");
create_exception!(
    navbake,
    FileError,
    NavbakeError,
    "A nav file cannot be read, or has no such agent or chunk."
);
create_exception!(
    navbake,
    NoPathError,
    NavbakeError,
    "There is no path. Its `reason` says why in one word."
);
create_exception!(
    navbake,
    BakeWarning,
    PyUserWarning,
    "A bake's result may not be what was meant."
);

pub fn bad_value(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn bad_file(error: impl Display) -> PyErr {
    FileError::new_err(error.to_string())
}

pub fn no_path(py: Python, reason: &NoPath) -> PyErr {
    let error = NoPathError::new_err(reason.to_string());
    error.value(py).setattr("reason", reason.name()).err().unwrap_or(error)
}
