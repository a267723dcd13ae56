//! The version of the interface.

/// It changes only if a program might no longer work, and is the number in the library's soname.
pub const NAVBAKE_VERSION_MAJOR: u32 = 1;

/// It grows when the interface gains something.
pub const NAVBAKE_VERSION_MINOR: u32 = 1;

/// The version of the library that is running: 65536 times the major, plus the minor.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_version() -> u32 {
    NAVBAKE_VERSION_MAJOR << 16 | NAVBAKE_VERSION_MINOR
}
