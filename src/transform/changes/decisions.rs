//! What a committee has decided: which declarations it has renamed, and which harm it accepts.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::{
    change::Change,
    edition::Edition,
    editions::{Editions, Pair},
};
use crate::{
    data::{Entries, Text, parse_ron},
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean},
    express::model::{AttributeId, DeclarationId},
    source::{Problem, Problems, Sources, read_file},
};

#[derive(Default, Deserialize)]
#[serde(rename = "Decisions", deny_unknown_fields, default)]
struct Written {
    renames: Option<Entries<Text>>,
    accept: Vec<Text>,
}

#[derive(Default)]
pub(crate) struct Decisions {
    written: Written,
    sources: Sources,
    problems: Problems,
}

/// Letter case and spacing do not count.
fn normal(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_ascii_lowercase()
}

impl Edition<'_> {
    /// By its name, with or without that of its schema. Two of one name need the schema's.
    fn by_name(&self) -> FxHashMap<String, Option<DeclarationId>> {
        let mut all = FxHashMap::default();
        for id in self.declarations() {
            all.insert(normal(&self.qualified_name(id)), Some(id));
            all.entry(self.key(id)).and_modify(|it| *it = None).or_insert(Some(id));
        }
        all
    }
}

impl Decisions {
    pub fn read(path: &Path) -> Result<Self> {
        let Self { mut sources, mut problems, .. } = Self::default();
        let span = sources.add_decoded(read_file(path)?, &mut problems)?;
        let written: Written = parse_ron(sources.text(span), span.start, Code::BadDecision)
            .map_err(|it| Error::all(vec![it.located(&sources)]))?;
        let mut firsts = FxHashMap::default();
        for (old, _) in written.renames.iter().flat_map(|it| &it.0) {
            if let Some(first) = firsts.insert(normal(old), old.span) {
                let problem = Problem::error(
                    Code::BadDecision,
                    old.span,
                    format!("`{old}` is renamed twice"),
                );
                problems.push(problem.also(first, "the first is here"));
            }
        }
        Ok(Self { written, sources, problems })
    }

    pub(super) fn declares_renames(&self) -> bool {
        self.written.renames.is_some()
    }

    fn renames(&self) -> Vec<Pair<Text>> {
        self.written.renames.as_ref().map(|it| it.0.clone()).unwrap_or_default()
    }

    fn warn<'a>(&mut self, entry: &Text, message: String, names: impl Iterator<Item = &'a str>) {
        let problem = Problem::warning(Code::IdleDecision, entry.span, message);
        let name =
            entry.rsplit_once('.').filter(|_| !entry.contains(':')).map_or(&**entry, |it| it.1);
        self.problems.push_with_help(problem, || did_you_mean(name, names));
    }

    fn refuse(&mut self, entry: &Text, message: String) {
        self.problems.push(Problem::error(Code::BadDecision, entry.span, message));
    }

    /// The pairs of declarations. Then each old attribute, with the entity named and the new name.
    pub(super) fn resolve(
        &mut self,
        both: &Editions,
    ) -> (Vec<Pair>, Vec<(Pair<Text>, AttributeId)>) {
        let (was, is, mut pairs, mut attributes) = (&both.old, &both.new, Vec::new(), Vec::new());
        if !self.declares_renames() {
            return (pairs, attributes);
        }
        let (had, has, mut taken) = (was.by_name(), is.by_name(), <Pair<FxHashSet<_>>>::default());
        for (from, to) in self.renames() {
            let owner = from
                .rsplit_once('.')
                .and_then(|(it, name)| Some(((*had.get(&normal(it))?)?, name)));
            match (had.get(&normal(&from)), has.get(&normal(&to)), owner) {
                (Some(None), ..) => self.refuse(
                    &from,
                    format!("several schemas have `{from}`; put one's name before it"),
                ),
                (Some(_), Some(None), _) => self
                    .refuse(&to, format!("several schemas have `{to}`; put one's name before it")),
                (Some(&Some(old)), Some(&Some(new)), _) => {
                    if was.category(old) != is.category(new) {
                        let (a, b) = (was.body(old).noun(), is.body(new).noun());
                        self.refuse(&to, format!("`{from}` is {a}, but `{to}` is {b}"));
                    } else if taken.0.insert(old) && taken.1.insert(new) {
                        pairs.push((old, new));
                    } else {
                        self.refuse(&to, format!("another entry has `{from}` or `{to}` already"));
                    }
                }
                (Some(_), None, _) => {
                    let names = is.declarations().map(|it| is.called(it));
                    self.warn(&to, format!("the new edition has no `{to}`"), names);
                }
                (None, _, owner) => {
                    let own = Vec::from_iter(owner.iter().flat_map(|it| was.own_attributes(it.0)));
                    let wanted = owner.map(|it| normal(it.1));
                    if let Some(&old) = own.iter().find(|&&it| Some(was.key(it)) == wanted) {
                        attributes.push(((from, to), old));
                        continue;
                    }
                    let declarations = was.declarations().filter(|_| owner.is_none());
                    let names = own
                        .iter()
                        .map(|&it| was.called(it))
                        .chain(declarations.map(|it| was.called(it)));
                    self.warn(&from, format!("the old edition does not declare `{from}`"), names);
                }
            }
        }
        (pairs, attributes)
    }

    /// Once the declarations are paired. The new attribute may be an inherited one.
    pub(super) fn resolve_attributes(
        &mut self,
        both: &Editions,
        entries: Vec<(Pair<Text>, AttributeId)>,
    ) -> Vec<Pair<AttributeId>> {
        let (is, mut pairs, mut taken) = (&both.new, Vec::new(), FxHashSet::default());
        for ((from, to), old) in entries {
            let (entity, name) =
                (both.successor(old.entity), to.rsplit('.').next().unwrap_or_default());
            match entity.zip(is.names.get(name)).and_then(|it| is.find_attribute(it.0, it.1)) {
                Some(new) if taken.insert((old.entity, new)) => pairs.push((old, new)),
                Some(_) => self.refuse(&to, format!("another entry has `{to}` already")),
                None => {
                    let names = entity.into_iter().flat_map(|it| is.attribute_names(it));
                    self.warn(
                        &to,
                        format!("the new edition has no `{to}` in place of `{from}`"),
                        names,
                    );
                }
            }
        }
        pairs
    }

    /// Marks the accepted changes. Gives the warnings about the file, or its errors.
    pub(super) fn accept<'c>(
        mut self,
        changes: impl Iterator<Item = &'c mut Change>,
    ) -> Result<Vec<Diagnostic>> {
        let mut breaking = Vec::from_iter(changes.filter(|it| it.is_breaking()));
        let places = FxHashMap::from_iter(breaking.iter().map(|it| normal(it.key())).zip(0..));
        for entry in std::mem::take(&mut self.written.accept) {
            match places.get(&normal(&entry)) {
                Some(&at) => breaking[at].is_accepted = true,
                None => {
                    let names = breaking.iter().map(|it| it.key());
                    self.warn(&entry, format!("no breaking change is called `{entry}`"), names);
                }
            }
        }
        self.problems.finish(&self.sources)
    }
}
