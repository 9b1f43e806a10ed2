//! Builds the graph of the new schema.

mod attributes;
mod remarks;
mod rules;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    extensions::{Extensions, is_one_of},
    naming::{Naming, unused},
    selection::Selection,
    source::Source,
    supertypes::{Term, pruned},
};
use crate::{
    diagnostic::Code,
    graph::{Builder, Graph, NodeId, Value},
    source::{Problem, Problems, Span},
};

/// The order of declarations that come from several schemas.
const ORDER: [&str; 5] = ["Constant", "DefinedType", "Entity", "GlobalRule", "Algorithm"];
/// What is worked out anew for a declaration.
const REWRITTEN: [&str; 7] =
    ["name", "schema", "abstract", "extensible", "generic_entity", "based_on", "members"];

struct Writer<'s> {
    source: &'s Source<'s>,
    selection: &'s Selection<'s>,
    naming: &'s Naming<'s>,
    extensions: Extensions<'s>,
    builder: Builder,
    schema: NodeId,
    copies: FxHashMap<NodeId, NodeId>,
    /// Each part of a declaration, and its copy, in order.
    copied: Vec<(NodeId, NodeId)>,
    /// By attribute, the new node that is its type, if that is not the one written.
    domains: FxHashMap<NodeId, NodeId>,
    /// By renamed attribute, the derived one that now has its name.
    successors: FxHashMap<NodeId, NodeId>,
    /// The names of the declarations, in lower case.
    taken: FxHashSet<String>,
    problems: Problems,
}

pub(super) fn write(source: &Source, selection: &Selection, naming: &Naming) -> (Graph, Problems) {
    let (graph, context) = (source.graph, source.schemas[0]);
    let mut builder =
        Builder::new(graph.metamodel, graph.sources.clone(), naming.declarations.len() * 12);
    let schema = builder.add("Schema", graph.id(context), graph.span(context));
    builder.set(schema, "name", &*naming.schema);
    builder.set(schema, "context", true);
    let mut writer = Writer {
        source,
        selection,
        naming,
        extensions: Extensions { source, selection, naming },
        builder,
        schema,
        copies: FxHashMap::from_iter([(context, schema)]),
        copied: Vec::new(),
        domains: FxHashMap::default(),
        successors: FxHashMap::default(),
        taken: naming.declarations.iter().map(|&it| naming.of(it).to_ascii_lowercase()).collect(),
        problems: Problems::default(),
    };
    let mut declarations = naming.declarations.clone();
    if source.schemas.len() > 1 {
        declarations.sort_by_cached_key(|&it| {
            (ORDER.iter().position(|kind| source.is(it, kind)), naming.of(it).to_ascii_lowercase())
        });
    }
    declarations.iter().for_each(|&declaration| writer.add_declaration(declaration));
    for &entity in &declarations {
        writer.bypass_renamings(entity);
        source.many(entity, "attributes").iter().for_each(|&it| _ = writer.specialise(it));
    }
    std::mem::take(&mut writer.copied).into_iter().for_each(|(node, copy)| writer.fill(node, copy));
    declarations.iter().for_each(|&declaration| writer.complete(declaration));
    if !selection.is_focused {
        writer.add_dependence_rule();
    }
    writer.add_remarks();
    writer.name_origins();
    (writer.builder.finish(), writer.problems)
}

impl Writer<'_> {
    fn add_copy(&mut self, node: NodeId) {
        let graph = self.source.graph;
        let is_extension = self.source.one(node, "based_on").is_some();
        let kind: &str = if is_extension { "Alias" } else { &graph.kind(node).name };
        let copy = self.builder.add(kind, graph.id(node), graph.span(node));
        self.copies.insert(node, copy);
        self.copied.push((node, copy));
    }

    fn add_new(&mut self, kind: &str) -> NodeId {
        let id = format!("new-{}", self.builder.graph().len());
        self.builder.add(kind, &id, Span::default())
    }

    /// A declaration that the input does not have.
    fn add_named(&mut self, kind: &str, name: &str) -> NodeId {
        let node = self.add_new(kind);
        self.builder.set(node, "name", &*unused(name, &mut self.taken));
        self.builder.set(node, "schema", self.schema);
        node
    }

    fn add_declaration(&mut self, declaration: NodeId) {
        let source = self.source;
        let left_out = ["Code", "SupertypeExpression", "EnumerationItem", "Remark"]
            .map(|kind| source.family(kind));
        for &part in source.contents(declaration) {
            let is_left_out = left_out.iter().any(|&kinds| source.graph.is(part, kinds));
            if !is_left_out && !self.selection.drops(part) && !source.only_renames(part) {
                self.add_copy(part);
            }
        }
        if source.is(declaration, "Enumeration") && source.one(declaration, "based_on").is_none() {
            for item in self.extensions.listed(declaration) {
                self.add_copy(item);
                self.builder.set(self.copies[&item], "enumeration", self.copies[&declaration]);
            }
        }
    }

    fn link(&mut self, copy: NodeId, edge: &str, originals: &[NodeId]) {
        originals
            .iter()
            .for_each(|far| self.builder.set(copy, edge, self.copies.get(far).copied()));
    }

    fn fill(&mut self, node: NodeId, copy: NodeId) {
        let (graph, is_declaration) = (self.source.graph, self.source.is(node, "Declaration"));
        let qualifier = self.qualifier_after_renaming(node);
        self.link(copy, "qualifier", qualifier.as_slice());
        for (field, value) in graph.settings(node) {
            match value {
                _ if field == "qualifier" && qualifier.is_some() => {}
                _ if field == "schema" => self.builder.set(copy, field, self.schema),
                _ if field == "domain" => self.builder.set(copy, field, self.domain_of(node)),
                _ if field == "enumeration" || (is_declaration && REWRITTEN.contains(&field)) => {}
                Value::Node(far) => self.link(copy, field, &[far]),
                Value::Nodes(all) => self.link(copy, field, all),
                _ => {
                    let code = graph.source_of(node, field);
                    let code =
                        code.and_then(|(span, tidy)| Some(tidy(&self.naming.respelt(span)?)));
                    self.builder.set(copy, field, code.as_deref().map_or(value, Value::Text));
                }
            }
        }
    }

    fn complete(&mut self, declaration: NodeId) {
        let (source, copy) = (self.source, self.copies[&declaration]);
        self.builder.set(copy, "name", self.naming.of(declaration));
        self.builder.set(copy, "visible", true);
        if source.is(declaration, "Entity") {
            self.complete_entity(declaration, copy);
        } else if let Some(base) = self.extensions.underlying(declaration) {
            self.link(copy, "underlying", &[base]);
            let rule = self.extensions.restriction(declaration);
            self.add_where_rules(declaration, rule.map(|code| ("in_extension".to_owned(), code)));
        } else if source.is(declaration, "ConstructedType") {
            let listed = self.extensions.listed(declaration);
            // No closed type is empty.
            self.builder.set(copy, "extensible", listed.is_empty());
            if listed.is_empty() {
                self.warn_of_edition(declaration, "is used, but nothing extends it");
            }
            if source.is(declaration, "Select") {
                self.link(copy, "members", &listed);
                let is_generic = listed.is_empty() && source.flag(declaration, "generic_entity");
                self.builder.set(copy, "generic_entity", is_generic);
            }
        }
    }

    fn complete_entity(&mut self, entity: NodeId, copy: NodeId) {
        let (source, naming) = (self.source, self.naming);
        let generic: Vec<_> = (source.many(entity, "attributes").iter().copied())
            .filter(|&it| source.is_generic(it) && !self.domains.contains_key(&it))
            .collect();
        if source.is_abstract(entity) {
            let written = source.text(entity, "abstract").filter(|_| !generic.is_empty());
            self.builder.set(copy, "abstract", written.unwrap_or("supertype"));
        }
        for attribute in generic {
            self.warn_of_edition(attribute, "is generic, and no subtype gives it a fixed type");
        }
        source.many(entity, "attributes").iter().for_each(|&it| _ = self.undo_renaming(it, copy));
        let pruned = pruned(source, self.selection, entity);
        let expression = pruned.expression.map(|term| self.add_term(&term, copy));
        self.builder.set(copy, "supertype_expression", expression);
        let never = |&it: &NodeId| {
            let test = is_one_of("SELF", &[it], naming);
            (format!("never_{}", naming.of(it)), format!("NOT ({test})"))
        };
        self.add_where_rules(entity, pruned.stranded.iter().map(never));
        self.add_total_overs(entity);
    }

    /// A focus is not expected to hold the subtypes and extensions that would settle it.
    fn warn_of_edition(&mut self, node: NodeId, fault: &str) {
        if !self.selection.is_focused {
            let message = format!("`{}` {fault}", self.source.name(node));
            let help = "it stays as it is, so the long form needs the second edition of EXPRESS";
            let place = self.source.span(node);
            let problem = Problem::warning(Code::SecondEdition, place, message);
            self.problems.push(problem.help(help.to_owned()));
        }
    }

    fn add_term(&mut self, term: &Term, user: NodeId) -> NodeId {
        let (operator, operands) = match term {
            Term::Entity(entity) => return self.copies[entity],
            Term::Operation(operator, operands) => (*operator, operands),
        };
        let node = self.add_new("SupertypeExpression");
        self.builder.set(node, "operator", operator);
        self.builder.set(node, "user", user);
        for operand in operands {
            let operand = self.add_term(operand, user);
            self.builder.set(node, "operands", operand);
        }
        node
    }
}
