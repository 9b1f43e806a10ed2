//! Measures whole processes.

use std::{
    ffi::OsStr,
    process::{Command, Stdio},
    time::Instant,
};

use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    pub milliseconds: f64,
    pub megabytes: f64,
}

/// `express-xmi` with `arguments`, which are split at spaces, and then `input`.
pub fn product(arguments: &str, input: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_express-xmi"));
    command.args(arguments.split(' ')).arg(input).current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

/// None if it does not end with `status`.
pub fn run_once(command: &mut Command, status: i32) -> Option<Cost> {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    let ended = child.wait4().ok().filter(|ended| ended.status.code() == Some(status))?;
    Some(Cost {
        milliseconds: start.elapsed().as_secs_f64() * 1e3,
        megabytes: ended.rusage.maxrss as f64 / 1e6,
    })
}

/// The medians of each command. They take turns, so that a busy moment hits all alike.
pub fn side_by_side(commands: &mut [Command], rounds: usize, status: i32) -> Vec<Cost> {
    let mut samples = vec![Vec::new(); commands.len()];
    for _ in 0..rounds {
        for (command, samples) in commands.iter_mut().zip(&mut samples) {
            samples.push(run_once(command, status).unwrap_or_else(|| panic!("{command:?} fails")));
        }
    }
    let median = |samples: &[Cost], part: fn(&Cost) -> f64| {
        let mut values: Vec<_> = samples.iter().map(part).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let medians = |samples: &Vec<Cost>| Cost {
        milliseconds: median(samples, |cost| cost.milliseconds),
        megabytes: median(samples, |cost| cost.megabytes),
    };
    samples.iter().map(medians).collect()
}
