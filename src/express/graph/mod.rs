//! Turns sound schemas into a graph of `rules/metamodels/express.ron`.
//!
//! A node's id is its qualified name in lower case. Names in the context schema leave the schema
//! out (`wheel.hub`); others begin with it and an underscore (`_parts.wheel.hub`). Whatever has no
//! name adds a reserved word, so that no two ids meet (`wheel.where.2`).

mod clusters;
mod code;
mod entities;
mod remarks;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{
    Loaded,
    model::{DeclarationId, Resolved, check::Valid, code::Typed},
    syntax::{
        ast::{Body, Declaration, Name, Schema},
        lexer::string_value,
        tidy,
    },
};
use crate::{
    graph::{Builder, Graph, Metamodel, NodeId},
    source::{Sources, Span},
};

/// The nodes of `typed` come last, so the others have the same numbers with it as without.
pub(crate) fn build(
    loaded: &Loaded,
    resolved: &Valid,
    typed: Option<Typed>,
    sources: &Arc<Sources>,
) -> Graph {
    let mut build = Build {
        graph: Builder::new(
            Metamodel::express(),
            sources.clone(),
            resolved.declarations.len() * 12,
        ),
        resolved,
        schemas: Vec::new(),
        declarations: Vec::new(),
        schema: 0,
        id: String::new(),
        repeatable_ids: FxHashSet::default(),
        aliases: Vec::new(),
        code: Vec::new(),
        first_parts: Vec::new(),
    };
    for (index, schema) in loaded.schemas.iter().chain(&loaded.unreached).enumerate() {
        build.add_schema(schema, index, loaded);
    }
    // Anything may refer to a declaration or an attribute, so those come first.
    for (id, is_visible) in resolved.visibility().into_iter().enumerate().take(resolved.globals) {
        build.add_declaration(id, is_visible);
    }
    for (index, schema) in loaded.schemas.iter().enumerate() {
        build.add_interfaces(index, schema);
    }
    (0..resolved.globals).for_each(|id| build.fill_declaration(id));
    build.link_fundamentals();
    build.add_remarks();
    build.add_select_clusters();
    typed.into_iter().for_each(|typed| code::add(&mut build, typed));
    build.graph.finish()
}

struct Build<'a> {
    graph: Builder,
    resolved: &'a Resolved<'a>,
    schemas: Vec<NodeId>,
    /// An entity's attributes are the nodes right after it.
    declarations: Vec<NodeId>,
    /// The schema whose names are in scope.
    schema: usize,
    /// Scratch space for the next id.
    id: String,
    repeatable_ids: FxHashSet<String>,
    /// Each alias, and its underlying type.
    aliases: Vec<(NodeId, NodeId)>,
    /// Where code is, since the remarks in it are part of it.
    code: Vec<Span>,
    /// By declaration, the numbers of the nodes of its first item and its first WHERE rule.
    first_parts: Vec<[usize; 2]>,
}

impl Build<'_> {
    /// Starts the id of a part of `owner`.
    fn begin_id(&mut self, owner: NodeId, segment: &str) {
        self.id.clear();
        if owner != self.schemas[0] {
            self.id.push_str(self.graph.graph().id(owner));
            self.id.push('.');
        }
        self.id.push_str(segment);
        self.id.make_ascii_lowercase();
    }

    /// Adds a part of `owner` whose `segment` no other part has.
    fn add_part(&mut self, kind: &str, owner: NodeId, segment: &str, span: Span) -> NodeId {
        self.begin_id(owner, segment);
        self.graph.add(kind, &self.id, span)
    }

    /// Adds a part of `owner` whose `segment` may repeat; repeats are numbered.
    fn add_repeatable(
        &mut self,
        kind: &str,
        owner: NodeId,
        segment: &str,
        span: Span,
        position: usize,
    ) -> NodeId {
        self.begin_id(owner, segment);
        if !self.repeatable_ids.insert(self.id.clone()) {
            self.id = format!("{}.{}", self.id, position + 1);
        }
        self.graph.add(kind, &self.id, span)
    }

    /// Adds the `position`th rule under `keyword` of `owner`.
    fn add_rule(
        &mut self,
        kind: &str,
        owner: NodeId,
        keyword: &str,
        label: Option<Name>,
        span: Span,
        position: usize,
    ) -> NodeId {
        let label = label.map(|label| self.resolved.text(label));
        let segment =
            [keyword, ".", label.unwrap_or(itoa::Buffer::new().format(position + 1))].concat();
        let node = self.add_repeatable(kind, owner, &segment, span, position);
        self.graph.set(node, "name", label);
        node
    }

    fn set_code(&mut self, node: NodeId, field: &str, span: Span, rewrite: fn(&str) -> String) {
        self.graph.set_lazily(node, field, span, rewrite);
        self.code.push(span);
    }

    /// The node of the declaration that `name` means.
    fn named(&self, name: Name) -> Option<NodeId> {
        self.resolved.find(self.schema, name).map(|id| self.declarations[id])
    }

    fn link_all(&mut self, node: NodeId, field: &str, names: &[Name]) {
        let mut nodes: Vec<_> = names.iter().filter_map(|&name| self.named(name)).collect();
        if nodes.len() > 1 {
            let mut seen = FxHashSet::with_capacity_and_hasher(nodes.len(), Default::default());
            nodes.retain(|&node| seen.insert(node));
        }
        self.graph.set(node, field, &nodes[..]);
    }

    fn add_schema(&mut self, schema: &Schema, index: usize, loaded: &Loaded) {
        let name = self.resolved.text(schema.name);
        let node =
            self.graph.add("Schema", &format!("_{}", name.to_ascii_lowercase()), schema.span);
        let version = schema.version.map(|span| self.resolved.sources.text(span));
        self.graph.set(node, "name", name);
        self.graph.set(node, "version", version.map(string_value).as_deref());
        self.graph.set(node, "context", index == 0);
        self.graph.set(node, "included", loaded.included.get(index).copied());
        self.graph.set(node, "visible", index < loaded.schemas.len());
        self.schemas.push(node);
    }

    fn add_interfaces(&mut self, index: usize, schema: &Schema) {
        let (resolved, owner) = (self.resolved, self.schemas[index]);
        for (position, interface) in schema.interfaces.iter().enumerate() {
            let mode = if interface.is_use { "use" } else { "reference" };
            let segment = format!("{mode}.{}", resolved.text(interface.schema));
            let node = self.add_repeatable("Interface", owner, &segment, interface.span, position);
            self.graph.set(node, "schema", owner);
            self.graph.set(node, "mode", mode);
            self.graph.set(node, "foreign", self.schemas[resolved.foreign(interface)]);
            for (position, item) in interface.items.iter().enumerate() {
                let (name, span) =
                    (resolved.text(item.local_name()), item.name.span.to(item.local_name().span));
                let item_node = self.add_repeatable("InterfacedItem", node, name, span, position);
                self.graph.set(item_node, "interface", node);
                self.graph.set(
                    item_node,
                    "declaration",
                    resolved.interfaced(interface, item).map(|id| self.declarations[id]),
                );
                self.graph.set(item_node, "alias", item.alias.map(|_| name));
            }
        }
    }

    fn add_declaration(&mut self, id: DeclarationId, is_visible: bool) {
        let (schema, declaration) = self.resolved.declarations[id];
        let kind = match &declaration.body {
            Body::Entity(_) | Body::Broken => "Entity",
            Body::Alias(_) => "Alias",
            Body::Constructed(constructed) if constructed.is_select => "Select",
            Body::Constructed(_) => "Enumeration",
            Body::Constant(..) => "Constant",
            Body::Algorithm { .. } => "Algorithm",
            Body::GlobalRule { .. } => "GlobalRule",
            Body::SubtypeConstraint(_) => "SubtypeConstraint",
        };
        let (owner, name) = (self.schemas[schema], self.resolved.text(declaration.name));
        let node = self.add_part(kind, owner, name, declaration.span);
        self.graph.set(node, "name", name);
        self.graph.set(node, "schema", owner);
        self.graph.set(node, "visible", is_visible);
        self.declarations.push(node);
        self.add_attributes(id);
    }

    fn fill_declaration(&mut self, id: DeclarationId) {
        let (schema, Declaration { body, where_rules, .. }) = self.resolved.declarations[id];
        let node = self.declarations[id];
        self.schema = schema;
        let first_item = self.graph.graph().len();
        match body {
            Body::Entity(entity) => self.fill_entity(id, entity),
            Body::SubtypeConstraint(constraint) => self.fill_subtype_constraint(node, constraint),
            Body::Alias(underlying) => {
                let underlying = self.type_node(node, id, underlying);
                self.graph.set(node, "underlying", underlying);
                self.aliases.extend(underlying.map(|underlying| (node, underlying)));
            }
            Body::Constructed(constructed) => self.fill_constructed(node, constructed),
            Body::Constant(domain, value) => {
                let domain = self.type_node(node, id, domain);
                self.graph.set(node, "domain", domain);
                self.set_code(node, "code", value.span, tidy::expression);
            }
            Body::Algorithm { keyword, code, .. } => {
                self.graph.set(node, "keyword", *keyword);
                self.set_code(node, "code", *code, tidy::algorithm);
            }
            Body::GlobalRule { entities, code, .. } => {
                self.link_all(node, "entities", entities);
                if code.start < code.end {
                    self.set_code(node, "code", *code, tidy::statements);
                }
            }
            Body::Broken => {}
        }
        self.first_parts.push([first_item, self.graph.graph().len()]);
        for (position, rule) in where_rules.iter().enumerate() {
            let rule_node =
                self.add_rule("WhereRule", node, "where", rule.label, rule.span, position);
            self.graph.set(rule_node, "owner", node);
            self.set_code(rule_node, "code", rule.code.span, tidy::expression);
        }
    }
}
