//! The files that a dialect's manifest declares besides the document, and the archive of them all.

use std::{
    io::{Cursor, Write},
    path::Path,
};

use minijinja::{Environment, Value, context};
use rustc_hash::FxHashSet;
use zip::{ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{Subject, Templates};
use crate::{
    diagnostic::{Code, Error, Result},
    system::threads::{map_in_order, with_large_stack},
};

/// A file's name, its template, and what that sees besides the model.
type Planned<'t> = (String, &'t str, Value);

impl Templates {
    pub fn is_one_document(&self, subject: &Subject) -> Result<bool> {
        let (files, archive) = (&self.manifest.files, &self.manifest.archive);
        Ok(archive.is_none()
            && (files.is_empty()
                || self.plan(&self.environment_for(subject).0, subject)?.len() == 1))
    }

    /// The name and the content of each, with the document or the archive first.
    pub fn files(&self, subject: &Subject) -> Result<Vec<(String, Vec<u8>)>> {
        let (environment, target) = self.prepared(subject)?;
        let spell = |(name, entry, context): Planned| {
            Ok((name, self.spell_file(&environment, entry, context, &target)?.into_bytes()))
        };
        let files = map_in_order(self.plan(&environment, subject)?, spell);
        let files = files.into_iter().collect::<Result<Vec<_>>>()?;
        if self.manifest.archive.is_none() {
            return Ok(files);
        }
        let fault =
            |cause| Error::new(Code::BadOutput, format!("cannot make the archive: {cause}"));
        Ok(vec![(subject.file_name.clone(), archive(&files).map_err(fault)?)])
    }

    fn plan(&self, environment: &Environment, subject: &Subject) -> Result<Vec<Planned<'_>>> {
        let value = |field, expression: &str, context: &Value| {
            with_large_stack(|| environment.compile_expression(expression)?.eval(context.clone()))
                .map_err(|error| self.failure_of(field, &error))
        };
        let nothing = Value::UNDEFINED;
        let name = match &self.manifest.archive {
            Some(name) => value("archive", name, &nothing)?.to_string(),
            None => subject.file_name.clone(),
        };
        let mut planned = vec![(name, self.entry()?, nothing.clone())];
        for file in &self.manifest.files {
            let items = match &file.each {
                Some(each) => (value("each", each, &nothing)?.try_iter().map(Vec::from_iter))
                    .map_err(|error| self.failure_of("each", &error))?,
                None => vec![Value::from(())],
            };
            for (number, item) in (1..).zip(items) {
                let context = context! { item, number };
                let when = file.when.as_ref().map(|when| value("when", when, &context));
                if when.transpose()?.is_none_or(|it| it.is_true()) {
                    let name = value("name", &file.name, &context)?.to_string();
                    planned.push((name, &file.entry, context));
                }
            }
        }
        self.check_names(&planned).map(|()| planned)
    }

    /// Some file systems do not tell letter cases apart.
    fn check_names(&self, planned: &[Planned]) -> Result<()> {
        let mut taken = FxHashSet::default();
        for (index, (name, ..)) in planned.iter().enumerate() {
            let is_users_choice = index == 0 && self.manifest.archive.is_none();
            let is_plain = Path::new(name).file_name().is_some_and(|own| own == name.as_str());
            let fault = match taken.insert(name.to_lowercase()) {
                false => "twice",
                true if !is_plain && !is_users_choice => "but that is no plain name of a file",
                true => continue,
            };
            let message = format!("the dialect `{}` would write `{name}` {fault}", self.name());
            return Err(Error::new(Code::BadOutput, message));
        }
        Ok(())
    }
}

fn archive(files: &[(String, Vec<u8>)]) -> ZipResult<Vec<u8>> {
    // A fixed date keeps the output deterministic, and the quickest level is near the best for XML.
    let options = SimpleFileOptions::default()
        .last_modified_time(zip::DateTime::default())
        .compression_level(Some(2));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, options)?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
