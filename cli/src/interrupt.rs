//! Ends the process on Ctrl-C as the system would, but not while a temporary file exists.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use navbake::Output;
use signal_hook::consts::{SIGINT, SIGTERM};

/// A handler may only set a flag, on every system, so a thread looks at it this often.
const POLL: Duration = Duration::from_millis(30);

/// The signal that has come, or 0.
#[derive(Clone)]
pub struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    /// If the system refuses a thread or a handler, signals act as they always do.
    pub fn watch() -> Self {
        let interrupt = Self(Arc::default());
        let watcher = interrupt.clone();
        let thread = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
            loop {
                std::thread::sleep(POLL);
                watcher.obey();
            }
        });
        for signal in [SIGINT, SIGTERM].into_iter().filter(|_| thread.is_ok()) {
            _ = signal_hook::flag::register_usize(signal, interrupt.0.clone(), signal as usize);
        }
        interrupt
    }

    /// Does not return if a signal has come. Dying of it tells a calling script to stop too.
    pub fn obey(&self) {
        if let signal @ 1.. = self.0.load(Ordering::Relaxed) as i32 {
            Output::stop_writing();
            _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    }
}
