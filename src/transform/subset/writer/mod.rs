//! Builds the graph of the new schema, from copies of the nodes of the old ones.

mod attributes;
mod remarks;
mod rules;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    extensions::is_one_of,
    naming::{Naming, unused},
    selection::Selection,
    supertypes::Term,
};
use crate::{
    diagnostic::Code,
    express::{
        graph::{Built, Nodes},
        model::{DeclarationId, Model},
    },
    graph::{Builder, Graph, KindId, NodeId, Value, express as ex},
    source::{Problem, Problems, Span},
    transform::respell::Edits,
};

/// The order of declarations that come from several schemas.
const ORDER: [KindId; 5] =
    [ex::Constant, ex::DefinedType, ex::Entity, ex::GlobalRule, ex::Algorithm];
/// What is worked out anew for a declaration.
const REWRITTEN: [&str; 6] = [
    ex::NAME.name,
    ex::ENTITY_ABSTRACT.name,
    ex::EXTENSIBLE.name,
    ex::GENERIC_ENTITY.name,
    ex::BASED_ON.name,
    ex::MEMBERS.name,
];

struct Writer<'s> {
    model: &'s Model,
    graph: &'s Graph,
    nodes: &'s Nodes,
    selection: &'s Selection<'s>,
    naming: &'s Naming<'s>,
    builder: Builder,
    schema: NodeId,
    copies: FxHashMap<NodeId, NodeId>,
    /// Each part of a declaration, and its copy, in order.
    copied: Vec<(NodeId, NodeId)>,
    /// By attribute, the new node that is its type, if that is not the one written.
    domains: FxHashMap<NodeId, NodeId>,
    /// By renamed attribute, the derived one that now has its name.
    successors: FxHashMap<NodeId, NodeId>,
    /// The one member of each select that has no other.
    placeholder: Option<NodeId>,
    /// The names of the declarations, in lower case.
    taken: FxHashSet<String>,
    problems: Problems,
}

pub(super) fn write(
    Built { graph, nodes }: &Built,
    selection: &Selection,
    naming: &Naming,
) -> (Graph, Problems) {
    let (model, context) = (selection.model, nodes.schemas[0]);
    let mut builder =
        Builder::new(graph.metamodel, graph.sources.clone(), naming.declarations.len() * 12);
    let schema = builder.add(ex::Schema, graph.id(context), graph.span(context));
    builder.set(schema, ex::NAME, &*naming.schema);
    builder.set(schema, ex::CONTEXT, true);
    let mut writer = Writer {
        model,
        graph,
        nodes,
        selection,
        naming,
        builder,
        schema,
        copies: FxHashMap::from_iter([(context, schema)]),
        copied: Vec::new(),
        domains: FxHashMap::default(),
        successors: FxHashMap::default(),
        placeholder: None,
        taken: naming.taken.clone(),
        problems: Problems::default(),
    };
    let mut declarations = naming.declarations.clone();
    if model.schemas.len() > 1 {
        declarations.sort_by_cached_key(|&id| {
            let place = ORDER.iter().position(|&kind| graph.is(nodes.declarations[id], kind));
            (place, naming.of(id).to_ascii_lowercase())
        });
    }
    let mut parts = writer.parts();
    for &id in &declarations {
        std::mem::take(&mut parts[id]).into_iter().for_each(|part| writer.add_copy(part));
        writer.add_items(id);
    }
    for &entity in &declarations {
        model.attributes(entity).for_each(|(it, _)| writer.bypass_renaming(it));
        model.attributes(entity).for_each(|(it, _)| _ = writer.specialise(it));
    }
    let (edits, adopted) = naming.edits();
    std::mem::take(&mut writer.copied)
        .into_iter()
        .for_each(|(node, copy)| writer.fill(node, copy, &edits));
    declarations.iter().for_each(|&id| writer.complete(id));
    if !selection.is_focused {
        writer.add_dependence_rule();
    }
    writer.warn_of_adopted(&adopted);
    writer.add_remarks();
    writer.name_origins();
    (writer.builder.finish(), writer.problems)
}

impl Writer<'_> {
    /// By declaration: its node, and those in it that are copied as they are, in order.
    fn parts(&self) -> Vec<Vec<NodeId>> {
        let (graph, mut parts) = (self.graph, vec![Vec::new(); self.model.globals]);
        let made_anew = graph.family([ex::SupertypeExpression, ex::EnumerationItem, ex::Remark]);
        let attribute = |node| {
            Some(node)
                .filter(|&it| graph.is(it, ex::Attribute))
                .and_then(|it| self.nodes.attribute_at(it))
        };
        for &node in graph.nodes().iter().filter(|&&it| !graph.is(it, made_anew)) {
            let is_dropped = graph
                .containers(node)
                .filter_map(attribute)
                .any(|it| !self.selection.keeps_attribute(it))
                || attribute(node).is_some_and(|it| self.only_renames(it));
            let owner = graph.containers(node).find_map(|it| self.nodes.declaration_at(it));
            owner.filter(|_| !is_dropped).inspect(|&owner| parts[owner].push(node));
        }
        parts
    }

    fn add_copy(&mut self, node: NodeId) {
        let graph = self.graph;
        let kind =
            if graph.one(node, ex::BASED_ON).is_some() { ex::Alias } else { graph.kind_id(node) };
        let copy = self.builder.add(kind, graph.id(node), graph.span(node));
        self.copies.insert(node, copy);
        self.copied.push((node, copy));
    }

    fn copy_of(&self, id: DeclarationId) -> NodeId {
        self.copies[&self.nodes.declarations[id]]
    }

    fn add_new(&mut self, kind: KindId) -> NodeId {
        let id = format!("new-{}", self.builder.graph().len());
        self.builder.add(kind, &id, Span::default())
    }

    /// A declaration that the input does not have.
    fn add_named(&mut self, kind: KindId, name: &str) -> NodeId {
        let node = self.add_new(kind);
        self.builder.set(node, ex::NAME, &*unused(name, &mut self.taken));
        self.builder.set(node, ex::SCHEMA, self.schema);
        node
    }

    fn fill(&mut self, node: NodeId, copy: NodeId, edits: &Edits) {
        let (graph, is_declaration) = (self.graph, self.graph.is(node, ex::Declaration));
        let qualifier = self.qualifier_after_renaming(node).map(|it| self.copy_of(it));
        self.builder.set(copy, ex::QUALIFIER, qualifier);
        for (field, value) in graph.settings(node) {
            let Some(id) = graph.metamodel.field_id(field) else { continue };
            let mut link =
                |far| self.builder.set_field(copy, id, self.copies.get(far).copied().into());
            match value {
                _ if id == ex::QUALIFIER.id && qualifier.is_some() => {}
                _ if id == ex::ENUMERATION.id || (is_declaration && REWRITTEN.contains(&field)) => {
                }
                _ if id == ex::SCHEMA.id => self.builder.set(copy, ex::SCHEMA, self.schema),
                _ if id == ex::DOMAIN.id => {
                    self.builder.set(copy, ex::DOMAIN, self.domain_of(node))
                }
                Value::Node(far) => link(&far),
                Value::Nodes(all) => all.iter().for_each(link),
                _ => {
                    let code = graph
                        .source_of(node, id)
                        .and_then(|(span, tidy)| Some(tidy(&edits.apply(span)?)));
                    self.builder.set_field(copy, id, code.as_deref().map_or(value, Value::Text));
                }
            }
        }
    }

    fn complete(&mut self, id: DeclarationId) {
        self.builder.set(self.copy_of(id), ex::NAME, self.naming.of(id));
        self.builder.set(self.copy_of(id), ex::VISIBLE, true);
        match self.model.entity(id) {
            Some(entity) => self.complete_entity(id, entity.abstractness),
            None => self.complete_type(id),
        }
    }

    fn complete_entity(&mut self, entity: DeclarationId, abstractness: Option<&str>) {
        let (model, naming, copy) = (self.model, self.naming, self.copy_of(entity));
        let mut is_generic = false;
        for (id, attribute) in model.attributes(entity) {
            if model.domain(id).is_generic()
                && !self.domains.contains_key(&self.nodes.attribute(id))
            {
                is_generic = true;
                self.warn_of_edition(
                    attribute.span,
                    model.text(attribute.name),
                    "is generic, and no subtype gives it a fixed type",
                );
            }
            self.undo_renaming(id);
        }
        if model.is_abstract(entity) {
            self.builder.set(
                copy,
                ex::ENTITY_ABSTRACT,
                abstractness.filter(|_| is_generic).unwrap_or("supertype"),
            );
        }
        let pruned = self.selection.pruned(entity);
        let expression = pruned.expression.map(|term| self.add_term(&term, copy));
        self.builder.set(copy, ex::SUPERTYPE_EXPRESSION, expression);
        let never = |&it: &DeclarationId| {
            let test = is_one_of("SELF", &[it], naming);
            (format!("never_{}", naming.of(it)), format!("NOT ({test})"))
        };
        self.add_where_rules(entity, pruned.stranded.iter().map(never));
        self.add_total_overs(entity);
        if self.selection.is_extra(entity) {
            self.add_where_rules(
                entity,
                [("not_interfaced".to_owned(), is_one_of("SELF", &[], naming))],
            );
            let message = format!(
                "code needs `{}` for an attribute, but it is not interfaced",
                model.name_of(entity)
            );
            let help =
                "it is written with a rule that forbids its instances; to allow them, interface it";
            self.warn(Code::NotInterfaced, model.declaration(entity).name.span, message, help);
        }
    }

    fn add_term(&mut self, term: &Term, user: NodeId) -> NodeId {
        let (operator, operands) = match term {
            Term::Entity(entity) => return self.copy_of(*entity),
            Term::Operation(operator, operands) => (*operator, operands),
        };
        let node = self.add_new(ex::SupertypeExpression);
        self.builder.set(node, ex::OPERATOR, operator);
        self.builder.set(node, ex::USER, user);
        for operand in operands {
            let operand = self.add_term(operand, user);
            self.builder.set(node, ex::OPERANDS, operand);
        }
        node
    }

    fn warn(&mut self, code: Code, place: Span, message: String, help: &str) {
        self.problems.push(Problem::warning(code, place, message).help(help.to_owned()));
    }

    /// A focus is not expected to hold the subtypes and extensions that would settle it.
    fn warn_of_edition(&mut self, place: Span, name: &str, fault: &str) {
        if !self.selection.is_focused {
            let help = "it stays as it is, so the long form needs the second edition of EXPRESS";
            self.warn(Code::SecondEdition, place, format!("`{name}` {fault}"), help);
        }
    }

    fn warn_of_adopted(&mut self, strings: &[Span]) {
        let Some(&first) = strings.iter().min() else { return };
        let mut message = format!(
            "this string names `{}`, which the context does not interface",
            self.model.sources.text(first)
        );
        if strings.len() > 1 {
            message += &format!(", and {} more name such schemas", strings.len() - 1);
        }
        let help = "each now names the new schema, and so can match what has that name there";
        self.warn(Code::ForeignString, first, message, help);
    }
}
