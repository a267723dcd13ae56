//! Points on their way in from numpy, work on them without the GIL, and answers on their way out.

use std::time::{Duration, Instant};

use navbake_query::DVec3;
use numpy::{
    AllowTypeChange, Element, PyArray1, PyArrayLikeDyn, PyArrayMethods, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::errors::bad_value;

/// Long work looks for Ctrl-C this often, which a person takes for at once.
pub const PATIENCE: Duration = Duration::from_millis(50);

/// A batch reads the clock once in so many rows, since the quickest queries take no longer than that does.
const ROWS_PER_LOOK: usize = 16;

/// An argument that numpy can turn into numbers, row after row.
pub struct Numbers {
    pub shape: Vec<usize>,
    pub all: Vec<f64>,
}

impl<'py> FromPyObject<'_, 'py> for Numbers {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let mut array: PyArrayLikeDyn<f64, AllowTypeChange> = object.extract()?;
        // A view counts its strides in whole numbers, which those of a packed record's field are not.
        if !array.is_aligned() {
            array = array.call_method0("copy")?.extract()?;
        }
        let view = array.as_array();
        Ok(Self { shape: view.shape().to_vec(), all: view.iter().copied().collect() })
    }
}

/// An argument that is one point, or an (N, 3) array of them. It is a copy, which other threads cannot change.
pub struct Points {
    pub all: Vec<DVec3>,
    is_one: bool,
}

impl<'py> FromPyObject<'_, 'py> for Points {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let Numbers { shape, all: numbers } = object.extract()?;
        if !matches!(shape[..], [3] | [_, 3] | [0]) {
            return Err(bad_value(format!(
                "expected a point or an (N, 3) array, not the shape {shape:?}"
            )));
        }
        let all = numbers.as_chunks().0.iter().copied().map(DVec3::from_array).collect();
        Ok(Self { all, is_one: shape == [3] })
    }
}

/// An argument that is one finite point.
#[derive(Clone, Copy)]
pub struct Point(pub DVec3);

impl<'py> FromPyObject<'_, 'py> for Point {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.extract()? {
            Points { all, is_one: true } if all[0].is_finite() => Ok(Self(all[0])),
            _ => Err(bad_value("expected one point of three finite numbers")),
        }
    }
}

/// How many rows a query has. `None` stands for one row that is no batch.
#[derive(Clone, Copy)]
pub struct Rows(pub Option<usize>);

impl Points {
    pub fn rows(&self) -> Rows {
        Rows((!self.is_one).then_some(self.all.len()))
    }

    /// A single point serves every row.
    pub fn at(&self, row: usize) -> DVec3 {
        self.all[if self.is_one { 0 } else { row }]
    }
}

impl Rows {
    /// The rows of a query with one more argument.
    pub fn and(self, other: &Points) -> PyResult<Self> {
        match (self.0, other.rows().0) {
            (Some(a), Some(b)) if a != b => {
                Err(bad_value(format!("one argument has {a} rows, and another {b}")))
            }
            (a, b) => Ok(Self(a.or(b))),
        }
    }

    pub fn count(self) -> usize {
        self.0.unwrap_or(1)
    }

    /// Answers each row while other Python threads run. Ctrl-C ends it.
    pub fn map<T: Send>(
        self,
        py: Python,
        mut answer: impl FnMut(usize) -> T + Send,
    ) -> PyResult<Vec<T>> {
        let mut answers = Vec::new();
        while answers.len() < self.count() {
            py.detach(|| {
                let began = Instant::now();
                for row in answers.len()..self.count() {
                    answers.push(answer(row));
                    if (row + 1).is_multiple_of(ROWS_PER_LOOK) && began.elapsed() > PATIENCE {
                        break;
                    }
                }
            });
            py.check_signals()?;
        }
        Ok(answers)
    }

    /// An (N,) array, or a numpy scalar.
    pub fn scalars<T: Element>(self, py: Python, all: Vec<T>) -> PyResult<Bound<PyAny>> {
        self.squeezed(PyArray1::from_vec(py, all).into_any())
    }

    /// An (N, 3) array or a (3,) one, with NaN for `None`.
    pub fn vectors(
        self,
        py: Python,
        all: impl IntoIterator<Item = Option<DVec3>>,
    ) -> PyResult<Bound<PyAny>> {
        self.squeezed(table(py, all.into_iter().map(|it| it.unwrap_or(DVec3::NAN)))?)
    }

    fn squeezed(self, array: Bound<PyAny>) -> PyResult<Bound<PyAny>> {
        if self.0.is_some() { Ok(array) } else { array.get_item(0) }
    }
}

pub fn vector(py: Python, vector: DVec3) -> Bound<PyArray1<f64>> {
    PyArray1::from_slice(py, &vector.to_array())
}

/// An (N, 3) array.
pub fn table(py: Python, points: impl IntoIterator<Item = DVec3>) -> PyResult<Bound<PyAny>> {
    let numbers: Vec<f64> = points.into_iter().flat_map(|it| it.to_array()).collect();
    let shape = [numbers.len() / 3, 3];
    Ok(PyArray1::from_vec(py, numbers).reshape(shape)?.into_any())
}

/// An (N, K, 3) array.
pub fn groups<const K: usize>(
    py: Python,
    groups: impl IntoIterator<Item = [DVec3; K]>,
) -> PyResult<Bound<PyAny>> {
    table(py, groups.into_iter().flatten())?.call_method1("reshape", (-1, K, 3))
}

pub fn radius_m(radius: f64) -> PyResult<f64> {
    not_negative(radius, "the radius")
}

pub fn not_negative(value: f64, what: &str) -> PyResult<f64> {
    if value >= 0.0 {
        Ok(value)
    } else {
        Err(bad_value(format!("{what} must be at least 0, not {value}")))
    }
}
