//! Baking, from files or from arrays.

use std::ffi::CString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};

use navbake::{Cache, DMat4, Event, LevelMesh, OpenWorld, Progress, Settings};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arrays::{Numbers, PATIENCE, Points};
use crate::errors::{BakeError, BakeWarning, bad_value};
use crate::tables::toml_text;

/// One object of a level: (N, 3) vertices, and (M, 3) triangles that index them from 0.
///
/// `name` and `material` are what the settings' patterns find it by. `transform` is a 4 x 4 matrix whose last column is
/// the translation.
#[pyclass(frozen, from_py_object, module = "navbake")]
#[derive(Clone)]
pub struct Mesh(LevelMesh);

#[pymethods]
impl Mesh {
    #[new]
    #[pyo3(signature = (vertices, triangles, *, name=None, material=None, transform=None))]
    fn new(
        vertices: Points,
        triangles: Points,
        name: Option<&str>,
        material: Option<&str>,
        transform: Option<Numbers>,
    ) -> PyResult<Self> {
        // A cast by numpy would cut 1.5 down to 1, and wrap -1 round.
        if let Some(row) = triangles.all.iter().position(|it| it.as_uvec3().as_dvec3() != *it) {
            return Err(bad_value(format!(
                "triangle {row} is {}, but indices are whole numbers from 0",
                triangles.all[row]
            )));
        }
        let mut mesh =
            LevelMesh::new(vertices.all, triangles.all.iter().map(|it| it.as_uvec3().to_array()));
        mesh = name.into_iter().fold(mesh, LevelMesh::named);
        mesh = material.into_iter().fold(mesh, LevelMesh::with_material);
        if let Some(Numbers { shape, all }) = transform {
            if shape != [4, 4] {
                return Err(bad_value(format!("the transform must be 4 x 4, not {shape:?}")));
            }
            mesh = mesh.transformed(DMat4::from_cols_slice(&all).transpose());
        }
        Ok(Self(mesh))
    }
}

pub enum Level {
    Files(Vec<PathBuf>),
    Meshes(Vec<Mesh>),
}

impl<'py> FromPyObject<'_, 'py> for Level {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let files = object.extract().map(|file| vec![file]).or_else(|_: PyErr| object.extract());
        let meshes = || object.extract().map(|mesh| vec![mesh]).or_else(|_| object.extract());
        files.map(Self::Files).or_else(|_| meshes().map(Self::Meshes)).map_err(|_: PyErr| {
            PyTypeError::new_err("a level is a path, a Mesh, a list of paths or a list of Meshes")
        })
    }
}

#[derive(FromPyObject)]
pub enum GivenSettings<'py> {
    #[pyo3(annotation = "path")]
    File(PathBuf),
    #[pyo3(annotation = "dict")]
    Tables(Bound<'py, PyDict>),
}

/// Bakes a level, and returns the bytes of its nav file.
///
/// `level` is files or meshes; by default, the `files` of the settings. `settings` is the path of a settings file, or a
/// dict with the same tables. Each warning is issued as a `BakeWarning`.
#[pyfunction]
#[pyo3(signature = (level=None, settings=None, *, links=true, threads=0, cache=None))]
pub fn bake<'py>(
    py: Python<'py>,
    level: Option<Level>,
    settings: Option<GivenSettings>,
    links: bool,
    threads: u8,
    cache: Option<PathBuf>,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut settings = settings.map_or(Ok(Settings::default()), read_settings)?;
    settings.with_links = links;
    let mut meshes = None;
    match level {
        Some(Level::Files(files)) => settings.level.files = files,
        Some(Level::Meshes(all)) => meshes = Some(all),
        None => {}
    }
    let warnings = Mutex::new(Vec::new());
    let listener = |event| {
        if let Event::Warning(text) = event {
            warnings.lock().unwrap_or_else(PoisonError::into_inner).push(text);
        }
    };
    let baked = interruptibly(py, threads, |is_cancelled| {
        let cache = cache.as_deref().map(Cache::open).transpose()?;
        let progress = Progress::new(&listener).cancellable(is_cancelled);
        run(meshes.as_deref(), &settings, cache.as_ref(), (progress, &listener))
    })?;
    for text in warnings.into_inner().unwrap_or_else(PoisonError::into_inner) {
        PyErr::warn(
            py,
            &py.get_type::<BakeWarning>(),
            &CString::new(text.replace('\0', "\\0"))?,
            1,
        )?;
    }
    Ok(PyBytes::new(py, &baked.map_err(failure)?))
}

type Failure = Box<dyn std::error::Error + Send + Sync>;

fn failure(error: impl ToString) -> PyErr {
    BakeError::new_err(error.to_string())
}

fn read_settings(given: GivenSettings) -> PyResult<Settings> {
    match given {
        GivenSettings::File(path) => Settings::load(&path).map_err(failure),
        GivenSettings::Tables(tables) => {
            Settings::parse(&toml_text(&tables)?, "settings".as_ref()).map_err(failure)
        }
    }
}

fn run(
    meshes: Option<&[Mesh]>,
    settings: &Settings,
    cache: Option<&Cache>,
    (progress, listener): (Progress, &dyn Fn(Event)),
) -> Result<Vec<u8>, Failure> {
    let level = if let Some(meshes) = meshes {
        let mut builder = navbake::level_builder(settings)?;
        meshes.iter().try_for_each(|mesh| builder.add(&mesh.0).map(drop))?;
        let level = builder.build()?;
        level.warnings().iter().for_each(|it| listener(Event::Warning(it.to_string())));
        level
    } else if let Some(world) = OpenWorld::survey(settings, OpenWorld::SECTOR_M, progress)? {
        return Ok(world.bake(cache, progress)?);
    } else {
        navbake::read_level(settings, progress)?
    };
    Ok(navbake::encode(&navbake::bake_cached(&level, settings, cache, progress)?)?)
}

/// Does some work on threads of its own, while this one looks out for Ctrl-C. The flag that the work is given is then
/// set. A pool of its own also lets the process fork afterwards, as `multiprocessing` does.
fn interruptibly<T: Send>(
    py: Python,
    threads: u8,
    work: impl FnOnce(&AtomicBool) -> T + Send,
) -> PyResult<T> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build().map_err(failure)?;
    let is_cancelled = &AtomicBool::new(false);
    py.detach(|| {
        let (sender, receiver) = sync_channel(1);
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(work(is_cancelled)));
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => return Ok(result),
                    // The work has panicked, which the scope passes on.
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(failure("the bake has stopped"));
                    }
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| is_cancelled.store(true, Ordering::Relaxed))?,
                }
            }
        })
    })
}
