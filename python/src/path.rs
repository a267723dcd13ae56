//! A path and its parts.

use navbake_query::{self as query, Motion};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{table, vector};

/// A route from a start to a goal, or toward it.
#[pyclass(frozen, module = "navbake")]
#[derive(Clone)]
pub struct Path(pub query::Path);

#[pymethods]
impl Path {
    /// The start, each turn and change of slope, both ends of each link, and the goal, as an (N, 3) array.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        table(py, self.0.points().iter().copied())
    }

    /// The links that it takes, in order.
    #[getter]
    fn links(&self) -> Vec<PathLink> {
        self.0.links().iter().map(|link| PathLink::new(&self.0, link)).collect()
    }

    /// Metres along the ground and along the links' trajectories.
    #[getter]
    fn length(&self) -> f64 {
        self.0.length()
    }

    /// What the navigator pays for it.
    #[getter]
    fn cost(&self) -> f64 {
        self.0.cost()
    }

    /// For a partial path, the reason why it does not lead to its goal.
    #[getter]
    fn shortfall(&self) -> Option<&'static str> {
        self.0.shortfall().map(query::NoPath::name)
    }

    fn __repr__(&self) -> String {
        let kinds: Vec<&str> = self.0.links().iter().map(|it| &*it.kind).collect();
        format!("<Path of {:.2} m, links {kinds:?}>", self.0.length())
    }
}

/// A link as one path takes it.
#[pyclass(frozen, module = "navbake")]
pub struct PathLink {
    link: query::PathLink,
    legs: Vec<Motion>,
}

impl PathLink {
    pub fn new(path: &query::Path, link: &query::PathLink) -> Self {
        Self { link: link.clone(), legs: path.trajectory(link).to_vec() }
    }

    pub fn get(&self) -> &query::PathLink {
        &self.link
    }
}

#[pymethods]
impl PathLink {
    /// Such as "jump" or "ladder".
    #[getter]
    fn kind(&self) -> &str {
        &self.link.kind
    }

    #[getter]
    fn traverse_type(&self) -> Option<&str> {
        self.link.traverse_type.as_deref()
    }

    /// It leads from this one of the path's points to the next.
    #[getter]
    fn point(&self) -> usize {
        self.link.point
    }

    #[getter]
    fn start<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        vector(py, self.link.start)
    }

    #[getter]
    fn end<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        vector(py, self.link.end)
    }

    /// Seconds.
    #[getter]
    fn duration(&self) -> f64 {
        self.link.duration
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.link.cost
    }

    /// Its trajectory.
    #[getter]
    fn legs(&self, py: Python) -> Vec<Leg> {
        self.legs.iter().map(|leg| Leg::new(py, leg)).collect()
    }
}

/// A part of a trajectory, with a constant acceleration.
#[pyclass(frozen, get_all, module = "navbake")]
pub struct Leg {
    /// Such as "run" or "air".
    mode: &'static str,
    /// Seconds.
    duration: f64,
    start: Py<PyArray1<f64>>,
    end: Py<PyArray1<f64>>,
    /// At its start.
    velocity: Py<PyArray1<f64>>,
    acceleration: Py<PyArray1<f64>>,
    /// Whether it begins with a touch. The level then changes the velocity, and the agent does not.
    is_contact: bool,
}

impl Leg {
    fn new(py: Python, leg: &Motion) -> Self {
        let [start, end, velocity, acceleration] =
            [leg.start, leg.end(), leg.velocity, leg.acceleration]
                .map(|it| vector(py, it).unbind());
        let Motion { mode, duration, is_contact, .. } = *leg;
        Self { mode: mode.name(), duration, start, end, velocity, acceleration, is_contact }
    }
}

/// A route in a world whose chunks may not all be loaded.
#[pyclass(frozen, get_all, module = "navbake")]
pub struct Plan {
    /// Whether its path leads all the way.
    pub is_whole: bool,
    /// As much of the route as the loaded chunks hold.
    pub path: Option<Path>,
    /// The chunks to load before asking again.
    pub needs: Vec<u32>,
    /// The chunks through which a whole route might be cheaper.
    pub could_shorten: Vec<u32>,
}
