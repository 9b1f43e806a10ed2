//! Data goes to standard output, and messages to standard error.

use std::{
    convert::Infallible,
    fmt::Display,
    io::Write,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use clap::{Args, ValueEnum};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{baseline::Baseline, choice::Choice, project::Project, sarif};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    system::threads::{in_order, lock},
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Form {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MessageForm {
    Text,
    Json,
    Sarif,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Messages")]
pub(super) struct Console {
    /// Print errors and warnings as text, as one JSON object per line, or as SARIF on standard output
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    message_format: MessageForm,
    /// Fail if there is a warning
    #[arg(long, global = true)]
    deny_warnings: bool,
    #[command(flatten)]
    choice: Choice,
    /// Leave out the warnings that `check --write-baseline` has put in this file
    #[arg(long, global = true, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Leave out the summary line
    #[arg(short, long, global = true)]
    quiet: bool,
    #[arg(skip)]
    known: Arc<Baseline>,
    #[arg(skip)]
    has_project: bool,
    /// For SARIF, which is one document.
    #[arg(skip)]
    log: Arc<Mutex<Vec<Diagnostic>>>,
    /// For one of several jobs, whose messages wait their turn.
    #[arg(skip)]
    held: Option<Arc<Mutex<Vec<Message>>>>,
}

enum Message {
    Diagnostics(Vec<Diagnostic>),
    Line(String),
}

impl Console {
    /// Reads the file that --baseline names.
    pub fn with_baseline(&self) -> Result<Self> {
        let known = self.baseline.as_deref().map(Baseline::read).transpose()?;
        Ok(Self { known: Arc::new(known.unwrap_or_default()), ..self.clone() })
    }

    /// With the project's levels and baseline, where the flags do not say otherwise.
    pub fn for_project(&self, project: &Project) -> Result<Self> {
        let known = match project.baseline.as_ref().filter(|_| self.baseline.is_none()) {
            Some(path) => Arc::new(Baseline::read(path).map_err(|it| project.locate(&it, None))?),
            None => self.known.clone(),
        };
        let deny_warnings = self.deny_warnings || project.denies_warnings;
        let choice = self.choice.over(&project.levels);
        Ok(Self { known, deny_warnings, choice, has_project: true, ..self.clone() })
    }

    pub fn is_sarif(&self) -> bool {
        self.message_format == MessageForm::Sarif
    }

    /// Prints what had to wait for the end of the run.
    pub fn finish(&self) -> Result<()> {
        if self.is_sarif() { print(json(&sarif::log(&lock(&self.log)))) } else { Ok(()) }
    }

    /// Runs `job` on each item, on all cores. The messages come in the order of the items, and one
    /// that several jobs give is shown once.
    pub fn side_by_side<'i, I: Sync, T: Send>(
        &self,
        items: &'i [I],
        job: impl Fn(&'i I, &Console) -> T + Sync,
    ) -> Vec<T> {
        let (mut results, mut seen) = (Vec::new(), FxHashSet::default());
        let work = |_: &mut (), index: usize| {
            let held = Arc::<Mutex<Vec<Message>>>::default();
            (job(&items[index], &Self { held: Some(held.clone()), ..self.clone() }), held)
        };
        let Ok(()) =
            in_order((items.len(), items.len()), (&mut (), || ()), work, |(result, held)| {
                for mut message in lock(&held).drain(..) {
                    match &mut message {
                        Message::Diagnostics(all) => all.retain(|one| seen.insert(record(one))),
                        Message::Line(line) if !seen.insert(line.clone()) => continue,
                        Message::Line(_) => {}
                    }
                    self.emit(message);
                }
                results.push(result);
                Ok::<_, Infallible>(())
            });
        results
    }

    fn emit(&self, message: Message) {
        if let Some(held) = &self.held {
            return lock(held).push(message);
        }
        let text = match (message, self.message_format) {
            (Message::Line(line), _) => line + "\n",
            (Message::Diagnostics(all), MessageForm::Text) => super::grouping::as_text(&all),
            (Message::Diagnostics(all), MessageForm::Json) => all.iter().map(record).collect(),
            (Message::Diagnostics(mut all), MessageForm::Sarif) => {
                lock(&self.log).extend_from_slice(&all);
                // No review tool shows these, and they say why a job has failed.
                all.retain(|one| one.location().is_none());
                super::grouping::as_text(&all)
            }
        };
        // A failure to write a message has nowhere to be reported.
        _ = anstream::stderr().write_all(text.as_bytes());
    }

    pub fn show(&self, diagnostics: &[Diagnostic]) {
        self.emit(Message::Diagnostics(diagnostics.to_vec()));
    }

    /// Shows what the baseline, --allow and --deny leave of `diagnostics`.
    pub fn show_chosen(&self, diagnostics: &[Diagnostic]) {
        let is_capped = self.message_format == MessageForm::Text;
        self.emit(Message::Diagnostics(
            self.choice.apply(&self.known.unknown(diagnostics), is_capped),
        ));
    }

    /// Shows errors that take one line each, however many there are.
    pub fn list(&self, code: Code, messages: impl Iterator<Item = String>) {
        for message in messages {
            self.emit(match self.message_format {
                MessageForm::Text => {
                    Message::Line(format!("  {}", message.replace(char::is_control, " ")))
                }
                _ => Message::Diagnostics(vec![Diagnostic::error(code, message)]),
            });
        }
    }

    pub fn warn(&self, warnings: &[Diagnostic]) -> Result<()> {
        self.show_chosen(warnings);
        let message = match self.choice.first_denied(&self.known.unknown(warnings)) {
            Some(code) if self.has_project => format!("there are warnings, and `{code}` is denied"),
            Some(code) => format!("there are warnings, and --deny {code} is given"),
            None if !self.deny_warnings || self.count(warnings) == 0 => return Ok(()),
            None if self.has_project => "there are warnings, and all are denied".into(),
            None => "there are warnings, and --deny-warnings is given".into(),
        };
        Err(Error::new(Code::DeniedWarnings, message))
    }

    /// How many of `warnings` are neither allowed nor known.
    pub fn count(&self, warnings: &[Diagnostic]) -> usize {
        self.not_allowed(&self.known.unknown(warnings)).len()
    }

    pub fn not_allowed(&self, warnings: &[Diagnostic]) -> Vec<Diagnostic> {
        warnings.iter().filter(|warning| !self.choice.allows(warning)).cloned().collect()
    }

    pub fn baseline(&self) -> &Baseline {
        &self.known
    }

    /// Whether a person is reading the messages, and wants more than faults.
    pub fn is_chatty(&self) -> bool {
        !self.quiet && self.message_format == MessageForm::Text
    }

    pub fn shows_progress(&self) -> bool {
        self.is_chatty() && self.held.is_none()
    }

    pub fn say(&self, line: impl Display) {
        if self.is_chatty() {
            self.emit(Message::Line(line.to_string()));
        }
    }
}

fn record(diagnostic: &Diagnostic) -> String {
    serde_json::to_string(diagnostic).unwrap_or_default() + "\n"
}

pub(super) fn print(data: impl AsRef<[u8]>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(data.as_ref())
        .and_then(|()| out.flush())
        .map_err(|cause| Error::io("write", "the output", &cause))
}

/// Writes `data` to `path`, or to standard output for `-`.
pub(super) fn save(path: &Path, data: &[u8]) -> Result<()> {
    if path == Path::new("-") {
        return print(data);
    }
    crate::system::output::write_file(path, |file| {
        file.write_all(data).map_err(|cause| Error::io("write", path, &cause))
    })
}

pub(super) fn json(data: &impl Serialize) -> String {
    serde_json::to_string_pretty(data).unwrap_or_default() + "\n"
}

pub(super) fn print_as(form: Form, data: &(impl Serialize + Display)) -> Result<()> {
    print(if form == Form::Json { json(data) } else { data.to_string() })
}
