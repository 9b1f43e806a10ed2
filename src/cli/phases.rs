//! Times the phases of a run, and shows the current one on a terminal once the run is slow.

use std::{
    io::{IsTerminal, Write},
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

pub(super) struct Phases {
    start: Instant,
    shows_progress: bool,
    times: Vec<(&'static str, Duration)>,
}

impl Phases {
    pub fn new(shows_progress: bool) -> Self {
        Self {
            start: Instant::now(),
            shows_progress: shows_progress && std::io::stderr().is_terminal(),
            times: Vec::new(),
        }
    }

    /// The progress line is wiped before this returns, so messages never mix with it.
    pub fn run<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        self.count(name, 0, |_| work())
    }

    /// As [`Phases::run`], for work that counts its steps up to `total`.
    pub fn count<T>(
        &mut self,
        name: &'static str,
        total: usize,
        work: impl FnOnce(&AtomicUsize) -> T,
    ) -> T {
        let done = &AtomicUsize::new(0);
        let (start, (working, ended)) = (Instant::now(), mpsc::channel::<()>());
        let result = thread::scope(|scope| {
            let run_start = self.start;
            if self.shows_progress {
                _ = thread::Builder::new().spawn_scoped(scope, move || {
                    let mut width = 0;
                    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                        if run_start.elapsed() > PATIENCE {
                            let steps = match total {
                                0 => String::new(),
                                _ => format!(" {}/{total}", done.load(Ordering::Relaxed)),
                            };
                            let seconds = run_start.elapsed().as_secs_f64();
                            let line = format!("{name}{steps}… {seconds:.1} s");
                            width = line.len();
                            _ = write!(std::io::stderr(), "\r{line}");
                        }
                    }
                    if width > 0 {
                        _ = write!(std::io::stderr(), "\r{:width$}\r", "");
                    }
                });
            }
            let _working = working;
            work(done)
        });
        self.record(name, start.elapsed());
        result
    }

    pub fn record(&mut self, name: &'static str, time: Duration) {
        self.times.push((name, time));
    }

    pub fn print(&self) {
        let lines = self.times.iter().copied().chain([("total", self.start.elapsed())]);
        let table: String = lines
            .map(|(name, time)| format!("{:>9.1} ms  {name}\n", time.as_secs_f64() * 1000.0))
            .collect();
        _ = std::io::stderr().write_all(table.as_bytes());
    }
}
