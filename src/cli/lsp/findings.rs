//! Errors and warnings, as the protocol has them.

use std::{borrow::Cow, ops, path::Path};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{
    protocol::{Position, Range, width, word_at},
    workspace::Site,
};
use crate::{
    diagnostic::{Code, Diagnostic, Label, Severity, suggested},
    source::identity,
};

/// How many errors in other files are shown with the finding that stands for them.
const MOST_ELSEWHERE: usize = 10;

/// Those in the site's file. Errors in other files, which stop its checks, become one at its top.
pub(super) fn spelt(site: &Site, all: Vec<Diagnostic>) -> Value {
    let (mut files, name) = (Files { site, read: FxHashMap::default() }, site.name());
    // A mapping may reach a folder by a path such as `../base`.
    let is_own = |file: &str| {
        file == name || (file.contains("..") && identity(Path::new(file)) == site.path)
    };
    let (mut spelt, mut elsewhere) = (Vec::new(), Vec::new());
    for diagnostic in site.surroundings.leveled(all) {
        let mut labels = diagnostic.labels();
        let range = match labels.next() {
            Some(label) if is_own(&label.location.file) => files.range(label),
            Some(label) => {
                let is_error = diagnostic.severity() == Severity::Error;
                if is_error && elsewhere.len() < MOST_ELSEWHERE {
                    elsewhere.push((diagnostic.code(), files.related(label, diagnostic.message())));
                }
                continue;
            }
            None if diagnostic.code() == Code::StoppedSchema.name() => continue,
            None => Range::default(),
        };
        let related = labels.filter_map(|label| files.related(label, &label.message));
        let help = diagnostic.help().map(|help| format!("\n{help}")).unwrap_or_default();
        spelt.push(json!({
            "range": range,
            "severity": if diagnostic.severity() == Severity::Error { 1 } else { 2 },
            "code": diagnostic.code(),
            "source": "express-xmi",
            "message": format!("{}{help}", diagnostic.message()),
            "relatedInformation": Vec::from_iter(related),
        }));
    }
    if let Some((code, _)) = elsewhere.first() {
        let first = elsewhere.iter().find_map(|(_, it)| it.as_ref()?["message"].as_str());
        spelt.push(json!({
            "range": Range::default(),
            "severity": 2,
            "code": code,
            "source": "express-xmi",
            "message": format!("a file that is read with this one has an error: {}", first.unwrap_or(code)),
            "relatedInformation": Vec::from_iter(elsewhere.iter().flat_map(|(_, it)| it)),
        }));
    }
    spelt.into()
}

struct Files<'a> {
    site: &'a Site<'a>,
    /// The text of each, and where its lines start.
    read: FxHashMap<String, (Cow<'a, str>, Vec<usize>)>,
}

impl Files<'_> {
    fn range(&mut self, label: &Label) -> Range {
        let (place, site) = (&label.location, self.site);
        let (text, starts) = self.read.entry(place.file.clone()).or_insert_with(|| {
            let text = site.text_of(&place.file).unwrap_or_default();
            let after_breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
            let starts = std::iter::once(0).chain(after_breaks).collect();
            (text, starts)
        });
        let line = place.line - 1;
        let before = starts.get(line).map_or("", |&start| &text[start..]).chars();
        let character = before.take(place.column - 1).map(char::len_utf16).sum();
        let marked = width(label.excerpt.get(label.marked.clone()).unwrap_or_default());
        Range {
            start: Position { line, character },
            end: Position { line, character: character + marked },
        }
    }

    /// None for a built-in file.
    fn related(&mut self, label: &Label, message: &str) -> Option<Value> {
        let path = Some(Path::new(&label.location.file)).filter(|it| it.is_absolute())?;
        let uri = self.site.uri_of(&identity(path).display().to_string());
        Some(json!({ "location": { "uri": uri, "range": self.range(label) }, "message": message }))
    }
}

/// One of our findings, which the editor has sent back to ask for a way out.
pub(super) struct Finding<'a> {
    site: &'a Site<'a>,
    sent: &'a Value,
    pub range: ops::Range<usize>,
}

impl<'a> Finding<'a> {
    pub fn read(site: &'a Site, sent: &'a Value) -> Option<Self> {
        let Range { start, end } = serde_json::from_value(sent["range"].clone()).ok()?;
        let [start, end] = [start, end].map(|it| it.offset_in(&site.document.text));
        (sent["source"] == "express-xmi" && start <= end).then_some(Self {
            site,
            sent,
            range: start..end,
        })
    }

    pub fn has(&self, code: Code) -> bool {
        self.sent["code"] == code.name()
    }

    pub fn fix(&self, title: String, range: Range, text: &str) -> Value {
        let changes = json!({ &self.site.document.uri: [{ "range": range, "newText": text }] });
        json!({ "title": title, "kind": "quickfix", "diagnostics": [self.sent], "edit": { "changes": changes } })
    }

    /// Puts the name that it suggests in the place of the one that it marks.
    pub fn respelling(&self) -> Option<Value> {
        let (text, name) = (&self.site.document.text, suggested(self.sent["message"].as_str()?)?);
        let is_one_name = !self.range.is_empty() && word_at(text, self.range.start) == self.range;
        is_one_name
            .then(|| self.fix(format!("Write `{name}`"), Range::of(text, self.range.clone()), name))
    }
}
