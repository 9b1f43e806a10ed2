//! The files of one output: they are written, or for `--check` compared with what is there.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Mutex,
};

use rustc_hash::FxHashMap;

use super::console;
use crate::{
    Conversion, Dialect,
    diagnostic::{Code, Diagnostic, Error, Result},
    source::real_path,
    system::threads::lock,
};

/// Which of a project's outputs, by its number, has each file.
pub(super) type Claims = Mutex<FxHashMap<PathBuf, usize>>;

#[derive(Default)]
pub(super) struct Files<'c> {
    pub only_compares: bool,
    /// For an output of a project, which also gets the folders that it needs.
    pub claims: Option<(&'c Claims, usize)>,
    /// The files and folders that the result depends on.
    pub read: Vec<PathBuf>,
    pub written: Vec<PathBuf>,
    /// An error for each file that differs.
    pub stale: Vec<Diagnostic>,
}

impl Files<'_> {
    /// `-` is standard output.
    pub fn save(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.claim(&[path])?;
        if self.only_compares { self.compare(path, bytes) } else { console::save(path, bytes) }
    }

    /// Gives the dialect's files beside `path`, once `allows` has accepted them.
    pub fn save_by(
        &mut self,
        dialect: &Dialect,
        (conversion, path): (&Conversion, &Path),
        allows: impl FnOnce(&[PathBuf]) -> Result<()>,
    ) -> Result<Vec<PathBuf>> {
        self.claim(&[path])?;
        if !self.only_compares {
            return dialect
                .save_if(conversion, path, |all| allows(all).and_then(|()| self.claim(all)));
        }
        let files = dialect.files_at(conversion, path)?;
        let further = Vec::from_iter(files[1..].iter().map(|(path, _)| path.clone()));
        allows(&further).and_then(|()| self.claim(&further))?;
        files.iter().try_for_each(|(path, bytes)| self.compare(path, bytes))?;
        Ok(further)
    }

    /// Makes sure that no other output has these files, and that they have a folder.
    pub fn claim(&mut self, paths: &[impl AsRef<Path>]) -> Result<()> {
        for path in paths.iter().map(AsRef::as_ref) {
            if let Some((claims, own)) = self.claims {
                if *lock(claims).entry(real_path(path)).or_insert(own) != own {
                    let message = format!("another output writes {} too", path.display());
                    return Err(Error::new(Code::BadProject, message));
                }
                path.parent().map_or(Ok(()), |folder| self.make_folder(folder))?;
            }
            self.written.push(path.to_owned());
        }
        Ok(())
    }

    pub fn make_folder(&self, folder: &Path) -> Result<()> {
        match self.only_compares {
            true => Ok(()),
            false => fs::create_dir_all(folder).map_err(|why| Error::io("create", folder, &why)),
        }
    }

    fn compare(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let state = match fs::read(path) {
            Ok(present) if present == bytes => return Ok(()),
            Ok(_) => "stale",
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => "missing",
            Err(cause) => return Err(Error::io("read", path, &cause)),
        };
        self.stale.push(Diagnostic::error(Code::Stale, format!("{} is {state}", path.display())));
        Ok(())
    }
}
