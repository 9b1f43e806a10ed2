//! `--allow` and `--deny`, which choose among warnings by their codes.

use clap::Args;

use crate::{
    diagnostic::{Code, Diagnostic, Severity, did_you_mean},
    source::MOST_SHOWN,
};

#[derive(Args, Clone)]
pub(super) struct Choice {
    /// Leave out the warnings with this code
    #[arg(long, global = true, value_name = "CODE", value_delimiter = ',', value_parser = code)]
    pub allow: Vec<&'static str>,
    /// Fail if there is a warning with this code, even if it is allowed too
    #[arg(long, global = true, value_name = "CODE", value_delimiter = ',', value_parser = code)]
    pub deny: Vec<&'static str>,
}

pub(super) fn code(text: &str) -> Result<&'static str, String> {
    let names = || Code::ALL.iter().map(|code| code.name());
    names().find(|name| *name == text).ok_or_else(|| {
        did_you_mean(text, names()).unwrap_or("a code is what a message has in brackets".into())
    })
}

impl Choice {
    /// What the flags allow, the project does not deny.
    pub fn over(&self, project: &Self) -> Self {
        let denied = project.deny.iter().filter(|code| !self.allow.contains(code));
        let deny = self.deny.iter().chain(denied).copied().collect();
        Self { allow: [&self.allow[..], &project.allow].concat(), deny }
    }

    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.severity() == Severity::Warning
            && self.allow.contains(&diagnostic.code())
            && !self.deny.contains(&diagnostic.code())
    }

    pub fn first_denied(&self, warnings: &[Diagnostic]) -> Option<&'static str> {
        warnings.iter().map(Diagnostic::code).find(|code| self.deny.contains(code))
    }

    /// Without the allowed warnings, and with the denied ones as errors. Text groups warnings, so
    /// only errors need a cap.
    pub fn apply(&self, diagnostics: &[Diagnostic], is_capped: bool) -> Vec<Diagnostic> {
        let (mut chosen, mut errors) = (Vec::new(), 0);
        for diagnostic in diagnostics.iter().filter(|it| !self.allows(it)).cloned() {
            let is_denied = self.deny.contains(&diagnostic.code());
            let diagnostic = if is_denied { diagnostic.into_error() } else { diagnostic };
            let is_counted = is_capped && diagnostic.severity() == Severity::Error;
            errors += usize::from(is_counted);
            if !is_counted || errors <= MOST_SHOWN {
                chosen.push(diagnostic);
            }
        }
        let message = format!("only the first {MOST_SHOWN} errors are shown");
        chosen.extend((errors > MOST_SHOWN).then(|| Diagnostic::error(Code::TooMany, message)));
        chosen
    }
}
