//! Shows how long work goes: as a bar on a terminal, and else as a line now and then.

use std::io::{IsTerminal, stderr};
use std::sync::{Mutex, MutexGuard, mpsc};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::console::{Console, printable};

const TICK: Duration = Duration::from_millis(200);

/// Build servers end a job that has been silent for long.
const LINE_INTERVAL: Duration = Duration::from_secs(10);

/// An estimate is made only after so long.
const SETTLING: Duration = Duration::from_secs(3);

/// A task with more than this to go is announced.
const LONG: Duration = Duration::from_secs(75);

pub struct Clock {
    console: Console,
    prefix: String,
    bar: Option<ProgressBar>,
    task: Mutex<Task>,
}

/// One stage of the work.
struct Task {
    name: &'static str,
    /// What to blame if it is long.
    suspect: Option<String>,
    began: Instant,
    planned: u64,
    done: u64,
    is_announced: bool,
}

impl Clock {
    /// `prefix` goes before all that it shows.
    pub fn new(console: Console, prefix: &str) -> Self {
        let bar = (!console.quiet && stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{wide_bar} {msg}");
            ProgressBar::new(100).with_style(style.expect("the template is valid"))
        });
        Self {
            console,
            prefix: printable(prefix),
            bar,
            task: Mutex::new(Task::new("starting", None)),
        }
    }

    /// Keeps time while `work` runs. `poll` may bring the count of steps up to date.
    pub fn run<T>(&self, poll: impl Fn() + Send, work: impl FnOnce() -> T) -> T {
        if self.console.quiet {
            return work();
        }
        let result = std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            let keep_time = move || {
                let mut last_line = Instant::now();
                while ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                    poll();
                    self.show(&mut last_line);
                }
            };
            // Without a thread to spare, the work goes on unwatched.
            _ = std::thread::Builder::new().spawn_scoped(scope, keep_time);
            work()
        });
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        result
    }

    pub fn begin(&self, name: &'static str, suspect: Option<String>) {
        *self.task() = Task::new(name, suspect);
    }

    pub fn plan(&self, steps: u64) {
        self.task().planned += steps;
    }

    pub fn advance(&self, steps: u64) {
        self.task().done += steps;
    }

    pub fn set_done(&self, steps: u64) {
        self.task().done = steps;
    }

    /// Prints without breaking the bar.
    pub fn warn(&self, warning: &str) {
        let print = || self.console.warn(format_args!("{}{warning}", self.prefix));
        self.bar.as_ref().map_or_else(print, |bar| bar.suspend(print));
    }

    fn task(&self) -> MutexGuard<'_, Task> {
        self.task.lock().expect("nothing panics while it holds the task")
    }

    fn show(&self, last_line: &mut Instant) {
        let mut task = self.task();
        let elapsed = task.began.elapsed();
        let (status, percent) = (self.prefix.clone() + &task.status(elapsed), task.percent());
        let announcement = task.announce(elapsed);
        drop(task);
        announcement.iter().for_each(|text| self.warn(text));
        if let Some(bar) = &self.bar {
            bar.set_position(percent);
            bar.set_message(status);
        } else if last_line.elapsed() >= LINE_INTERVAL {
            *last_line = Instant::now();
            self.console.note(&status);
        }
    }
}

impl Task {
    fn new(name: &'static str, suspect: Option<String>) -> Self {
        Self { name, suspect, began: Instant::now(), planned: 0, done: 0, is_announced: false }
    }

    fn percent(&self) -> u64 {
        (100 * self.done).checked_div(self.planned).unwrap_or(0).min(100)
    }

    /// If no step is done yet, the next is taken to end now, which gives the least that is likely.
    fn left(&self, elapsed: Duration) -> Option<Duration> {
        let steps_left = self.planned.checked_sub(self.done).filter(|&steps| steps > 0)?;
        Duration::try_from_secs_f64(
            elapsed.as_secs_f64() * steps_left as f64 / self.done.max(1) as f64,
        )
        .ok()
    }

    fn status(&self, elapsed: Duration) -> String {
        let (name, so_far) = (self.name, in_words(elapsed));
        match self.left(elapsed).filter(|_| self.done > 0) {
            Some(left) => {
                format!("{name}: {}% in {so_far}, about {} to go", self.percent(), in_words(left))
            }
            None => format!("{name}: {so_far} so far"),
        }
    }

    /// The warning of a long task, once.
    fn announce(&mut self, elapsed: Duration) -> Option<String> {
        let left = self
            .left(elapsed)
            .filter(|&left| left > LONG && elapsed > SETTLING && !self.is_announced)?;
        self.is_announced = true;
        let cause =
            self.suspect.as_ref().map_or_else(String::new, |suspect| format!("\n{suspect}"));
        let estimate = if self.done > 0 {
            format!("about {} more", in_words(left))
        } else {
            "minutes".to_owned()
        };
        Some(format!("at this rate, {} will take {estimate}{cause}", self.name))
    }
}

fn in_words(time: Duration) -> String {
    match time.as_secs() {
        seconds @ ..120 => format!("{seconds} s"),
        seconds @ ..7200 => format!("{} minutes", seconds / 60),
        seconds => format!("{} hours", seconds / 3600),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn task(done: u64) -> Task {
        Task { planned: 1000, done, ..Task::new("links", Some("run_speed 100".to_owned())) }
    }

    #[test]
    fn the_status_has_a_clock_and_an_estimate() {
        assert_eq!(
            task(250).status(Duration::from_secs(10)),
            "links: 25% in 10 s, about 30 s to go"
        );
        assert_eq!(task(0).status(Duration::from_secs(200)), "links: 3 minutes so far");
    }

    #[test]
    fn only_a_long_task_is_announced_and_only_once() {
        let (mut slow, soon) = (task(10), Duration::from_secs(4));
        assert_eq!(slow.announce(Duration::from_secs(1)), None);
        let text = "at this rate, links will take about 6 minutes more\nrun_speed 100";
        assert_eq!(slow.announce(soon).unwrap(), text);
        assert_eq!((slow.announce(soon), task(500).announce(soon)), (None, None));
    }
}
