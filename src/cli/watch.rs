//! Reruns a job when its files change. It polls, which also works on network and container mounts.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
    time::{Duration, SystemTime},
};

use super::{console::Console, files::Files};
use crate::{
    diagnostic::{Code, Result},
    source::{files_under, identity},
};

const INTERVAL: Duration = Duration::from_millis(150);

type Snapshot = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

/// `job` notes in its argument whatever else it turns out to read, and what it writes.
pub(super) fn watch(
    paths: Vec<PathBuf>,
    console: &Console,
    job: impl Fn(&mut Files) -> Result<()>,
) -> Result<()> {
    let (mut paths, mut outputs) = (BTreeSet::from_iter(paths), BTreeSet::new());
    loop {
        // Taken first, so that an edit during the run is not missed.
        let (before, mut files) = (snapshot(&paths), Files::default());
        match job(&mut files) {
            Err(error) if error.has(Code::ClosedPipe) => return Err(error),
            Err(error) => console.show_chosen(error.diagnostics()),
            Ok(()) => {}
        }
        files.read.retain(|path| !path.ancestors().any(|above| paths.contains(above)));
        let mut known = snapshot(&files.read);
        known.extend(before);
        paths.extend(files.read);
        outputs.extend(files.written.iter().map(|path| identity(path)));
        console.say("watching for changes; Ctrl-C ends");
        loop {
            let now = snapshot(&paths);
            let mut changed =
                now.keys().chain(known.keys()).filter(|it| now.get(*it) != known.get(*it));
            if changed.any(|file| !outputs.contains(&identity(file))) {
                break;
            }
            known = now;
            std::thread::sleep(INTERVAL);
        }
        // An editor may save in several steps.
        std::thread::sleep(INTERVAL);
    }
}

fn snapshot<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> Snapshot {
    let files =
        paths.into_iter().flat_map(|path| files_under(path).unwrap_or_else(|_| vec![path.clone()]));
    let stamp = |file: PathBuf| {
        file.metadata().ok().map(|metadata| (file, (metadata.modified().ok(), metadata.len())))
    };
    files.filter_map(stamp).collect()
}
