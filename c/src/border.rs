//! Values on their way in from C and out to it.

use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;

use navbake_query::DVec3;

use crate::status::{NavbakeStatus, Outcome, bad_argument, guarded};

/// A position, a velocity or a direction.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct NavbakeVec3 {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl From<DVec3> for NavbakeVec3 {
    fn from(DVec3 { x, y, z }: DVec3) -> Self {
        Self { x, y, z }
    }
}

impl NavbakeVec3 {
    pub fn finite(self, name: &str) -> Outcome<DVec3> {
        let vector = DVec3::new(self.x, self.y, self.z);
        if vector.is_finite() {
            Ok(vector)
        } else {
            Err(bad_argument(format_args!("`{name}` is {vector}")))
        }
    }
}

pub fn given<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| bad_argument(format_args!("`{name}` is null")))
}

/// A call that writes its answer to `out`.
pub fn answer<T>(
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce() -> Outcome<T>,
) -> NavbakeStatus {
    guarded(|| {
        given(out, "out")?.write(work()?);
        Ok(())
    })
}

/// A call that makes a handle.
pub fn create<T>(
    out: Option<&mut MaybeUninit<Option<Box<T>>>>,
    work: impl FnOnce() -> Outcome<T>,
) -> NavbakeStatus {
    guarded(|| {
        let handle = given(out, "out")?.write(None);
        *handle = Some(Box::new(work()?));
        Ok(())
    })
}

/// Unless it is null or `count` is 0, `first` must point at that many items.
pub unsafe fn array<'a, T>(first: *const T, count: usize, name: &str) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(first, count, name)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(first, count) })
}

/// Unless it is null or `count` is 0, `first` must point at room for that many items.
pub unsafe fn room<'a, T>(
    first: *mut T,
    count: usize,
    name: &str,
) -> Outcome<&'a mut [MaybeUninit<T>]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_array(first, count, name)?;
    // SAFETY: as for an array, except that the items need not hold anything yet.
    Ok(unsafe { std::slice::from_raw_parts_mut(first.cast(), count) })
}

fn check_array<T>(first: *const T, count: usize, name: &str) -> Outcome {
    let first = given(Some(first).filter(|it| !it.is_null()), name)?;
    if !first.is_aligned() || count > isize::MAX as usize / size_of::<T>() {
        return Err(bad_argument(format_args!(
            "`{name}` is not aligned, or cannot have {count} items"
        )));
    }
    Ok(())
}

/// Unless it is null, `start` must point at bytes that end with a zero.
pub unsafe fn optional_text<'a>(start: *const c_char, name: &str) -> Outcome<Option<&'a str>> {
    // SAFETY: it is not null, and the caller vouches for the zero.
    let text = (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_str());
    text.transpose().map_err(|_| bad_argument(format_args!("`{name}` is not UTF-8")))
}

/// Likewise.
pub unsafe fn text<'a>(start: *const c_char, name: &str) -> Outcome<&'a str> {
    given(unsafe { optional_text(start, name) }?, name)
}

/// A name in a file may hold a zero, which would cut it short.
pub fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Writes as many items as there is room for, and returns how many there are in all.
pub fn fill<T>(room: &mut [MaybeUninit<T>], items: impl Iterator<Item = T>) -> usize {
    let mut slots = room.iter_mut();
    items.fold(0, |count, item| {
        slots.next().map(|slot| slot.write(item));
        count + 1
    })
}
