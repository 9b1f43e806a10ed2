//! Makes code follow the declarations that a mapping says were renamed.
//!
//! The text that a dialect wrote has new names in its declarations and former ones in its code. It
//! is read with both in scope, so that only the mentions that mean a renamed thing are rewritten.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    diagnostic::{Code, Diagnostic},
    express::{
        Context, Library, Origin,
        model::{
            DeclarationId, ItemId, Resolved,
            code::{self, Meaning},
            types::Renames,
        },
        syntax::ast::{Name, is_quoted},
    },
    graph::{Graph, Language, NodeId, Value},
    source::{Problem, Problems, Sources, Span},
    system::threads::with_large_stack,
};

fn former_names(graph: &Graph) -> impl Iterator<Item = (NodeId, &str)> {
    let field = (graph.metamodel.field_id("former_name"))
        .filter(|_| graph.metamodel.language == Language::Express);
    field.into_iter().flat_map(move |field| {
        graph.nodes().iter().filter_map(move |&node| match graph.get(node, field)? {
            Value::Text(former) => Some((node, former)),
            _ => None,
        })
    })
}

pub(crate) fn has_renames(graph: &Graph) -> bool {
    former_names(graph).next().is_some()
}

/// `text`, which spells `graph`, with its code brought up to date; and the mentions that could mean
/// several things, and were left. Text with an error comes back as it is.
pub(crate) fn follow_renames(text: String, graph: &Graph) -> (String, Vec<Diagnostic>) {
    with_large_stack(|| rewritten(text.clone(), graph)).unwrap_or((text, Vec::new()))
}

fn rewritten(text: String, graph: &Graph) -> Option<(String, Vec<Diagnostic>)> {
    let (mut sources, mut ignored) = (Sources::default(), Problems::default());
    let whole = sources.add("<output>", text).ok()?;
    let mut library = Library::new(&mut sources, &mut ignored, Vec::new());
    library.add(whole, Origin::Named, true);
    let mut loaded = library.load(Context::All)?;
    // A former name that only strings mention has no symbol yet.
    former_names(graph).for_each(|(_, former)| _ = loaded.names.intern(former));
    let scoped = loaded.valid(&sources, &mut ignored, true)?.with_locals(&mut ignored);
    let mut renames = Renames::default();
    let mut rewrite = Rewrite {
        resolved: scoped.valid(),
        formerly: FxHashMap::default(),
        edits: BTreeMap::new(),
        doubts: Problems::default(),
    };
    former_names(graph)
        .for_each(|(node, former)| _ = rewrite.note(&graph.names(node), former, &mut renames));
    let facts = code::read(&scoped, &renames, &mut ignored).facts;
    (0..rewrite.resolved.globals).for_each(|id| rewrite.declaration(id, &facts));

    let (mut text, mut start) = (String::new(), whole.start);
    for (span, name) in &rewrite.edits {
        if span.start >= start {
            text.extend([sources.text(Span { start, end: span.start }), name]);
            start = span.end;
        }
    }
    text += sources.text(Span { start, end: whole.end });
    Some((text, rewrite.doubts.finish(&sources).unwrap_or_default()))
}

struct Rewrite<'a> {
    resolved: &'a Resolved<'a>,
    /// By the place of a new name, the former one.
    formerly: FxHashMap<Span, &'a str>,
    edits: BTreeMap<Span, String>,
    doubts: Problems,
}

impl<'a> Rewrite<'a> {
    /// `path` is the name of a schema, and perhaps of a declaration, and of a part of that.
    fn note(&mut self, path: &[&str], former: &'a str, renames: &mut Renames) -> Option<()> {
        let resolved = self.resolved;
        let (schema, symbol) = (resolved.schema_named(path.first()?)?, resolved.names.get(former)?);
        let Some(declared) = path.get(1) else {
            renames.schemas.insert(former.to_ascii_lowercase(), schema);
            return self.formerly.insert(resolved.schemas[schema].name.span, former).map(drop);
        };
        let id = resolved
            .find(schema, Name { symbol: resolved.names.get(declared)?, span: Span::default() })?;
        let name = match path.get(2).map(|part| resolved.names.get(part)) {
            None => {
                renames.declarations.entry(symbol).or_default().push(id);
                resolved.declaration(id).name
            }
            Some(part) if resolved.is_enumeration(id) => {
                let index =
                    resolved.listed(id).iter().position(|item| Some(item.symbol) == part)?;
                renames.items.entry(symbol).or_default().push(ItemId { enumeration: id, index });
                resolved.listed(id)[index]
            }
            Some(part) => {
                let attribute = resolved.find_attribute(id, part?)?;
                renames.renamed_attributes.insert(attribute);
                renames.attributes.entry(symbol).or_default().push(attribute);
                resolved.attribute(attribute).name
            }
        };
        self.formerly.insert(name.span, former).map(drop)
    }

    /// The declared names of what a mention can mean.
    fn declared(&self, meaning: &Meaning) -> Vec<Name> {
        let resolved = self.resolved;
        match *meaning {
            Meaning::Nothing => Vec::new(),
            Meaning::Schema(index) => vec![resolved.schemas[index].name],
            Meaning::Declaration(id) => vec![resolved.declaration(id).name],
            Meaning::Attributes(ref all) => {
                all.iter().map(|&it| resolved.attribute(it).name).collect()
            }
            Meaning::Item(item) => vec![resolved.listed(item.enumeration)[item.index]],
            Meaning::Variable(id, index) => {
                vec![resolved.declaration(id).tree.variables[index as usize].name]
            }
        }
    }

    fn declaration(&mut self, id: DeclarationId, facts: &[code::Facts]) {
        let (resolved, mut family, mut next) = (self.resolved, vec![id], 0);
        while let Some(&member) = family.get(next) {
            family.extend(resolved.locals_of(member));
            next += 1;
        }
        // The new names that stand alone here, where a variable could hide them.
        let mut exposed = FxHashSet::default();
        for &member in &family {
            let tree = &resolved.declaration(member).tree;
            let strings = tree.strings();
            let alone: FxHashSet<_> = tree.names_alone().map(|name| name.span).collect();
            for (span, meaning) in &facts[member].mentions {
                let Some(name) = self.new_name(*span, meaning) else { continue };
                let written = resolved.sources.text(*span);
                // What lies in another declaration is a part of a constant string.
                let is_quoted = is_quoted(&strings, *span)
                    || !resolved.declaration(member).span.contains(*span);
                let is_upper = !written.bytes().any(|byte| byte.is_ascii_lowercase());
                let new = resolved.text(name);
                self.edits.insert(
                    *span,
                    if is_quoted && is_upper { new.to_uppercase() } else { new.into() },
                );
                exposed.extend(alone.contains(span).then_some(name.symbol));
            }
        }
        let mut free = FxHashMap::default();
        for variable in family.iter().flat_map(|&it| &resolved.declaration(it).tree.variables) {
            if exposed.contains(&variable.name.symbol) {
                let mut names =
                    (1..).map(|number| format!("{}_{number}", resolved.text(variable.name)));
                let name =
                    names.find(|name| resolved.names.get(name).is_none()).unwrap_or_default();
                self.edits.insert(variable.name.span, name.clone());
                free.insert(variable.name.span, name);
            }
        }
        for (span, meaning) in
            family.iter().filter(|_| !free.is_empty()).flat_map(|&it| &facts[it].mentions)
        {
            let name = self.declared(meaning).first().and_then(|declared| free.get(&declared.span));
            self.edits.extend(name.map(|name| (*span, name.clone())));
        }
    }

    fn new_name(&mut self, span: Span, meaning: &Meaning) -> Option<Name> {
        let (resolved, declared) = (self.resolved, self.declared(meaning));
        // A name in a string may run over several literals.
        let written = || {
            resolved.sources.text(span).replace(|it: char| !it.is_alphanumeric() && it != '_', "")
        };
        let is_stale = |name: &&Name| {
            self.formerly.get(&name.span).is_some_and(|it| it.eq_ignore_ascii_case(&written()))
        };
        let renamed = *declared.iter().find(is_stale)?;
        if declared.iter().all(|name| name.symbol == renamed.symbol) {
            return Some(renamed);
        }
        let message = format!(
            "`{}` may mean what is now `{}`, or another attribute, so it is left as it is",
            written(),
            resolved.text(renamed)
        );
        let help =
            "rename the others too, or say which is meant with `\\entity.` before it".to_owned();
        self.doubts.push(
            Problem::warning(Code::UnsureRename, span, message)
                .help(help)
                .also(renamed.span, "renamed here"),
        );
        None
    }
}
