//! Answers about rule files, from the compiler that loads them, and the findings of the project file.

mod entries;
mod home;
mod places;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use self::{home::Home, places::BuiltIn};
use super::{
    findings::Finding,
    markdown,
    protocol::{Answer, Params, Range, word_at},
    workspace::Site,
};
use crate::{
    cli::project::{FILE_NAME, Project},
    data::with_unsaved,
    diagnostic::Diagnostic,
    engine::{Entry, EntryOrigin, RuleAnswer},
};

/// Written at the cursor, so that the compiler has a name to seek.
const PLACEHOLDER: &str = "at_the_cursor";

#[derive(Default)]
pub(super) struct Rules {
    built_in: BuiltIn,
}

/// While `work` runs, rule files are as the editor has them, and the site's is `own` if that is given.
pub(super) fn with_open_files<T>(site: &Site, own: Option<&str>, work: impl FnOnce() -> T) -> T {
    // A metamodel is never freed, so not every keystroke may make one.
    let open = site.documents.iter().filter(|(path, _)| {
        path.extension().is_some_and(|it| it == "ron")
            && !path.parent().is_some_and(|it| it.ends_with("metamodels"))
    });
    let mut texts = BTreeMap::from_iter(open.map(|(path, it)| (path.clone(), it.text.clone())));
    texts.extend(own.map(|text| (site.path.clone(), text.to_owned())));
    with_unsaved(texts, work)
}

pub(super) fn findings(site: &Site) -> Vec<Diagnostic> {
    let outcome = with_open_files(site, None, || match site.path.ends_with(FILE_NAME) {
        true => Project::parse(&site.path, site.document.text.clone()).map(|_| Vec::new()),
        false => Home::of(site).map_or(Ok(Vec::new()), |home| home.warnings()),
    });
    outcome.unwrap_or_else(|error| error.diagnostics().to_vec())
}

impl Rules {
    pub fn answer(&mut self, method: &str, site: &Site, params: &Params) -> Answer {
        let Some(home) = with_open_files(site, None, || Home::of(site)) else {
            return Ok(Value::Null);
        };
        let text = &site.document.text;
        let word = word_at(text, params.position.offset_in(text));
        let meant = || {
            let answer = ask(site, &home, word.start, &text[word.clone()], [text.clone()])?;
            (!answer.is_guess || is_in_string(text, word.start)).then_some(answer)
        };
        let name = &text[word.clone()];
        Ok(match method {
            "textDocument/codeAction" => {
                let findings = params.context.diagnostics.iter();
                findings.filter_map(|it| Finding::read(site, it)?.respelling()).collect()
            }
            "textDocument/completion" => json!(completion(site, &home, word)),
            "textDocument/definition" => json!(meant().map(|answer| {
                let all = named(&answer, name).into_iter();
                Vec::from_iter(all.filter_map(|it| self.built_in.location(site, &answer, it)))
            })),
            "textDocument/hover" => json!(meant().and_then(|answer| {
                let all = Some(named(&answer, name)).filter(|all| !all.is_empty())?;
                let paragraphs = all.into_iter().flat_map(|it| entries::paragraphs(&answer, it));
                Some(markdown::hover(paragraphs, Range::of(text, word.clone())))
            })),
            _ => Value::Null,
        })
    }
}

/// Tries each text for the file until the compiler comes to the word. A file that does not parse
/// has nothing to offer, so the guess is then made with the one on disk.
fn ask(
    site: &Site,
    home: &Home,
    offset: usize,
    word: &str,
    texts: impl IntoIterator<Item = String>,
) -> Option<RuleAnswer> {
    let put = |text: &str| with_open_files(site, Some(text), || home.put(site, offset, word)).ok();
    let mut guess = None;
    for answer in texts.into_iter().filter_map(|text| put(&text)) {
        match answer {
            _ if !answer.is_guess => return Some(answer),
            _ if answer.is_complete => guess = Some(answer),
            _ => {}
        }
    }
    let saved = || std::fs::read_to_string(&site.path).unwrap_or_default().replace('\r', "");
    guess.or_else(|| with_open_files(site, Some(&saved()), || home.put(site, usize::MAX, "")).ok())
}

/// One thing, but for a field that several of the possible kinds declare.
fn named<'a>(answer: &'a RuleAnswer, name: &str) -> Vec<&'a Entry> {
    const MOST: usize = 8;
    let owner = |entry: &Entry| match entry.origin {
        EntryOrigin::Field(metamodel, field) => Some((&metamodel.name, field.declared_by)),
        _ => None,
    };
    let (mut all, mut seen) =
        (answer.entries.iter().filter(|it| it.name == name), FxHashSet::default());
    let Some(first) = all.next() else { return Vec::new() };
    let Some(first_owner) = owner(first) else { return vec![first] };
    seen.insert(first_owner);
    let others = all.filter(|it| owner(it).is_some_and(|owner| seen.insert(owner)));
    std::iter::once(first).chain(others).take(MOST).collect()
}

fn is_in_string(text: &str, offset: usize) -> bool {
    let line = text[..offset].rsplit('\n').next().unwrap_or_default();
    line.replace("\\\"", "").matches('"').count() % 2 == 1
}

fn completion(site: &Site, home: &Home, word: std::ops::Range<usize>) -> Option<Vec<Value>> {
    let text = &site.document.text;
    let (before, after) = (&text[..word.start], &text[word.end..]);
    // What may still be missing after the word: brackets, a quote, or the value of a key.
    let closed =
        ["", ")", "')", "}", "\"", "\"),"].map(|end| format!("{before}{PLACEHOLDER}{end}{after}"));
    let key = after.strip_prefix('"').map(|rest| format!("{before}{PLACEHOLDER}\": none,{rest}"));
    let answer = ask(site, home, word.start, PLACEHOLDER, closed.into_iter().chain(key))?;
    (!answer.is_guess || is_in_string(text, word.start)).then_some(())?;
    let is_field = |entry: &Entry| matches!(entry.origin, EntryOrigin::Field(..));
    let mut seen = FxHashSet::default();
    let fitting = answer
        .entries
        .iter()
        .filter(|it| !answer.is_guess || is_field(it) == before.ends_with('.'));
    let items = fitting.filter(|it| it.name != PLACEHOLDER && seen.insert(&it.name)).map(|entry| {
        let documentation = json!({ "kind": "markdown", "value": entries::paragraphs(&answer, entry).join("\n\n") });
        json!({ "label": entry.name, "kind": entries::offer(entry) as u8, "documentation": documentation })
    });
    Some(items.collect())
}
