//! Error codes, their messages, and the net under every call.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::border::c_text;

/// How a call went. Later versions may add codes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "bake"), expect(dead_code))]
pub enum NavbakeStatus {
    Ok = 0,
    /// A pointer is null, a number is not finite or is out of range, or a name is unknown.
    BadArgument = 1,
    /// The bytes are no sound nav file or chunk, the file cannot be read, or it has no such agent.
    BadFile = 2,
    /// There is no ground at a position, or it is inside a blocker.
    OffMesh = 3,
    /// No route leads there with the navigator's abilities and costs.
    NoPath = 4,
    /// The body is stuck, has fallen or has missed a link. Find a new path from where it is.
    Setback = 5,
    /// The settings or the level cannot be baked.
    BakeFailed = 6,
    Cancelled = 7,
    /// A fault in navbake itself. Free the handles that the call was given.
    Internal = 8,
    /// The loaded chunks hold no route, but others may. `navbake_navigator_plan` says which.
    NotLoaded = 9,
}

pub struct Failure(NavbakeStatus, String);

pub type Outcome<T = ()> = Result<T, Failure>;

impl NavbakeStatus {
    pub fn because(self, cause: impl Display) -> Failure {
        Failure(self, cause.to_string())
    }
}

pub fn bad_argument(cause: impl Display) -> Failure {
    NavbakeStatus::BadArgument.because(cause)
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of a call, so that no panic crosses into C.
pub fn guarded(work: impl FnOnce() -> Outcome) -> NavbakeStatus {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or_default();
        Err(NavbakeStatus::Internal.because(format_args!("internal fault: {text}")))
    });
    let Err(Failure(status, message)) = outcome else { return NavbakeStatus::Ok };
    // A thread that is ending may have lost its storage already.
    _ = LAST_ERROR.try_with(|last| last.replace(c_text(&message)));
    status
}

/// Why this thread's last failed call failed. It is never null, and lasts until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
