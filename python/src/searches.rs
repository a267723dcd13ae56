//! What a navigator makes and goes on with later: a field of costs, and a search within a budget.

use navbake_query::{self as query, DVec3, NoPath};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Point, Points, table};
use crate::navigator::Navigator;
use crate::path::Path;

/// The cost between one place and every place around it. It serves any number of agents with no further search.
#[pyclass(frozen, module = "navbake")]
pub struct CostField {
    field: query::CostField,
    navigator: Py<Navigator>,
}

impl CostField {
    pub fn new(
        navigator: Bound<Navigator>,
        fill: impl FnOnce(
            &mut query::Navigator,
            &query::World,
            &mut query::CostField,
        ) -> Result<(), NoPath>
        + Send,
    ) -> PyResult<Self> {
        let mut field = query::CostField::new();
        navigator.try_borrow_mut()?.ask(navigator.py(), |it, world| fill(it, world, &mut field))?;
        Ok(Self { field, navigator: navigator.unbind() })
    }
}

#[pymethods]
impl CostField {
    /// The cost at each point. It is infinite beyond the field, and where the ground has changed since.
    fn cost<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Bound<'py, PyAny>> {
        let (rows, mut navigator) = (points.rows(), self.navigator.try_borrow_mut(py)?);
        let costs = navigator
            .around(py, rows, &points, |_, world, (_, at)| Some(self.field.cost(world, at)))?;
        rows.scalars(
            py,
            costs
                .into_iter()
                .map(|it| it.map_or(f64::NAN, |it| it.unwrap_or(f64::INFINITY)))
                .collect(),
        )
    }

    /// The route between a point and the field's centre, in the field's direction; `None` where there is no cost.
    fn path(&self, py: Python, point: Point) -> PyResult<Option<Path>> {
        self.navigator.try_borrow_mut(py)?.ask(py, |navigator, world| {
            Ok(world
                .locate(point.0)
                .and_then(|at| navigator.path_in(world, &self.field, &at))
                .cloned()
                .map(Path))
        })
    }

    /// The middle of each polygon that it reaches, and the cost there.
    fn places<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyArray1<f64>>)> {
        let (points, costs): (Vec<_>, Vec<_>) =
            self.navigator.try_borrow_mut(py)?.ask(py, |_, world| {
                Ok(self.field.places(world).map(|(at, cost)| (at.position, cost)).unzip())
            })?;
        Ok((table(py, points)?, PyArray1::from_vec(py, costs)))
    }

    /// Whether no edit has touched the ground that it reaches.
    #[getter]
    fn is_current(&self, py: Python) -> PyResult<bool> {
        self.navigator.try_borrow_mut(py)?.ask(py, |_, world| Ok(self.field.is_current(world)))
    }
}

/// A search for one path, which may take several frames.
#[pyclass(module = "navbake")]
pub struct PathSearch {
    search: query::PathSearch,
    navigator: Py<Navigator>,
}

impl PathSearch {
    pub fn new(navigator: Py<Navigator>, [start, goal]: [DVec3; 2], may_be_partial: bool) -> Self {
        let mut search = query::PathSearch::new();
        if may_be_partial {
            search.start_partial(start, goal)
        } else {
            search.start(start, goal)
        }
        Self { search, navigator }
    }
}

#[pymethods]
impl PathSearch {
    /// Works for about `budget` more effort. It returns the path once there is one, and `None` until then.
    fn advance(&mut self, py: Python, budget: usize) -> PyResult<Option<Path>> {
        self.navigator.try_borrow_mut(py)?.ask(py, |navigator, world| {
            Ok(navigator.advance(world, &mut self.search, budget).transpose()?.cloned().map(Path))
        })
    }

    /// How many states it has looked at.
    #[getter]
    fn effort(&self) -> usize {
        self.search.effort()
    }
}
