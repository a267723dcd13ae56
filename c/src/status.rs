//! Error codes, their messages, and the net under every call.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use navbake_query::{NoPath, Setback};

use crate::border::c_text;

/// How a call went. Later versions may add codes.
#[repr(u32)]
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

/// Why there is no path, or why a follower cannot go on. Later versions may add codes.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NavbakeReason {
    /// There is none, or it is of another kind.
    None = 0,
    StartOffMesh = 1,
    GoalOffMesh = 2,
    /// It is deep inside a blocker.
    StartBlocked = 3,
    GoalBlocked = 4,
    /// No abilities lead there.
    Unreachable = 5,
    /// Further abilities would, which the message names.
    NeedsAbilities = 6,
    NeedsTraverseType = 7,
    /// Blockers, doors, switches or infinite costs close every route, or the rest of a follower's path.
    Blocked = 8,
    /// No route is within the blocking cost.
    TooDear = 9,
    NotLoaded = 10,
    /// The query is not for a grid or a flight volume.
    OtherSpace = 11,
    Stuck = 32,
    Fell = 33,
    /// A pad or a teleporter has acted that the path does not name.
    Launched = 34,
    NoTakeOff = 35,
    MissedLanding = 36,
    /// The path has a link that the world does not.
    OtherWorld = 37,
    NoLift = 38,
    /// A patch has changed the rest of the path.
    Outdated = 39,
}

pub struct Failure(NavbakeStatus, NavbakeReason, String);

impl From<&NoPath> for NavbakeReason {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn from(reason: &NoPath) -> Self {
        match reason {
            NoPath::StartOffMesh => Self::StartOffMesh,
            NoPath::GoalOffMesh => Self::GoalOffMesh,
            NoPath::StartBlocked => Self::StartBlocked,
            NoPath::GoalBlocked => Self::GoalBlocked,
            NoPath::NeedsAbilities(_) => Self::NeedsAbilities,
            NoPath::NeedsTraverseType => Self::NeedsTraverseType,
            NoPath::Blocked => Self::Blocked,
            NoPath::TooDear => Self::TooDear,
            NoPath::NotLoaded => Self::NotLoaded,
            NoPath::OtherSpace => Self::OtherSpace,
            NoPath::Unreachable => Self::Unreachable,
            _ => unreachable!("every reason is named above"),
        }
    }
}

impl From<NoPath> for Failure {
    fn from(why: NoPath) -> Self {
        use NavbakeReason::{GoalBlocked, GoalOffMesh, StartBlocked, StartOffMesh};
        let reason = NavbakeReason::from(&why);
        let status = match reason {
            StartOffMesh | GoalOffMesh | StartBlocked | GoalBlocked => NavbakeStatus::OffMesh,
            NavbakeReason::NotLoaded => NavbakeStatus::NotLoaded,
            _ => NavbakeStatus::NoPath,
        };
        Self(status, reason, why.to_string())
    }
}

impl From<Setback> for Failure {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn from(setback: Setback) -> Self {
        let reason = match setback {
            Setback::Stuck => NavbakeReason::Stuck,
            Setback::Fell => NavbakeReason::Fell,
            Setback::Launched => NavbakeReason::Launched,
            Setback::NoTakeOff => NavbakeReason::NoTakeOff,
            Setback::MissedLanding => NavbakeReason::MissedLanding,
            Setback::OtherWorld => NavbakeReason::OtherWorld,
            Setback::NoLift => NavbakeReason::NoLift,
            Setback::Outdated => NavbakeReason::Outdated,
            Setback::Blocked => NavbakeReason::Blocked,
            Setback::BadNumber => NavbakeReason::None,
            _ => unreachable!("every setback is named above"),
        };
        let is_misuse = matches!(setback, Setback::BadNumber | Setback::OtherWorld);
        Self(
            if is_misuse { NavbakeStatus::BadArgument } else { NavbakeStatus::Setback },
            reason,
            setback.to_string(),
        )
    }
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl NavbakeStatus {
    pub fn because(self, cause: impl Display) -> Failure {
        Failure(self, NavbakeReason::None, cause.to_string())
    }
}

pub fn bad_argument(cause: impl Display) -> Failure {
    NavbakeStatus::BadArgument.because(cause)
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static LAST_REASON: Cell<NavbakeReason> = const { Cell::new(NavbakeReason::None) };
}

/// Runs the body of a call, so that no panic crosses into C.
pub fn guarded(work: impl FnOnce() -> Outcome) -> NavbakeStatus {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or_default();
        Err(NavbakeStatus::Internal.because(format_args!("internal fault: {text}")))
    });
    let Err(Failure(status, reason, message)) = outcome else { return NavbakeStatus::Ok };
    LAST_REASON.set(reason);
    // A thread that is ending may have lost its storage already.
    _ = LAST_ERROR.try_with(|last| last.replace(c_text(&message)));
    status
}

/// Why this thread's last failed call failed. It is never null, and lasts until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The reason of this thread's last failed call.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_last_reason() -> NavbakeReason {
    LAST_REASON.get()
}
