//! Writes a file so that the earlier one stays whole until the new one is complete.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
};

use crate::diagnostic::{Error, Result};

pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let fault = |cause: std::io::Error| Error::io("write", path, &cause);
    let earlier = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and `/dev/stdout` must not be even if it is a file.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|start| path.starts_with(start));
    if is_descriptor || earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return fill(&mut File::options().append(true).open(path).map_err(fault)?);
    }
    if earlier.is_some() {
        // Renaming would get round a read-only file.
        File::options().append(true).open(path).map_err(fault)?;
    }
    let destination = through_links(path);
    let folder = destination
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let create = |name: &Path| File::create_new(name);
    let mut draft =
        tempfile::Builder::new().prefix(".express-xmi-").make_in(folder, create).map_err(fault)?;
    fill(draft.as_file_mut())?;
    earlier
        .map(|earlier| draft.as_file().set_permissions(earlier.permissions()))
        .transpose()
        .map_err(fault)?;
    draft.persist(&destination).map(drop).map_err(|error| fault(error.error))
}

/// What `path` names in the end, which need not exist yet.
fn through_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}
