//! Gives the declarations of several schemas one scope, and respells code to suit.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{selection::Selection, source::Source};
use crate::{
    express::syntax::{
        lexer::{Token, tokens_with_gaps},
        tag::{head, split_tag},
    },
    graph::NodeId,
    source::Span,
};

pub(super) struct Naming<'s> {
    source: &'s Source<'s>,
    pub schema: String,
    /// The declarations that are kept, in the order of the source.
    pub declarations: Vec<NodeId>,
    /// The new names of those that shared one.
    renamed: FxHashMap<NodeId, String>,
    /// How many declarations and enumeration items have each name, in lower case.
    bearers: FxHashMap<String, usize>,
    /// By enumeration, the one that takes over its items.
    hosts: FxHashMap<NodeId, NodeId>,
    /// In lower case.
    former_schemas: FxHashSet<String>,
    edits: BTreeMap<Span, String>,
}

/// `wanted`, or else that with a number, so that it is not among the lower-case `taken`.
pub(super) fn unused(wanted: &str, taken: &mut FxHashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wanted}_{number}"));
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names.find(|name| taken.insert(name.to_ascii_lowercase())).unwrap_or_default()
}

/// Whether a string can be a qualified name or a part of one, and so is not just prose.
fn is_dotted_name(text: &str) -> bool {
    text.chars().all(|one| one.is_ascii_alphanumeric() || "_.\\".contains(one))
}

/// Whether code knows a constant or an algorithm by another name, where its own means something else.
fn would_be_hidden(source: &Source, declaration: NodeId) -> bool {
    let name = source.name(declaration);
    let has_name = |&it: &NodeId| source.name(it).eq_ignore_ascii_case(name);
    let is_hidden_at = |&mention: &NodeId| {
        let is_alias =
            source.text(mention, "text").is_some_and(|it| !it.eq_ignore_ascii_case(name));
        is_alias
            && source.owner(mention).is_some_and(|owner| {
                let locals = source.contents(owner).iter().filter(|&&it| source.is(it, "Local"));
                locals.chain(&source.attributes_of(owner)).any(has_name)
            })
    };
    (source.is(declaration, "Constant") || source.is(declaration, "Algorithm"))
        && source.many(declaration, "mentioned_by").iter().any(is_hidden_at)
}

impl<'s> Naming<'s> {
    pub fn new(source: &'s Source, selection: &Selection, schema: String) -> Self {
        let key = |&node: &NodeId| source.name(node).to_ascii_lowercase();
        let declarations: Vec<_> =
            source.all("Declaration").filter(|&it| selection.keeps(it)).collect();
        let mut bearers = FxHashMap::<_, usize>::default();
        declarations.iter().for_each(|it| *bearers.entry(key(it)).or_default() += 1);
        let mut taken = bearers.keys().cloned().collect();
        let needs_name = |it: &&NodeId| bearers[&key(it)] > 1 || would_be_hidden(source, **it);
        let renamed = (declarations.iter().filter(needs_name))
            .map(|&it| (it, unused(&source.names(it).join("_dot_"), &mut taken)))
            .collect();
        let mut hosts = FxHashMap::default();
        for &host in &declarations {
            if source.is(host, "Enumeration") && source.one(host, "based_on").is_none() {
                for list in selection.lists_of(host) {
                    hosts.insert(list, host);
                    source
                        .many(list, "items")
                        .iter()
                        .for_each(|it| *bearers.entry(key(it)).or_default() += 1);
                }
            }
        }
        let mut naming = Self {
            source,
            schema,
            declarations: declarations.clone(),
            renamed,
            bearers,
            hosts,
            former_schemas: source.schemas.iter().map(key).collect(),
            edits: BTreeMap::new(),
        };
        declarations.into_iter().for_each(|declaration| naming.respell(declaration));
        naming
    }

    pub fn of(&self, declaration: NodeId) -> &str {
        self.renamed.get(&declaration).map_or(self.source.name(declaration), String::as_str)
    }

    /// The string by which TYPEOF gives a type.
    pub fn quoted(&self, named_type: NodeId) -> String {
        format!("'{}.{}'", self.schema, self.of(named_type)).to_uppercase()
    }

    /// The code at `span`, if a name in it changes.
    pub fn respelt(&self, span: Span) -> Option<String> {
        let (sources, mut text, mut start) = (&self.source.sources, String::new(), span.start);
        let edits = self.edits.range(Span { start, end: start }..);
        for (edit, name) in edits.take_while(|(edit, _)| edit.end <= span.end) {
            if edit.start >= start {
                text.extend([sources.text(Span { start, end: edit.start }), name]);
                start = edit.end;
            }
        }
        (start > span.start).then(|| text + sources.text(Span { start, end: span.end }))
    }

    fn respell(&mut self, declaration: NodeId) {
        let (source, graph) = (self.source, self.source.graph);
        let of_kind = |kind| {
            let family = source.family(kind);
            source.contents(declaration).iter().copied().filter(move |&it| graph.is(it, family))
        };
        of_kind("Literal").for_each(|literal| _ = self.respell_prefix(literal, declaration));
        if source.is(declaration, "Routine") {
            self.respell_tokens(declaration);
        }
        let assigned: Vec<_> = (of_kind("Assignment").filter_map(|it| source.one(it, "left")))
            .map(|left| graph.span(left))
            .collect();
        // The new names that stand alone here, where a variable could hide them.
        let mut exposed = FxHashSet::default();
        for mention in of_kind("Mention") {
            let span = graph.span(mention);
            // The name after RENAMED becomes a derived attribute, which takes no assignment.
            if let Some(original) =
                source.one(mention, "targets").and_then(|it| source.before_renaming(it))
                && assigned.iter().any(|left| left.contains(span))
            {
                self.edit(span, source.name(original).to_owned());
            }
            let Some(name) = self.new_name(mention, declaration) else { continue };
            if source.flag(mention, "quoted") {
                self.edit(span, name.to_uppercase());
            } else if !name.eq_ignore_ascii_case(graph.sources.text(span)) {
                exposed.extend(name.split('.').next().map(str::to_ascii_lowercase));
                self.edit(span, name);
            }
        }
        if exposed.is_empty() {
            return;
        }
        let names = of_kind("Variable").map(|it| source.name(it));
        let names = names.chain(of_kind("Mention").filter_map(|it| source.text(it, "text")));
        let mut taken = names.map(str::to_ascii_lowercase).chain(exposed.clone()).collect();
        for variable in of_kind("Variable") {
            if exposed.contains(&source.name(variable).to_ascii_lowercase()) {
                let name = unused(source.name(variable), &mut taken);
                for &place in [variable].iter().chain(source.many(variable, "mentioned_by")) {
                    self.edit(graph.span(place), name.clone());
                }
            }
        }
    }

    /// What is no mention: GENERIC_ENTITY, which the first edition lacks, and the tags of remarks.
    fn respell_tokens(&mut self, routine: NodeId) {
        let (source, span) = (self.source, self.source.span(routine));
        let (schema, mut end) =
            (source.one(routine, "schema").map(|it| source.name(it)), span.start);
        for (token, text, gap) in tokens_with_gaps(source.sources.text(span)) {
            let start = end + gap.len() as u32;
            end = start + text.len() as u32;
            if token == Token::GenericEntity {
                self.edit(Span { start, end }, "GENERIC".to_owned());
            } else if token.is_remark()
                && let Some(tag) = split_tag(text).0
                && schema.is_some_and(|it| it.eq_ignore_ascii_case(head(tag)))
            {
                let mut steps: Vec<_> = tag.split('.').collect();
                steps[0] = &self.schema;
                if steps.get(1).is_some_and(|it| it.eq_ignore_ascii_case(source.name(routine))) {
                    steps[1] = self.of(routine);
                }
                let start = start + "(*\"".len() as u32;
                self.edit(Span { start, end: start + tag.len() as u32 }, steps.join("."));
            }
        }
    }

    fn edit(&mut self, span: Span, name: String) {
        if !name.eq_ignore_ascii_case(self.source.sources.text(span)) {
            self.edits.insert(span, name);
        }
    }

    fn new_name(&self, mention: NodeId, declaration: NodeId) -> Option<String> {
        let (source, graph) = (self.source, self.source.graph);
        let target = source.one(mention, "targets")?;
        let after = Span { start: graph.span(mention).end, end: graph.span(declaration).end };
        let after = graph.sources.text(after);
        if source.is(target, "Schema") {
            return is_dotted_name(after.split('\'').next()?).then(|| self.schema.clone());
        } else if source.is(target, "Declaration") {
            // The items of an extension are now those of its host.
            let host = self.hosts.get(&target).filter(|_| after.trim_start().starts_with('.'));
            return Some(self.of(*host.unwrap_or(&target)).to_owned());
        } else if source.flag(mention, "quoted") {
            // A role needs the explicit attribute, and the name after RENAMED becomes a derived one.
            return source.before_renaming(target).map(|it| source.name(it).to_owned());
        }
        // An item that was alone of its name in its own schema may no longer be.
        let (host, name) =
            (*self.hosts.get(&source.one(target, "enumeration")?)?, source.name(target));
        let before = Span { start: graph.span(declaration).start, end: graph.span(mention).start };
        let is_unclear = source.schemas.len() > 1
            && self.bearers.get(&name.to_ascii_lowercase()).is_some_and(|&count| count > 1)
            && !graph.sources.text(before).trim_end().ends_with('.');
        is_unclear.then(|| format!("{}.{name}", self.of(host)))
    }

    /// A schema's name in a string whose rest is computed, as in `'SHOP.' + name`, is no mention.
    fn respell_prefix(&mut self, literal: NodeId, declaration: NodeId) -> Option<()> {
        let (source, span) = (self.source, self.source.span(literal));
        let value = source.text(literal, "text").filter(|it| is_dotted_name(it))?;
        let whole = source.is(declaration, "Constant").then_some(value);
        let prefix = value.split_once('.').map(|(prefix, _)| prefix).or(whole)?;
        self.former_schemas.contains(&prefix.to_ascii_lowercase()).then_some(())?;
        let start = span.start + source.sources.text(span).find(&format!("'{prefix}"))? as u32 + 1;
        self.edit(Span { start, end: start + prefix.len() as u32 }, self.schema.to_uppercase());
        Some(())
    }
}
