//! Reruns a job when its files change. It polls, which also works on network and container mounts.

use std::{
    collections::BTreeMap,
    path::PathBuf,
    time::{Duration, SystemTime},
};

use super::console::Console;
use crate::{
    diagnostic::{Code, Result},
    source::{files_under, identity},
};

const INTERVAL: Duration = Duration::from_millis(150);

type Snapshot = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

/// `job` adds to its argument whatever else it turns out to read.
pub(super) fn watch(
    mut paths: Vec<PathBuf>,
    outputs: &[PathBuf],
    console: &Console,
    job: impl Fn(&mut Vec<PathBuf>) -> Result<()>,
) -> Result<()> {
    loop {
        // Taken first, so that an edit during the run is not missed.
        let (before, mut used) = (snapshot(&paths, outputs), Vec::new());
        match job(&mut used) {
            Err(error) if error.has(Code::ClosedPipe) => return Err(error),
            Err(error) => console.show(error.diagnostics()),
            Ok(()) => {}
        }
        used.retain(|path| !paths.iter().any(|watched| path.starts_with(watched)));
        let mut known = snapshot(&used, outputs);
        known.extend(before);
        paths.extend(used);
        console.say("watching for changes; Ctrl-C ends");
        while snapshot(&paths, outputs) == known {
            std::thread::sleep(INTERVAL);
        }
        // An editor may save in several steps.
        std::thread::sleep(INTERVAL);
    }
}

fn snapshot(paths: &[PathBuf], outputs: &[PathBuf]) -> Snapshot {
    let files =
        paths.iter().flat_map(|path| files_under(path).unwrap_or_else(|_| vec![path.clone()]));
    let is_output = |file: &PathBuf| {
        outputs.iter().any(|output| {
            output.file_name() == file.file_name() && identity(output) == identity(file)
        })
    };
    let stamp = |file: PathBuf| {
        file.metadata().ok().map(|metadata| (file, (metadata.modified().ok(), metadata.len())))
    };
    files.filter(|file| !is_output(file)).filter_map(stamp).collect()
}
