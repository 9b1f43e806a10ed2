//! Writes a file so that the earlier one stays whole until the new one is complete.

use std::{
    fs::{self, File, Metadata},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

use super::interrupt;
use crate::diagnostic::{Error, Result};

pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let fault = |cause: io::Error| Error::io("write", path, &cause);
    if is_irreplaceable(path) {
        return fill(&mut File::options().append(true).open(path).map_err(fault)?);
    }
    interrupt::put_off(|| {
        let draft = draft_of(path, fill)?;
        draft.persist(through_links(path)).map_err(|error| fault(error.error))
    })
}

/// All of them appear, or none does.
pub(crate) fn write_files(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    let put = |(path, bytes): &(&Path, Vec<u8>), writer: &mut dyn Write| {
        writer.write_all(bytes).map_err(|cause| Error::io("write", path, &cause))
    };
    if let [only] = files {
        return write_file(only.0, |writer| put(only, writer));
    }
    if let Some((path, _)) = files.iter().find(|(path, _)| is_irreplaceable(path)) {
        return Err(Error::io("write", path, &io::Error::other("it is no regular file")));
    }
    interrupt::put_off(|| {
        let drafts = files.iter().map(|file| draft_of(file.0, |writer| put(file, writer)));
        let mut replaced = Vec::new();
        for (draft, (path, _)) in drafts.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
            let destination = through_links(path);
            let keep = |name: &Path| {
                fs::hard_link(&destination, name)
                    .or_else(|_| fs::copy(&destination, name).map(drop))
            };
            let earlier = destination.exists().then(|| temporary_beside(&destination, keep));
            let outcome = earlier.transpose().and_then(|earlier| {
                draft.persist(&destination).map(|()| earlier).map_err(|error| error.error)
            });
            match outcome {
                Ok(earlier) => replaced.push((destination, earlier)),
                Err(cause) => {
                    replaced.into_iter().for_each(|(path, earlier)| restore(&path, earlier));
                    return Err(Error::io("write", path, &cause));
                }
            }
        }
        Ok(())
    })
}

/// The fault that led here is the one to report, so a further one is not.
fn restore(path: &Path, earlier: Option<NamedTempFile<()>>) {
    match earlier {
        Some(earlier) => _ = earlier.persist(path),
        None => _ = fs::remove_file(path),
    }
}

/// A device or a pipe cannot be replaced, and `/dev/stdout` must not be even if it is a file.
fn is_irreplaceable(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
        || fs::metadata(path).is_ok_and(|earlier| !earlier.is_file())
}

/// A complete file that is ready to take the place of `path`.
fn draft_of(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<TempPath> {
    let fault = |cause: io::Error| Error::io("write", path, &cause);
    let earlier = fs::metadata(path).ok();
    if earlier.is_some() {
        // Renaming would get round a read-only file.
        File::options().append(true).open(path).map_err(fault)?;
    }
    let create = |name: &Path| create_draft(name, earlier.is_some());
    let mut draft = temporary_beside(&through_links(path), create).map_err(fault)?;
    fill(&mut Interruptible(draft.as_file_mut()))?;
    if let Some(earlier) = &earlier {
        copy_access(earlier, draft.as_file()).map_err(fault)?;
    }
    Ok(draft.into_temp_path())
}

fn temporary_beside<T>(
    path: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    tempfile::Builder::new()
        .prefix(".express-xmi-")
        .make_in(folder.unwrap_or(Path::new(".")), create)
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
