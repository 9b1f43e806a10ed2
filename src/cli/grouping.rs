//! Shows many warnings of one kind as a few in full, and then the count and a line for each other.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Severity, abridged};

/// Up to this many of one kind are all shown in full.
const FEW: usize = 5;
const IN_FULL: usize = 3;
/// A list that can be whole is worth its length. Of a longer one, a sample says as much.
const WHOLE_LIST: usize = 50;
const SAMPLE: usize = 10;

pub(super) fn as_text(diagnostics: &[Diagnostic]) -> String {
    let mut kinds = FxHashMap::<&str, Vec<&Diagnostic>>::default();
    let is_warning = |one: &&Diagnostic| one.severity() == Severity::Warning;
    diagnostics
        .iter()
        .filter(is_warning)
        .for_each(|one| kinds.entry(one.code()).or_default().push(one));
    let mut text = String::new();
    for one in diagnostics {
        match kinds.get(one.code()).filter(|all| is_warning(&one) && all.len() > FEW) {
            Some(all) if std::ptr::eq(all[0], one) => text += &group(all),
            Some(_) => {}
            None => text += &in_full(one),
        }
    }
    text
}

fn in_full(diagnostic: &Diagnostic) -> String {
    diagnostic.coloured() + "\n\n"
}

fn group(all: &[&Diagnostic]) -> String {
    let (first, rest) = all.split_at(IN_FULL);
    let mut text: String = first.iter().copied().map(in_full).collect();
    _ = writeln!(text, "{} warnings are `{}`. The other {}:", all.len(), all[0].code(), rest.len());
    let listed = if rest.len() <= WHOLE_LIST { rest } else { &rest[..SAMPLE] };
    for one in listed {
        let place = one.location().map(|place| format!("{place}: ")).unwrap_or_default();
        let message = one.message().replace(char::is_control, " ");
        _ = writeln!(text, "  {place}{}", abridged(&message, 300));
    }
    if listed.len() < rest.len() {
        _ = writeln!(
            text,
            "  … and {} more; --message-format json lists each",
            rest.len() - listed.len()
        );
    }
    text + "\n"
}
