//! Baking a level again after each edit.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use navbake::{LevelEdit, Patcher, Progress};

use crate::baker::{NavbakeBaker, NavbakeMesh, failure, on_threads};
use crate::border::{array, create, given, optional_text};
use crate::map::{NavbakeMap, refusal};
use crate::status::{NavbakeStatus, Outcome, guarded};

/// A level and its bake, of which it bakes again what an edit touches.
pub struct NavbakePatcher(Patcher);

/// A change to what is solid in a level. All removals come before all additions. What is not needed may
/// be left at zero.
#[repr(C)]
pub struct NavbakeEdit {
    pub added: *const NavbakeMesh,
    pub added_count: usize,
    /// For each of their triangles, one goes that has the same corners and faces the same way.
    pub removed: *const NavbakeMesh,
    pub removed_count: usize,
    /// A pattern for the names of objects that go.
    pub removed_objects: *const c_char,
}

impl NavbakeEdit {
    unsafe fn copied(&self) -> Outcome<LevelEdit> {
        let mut edit = LevelEdit::new();
        for mesh in unsafe { array(self.added, self.added_count, "added") }? {
            edit = edit.adding(unsafe { mesh.copied() }?);
        }
        for mesh in unsafe { array(self.removed, self.removed_count, "removed") }? {
            edit = edit.removing(unsafe { mesh.copied() }?);
        }
        let pattern = unsafe { optional_text(self.removed_objects, "removed_objects") }?;
        Ok(pattern.into_iter().fold(edit, LevelEdit::removing_objects))
    }
}

/// Bakes a baker's level as `navbake_baker_run` does, and keeps it for edits.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_patcher_new(
    baker: Option<&NavbakeBaker>,
    threads: u16,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePatcher>>>>,
) -> NavbakeStatus {
    create(out, || {
        let NavbakeBaker { settings, builder, is_cancelled } = given(baker, "baker")?;
        on_threads(threads, || {
            let level = builder.clone().build().map_err(failure)?;
            let progress = Progress::silent().cancellable(is_cancelled);
            Patcher::new(level, settings, progress).map(NavbakePatcher).map_err(failure)
        })
    })
}

/// Changes the level and brings the maps up to date, on so many threads, or with 0 on one for each core.
/// It touches no world, so any thread may call it. On an error, the patcher is as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_patcher_apply(
    patcher: Option<&mut NavbakePatcher>,
    edit: Option<&NavbakeEdit>,
    threads: u16,
) -> NavbakeStatus {
    guarded(|| {
        let (patcher, edit) =
            (given(patcher, "patcher")?, unsafe { given(edit, "edit")?.copied() }?);
        on_threads(threads, || patcher.0.apply(&edit, Progress::silent()).map_err(failure))
    })
}

/// The present map of the named agent, or of the first if `agent` is null, for
/// `navbake_world_replace_map`. Later edits do not change it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_patcher_map(
    patcher: Option<&NavbakePatcher>,
    agent: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeMap>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (patcher, agent) =
            (given(patcher, "patcher")?, unsafe { optional_text(agent, "agent") }?);
        patcher.0.map(agent).cloned().map(NavbakeMap).map_err(refusal)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_patcher_free(patcher: Option<Box<NavbakePatcher>>) {
    drop(patcher);
}
