//! Writes a file so that the earlier one stays whole until the new one is complete.

use std::{
    fs::{self, File, Metadata},
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::interrupt;
use crate::diagnostic::{Error, Result};

pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let fault = |cause: io::Error| Error::io("write", path, &cause);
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
    interrupt::put_off(|| {
        let create = |name: &Path| create_draft(name, earlier.is_some());
        let mut builder = tempfile::Builder::new();
        let mut draft = builder.prefix(".express-xmi-").make_in(folder, create).map_err(fault)?;
        fill(&mut Interruptible(draft.as_file_mut()))?;
        if let Some(earlier) = &earlier {
            copy_access(earlier, draft.as_file()).map_err(fault)?;
        }
        draft.persist(&destination).map(drop).map_err(|error| fault(error.error))
    })
}

/// One that is to replace a file is its owner's alone until it is complete.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create_draft(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    if is_private {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options.write(true).create_new(true).open(path)
}

fn copy_access(earlier: &Metadata, draft: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let is_given = |owner| fchown(draft, owner, Some(earlier.gid())).is_ok();
        if !is_given(Some(earlier.uid())) && !is_given(None) {
            // Another group must not get what the earlier one had.
            return draft.set_permissions(fs::Permissions::from_mode(earlier.mode() & !0o070));
        }
    }
    draft.set_permissions(earlier.permissions())
}

struct Interruptible<'f>(&'f mut File);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match interrupt::is_pending() {
            true => Err(io::Error::other("interrupted")),
            false => self.0.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// What `path` names in the end, which need not exist yet.
fn through_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}
