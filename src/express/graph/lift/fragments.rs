//! Parses each fragment into the tree, where its owner or its user is.

use rustc_hash::FxHashMap;

use super::Lift;
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{Body, Declaration, Name, Schema, Type, WhereRule},
        parser::{Findings, Piece},
    },
    graph::{Graph, NodeId, express as ex},
    source::{Problem, Span},
    system::threads::lock,
};

#[derive(Default)]
pub(crate) struct Fragments {
    by_owner: FxHashMap<NodeId, Vec<NodeId>>,
    /// The index of the schema that is being lifted.
    pub(super) schema: usize,
    /// In ascending order: where each schema, declaration, attribute and fragment begins.
    pub starts: Vec<(u32, NodeId)>,
    /// Where each was first parsed.
    pub spans: FxHashMap<NodeId, Span>,
    /// For one that is only the name of a type: the schema that it is in, and that name.
    pub names: FxHashMap<NodeId, (usize, Name)>,
    pub findings: Findings,
}

impl Fragments {
    pub(super) fn of(graph: &Graph) -> Self {
        let mut by_owner = FxHashMap::<_, Vec<_>>::default();
        for node in graph.all(ex::Fragment) {
            graph.one(node, ex::OWNER).inspect(|&it| by_owner.entry(it).or_default().push(node));
        }
        Self { by_owner, ..Self::default() }
    }
}

impl Lift<'_> {
    /// Its text is a file of its own, so that a message shows nothing else.
    fn parsed<T>(&mut self, node: NodeId, parse: fn(Piece) -> Option<T>) -> Option<T> {
        let text = self.graph.text(node, ex::TEXT).unwrap_or_default();
        self.text.close(&["result"]);
        let span = self.text.line(text);
        self.text.close(&["fragment"]);
        self.fragments.starts.push((span.start, node));
        self.fragments.spans.entry(node).or_insert(span);
        let (names, tree) = (&self.text.names, &mut self.text.tree);
        let findings = Some(&mut self.fragments.findings);
        parse(Piece { text, base: span.start, names, tree, findings })
    }

    pub(super) fn parsed_type(&mut self, node: NodeId) -> Option<Type> {
        let parsed = self.parsed(node, |it| it.domain())?;
        if let Type::Named(name) = parsed {
            self.fragments.names.entry(node).or_insert((self.fragments.schema, name));
        }
        Some(parsed)
    }

    pub(super) fn add_parsed_declarations(&mut self, schema: NodeId, all: &mut Vec<Declaration>) {
        for node in self.fragments.by_owner.remove(&schema).unwrap_or_default() {
            all.extend(self.parsed(node, |it| it.declarations()).into_iter().flatten());
        }
    }

    pub(super) fn add_parsed_parts(
        &mut self,
        owner: NodeId,
        body: &mut Body,
        where_rules: &mut Vec<WhereRule>,
    ) {
        if !self.graph.is(owner, ex::Constrained) {
            return;
        }
        for node in self.fragments.by_owner.remove(&owner).unwrap_or_default() {
            let Body::Entity(entity) = body else {
                where_rules.extend(self.parsed(node, |it| it.where_rules()).into_iter().flatten());
                continue;
            };
            let Some((parts, rules)) = self.parsed(node, |it| it.entity_parts()) else { continue };
            if let Some(expression) = parts.supertype_expression
                && entity.supertype_expression.replace(expression).is_some()
            {
                let message = "the entity has a SUPERTYPE OF already";
                let problem = Problem::error(Code::BadRule, self.fragments.spans[&node], message);
                self.fragments.findings.problems.push(problem);
            }
            entity.abstractness = parts.abstractness.or(entity.abstractness);
            entity.supertypes.extend(parts.supertypes);
            entity.attributes.extend(parts.attributes);
            entity.unique_rules.extend(parts.unique_rules);
            where_rules.extend(rules);
        }
    }

    /// Declarations are numbered through all schemas, so those that were parsed move later ones.
    pub(super) fn renumber(&mut self, schemas: &[Schema]) {
        let (mut numbers, mut first) = (Vec::new(), 0);
        for (&node, schema) in self.parts.schemas.iter().zip(schemas) {
            numbers.extend(first..first + self.graph.many(node, ex::DECLARATIONS).len());
            first += schema.declarations.len();
        }
        lock(&self.text.names).renumber(|old| numbers[old]);
    }
}
