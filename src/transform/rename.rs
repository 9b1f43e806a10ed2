//! Makes code follow the declarations that a mapping says were renamed.
//!
//! The text that a dialect wrote has new names in its declarations and former ones in its code. It
//! is read with both in scope, so that only the mentions that mean a renamed thing are rewritten.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::respell::{Edits, Site};
use crate::{
    diagnostic::{Code, Diagnostic},
    express::{
        Context, Library, Origin,
        model::{ItemId, Model, code::Meaning, types::Renames},
        syntax::ast::Name,
    },
    graph::{Graph, Language, NodeId, Value},
    source::{Decoded, Problem, Problems, Sources, Span},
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
    let whole = Span::at(1, 0..text.len());
    let mut library = Library::new(&mut sources, &mut ignored, Vec::new());
    library.add(Decoded::of("<output>", text), Origin::Named, true);
    let mut loaded = library.load(Context::All)?;
    // A former name that only strings mention has no symbol yet.
    let names = Arc::get_mut(&mut loaded.names)?;
    former_names(graph).for_each(|(_, former)| _ = names.intern(former));
    let model = &loaded.into_model(&Arc::new(sources), &mut ignored)?;
    let mut renames = Renames::default();
    let mut rewrite =
        Rewrite { model, formerly: FxHashMap::default(), doubts: Problems::default() };
    former_names(graph)
        .for_each(|(node, former)| _ = rewrite.note(&graph.names(node), former, &mut renames));
    let (facts, mut edits) = (model.read_code(&renames).facts, Edits::new(model));
    for id in 0..model.globals {
        edits.respell(id, &facts, 1, |Site { mention, written, .. }| {
            let new = model.text(rewrite.new_name(mention.span, &mention.meaning)?);
            let is_upper = mention.is_quoted && !written.contains(char::is_lowercase);
            Some(if is_upper { new.to_uppercase() } else { new.into() })
        });
    }
    let text = edits.apply(whole).unwrap_or_else(|| model.sources.text(whole).to_owned());
    Some((text, rewrite.doubts.finish(&model.sources).unwrap_or_default()))
}

struct Rewrite<'a> {
    model: &'a Model,
    /// By the place of a new name, the former one.
    formerly: FxHashMap<Span, &'a str>,
    doubts: Problems,
}

impl<'a> Rewrite<'a> {
    /// `path` is the name of a schema, and perhaps of a declaration, and of a part of that.
    fn note(&mut self, path: &[&str], former: &'a str, renames: &mut Renames) -> Option<()> {
        let model = self.model;
        let (schema, symbol) = (model.schema_named(path.first()?)?, model.names.get(former)?);
        let Some(declared) = path.get(1) else {
            renames.schemas.insert(former.to_ascii_lowercase(), schema);
            return self.formerly.insert(model.schemas[schema].name.span, former).map(drop);
        };
        let id = model
            .find(schema, Name { symbol: model.names.get(declared)?, span: Span::default() })?;
        let name = match path.get(2).map(|part| model.names.get(part)) {
            None => {
                renames.declarations.entry(symbol).or_default().push(id);
                model.declaration(id).name
            }
            Some(part) if model.is_enumeration(id) => {
                let index = model.listed(id).iter().position(|item| Some(item.symbol) == part)?;
                renames.items.entry(symbol).or_default().push(ItemId { enumeration: id, index });
                model.listed(id)[index]
            }
            Some(part) => {
                let attribute = model.find_attribute(id, part?)?;
                renames.renamed_attributes.insert(attribute);
                renames.attributes.entry(symbol).or_default().push(attribute);
                model.attribute(attribute).name
            }
        };
        self.formerly.insert(name.span, former).map(drop)
    }

    /// The declared names of what a mention can mean.
    fn declared(&self, meaning: &Meaning) -> Vec<Name> {
        let model = self.model;
        match *meaning {
            Meaning::Nothing | Meaning::OutsideSchema | Meaning::OutsideDeclaration => Vec::new(),
            Meaning::Schema(index) => vec![model.schemas[index].name],
            Meaning::Declaration(id) => vec![model.declaration(id).name],
            Meaning::Attributes(ref all) => {
                all.iter().map(|&it| model.attribute(it).name).collect()
            }
            Meaning::Item(item) => vec![model.listed(item.enumeration)[item.index]],
            Meaning::Variable(id, index) => {
                vec![model.declaration(id).tree.variables[index as usize].name]
            }
        }
    }

    fn new_name(&mut self, span: Span, meaning: &Meaning) -> Option<Name> {
        let (model, declared) = (self.model, self.declared(meaning));
        // A name in a string may run over several literals.
        let written =
            || model.sources.text(span).replace(|it: char| !it.is_alphanumeric() && it != '_', "");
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
            model.text(renamed)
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
