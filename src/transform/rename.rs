//! Makes the code in a graph follow the declarations that a mapping says were renamed.
//!
//! The graph has new names in its declarations and former ones in its code. Its model is read with
//! both in scope, so that only the mentions that mean a renamed thing are rewritten.

use rustc_hash::FxHashMap;

use super::respell::{Edits, Site};
use crate::{
    diagnostic::{Code, Diagnostic},
    express::{
        Modelled,
        model::{ItemId, Model, Part, code::Meaning, types::Renames},
        syntax::ast::Name,
    },
    graph::{Graph, NodeId, express as ex},
    source::{Problem, Problems, Span},
    system::threads::with_large_stack,
};

/// The graph with its code brought up to date, and the mentions that could mean several things and
/// were left. None if nothing has been renamed.
pub(crate) fn follow_renames(schemas: &Modelled) -> Option<(Graph, Vec<Diagnostic>)> {
    let graph = &*schemas.graph;
    let former_name = |&node: &NodeId| Some((node, graph.text(node, ex::FORMER_NAME)?));
    let renamed = Vec::from_iter(graph.nodes().iter().filter_map(former_name));
    let lifted = (!renamed.is_empty()).then(|| schemas.lifted())?;
    let (model, mut renames) = (&lifted.model, Renames::default());
    let mut rewrite =
        Rewrite { model, formerly: FxHashMap::default(), doubts: Problems::default() };
    for (node, former) in renamed {
        rewrite.note(schemas, node, former, &mut renames);
    }
    let facts = with_large_stack(|| model.read_code(&renames)).facts;
    let mut edits = Edits::new(model);
    for id in 0..model.globals {
        edits.respell(id, &facts, 1, |Site { mention, written, .. }| {
            let new = model.text(rewrite.new_name(mention.span, &mention.meaning)?);
            let is_upper = mention.is_quoted && !written.contains(char::is_lowercase);
            Some(if is_upper { new.to_uppercase() } else { new.into() })
        });
    }
    let code = lifted.code.iter();
    let texts = code.filter_map(|&(node, field, span)| Some((node, field.id, edits.apply(span)?)));
    Some((graph.reworded(texts), rewrite.doubts.finish(&model.sources).unwrap_or_default()))
}

struct Rewrite<'a> {
    model: &'a Model,
    /// By the place of a new name, the former one.
    formerly: FxHashMap<Span, &'a str>,
    doubts: Problems,
}

impl<'a> Rewrite<'a> {
    fn note(
        &mut self,
        schemas: &Modelled,
        node: NodeId,
        former: &'a str,
        renames: &mut Renames,
    ) -> Option<()> {
        let (model, graph, parts) = (self.model, &schemas.graph, schemas.parts());
        let symbol = model.names.get(former)?;
        let meaning = match (parts.schema_at(node), parts.at(node)) {
            (Some(schema), _) => {
                renames.schemas.insert(former.to_ascii_lowercase(), schema);
                Meaning::Schema(schema)
            }
            (_, Some(Part::Attribute(attribute))) => {
                renames.renamed_attributes.insert(attribute);
                renames.attributes.entry(symbol).or_default().push(attribute);
                Meaning::Attributes([attribute].into())
            }
            (_, Some(part)) => {
                renames.declarations.entry(symbol).or_default().push(part.owner());
                Meaning::Declaration(part.owner())
            }
            _ => {
                let owner = graph.one(node, ex::ENUMERATION)?;
                let index = graph.many(owner, ex::ITEMS).iter().position(|&it| it == node)?;
                let item = ItemId { enumeration: parts.declaration_at(owner)?, index };
                renames.items.entry(symbol).or_default().push(item);
                Meaning::Item(item)
            }
        };
        self.formerly.insert(model.declared_names(&meaning).first()?.span, former).map(drop)
    }

    fn new_name(&mut self, span: Span, meaning: &Meaning) -> Option<Name> {
        let (model, declared) = (self.model, self.model.declared_names(meaning));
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
