//! `format --in-place` and `format --check`, which take each file by itself.

use std::path::{Path, PathBuf};

use super::Format;
use crate::{
    cli::{
        arguments::Search,
        console::{self, Console},
        files::Files,
        shared::Shared,
    },
    diagnostic::{Code, Diagnostic, Error, Result},
    express::is_named_as_schema,
    source::{Problem, Sources, Span, files_under, identity, read_file},
};

impl Format {
    pub(super) fn each_file(&self, console: &Console) -> Result<()> {
        let files = self.files()?;
        let outcomes = console.side_by_side(&files, |file, console| {
            self.one_file(file, console).map_err(|error| console.show_chosen(error.diagnostics()))
        });
        let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
        let (untidy, failed, all) = (count(Ok(true)), count(Err(())), files.len());
        let mut verdicts = Vec::new();
        if self.check && untidy > 0 {
            let message = format!("files that are not formatted: {untidy} of {all}");
            let help = "give --in-place in the place of --check to format them".to_owned();
            verdicts.push(Diagnostic::error(Code::Stale, message).with_help(help));
        }
        if failed > 0 {
            let message = format!("files that cannot be formatted: {failed} of {all}");
            verdicts.push(Diagnostic::error(Code::FailedOutput, message));
        }
        if !verdicts.is_empty() {
            return Err(Error::all(verdicts));
        }
        console.say(match self.check {
            true => format!("files that are formatted: {all} of {all}"),
            false => format!("files changed: {untidy} of {all}"),
        });
        Ok(())
    }

    fn files(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for path in self.search.inputs_or_defaults(&self.inputs) {
            if path == Path::new("-") {
                return Err(Error::new(
                    Code::Usage,
                    "standard input is no file to format in place",
                ));
            }
            if !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            let mut found = files_under(path)?;
            found.retain(|file| is_named_as_schema(&file.to_string_lossy()));
            if found.is_empty() {
                let message = format!("the folder {} holds no .exp file", path.display());
                return Err(Error::new(Code::WrongInput, message));
            }
            files.extend(found);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        files.retain(|file| seen.insert(identity(file)));
        Ok(files)
    }

    /// Gives whether it was untidy. The other inputs are searched for what it interfaces.
    fn one_file(&self, file: &Path, console: &Console) -> Result<bool> {
        let mut includes = self.search.paths(&self.inputs);
        includes.retain(|path| path != file);
        let alone = Format {
            inputs: vec![file.to_owned()],
            output: Some(file.to_owned()),
            inputs_only: true,
            search: Search { includes, ..Search::default() },
            ..Format::default()
        };
        let text = alone.text(console, &Shared::default(), &mut Files::default())?;
        let present = std::fs::read(file).map_err(|cause| Error::io("read", file, &cause))?;
        if present == text.as_bytes() {
            return Ok(false);
        }
        if !self.check {
            return console::save(file, text.as_bytes()).map(|()| true);
        }
        let same =
            present.iter().zip(text.bytes()).take_while(|(one, other)| *one == other).count();
        let mut sources = Sources::default();
        let start = sources.add(file.display().to_string(), read_file(file)?.text)?.start;
        let message = format!("{} is not formatted; it first differs here", file.display());
        let help = (present.get(same) == Some(&b'\r')).then(|| "its lines end in CR LF".to_owned());
        let problem = Problem::error(Code::Stale, Span::at(start, same..same), message).help(help);
        console.show(&[problem.located(&sources)]);
        Ok(true)
    }
}
