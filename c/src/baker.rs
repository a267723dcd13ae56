//! Baking from arrays of triangles.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use navbake::level::Winding;
use navbake::{BakeError, DMat4, Event, LevelBuilder, LevelMesh, Progress, Settings};

use crate::border::{answer, array, c_text, create, given, optional_text};
use crate::status::{Failure, NavbakeStatus, Outcome, bad_argument, guarded};

/// Settings, and the meshes of a level.
pub struct NavbakeBaker {
    pub(crate) settings: Settings,
    pub(crate) builder: LevelBuilder,
    pub(crate) is_cancelled: AtomicBool,
}

/// A baked file in memory.
pub struct NavbakeFile {
    bytes: Vec<u8>,
    warnings: CString,
}

/// Which side of a face is outside.
#[repr(u32)]
pub enum NavbakeWinding {
    /// As in the settings.
    Default,
    Ccw,
    Cw,
    Both,
}

/// One object, in the level's own units and axes. What is optional may be left at zero.
#[repr(C)]
pub struct NavbakeMesh {
    /// X, Y and Z of each vertex.
    pub positions: *const f32,
    pub vertex_count: usize,
    /// Three for each triangle, counted from 0.
    pub indices: *const u32,
    pub triangle_count: usize,
    /// Optional: what the settings' patterns find it by.
    pub name: *const c_char,
    pub material: *const c_char,
    /// Optional: an affine 4 by 4 matrix, column by column.
    pub transform: *const f64,
    /// Optional: a `NavbakeWinding`.
    pub winding: u32,
}

/// What a baked file holds. The pointers last as long as it does.
#[repr(C)]
pub struct NavbakeFileView {
    pub bytes: *const u8,
    pub size: usize,
    /// Each begins on a line of its own. Empty if there are none.
    pub warnings: *const c_char,
}

pub fn failure(error: impl Into<BakeError>) -> Failure {
    match error.into() {
        error @ BakeError::Cancelled => NavbakeStatus::Cancelled.because(error),
        error => NavbakeStatus::BakeFailed.because(error),
    }
}

impl NavbakeMesh {
    pub(crate) unsafe fn copied(&self) -> Outcome<LevelMesh> {
        let positions =
            unsafe { array(self.positions.cast::<[f32; 3]>(), self.vertex_count, "positions") }?;
        let indices =
            unsafe { array(self.indices.cast::<[u32; 3]>(), self.triangle_count, "indices") }?;
        let mut mesh =
            LevelMesh::new(positions.iter().map(|it| it.map(f64::from)), indices.iter().copied());
        if let Some(name) = unsafe { optional_text(self.name, "name") }? {
            mesh = mesh.named(name);
        }
        if let Some(material) = unsafe { optional_text(self.material, "material") }? {
            mesh = mesh.with_material(material);
        }
        if !self.transform.is_null() {
            mesh = mesh.transformed(DMat4::from_cols_slice(unsafe {
                array(self.transform, 16, "transform")
            }?));
        }
        match self.winding {
            code if code == NavbakeWinding::Default as u32 => Ok(mesh),
            code if code == NavbakeWinding::Ccw as u32 => Ok(mesh.wound(Winding::Ccw)),
            code if code == NavbakeWinding::Cw as u32 => Ok(mesh.wound(Winding::Cw)),
            code if code == NavbakeWinding::Both as u32 => Ok(mesh.wound(Winding::Both)),
            _ => Err(bad_argument("`winding` is no NavbakeWinding")),
        }
    }
}

impl NavbakeBaker {
    fn bake(&self) -> Outcome<NavbakeFile> {
        let level = self.builder.clone().build().map_err(failure)?;
        let warnings = Mutex::new(Vec::from_iter(level.warnings().iter().map(ToString::to_string)));
        let listener = |event| {
            if let (Event::Warning(text), Ok(mut all)) = (event, warnings.lock()) {
                all.push(text);
            }
        };
        let progress = Progress::new(&listener).cancellable(&self.is_cancelled);
        let nav = navbake::bake(&level, &self.settings, progress).map_err(failure)?;
        let bytes = navbake::encode(&nav).map_err(|it| NavbakeStatus::Internal.because(it))?;
        Ok(NavbakeFile {
            bytes,
            warnings: c_text(&warnings.into_inner().unwrap_or_default().join("\n")),
        })
    }
}

/// `settings` is the text of a settings file, or null for the defaults. Its `files` are not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_baker_new(
    settings: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeBaker>>>>,
) -> NavbakeStatus {
    create(out, || {
        let text = unsafe { optional_text(settings, "settings") }?.unwrap_or_default();
        let settings = Settings::parse(text, "settings".as_ref()).map_err(failure)?;
        let builder = navbake::level_builder(&settings).map_err(failure)?;
        Ok(NavbakeBaker { settings, builder, is_cancelled: AtomicBool::new(false) })
    })
}

/// Checks a mesh and copies it. On an error it adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_baker_add_mesh(
    baker: Option<&mut NavbakeBaker>,
    mesh: Option<&NavbakeMesh>,
) -> NavbakeStatus {
    guarded(|| {
        let mesh = unsafe { given(mesh, "mesh")?.copied() }?;
        given(baker, "baker")?.builder.add(&mesh).map(drop).map_err(bad_argument)
    })
}

/// Bakes on so many threads, or with 0 on one for each core. They have all ended when it returns.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_baker_run(
    baker: Option<&NavbakeBaker>,
    threads: u16,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeFile>>>>,
) -> NavbakeStatus {
    create(out, || {
        let baker = given(baker, "baker")?;
        on_threads(threads, || baker.bake())
    })
}

/// Does some work on so many threads, of which the caller's is none.
pub fn on_threads<T: Send>(count: u16, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    let mut workers = Vec::new();
    // An editor may unload the library, so no thread of it must stay behind.
    let spawn = |worker: rayon::ThreadBuilder| {
        std::thread::Builder::new().spawn(|| worker.run()).map(|it| workers.push(it))
    };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(count.into()).spawn_handler(spawn).build();
    let done = pool.map(|pool| pool.install(work));
    workers.into_iter().for_each(|worker| _ = worker.join());
    done.map_err(|it| NavbakeStatus::BakeFailed.because(it))?
}

/// From any thread: ends the baker's run, and every later one, with `NAVBAKE_STATUS_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_baker_cancel(baker: Option<&NavbakeBaker>) {
    baker.inspect(|it| it.is_cancelled.store(true, Ordering::Relaxed));
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_baker_free(baker: Option<Box<NavbakeBaker>>) {
    drop(baker);
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_file_view(
    file: Option<&NavbakeFile>,
    out: Option<&mut MaybeUninit<NavbakeFileView>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakeFile { bytes, warnings } = given(file, "file")?;
        Ok(NavbakeFileView {
            bytes: bytes.as_ptr(),
            size: bytes.len(),
            warnings: warnings.as_ptr(),
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_file_free(file: Option<Box<NavbakeFile>>) {
    drop(file);
}
