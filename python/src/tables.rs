//! A dict as the text of a settings file.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyTuple};
use toml::Value;

use crate::errors::bad_value;

/// No setting lies half as deep, so anything deeper holds itself.
const DEEPEST: usize = 16;

/// A key whose value is `None` is left out. Paths become text, and numpy's arrays lists.
pub fn toml_text(tables: &Bound<PyDict>) -> PyResult<String> {
    toml::to_string(&value_of(tables, 0)?).map_err(bad_value)
}

fn value_of(object: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    let inner = |item: &Bound<PyAny>| value_of(item, depth + 1);
    if depth > DEEPEST {
        Err(bad_value("the settings hold themselves, or nest too deep"))
    } else if let Ok(dict) = object.cast::<PyDict>() {
        let given = dict.iter().filter(|(_, value)| !value.is_none());
        given
            .map(|(key, value)| Ok((key.extract()?, inner(&value)?)))
            .collect::<PyResult<_>>()
            .map(Value::Table)
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        object.try_iter()?.map(|item| inner(&item?)).collect::<PyResult<_>>().map(Value::Array)
    } else if object.is_instance_of::<PyBool>() {
        object.extract().map(Value::Boolean)
    } else if object.is_instance_of::<PyInt>() {
        object.extract().map(Value::Integer)
    } else if object.is_instance_of::<PyFloat>() {
        object.extract().map(Value::Float)
    } else if object.hasattr("tolist")? {
        inner(&object.call_method0("tolist")?)
    } else if let Some(text) =
        object.extract::<PathBuf>().ok().as_deref().and_then(|it| it.to_str())
    {
        Ok(text.into())
    } else {
        Err(PyTypeError::new_err(format!("a setting cannot be {}", object.repr()?)))
    }
}
