//! `express-xmi convert --split`

use std::{path::Path, sync::atomic::Ordering};

use super::{Convert, Tools, guards};
use crate::{
    Conversion, Model,
    cli::{files::Files, phases::Phases},
    diagnostic::{Code, Error, Result},
};

impl Convert {
    /// Where the files go, if the result is to be split.
    pub(super) fn split_folder(&self) -> Result<Option<&Path>> {
        let refuse = |message: String| Err(Error::new(Code::Usage, message));
        match self.output.as_deref().filter(|_| self.split) {
            Some(path) if path == Path::new("-") => {
                refuse("--split writes files, so --output must name a folder".into())
            }
            Some(path) if path.exists() && !path.is_dir() => {
                refuse(format!("--split writes to a folder, and {} is none", path.display()))
            }
            folder => Ok(folder),
        }
    }

    /// Gives the number of files. None is written unless all may be.
    pub(super) fn write_split(
        &self,
        folder: &Path,
        (model, tools, conversion): (&Model, &Tools, &Conversion),
        phases: &mut Phases,
        files: &mut Files,
    ) -> Result<usize> {
        let split = phases.run("rendering", || tools.dialect.split(conversion))?;
        let parts = phases.run("splitting", || split.files())?;
        let paths = Vec::from_iter(parts.names().map(|name| folder.join(name)));
        files.make_folder(folder)?;
        guards::refuse_to_overwrite_any(&paths, self.report.as_deref(), model, tools)?;
        files.claim(&paths)?;
        phases.count("writing", paths.len(), |done| {
            parts.write(|name, text| {
                done.fetch_add(1, Ordering::Relaxed);
                files.save(&folder.join(name), text.as_bytes())
            })
        })?;
        Ok(paths.len())
    }
}
