//! Errors and warnings, as users and scripts see them.

mod code;
mod display;
mod suggest;

use std::{fmt, io, ops::Range, path::Path};

use serde::Serialize;

pub(crate) use code::Code;
pub(crate) use suggest::{abridged, did_you_mean, one_of, quoted_list, suggested};

/// Whether a [`Diagnostic`] stops the job.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The job cannot be done.
    Error,
    /// The job was done, but something is doubtful.
    Warning,
}

/// A place in a schema, a model, a rule file or a template.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's name as it was given.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted in characters from 1.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A location with the part of its line that a message shows.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Label {
    #[serde(flatten)]
    pub location: Location,
    #[serde(rename = "label", skip_serializing_if = "String::is_empty")]
    pub message: String,
    #[serde(rename = "source_line")]
    pub excerpt: String,
    #[serde(skip)]
    pub marked: Range<usize>,
}

/// One error or warning. `Display` gives the text for people; serde gives the record for scripts.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Diagnostic {
    severity: Severity,
    code: Code,
    message: String,
    #[serde(flatten)]
    primary: Option<Label>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Label>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<String>,
    /// Such as `schema.entity`. Unlike a line, it stays the same when text moves.
    #[serde(skip)]
    pub(crate) declaration: Option<String>,
}

/// Messages quote the input, which may hold a name of any length.
const LONGEST_MESSAGE: usize = 1000;

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: Code, message: impl AsRef<str>) -> Self {
        let message = abridged(message.as_ref(), LONGEST_MESSAGE).into_owned();
        Self {
            severity,
            code,
            message,
            primary: None,
            related: Vec::new(),
            help: None,
            declaration: None,
        }
    }

    pub(crate) fn error(code: Code, message: impl AsRef<str>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// The first label is the place of the fault; later ones are related places.
    pub(crate) fn with_label(mut self, label: Option<Label>) -> Self {
        match self.primary {
            None => self.primary = label,
            Some(_) => self.related.extend(label),
        }
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help = help.into().map(|help| abridged(&help, LONGEST_MESSAGE).into_owned());
        self
    }

    pub(crate) fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    /// The place of the fault, and then the related ones.
    pub(crate) fn places(&self) -> impl Iterator<Item = &Label> {
        self.primary.iter().chain(&self.related)
    }

    pub(crate) fn is_any_of(&self, codes: &[Code]) -> bool {
        codes.contains(&self.code)
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub(crate) fn into_error(self) -> Self {
        Self { severity: Severity::Error, ..self }
    }

    /// The place of the fault, and then the related ones.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        self.primary.iter().chain(&self.related)
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable name of this kind of fault, such as `undefined-name`.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, unless the fault has no place in a file.
    pub fn location(&self) -> Option<&Location> {
        self.primary.as_ref().map(|label| &label.location)
    }

    /// A way out, where one is known.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

/// Why a job failed: at least one error, and any warnings found on the way.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

/// The result of every fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(code: Code, message: impl AsRef<str>) -> Self {
        Diagnostic::error(code, message).into()
    }

    pub(crate) fn all(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics }
    }

    /// `verb` completes "cannot …", as in "cannot read x.exp".
    pub(crate) fn io(verb: &str, path: impl AsRef<Path>, cause: &io::Error) -> Self {
        let code = match cause.kind() {
            io::ErrorKind::BrokenPipe => Code::ClosedPipe,
            _ => Code::Io,
        };
        Self::new(code, format!("cannot {verb} {}: {cause}", path.as_ref().display()))
    }

    pub(crate) fn has(&self, code: Code) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code == code)
    }

    /// The errors and warnings, in the order of their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::all(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&texts.join("\n\n"))
    }
}

// `fn main() -> Result` and `unwrap` print this, so it is the readable form too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
