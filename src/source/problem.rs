//! Faults while they are being collected. They hold spans; lines are looked up only at the end.

use super::{Sources, Span};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Severity};

/// A fault at a span.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Problem(Box<Details>);

#[derive(Debug, Clone, PartialEq)]
struct Details {
    severity: Severity,
    code: Code,
    message: String,
    span: Span,
    related: Vec<(Span, String)>,
    help: Option<String>,
    declaration: Option<String>,
}

impl Problem {
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self(Box::new(Details {
            severity,
            code,
            message,
            span,
            related: Vec::new(),
            help: None,
            declaration: None,
        }))
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::error(code, span, message).into_warning()
    }

    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn is_warning_of(&self, code: Code) -> bool {
        self.0.severity == Severity::Warning && self.0.code == code
    }

    pub fn set_declaration(&mut self, name: String) {
        self.0.declaration = Some(name);
    }

    /// Points at a second place.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.0.related.push((span, message.into()));
        self
    }

    pub fn help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into();
        self
    }

    pub fn located(self, sources: &Sources) -> Diagnostic {
        let Details { severity, code, message, span, related, help, declaration } = *self.0;
        let mut diagnostic = Diagnostic::new(severity, code, message)
            .with_label(sources.label(span, ""))
            .with_help(help);
        diagnostic.declaration = declaration;
        related.iter().fold(diagnostic, |diagnostic, (span, message)| {
            diagnostic.with_label(sources.label(*span, message))
        })
    }
}

/// How many errors, and how many warnings, one run shows.
pub(crate) const MOST_SHOWN: usize = 100;

/// The faults of one job, capped so that no input yields a flood of messages.
#[derive(Default, Clone)]
pub(crate) struct Problems {
    shown: Vec<Problem>,
    errors: usize,
    warnings: usize,
    is_uncapped: bool,
    /// How many searches for a help there have been.
    searches: usize,
    /// How many of the warnings, and of the errors, are in `shown`.
    kept: [usize; 2],
}

impl IntoIterator for Problems {
    type Item = Problem;
    type IntoIter = std::vec::IntoIter<Problem>;

    fn into_iter(self) -> Self::IntoIter {
        self.shown.into_iter()
    }
}

impl Problems {
    pub fn uncapped() -> Self {
        Self { is_uncapped: true, ..Self::default() }
    }

    pub fn push(&mut self, problem: Problem) {
        if self.shown.last() == Some(&problem) {
            return;
        }
        let count = match problem.0.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        *count += 1;
        if *count <= MOST_SHOWN || self.is_uncapped {
            self.kept[usize::from(problem.0.severity == Severity::Error)] += 1;
            self.shown.push(problem);
        }
    }

    /// Adds a problem whose help is a search over many names, and so is skipped past the cap.
    /// Without a result, the problem keeps the help that it has.
    pub fn push_with_help(&mut self, problem: Problem, help: impl FnOnce() -> Option<String>) {
        const MOST_SEARCHES: usize = 200;
        let count = match problem.0.severity {
            Severity::Error => self.errors,
            Severity::Warning => self.warnings,
        };
        let searches = self.searches < MOST_SEARCHES && (self.is_uncapped || count < MOST_SHOWN);
        self.searches += usize::from(searches);
        self.push(match searches.then(help).flatten() {
            Some(found) => problem.help(found),
            None => problem,
        });
    }

    pub fn append(&mut self, other: Problems) {
        let most = if other.is_uncapped { usize::MAX } else { MOST_SHOWN };
        let hidden = |count: usize| count.saturating_sub(most);
        other.shown.into_iter().for_each(|problem| self.push(problem));
        self.errors += hidden(other.errors);
        self.warnings += hidden(other.warnings);
    }

    /// `keeps` may take out only warnings. They still count towards the cap.
    pub fn retain(&mut self, keeps: impl FnMut(&mut Problem) -> bool) {
        self.shown.retain_mut(keeps);
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.shown.iter().filter(|it| it.0.severity == Severity::Error)
    }

    pub fn places_of_errors(&self) -> Vec<Span> {
        self.errors().map(Problem::span).collect()
    }

    /// Whether further errors would not be shown.
    pub fn is_full(&self) -> bool {
        self.errors > MOST_SHOWN
    }

    /// The warnings, or everything as an error if there is one.
    pub fn finish(mut self, sources: &Sources) -> Result<Vec<Diagnostic>> {
        self.shown.sort_by_key(|problem| problem.0.span);
        self.shown.dedup();
        let mut all: Vec<_> =
            self.shown.into_iter().map(|problem| problem.located(sources)).collect();
        for (severity, count, noun) in [
            (Severity::Warning, self.warnings, "warnings"),
            (Severity::Error, self.errors, "errors"),
        ] {
            if count > MOST_SHOWN && count > self.kept[usize::from(severity == Severity::Error)] {
                let message = format!("only the first {MOST_SHOWN} {noun} are shown");
                all.push(Diagnostic::new(severity, Code::TooMany, message));
            }
        }
        if self.errors > 0 { Err(Error::all(all)) } else { Ok(all) }
    }
}
