//! Turns sound schemas into a graph of `rules/metamodels/express.ron`.
//!
//! A node's id is its qualified name in lower case. Names in the context schema leave the schema
//! out (`wheel.hub`); others begin with it and an underscore (`_parts.wheel.hub`). Whatever has no
//! name adds a reserved word, so that no two ids meet (`wheel.where.2`).

mod clusters;
mod code;
mod entities;
mod fragments;
mod lift;
mod modelled;
mod nodes;
mod on_demand;
mod outlines;
mod parts;
mod remarks;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use self::{
    fragments::{Expansion, expand_fragments},
    modelled::Modelled,
    nodes::Nodes,
    on_demand::{Detail, Graphs},
    parts::Parts,
};
use super::{
    model::{DeclarationId, Model},
    syntax::{
        ast::{Body, Declaration, Name, Schema},
        lexer::string_value,
        tidy,
    },
};
use crate::{
    graph::{
        Builder, Graph, KindId, Metamodel, NodeId, express as ex,
        typed::{ManyField, TextField},
    },
    source::Span,
};

/// A model as a graph, and where its parts are in that.
pub(crate) struct Built {
    pub graph: Arc<Graph>,
    pub nodes: Nodes,
}

fn build(model: &Model, detail: Detail) -> Built {
    let mut build = Build {
        graph: Builder::new(Metamodel::express(), model.sources.clone(), model.count() * 12),
        model,
        nodes: Nodes::default(),
        schema: 0,
        id: String::new(),
        repeatable_ids: FxHashSet::default(),
        code: Vec::new(),
    };
    for (index, schema) in model.schemas.iter().chain(&model.unreached).enumerate() {
        build.add_schema(schema, index);
    }
    // Anything may refer to a declaration or an attribute, so those come first.
    (0..model.globals).for_each(|id| build.add_declaration(id));
    for (index, schema) in model.schemas.iter().enumerate() {
        build.add_interfaces(index, schema);
    }
    (0..model.globals).for_each(|id| build.fill_declaration(id));
    build.link_fundamentals();
    build.add_remarks();
    build.add_select_clusters();
    if detail.has_code() {
        code::add(&mut build);
    }
    if detail.has_outlines() {
        outlines::add(&mut build);
    }
    Built { graph: Arc::new(build.graph.finish()), nodes: build.nodes }
}

struct Build<'a> {
    graph: Builder,
    model: &'a Model,
    nodes: Nodes,
    /// The schema whose names are in scope.
    schema: usize,
    /// Scratch space for the next id.
    id: String,
    repeatable_ids: FxHashSet<String>,
    /// Where code is, since the remarks in it are part of it.
    code: Vec<Span>,
}

impl Build<'_> {
    /// Starts the id of a part of `owner`.
    fn begin_id(&mut self, owner: NodeId, segment: &str) {
        self.id.clear();
        if owner != self.nodes.schemas[0] {
            self.id.push_str(self.graph.graph().id(owner));
            self.id.push('.');
        }
        self.id.push_str(segment);
        self.id.make_ascii_lowercase();
    }

    /// Adds a part of `owner` whose `segment` no other part has.
    fn add_part(&mut self, kind: KindId, owner: NodeId, segment: &str, span: Span) -> NodeId {
        self.begin_id(owner, segment);
        self.graph.add(kind, &self.id, span)
    }

    /// Adds a part of `owner` whose `segment` may repeat; repeats are numbered.
    fn add_repeatable(
        &mut self,
        kind: KindId,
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
        kind: KindId,
        owner: NodeId,
        keyword: &str,
        label: Option<Name>,
        span: Span,
        position: usize,
    ) -> NodeId {
        let label = label.map(|label| self.model.text(label));
        let segment =
            [keyword, ".", label.unwrap_or(itoa::Buffer::new().format(position + 1))].concat();
        let node = self.add_repeatable(kind, owner, &segment, span, position);
        self.graph.set(node, ex::NAME, label);
        node
    }

    fn set_code(
        &mut self,
        node: NodeId,
        field: TextField,
        span: Span,
        rewrite: fn(&str) -> String,
    ) {
        self.graph.set_lazily(node, field, span, rewrite);
        self.code.push(span);
    }

    /// The node of the declaration that `name` means.
    fn named(&self, name: Name) -> Option<NodeId> {
        self.model.find(self.schema, name).map(|id| self.nodes.declarations[id])
    }

    fn link_all(&mut self, node: NodeId, field: ManyField, all: Vec<DeclarationId>) {
        all.into_iter().for_each(|id| self.graph.set(node, field, self.nodes.declarations[id]));
    }

    fn add_schema(&mut self, schema: &Schema, index: usize) {
        let name = self.model.text(schema.name);
        let node =
            self.graph.add(ex::Schema, &format!("_{}", name.to_ascii_lowercase()), schema.span);
        let version = schema.version.map(|span| self.model.sources.text(span));
        self.graph.set(node, ex::NAME, name);
        self.graph.set(node, ex::VERSION, version.map(string_value).as_deref());
        self.graph.set(node, ex::CONTEXT, index == 0);
        self.graph.set(node, ex::INCLUDED, schema.is_included);
        self.graph.set(node, ex::VISIBLE, index < self.model.schemas.len());
        self.nodes.schemas.push(node);
    }

    fn add_interfaces(&mut self, index: usize, schema: &Schema) {
        let (model, owner) = (self.model, self.nodes.schemas[index]);
        for (position, interface) in schema.interfaces.iter().enumerate() {
            let mode = if interface.is_use { "use" } else { "reference" };
            let segment = format!("{mode}.{}", model.text(interface.schema));
            let node =
                self.add_repeatable(ex::Interface, owner, &segment, interface.span, position);
            self.graph.set(node, ex::SCHEMA, owner);
            self.graph.set(node, ex::MODE, mode);
            self.graph.set(node, ex::FOREIGN, self.nodes.schemas[model.foreign(interface)]);
            for (position, item) in interface.items.iter().enumerate() {
                let (name, span) =
                    (model.text(item.local_name()), item.name.span.to(item.local_name().span));
                let item_node = self.add_repeatable(ex::InterfacedItem, node, name, span, position);
                self.graph.set(item_node, ex::INTERFACE, node);
                self.graph.set(
                    item_node,
                    ex::DECLARATION,
                    model
                        .exported(model.foreign(interface), item.name.symbol)
                        .map(|id| self.nodes.declarations[id]),
                );
                self.graph.set(item_node, ex::FOREIGN_NAME, model.text(item.name));
                self.graph.set(item_node, ex::ALIAS, item.alias.map(|_| name));
            }
        }
    }

    fn add_declaration(&mut self, id: DeclarationId) {
        let (schema, declaration) = (self.model.scope_of(id), self.model.declaration(id));
        let kind = match &declaration.body {
            Body::Entity(_) | Body::Broken => ex::Entity,
            Body::Alias(_) => ex::Alias,
            Body::Constructed(constructed) if constructed.is_select => ex::Select,
            Body::Constructed(_) => ex::Enumeration,
            Body::Constant(..) => ex::Constant,
            Body::Algorithm { .. } => ex::Algorithm,
            Body::GlobalRule { .. } => ex::GlobalRule,
            Body::SubtypeConstraint(_) => ex::SubtypeConstraint,
        };
        let (owner, name) = (self.nodes.schemas[schema], self.model.text(declaration.name));
        let node = self.add_part(kind, owner, name, declaration.span);
        self.graph.set(node, ex::NAME, name);
        self.graph.set(node, ex::SCHEMA, owner);
        self.graph.set(node, ex::VISIBLE, self.model.interfaced()[id]);
        self.nodes.declarations.push(node);
        self.add_attributes(id);
    }

    fn fill_declaration(&mut self, id: DeclarationId) {
        let Declaration { body, where_rules, .. } = self.model.declaration(id);
        let node = self.nodes.declarations[id];
        self.schema = self.model.scope_of(id);
        let first_item = self.graph.graph().len();
        match body {
            Body::Entity(entity) => self.fill_entity(id, entity),
            Body::SubtypeConstraint(constraint) => self.fill_subtype_constraint(id, constraint),
            Body::Alias(underlying) => {
                let underlying = self.type_node(node, id, underlying);
                self.graph.set(node, ex::UNDERLYING, underlying);
            }
            Body::Constructed(constructed) => self.fill_constructed(id, constructed),
            Body::Constant(domain, value) => {
                let domain = self.type_node(node, id, domain);
                self.graph.set(node, ex::DOMAIN, domain);
                self.set_code(node, ex::CODE, value.span, tidy::expression);
            }
            Body::Algorithm { keyword, code, .. } => {
                self.graph.set(node, ex::KEYWORD, *keyword);
                self.set_code(node, ex::CODE, *code, tidy::algorithm);
            }
            Body::GlobalRule { code, .. } => {
                self.link_all(node, ex::ENTITIES, self.model.constrained_entities(id));
                if code.start < code.end {
                    self.set_code(node, ex::CODE, *code, tidy::statements);
                }
            }
            Body::Broken => {}
        }
        self.nodes.first_parts.push([first_item, self.graph.graph().len()]);
        for (position, rule) in where_rules.iter().enumerate() {
            let rule_node =
                self.add_rule(ex::WhereRule, node, "where", rule.label, rule.span, position);
            self.graph.set(rule_node, ex::OWNER, node);
            self.set_code(rule_node, ex::CODE, rule.code.span, tidy::expression);
        }
    }
}
