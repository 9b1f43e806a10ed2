//! Data goes to standard output, and messages to standard error.

use std::{fmt::Display, io::Write, path::Path};

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::choice::Choice;
use crate::diagnostic::{Code, Diagnostic, Error, Result};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Form {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub(super) struct Console {
    /// Print errors and warnings as text, or as one JSON object per line
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    message_format: Form,
    /// Fail if there is a warning
    #[arg(long, global = true)]
    deny_warnings: bool,
    #[command(flatten)]
    choice: Choice,
    /// Leave out the summary line
    #[arg(short, long, global = true)]
    quiet: bool,
}

// A failure to write a message has nowhere to be reported, so it is ignored.
impl Console {
    pub fn show(&self, diagnostics: &[Diagnostic]) {
        let record = |one| serde_json::to_string(one).unwrap_or_default() + "\n";
        let text = match self.message_format {
            Form::Text => super::grouping::as_text(diagnostics),
            Form::Json => diagnostics.iter().map(record).collect(),
        };
        _ = anstream::stderr().write_all(text.as_bytes());
    }

    /// Shows what --allow and --deny leave of `diagnostics`.
    pub fn show_chosen(&self, diagnostics: &[Diagnostic]) {
        self.show(&self.choice.apply(diagnostics, self.message_format == Form::Text));
    }

    /// Shows errors that take one line each, however many there are.
    pub fn list(&self, code: Code, messages: impl Iterator<Item = String>) {
        for message in messages {
            match self.message_format {
                Form::Text => {
                    _ = writeln!(anstream::stderr(), "  {}", message.replace(char::is_control, " "))
                }
                Form::Json => self.show(&[Diagnostic::error(code, message)]),
            }
        }
    }

    pub fn warn(&self, warnings: &[Diagnostic]) -> Result<()> {
        self.show_chosen(warnings);
        let message = match self.choice.first_denied(warnings) {
            Some(code) => format!("there are warnings, and --deny {code} is given"),
            None if self.deny_warnings && self.count(warnings) > 0 => {
                "there are warnings, and --deny-warnings is given".into()
            }
            None => return Ok(()),
        };
        Err(Error::new(Code::DeniedWarnings, message))
    }

    /// How many of `warnings` are not allowed.
    pub fn count(&self, warnings: &[Diagnostic]) -> usize {
        warnings.iter().filter(|warning| !self.choice.allows(warning)).count()
    }

    /// Whether a person is reading the messages, and wants more than faults.
    pub fn is_chatty(&self) -> bool {
        !self.quiet && self.message_format == Form::Text
    }

    pub fn say(&self, line: impl Display) {
        if self.is_chatty() {
            _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
        }
    }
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
