//! Maps, and the world that is made of them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use navbake_query::{self as query, Blocker, NewLink, Placement};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::{Point, Points, Rows, groups, not_negative, radius_m, table};
use crate::errors::{bad_file, bad_value};
use crate::path::PathLink;

#[derive(FromPyObject)]
enum Source {
    #[pyo3(annotation = "bytes")]
    Bytes(PyBackedBytes),
    #[pyo3(annotation = "path")]
    File(PathBuf),
}

/// One agent's layer of a nav file, from its bytes or its path. `agent` is needed only to choose another than the first.
#[pyclass(frozen, from_py_object, module = "navbake")]
#[derive(Clone)]
pub struct Map(query::Map);

#[pymethods]
impl Map {
    #[new]
    #[pyo3(signature = (source, agent=None))]
    fn new(py: Python, source: Source, agent: Option<&str>) -> PyResult<Self> {
        let map = py.detach(|| match source {
            Source::Bytes(bytes) => query::Map::from_bytes(&bytes, agent),
            Source::File(path) => query::Map::load(path, agent),
        });
        map.map(Self).map_err(bad_file)
    }

    /// A file without its chunks, which a world then loads as it needs them.
    #[staticmethod]
    #[pyo3(signature = (path, agent=None))]
    fn open(path: PathBuf, agent: Option<&str>) -> PyResult<Self> {
        query::Map::open(path, agent).map(Self).map_err(bad_file)
    }

    #[getter]
    fn chunk_count(&self) -> u32 {
        self.0.chunk_count()
    }

    /// The names that `Ground.area_types` index.
    #[getter]
    fn area_types(&self) -> Vec<&str> {
        self.0.area_types().iter().map(|it| it.name.as_str()).collect()
    }
}

/// A name, with the number of the world that gave it. Each world counts its blockers, links and parts from the start,
/// so the name alone would stand for something else in another world.
#[derive(Clone, Copy, PartialEq, Hash)]
struct Owned<T>(u64, T);

static WORLDS_MADE: AtomicU64 = AtomicU64::new(0);

/// Names a blocker of a world.
#[pyclass(frozen, eq, hash, module = "navbake")]
#[derive(PartialEq, Hash)]
pub struct BlockerId(Owned<query::BlockerId>);

/// Names a link of a world.
#[pyclass(frozen, eq, hash, module = "navbake")]
#[derive(Clone, PartialEq, Hash)]
pub struct LinkId(Owned<query::LinkId>);

/// Names a map that has been added to a world.
#[pyclass(frozen, eq, hash, module = "navbake")]
#[derive(PartialEq, Hash)]
pub struct PartId(Owned<query::PartId>);

/// The mesh as arrays, with a row for each triangle.
#[pyclass(frozen, get_all, module = "navbake")]
pub struct Ground {
    /// An (N, 3, 3) array of corners, counter-clockwise seen from above.
    triangles: Py<PyAny>,
    islands: Py<PyArray1<u32>>,
    area_types: Py<PyArray1<u16>>,
}

/// The links as arrays, with a row for each.
#[pyclass(frozen, get_all, module = "navbake")]
pub struct Arcs {
    ids: Vec<LinkId>,
    kinds: Vec<String>,
    starts: Py<PyAny>,
    ends: Py<PyAny>,
    /// The points along all trajectories. Those of link `k` are `points[offsets[k]:offsets[k + 1]]`.
    points: Py<PyAny>,
    offsets: Py<PyArray1<i64>>,
}

/// A map, and what a game does to it: blockers, doors, links, further maps and chunks.
///
/// Any number of threads may query it at once. An edit while one does raises `RuntimeError`.
#[pyclass(module = "navbake")]
pub struct World {
    pub world: query::World,
    /// The map that it was made from.
    #[pyo3(get)]
    map: Map,
    number: u64,
}

#[pymethods]
impl World {
    /// From a `Map`, or from what makes one.
    #[new]
    #[pyo3(signature = (source, agent=None))]
    fn new(py: Python, source: &Bound<PyAny>, agent: Option<&str>) -> PyResult<Self> {
        let map = match (source.extract::<Map>(), agent) {
            (Ok(map), None) => map,
            (Ok(_), Some(_)) => return Err(bad_value("a Map already has its agent")),
            (Err(_), _) => Map::new(py, source.extract()?, agent)?,
        };
        let number = WORLDS_MADE.fetch_add(1, Ordering::Relaxed);
        Ok(Self { world: py.detach(|| query::World::new(&map.0)), map, number })
    }

    /// Where an agent that is placed at each point stands.
    fn locate<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Bound<'py, PyAny>> {
        let rows = points.rows();
        rows.vectors(py, rows.map(py, |row| Some(self.world.locate(points.at(row))?.position))?)
    }

    /// The nearest point of the mesh that no blocker closes, however far away.
    fn nearest<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Bound<'py, PyAny>> {
        let rows = points.rows();
        rows.vectors(py, rows.map(py, |row| Some(self.world.nearest(points.at(row))?.position))?)
    }

    /// The up coordinate of the highest ground that is at most a step above each point.
    fn ground_height<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Bound<'py, PyAny>> {
        let rows = points.rows();
        rows.scalars(
            py,
            rows.map(py, |row| self.world.ground_height(points.at(row)).unwrap_or(f64::NAN))?,
        )
    }

    /// The number of the island that each point is on, or -1.
    fn island<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Bound<'py, PyAny>> {
        let rows = points.rows();
        rows.scalars(
            py,
            rows.map(py, |row| {
                self.world.island(points.at(row)).map_or(-1, |it| i64::from(it.index))
            })?,
        )
    }

    /// Points that are spread evenly over the ground.
    #[pyo3(signature = (count, seed=0))]
    fn random_points<'py>(
        &self,
        py: Python<'py>,
        count: u32,
        seed: u32,
    ) -> PyResult<Bound<'py, PyAny>> {
        let rows = Rows(Some(count as usize));
        rows.vectors(
            py,
            rows.map(py, |row| Some(self.world.random_point(seed_of_row(seed, row))?.position))?,
        )
    }

    /// The mesh, as it was baked.
    fn ground(&self, py: Python) -> PyResult<Ground> {
        let all: Vec<_> = py.detach(|| self.world.triangles().collect());
        Ok(Ground {
            triangles: groups(py, all.iter().map(|it| it.corners))?.unbind(),
            islands: PyArray1::from_iter(py, all.iter().map(|it| it.island.index)).unbind(),
            area_types: PyArray1::from_iter(py, all.iter().map(|it| it.area_type)).unbind(),
        })
    }

    /// Every link, baked and added.
    fn arcs(&self, py: Python) -> PyResult<Arcs> {
        let (links, points): (Vec<_>, Vec<_>) = py.detach(|| self.world.arcs().unzip());
        let ends = points.iter().scan(0, |end, arc| {
            *end += arc.len() as i64;
            Some(*end)
        });
        Ok(Arcs {
            ids: links.iter().map(|it| LinkId(Owned(self.number, it.id))).collect(),
            kinds: links.iter().map(|it| it.kind.to_owned()).collect(),
            starts: table(py, links.iter().map(|it| it.start))?.unbind(),
            ends: table(py, links.iter().map(|it| it.end))?.unbind(),
            offsets: PyArray1::from_iter(py, [0].into_iter().chain(ends)).unbind(),
            points: table(py, points.into_iter().flatten())?.unbind(),
        })
    }

    #[getter]
    fn doors(&self) -> Vec<&str> {
        self.world.doors().collect()
    }

    fn close_door(&mut self, name: &str) -> PyResult<()> {
        self.world.close_door(name).map_err(bad_value)
    }

    fn open_door(&mut self, name: &str) -> PyResult<()> {
        self.world.open_door(name).map_err(bad_value)
    }

    /// Blocks a box along the axes. With a `cost`, which is a fixed cost and a factor, it is only dearer to pass.
    #[pyo3(signature = (corner, opposite, *, cost=None))]
    fn add_box(
        &mut self,
        corner: Point,
        opposite: Point,
        cost: Option<[f64; 2]>,
    ) -> PyResult<BlockerId> {
        self.block(Blocker::cuboid(corner.0, opposite.0), cost)
    }

    /// The same for an upright cylinder.
    #[pyo3(signature = (base, radius, height, *, cost=None))]
    fn add_cylinder(
        &mut self,
        base: Point,
        radius: f64,
        height: f64,
        cost: Option<[f64; 2]>,
    ) -> PyResult<BlockerId> {
        self.block(
            Blocker::cylinder(base.0, radius_m(radius)?, not_negative(height, "the height")?),
            cost,
        )
    }

    /// The same for the convex hull of some points.
    #[pyo3(signature = (points, *, cost=None))]
    fn add_hull(&mut self, points: Points, cost: Option<[f64; 2]>) -> PyResult<BlockerId> {
        self.block(Blocker::hull(points.all), cost)
    }

    /// Returns whether it was there.
    fn remove_blocker(&mut self, blocker: &BlockerId) -> PyResult<bool> {
        Ok(self.world.remove_blocker(self.own(blocker.0)?))
    }

    /// Adds a one-way link. By default it takes as long as a run of its length.
    #[pyo3(signature = (kind, start, end, *, seconds=None))]
    fn add_link(
        &mut self,
        kind: &str,
        start: Point,
        end: Point,
        seconds: Option<f64>,
    ) -> PyResult<LinkId> {
        let link = seconds.into_iter().fold(NewLink::new(kind, start.0, end.0), NewLink::lasting);
        self.world.add_link(&link).map(|id| LinkId(Owned(self.number, id))).map_err(bad_value)
    }

    /// Removes a link that was added, and returns whether it was there.
    fn remove_link(&mut self, link: &LinkId) -> PyResult<bool> {
        Ok(self.world.remove_link(self.own(link.0)?))
    }

    fn switch_link(&mut self, link: &LinkId, is_on: bool) -> PyResult<()> {
        self.world.switch_link(self.own(link.0)?, is_on).map_err(bad_value)
    }

    /// The links that start within `radius` metres of a point.
    fn links_near(&self, point: Point, radius: f64) -> PyResult<Vec<LinkId>> {
        Ok(self
            .world
            .links_near(point.0, radius_m(radius)?)
            .map(|it| LinkId(Owned(self.number, it.id)))
            .collect())
    }

    /// The name of a link that a path takes, unless its map has left the world.
    fn link_id(&self, link: &PathLink) -> Option<LinkId> {
        self.world.link_id(link.get()).map(|id| LinkId(Owned(self.number, id)))
    }

    /// Places a further map, turned by `yaw` radians, which joins the others wherever their borders meet.
    #[pyo3(signature = (map, position, yaw=0.0))]
    fn add_part(&mut self, map: &Map, position: Point, yaw: f64) -> PyResult<PartId> {
        self.world
            .add_part(&map.0, Placement::new(position.0, yaw))
            .map(|id| PartId(Owned(self.number, id)))
            .map_err(bad_value)
    }

    #[pyo3(signature = (part, position, yaw=0.0))]
    fn move_part(&mut self, part: &PartId, position: Point, yaw: f64) -> PyResult<()> {
        self.world.move_part(self.own(part.0)?, Placement::new(position.0, yaw)).map_err(bad_value)
    }

    /// Returns whether it was there.
    fn remove_part(&mut self, part: &PartId) -> PyResult<bool> {
        Ok(self.world.remove_part(self.own(part.0)?))
    }

    /// Reads a chunk of a map that was made by `Map.open`.
    fn load_chunk(&mut self, py: Python, number: u32) -> PyResult<()> {
        let chunk = py.detach(|| self.map.0.read_chunk(number)).map_err(bad_file)?;
        self.world.load_chunk(&chunk).map(drop).map_err(bad_value)
    }

    /// Returns whether it was loaded.
    fn drop_chunk(&mut self, number: u32) -> bool {
        self.world.drop_chunk(number)
    }

    /// The chunks, loaded or not, within `radius` metres of a point.
    fn chunks_near(&self, point: Point, radius: f64) -> PyResult<Vec<u32>> {
        Ok(self.world.chunks_near(point.0, radius_m(radius)?).collect())
    }
}

impl World {
    fn own<T>(&self, Owned(world, id): Owned<T>) -> PyResult<T> {
        if world == self.number { Ok(id) } else { Err(bad_value("the id is of another world")) }
    }

    fn block(&mut self, blocker: Blocker, cost: Option<[f64; 2]>) -> PyResult<BlockerId> {
        let priced =
            cost.into_iter().fold(blocker, |it, [fixed, factor]| it.costing(fixed, factor));
        self.world
            .add_blocker(priced)
            .map(|id| BlockerId(Owned(self.number, id)))
            .map_err(bad_value)
    }
}

/// No two batches with different seeds share the seed of a row.
pub fn seed_of_row(seed: u32, row: usize) -> u64 {
    (u64::from(seed) << 32).wrapping_add(row as u64)
}
