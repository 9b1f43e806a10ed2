//! Lists the files of a folder.

use std::path::{Component, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::diagnostic::{Error, Result};

/// The files at any depth under `root`, in name order. Hidden files and backups are left out, and
/// so is whatever cannot be opened below the root, such as a dead link.
pub(crate) fn files_under(root: &Path) -> Result<Vec<PathBuf>> {
    std::fs::read_dir(root).map_err(|cause| Error::io("read the folder", root, &cause))?;
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || !(name.starts_with('.') || name.ends_with('~') || name.ends_with(".bak"))
    };
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
    let entries = walk.into_iter().filter_entry(is_wanted).filter_map(Result::ok);
    Ok(entries.filter(|entry| entry.file_type().is_file()).map(DirEntry::into_path).collect())
}

/// The same for every way of naming one file.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// One spelling for the path of a file that need not exist yet.
pub(crate) fn plain_path(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}

/// The same, but the links in the part of it that exists are followed.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let plain = plain_path(path);
    let real = plain.ancestors().find_map(|above| {
        let rest = plain.strip_prefix(above).ok()?;
        Some(PathBuf::from_iter(above.canonicalize().ok()?.iter().chain(rest)))
    });
    real.unwrap_or(plain)
}
