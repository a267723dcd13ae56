//! The queries that depend on what an agent may do.

use std::collections::BTreeMap;

use navbake_query::{self as query, DVec3, Location, NoPath, Profile};
use pyo3::prelude::*;

use crate::arrays::{Point, Points, Rows, groups, not_negative, radius_m};
use crate::errors::{bad_value, no_path};
use crate::path::{Path, Plan};
use crate::searches::{CostField, PathSearch};
use crate::world::{World, seed_of_row};

/// Finds paths in a world, for one set of abilities and costs. Give each thread its own.
///
/// An area's or a link's cost is a pair: a fixed cost, and a factor. `crossing_costs` go by a pair of area types.
#[pyclass(module = "navbake")]
pub struct Navigator {
    pub navigator: query::Navigator,
    #[pyo3(get)]
    pub world: Py<World>,
}

type Array<'py> = Bound<'py, PyAny>;

#[pymethods]
impl Navigator {
    #[new]
    #[pyo3(signature = (
        world, *, abilities=None, traverse_types=None, area_costs=None, link_costs=None, crossing_costs=None,
        blocking_cost=None, wall_distance=None, exact=false,
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        world: PyRef<World>,
        abilities: Option<Vec<String>>,
        traverse_types: Option<Vec<String>>,
        area_costs: Option<BTreeMap<String, [f64; 2]>>,
        link_costs: Option<BTreeMap<String, [f64; 2]>>,
        crossing_costs: Option<BTreeMap<[String; 2], f64>>,
        blocking_cost: Option<f64>,
        wall_distance: Option<f64>,
        exact: bool,
    ) -> PyResult<Self> {
        let mut profile = if exact { Profile::default().exact() } else { Profile::default() };
        profile = abilities.into_iter().fold(profile, Profile::abilities);
        profile = traverse_types.into_iter().fold(profile, Profile::traverse_types);
        profile = blocking_cost.into_iter().fold(profile, Profile::blocking_cost);
        profile = wall_distance.into_iter().fold(profile, Profile::wall_distance);
        for (area, [fixed, factor]) in area_costs.unwrap_or_default() {
            profile = profile.area_cost(&area, fixed, factor);
        }
        for (kind, [fixed, factor]) in link_costs.unwrap_or_default() {
            profile = profile.link_cost(&kind, fixed, factor);
        }
        for ([from, to], cost) in crossing_costs.unwrap_or_default() {
            profile = profile.crossing_cost(&from, &to, cost);
        }
        let ground = &world.world;
        let navigator =
            world.py().detach(|| query::Navigator::new(ground, profile)).map_err(bad_value)?;
        Ok(Self { navigator, world: world.into() })
    }

    /// The cheapest route. A `partial` one ends at the nearest place that can be reached, if the goal cannot.
    #[pyo3(signature = (start, goal, *, partial=false))]
    fn path(&mut self, py: Python, start: Point, goal: Point, partial: bool) -> PyResult<Path> {
        self.ask(py, |navigator, world| {
            find(navigator, world, [start.0, goal.0], partial).cloned().map(Path)
        })
    }

    /// The same for many, with `None` where there is no route.
    #[pyo3(signature = (starts, goals, *, partial=false))]
    fn paths(
        &mut self,
        py: Python,
        starts: Points,
        goals: Points,
        partial: bool,
    ) -> PyResult<Vec<Option<Path>>> {
        self.each(py, starts.rows().and(&goals)?, |navigator, world, row| {
            find(navigator, world, [starts.at(row), goals.at(row)], partial).ok().cloned().map(Path)
        })
    }

    /// The cost of each cheapest route, or infinity.
    fn costs<'py>(
        &mut self,
        py: Python<'py>,
        starts: Points,
        goals: Points,
    ) -> PyResult<Array<'py>> {
        let rows = starts.rows().and(&goals)?;
        let costs = self.each(py, rows, |navigator, world, row| {
            navigator
                .path(world, starts.at(row), goals.at(row))
                .map_or(f64::INFINITY, query::Path::cost)
        })?;
        rows.scalars(py, costs)
    }

    /// Whether its abilities lead from each start to its goal, with no search. Blockers and costs do not count.
    fn reachable<'py>(
        &mut self,
        py: Python<'py>,
        starts: Points,
        goals: Points,
    ) -> PyResult<Array<'py>> {
        let rows = starts.rows().and(&goals)?;
        rows.scalars(
            py,
            self.each(py, rows, |it, world, row| {
                it.reachable(world, starts.at(row), goals.at(row))
            })?,
        )
    }

    /// The index of the goal that is cheapest to reach, and the route to it.
    fn nearest_goal(&mut self, py: Python, start: Point, goals: Points) -> PyResult<(usize, Path)> {
        self.ask(py, |it, world| {
            it.nearest_goal(world, start.0, &goals.all)
                .map(|(index, path)| (index, Path(path.clone())))
        })
    }

    /// A path for ends that have moved a little, with no search if the old one still serves.
    fn mend(&mut self, py: Python, path: &Path, start: Point, goal: Point) -> PyResult<Path> {
        self.ask(py, |navigator, world| {
            navigator.mend(world, &path.0, start.0, goal.0).cloned().map(Path)
        })
    }

    /// Whether a path can still be followed from one of its points on.
    #[pyo3(signature = (path, point=0))]
    fn is_open(&mut self, py: Python, path: &Path, point: usize) -> PyResult<bool> {
        self.ask(py, |navigator, world| Ok(navigator.is_open(world, &path.0, point)))
    }

    /// A route in a world whose chunks may not all be loaded.
    fn plan(&mut self, py: Python, start: Point, goal: Point) -> PyResult<Plan> {
        self.ask(py, |navigator, world| {
            let plan = navigator.plan(world, start.0, goal.0)?;
            let (needs, could_shorten) = (plan.needs().to_vec(), plan.could_shorten().to_vec());
            Ok(Plan {
                is_whole: plan.is_whole(),
                path: plan.path().cloned().map(Path),
                needs,
                could_shorten,
            })
        })
    }

    /// A search that is worked on a little at a time.
    #[pyo3(signature = (start, goal, *, partial=false))]
    fn search(this: Py<Self>, start: Point, goal: Point, partial: bool) -> PathSearch {
        PathSearch::new(this, [start.0, goal.0], partial)
    }

    /// The costs from one place to all around it, up to `most_cost`.
    #[pyo3(signature = (start, most_cost=f64::INFINITY))]
    fn costs_from(this: Bound<Self>, start: Point, most_cost: f64) -> PyResult<CostField> {
        let most_cost = not_negative(most_cost, "most_cost")?;
        CostField::new(this, |navigator, world, field| {
            navigator.costs_from(world, start.0, most_cost, field)
        })
    }

    /// The costs from all around to one place, up to `most_cost`.
    #[pyo3(signature = (goal, most_cost=f64::INFINITY))]
    fn costs_to(this: Bound<Self>, goal: Point, most_cost: f64) -> PyResult<CostField> {
        let most_cost = not_negative(most_cost, "most_cost")?;
        CostField::new(this, |navigator, world, field| {
            navigator.costs_to(world, goal.0, most_cost, field)
        })
    }

    /// Where each move along the ground ends, if it slides along the walls.
    fn slide<'py>(
        &mut self,
        py: Python<'py>,
        starts: Points,
        targets: Points,
    ) -> PyResult<Array<'py>> {
        let rows = starts.rows().and(&targets)?;
        let ends = self.around(py, rows, &starts, |it, world, (row, at)| {
            Some(it.slide(world, at, targets.at(row))?.position)
        })?;
        rows.vectors(py, ends)
    }

    /// Where each straight walk ends, and the normal of the wall that stopped it. That is NaN if none did.
    fn raycast<'py>(
        &mut self,
        py: Python<'py>,
        starts: Points,
        targets: Points,
    ) -> PyResult<(Array<'py>, Array<'py>)> {
        let rows = starts.rows().and(&targets)?;
        let rays = self.around(py, rows, &starts, |it, world, (row, at)| {
            it.raycast(world, at, targets.at(row))
        })?;
        let ends = rows.vectors(py, rays.iter().map(|it| Some(it.as_ref()?.end.position)))?;
        Ok((ends, rows.vectors(py, rays.iter().map(|it| it.as_ref()?.wall_normal))?))
    }

    /// The distance in metres to the nearest wall within `radius`, the point on that, and its normal.
    fn nearest_wall<'py>(
        &mut self,
        py: Python<'py>,
        points: Points,
        radius: f64,
    ) -> PyResult<(Array<'py>, Array<'py>, Array<'py>)> {
        let (rows, radius_m) = (points.rows(), radius_m(radius)?);
        let walls = self.around(py, rows, &points, |it, world, (_, at)| {
            Some(it.nearest_wall(world, at, radius_m))
        })?;
        let distances = walls
            .iter()
            .map(|it| it.map_or(f64::NAN, |wall| wall.map_or(f64::INFINITY, |it| it.distance)));
        let of = |part: fn(query::Wall) -> DVec3| {
            rows.vectors(py, walls.iter().map(|it| it.flatten().map(part)))
        };
        Ok((rows.scalars(py, distances.collect())?, of(|it| it.point)?, of(|it| it.normal)?))
    }

    /// The walls within `radius` metres of one point, as an (N, 2, 3) array of their ends.
    fn walls<'py>(&mut self, py: Python<'py>, point: Point, radius: f64) -> PyResult<Array<'py>> {
        let radius_m = radius_m(radius)?;
        let walls = self.ask(py, |navigator, world| {
            let at = world.locate(point.0).ok_or(NoPath::StartOffMesh)?;
            Ok(navigator.walls(world, &at, radius_m).to_vec())
        })?;
        groups(py, walls)
    }

    /// For each centre, a random point within `radius` metres that can be walked to.
    #[pyo3(signature = (centres, radius, seed=0))]
    fn random_points<'py>(
        &mut self,
        py: Python<'py>,
        centres: Points,
        radius: f64,
        seed: u32,
    ) -> PyResult<Array<'py>> {
        let (rows, radius_m) = (centres.rows(), radius_m(radius)?);
        let points = self.around(py, rows, &centres, |navigator, world, (row, at)| {
            Some(navigator.random_point(world, at, radius_m, seed_of_row(seed, row))?.position)
        })?;
        rows.vectors(py, points)
    }

    /// How many states the last search looked at.
    #[getter]
    fn effort(&self) -> usize {
        self.navigator.effort()
    }
}

impl Navigator {
    /// One query, while other Python threads run.
    pub fn ask<T: Send>(
        &mut self,
        py: Python,
        query: impl FnOnce(&mut query::Navigator, &query::World) -> Result<T, NoPath> + Send,
    ) -> PyResult<T> {
        let (navigator, world) = (&mut self.navigator, &self.world.try_borrow(py)?.world);
        py.detach(|| query(navigator, world)).map_err(|reason| no_path(py, &reason))
    }

    /// One query for each row.
    pub fn each<T: Send>(
        &mut self,
        py: Python,
        rows: Rows,
        mut query: impl FnMut(&mut query::Navigator, &query::World, usize) -> T + Send,
    ) -> PyResult<Vec<T>> {
        let (navigator, world) = (&mut self.navigator, &self.world.try_borrow(py)?.world);
        rows.map(py, |row| query(navigator, world, row))
    }

    /// The same for a query that begins on the mesh. A row whose place is off that has no answer.
    pub fn around<T: Send>(
        &mut self,
        py: Python,
        rows: Rows,
        places: &Points,
        mut query: impl FnMut(&mut query::Navigator, &query::World, (usize, &Location)) -> Option<T>
        + Send,
    ) -> PyResult<Vec<Option<T>>> {
        self.each(py, rows, |navigator, world, row| {
            query(navigator, world, (row, &world.locate(places.at(row))?))
        })
    }
}

fn find<'a>(
    navigator: &'a mut query::Navigator,
    world: &query::World,
    [start, goal]: [DVec3; 2],
    may_be_partial: bool,
) -> Result<&'a query::Path, NoPath> {
    if may_be_partial {
        navigator.partial_path(world, start, goal)
    } else {
        navigator.path(world, start, goal)
    }
}
