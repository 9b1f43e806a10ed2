//! The nodes of code. Their ids are numbered within the construct that holds them, as in
//! `wheel.where.round.code-3`.

mod expressions;
mod statements;
mod types;

use rustc_hash::FxHashMap;

use super::Build;
use crate::{
    express::{
        model::{
            AttributeId, DeclarationId,
            code::{Meaning, Mention, Typed},
            types::TypeId,
        },
        syntax::ast::{AttributeForm, Block, Body, Formula, Role, Type, VariableIndex},
    },
    graph::{KindId, NodeId, express as ex, typed::Takes},
    source::Span,
};

pub(super) fn add(build: &mut Build) {
    let (model, user) = (build.model, build.nodes.schemas[0]);
    let mut code = CodeBuild {
        build,
        typed: model.code(),
        types: FxHashMap::default(),
        variables: FxHashMap::default(),
        locals: FxHashMap::default(),
        counts: FxHashMap::default(),
        id: 0,
        user,
        made: Vec::new(),
    };
    for id in 0..model.globals {
        code.user = code.build.nodes.declarations[id];
        code.declare_locals(id, code.user);
    }
    for id in 0..model.globals {
        code.user = code.build.nodes.declarations[id];
        code.declaration(id);
    }
}

struct CodeBuild<'b, 'a> {
    build: &'b mut Build<'a>,
    typed: &'a Typed,
    types: FxHashMap<TypeId, NodeId>,
    variables: FxHashMap<(DeclarationId, VariableIndex), NodeId>,
    /// A local declaration's attributes or items are the nodes right after it.
    locals: FxHashMap<DeclarationId, NodeId>,
    /// How many nodes each user has.
    counts: FxHashMap<NodeId, usize>,
    /// The current declaration, and the construct that its current code belongs to.
    id: DeclarationId,
    user: NodeId,
    /// By expression of that declaration.
    made: Vec<Option<NodeId>>,
}

impl CodeBuild<'_, '_> {
    fn add(&mut self, kind: KindId, span: Span) -> NodeId {
        let count = self.counts.entry(self.user).or_default();
        *count += 1;
        let Build { graph, id, .. } = &mut *self.build;
        id.clear();
        id.extend([graph.graph().id(self.user), ".code-", itoa::Buffer::new().format(*count)]);
        let node = graph.add(kind, id, span);
        graph.set(node, ex::USER, self.user);
        node
    }

    fn contain(&mut self, parent: NodeId, field: impl Takes<NodeId>, part: Option<NodeId>) {
        let Some(part) = part else { return };
        self.build.graph.set(parent, field, part);
        self.build.graph.set(part, ex::PARENT, parent);
    }

    fn add_formula(&mut self, parent: NodeId, field: impl Takes<NodeId>, formula: Formula) {
        // `a, b : T := x` has one expression for both.
        if let Some(shared) = self.made[formula.root as usize] {
            return self.build.graph.set(parent, field, shared);
        }
        formula.ids().for_each(|id| self.made[id as usize] = self.expression(id));
        self.contain(parent, field, self.made[formula.root as usize]);
    }

    fn add_bounds(&mut self, parent: NodeId, written: &Type) {
        written.formulas().for_each(|bound| self.add_formula(parent, ex::BOUND_EXPRESSIONS, bound));
    }

    fn add_local(&mut self, keyword: &str, name: Option<&str>, span: Span) -> NodeId {
        let is_algorithm = matches!(keyword, "function" | "procedure");
        let node =
            self.add(if is_algorithm { ex::LocalAlgorithm } else { ex::LocalDeclaration }, span);
        self.build.graph.set(node, ex::KEYWORD, keyword);
        self.build.graph.set(node, ex::NAME, name);
        node
    }

    /// Code may use what is declared after it, so these come first.
    fn declare_locals(&mut self, outer: DeclarationId, parent: NodeId) {
        let model = self.build.model;
        for id in model.locals_of(outer) {
            let declaration = model.declaration(id);
            let keyword = match declaration.body {
                Body::Algorithm { keyword, .. } => keyword,
                Body::Constant(..) => "constant",
                Body::Entity(_) => "entity",
                Body::SubtypeConstraint(_) => "subtype_constraint",
                _ => "type",
            };
            let node = self.add_local(keyword, Some(model.name_of(id)), declaration.span);
            self.contain(parent, ex::LOCAL_DECLARATIONS, Some(node));
            self.locals.insert(id, node);
            let attributes = model.attributes(id).map(|(_, it)| ("attribute", it.name, it.span));
            let items = model.listed(id).iter().filter(|_| model.is_enumeration(id));
            for (keyword, name, span) in attributes.chain(items.map(|&it| ("item", it, it.span))) {
                let part = self.add_local(keyword, Some(model.text(name)), span);
                self.build.graph.set(part, ex::PARENT, node);
            }
            self.declare_locals(id, node);
        }
    }

    fn declaration_node(&self, id: DeclarationId) -> NodeId {
        self.build.nodes.declarations.get(id).copied().unwrap_or_else(|| self.locals[&id])
    }

    fn attribute_node(&self, id: AttributeId) -> NodeId {
        NodeId::new(self.declaration_node(id.entity).index() + 1 + id.index)
    }

    fn targets(&self, meaning: &Meaning) -> Vec<NodeId> {
        match meaning {
            Meaning::Nothing | Meaning::OutsideSchema | Meaning::OutsideDeclaration => Vec::new(),
            Meaning::Schema(index) => vec![self.build.nodes.schemas[*index]],
            Meaning::Declaration(id) => vec![self.declaration_node(*id)],
            Meaning::Attributes(all) => all.iter().map(|&id| self.attribute_node(id)).collect(),
            Meaning::Item(item) => {
                let first = (self.build.nodes.first_parts.get(item.enumeration))
                    .map_or_else(|| self.locals[&item.enumeration].index() + 1, |parts| parts[0]);
                vec![NodeId::new(first + item.index)]
            }
            Meaning::Variable(owner, index) => {
                self.variables.get(&(*owner, *index)).copied().into_iter().collect()
            }
        }
    }

    fn declaration(&mut self, id: DeclarationId) {
        let (model, node) = (self.build.model, self.declaration_node(id));
        let (declaration, is_local) = (model.declaration(id), id >= model.globals);
        (self.id, self.made) = (id, vec![None; declaration.tree.expressions.len()]);
        let own_user = self.user;
        // The constructs in it, in order, each with where it starts.
        let mut users = vec![(0, own_user)];
        match &declaration.body {
            Body::Alias(domain) => self.typed_part(node, domain, None),
            Body::Constant(domain, value) => self.typed_part(node, domain, Some(*value)),
            Body::Algorithm { block, .. } | Body::GlobalRule { block, .. } => {
                self.routine(node, block)
            }
            _ => {}
        }
        for (attribute_id, attribute) in model.attributes(id) {
            let part = self.attribute_node(attribute_id);
            self.user = if is_local { own_user } else { part };
            users.push((attribute.span.start, self.user));
            let value = match attribute.form {
                AttributeForm::Derived { code } => Some(code),
                _ => None,
            };
            self.typed_part(part, &attribute.domain, value);
        }
        for (position, rule) in declaration.where_rules.iter().enumerate() {
            let part = match self.build.nodes.first_parts.get(id) {
                Some(parts) => NodeId::new(parts[1] + position),
                None => self.add_local("where", rule.label.map(|it| model.text(it)), rule.span),
            };
            self.build.graph.set(part, ex::PARENT, is_local.then_some(node));
            self.user = if is_local { own_user } else { part };
            users.push((rule.span.start, self.user));
            self.add_formula(part, ex::EXPRESSION, rule.code);
        }
        self.add_mentions(&users);
        for local in model.locals_of(id) {
            self.user = own_user;
            self.declaration(local);
        }
    }

    fn typed_part(&mut self, node: NodeId, domain: &Type, value: Option<Formula>) {
        if self.id >= self.build.model.globals {
            self.set_written_type(node, ex::TYPE, domain);
        }
        self.add_bounds(node, domain);
        value.into_iter().for_each(|value| self.add_formula(node, ex::EXPRESSION, value));
    }

    fn routine(&mut self, node: NodeId, block: &Block) {
        let all = (0..).zip(&self.build.model.declaration(self.id).tree.variables);
        let declared: Vec<_> = (all.filter(|(_, variable)| variable.domain.is_some()))
            .map(|(index, variable)| (self.add_variable(index), variable))
            .collect();
        for (part, variable) in declared {
            let field = if variable.is_parameter() { ex::PARAMETERS } else { ex::LOCAL_VARIABLES };
            self.contain(node, field, Some(part));
            variable.domain.iter().for_each(|domain| self.add_bounds(part, domain));
            variable.initial.into_iter().for_each(|it| self.add_formula(part, ex::EXPRESSION, it));
        }
        if let Some(result) = &block.result {
            self.set_written_type(node, ex::RESULT_TYPE, result);
            self.add_bounds(node, result);
        }
        self.add_statements(node, ex::STATEMENTS, &block.statements);
    }

    fn add_variable(&mut self, index: VariableIndex) -> NodeId {
        let model = self.build.model;
        let variable = &model.declaration(self.id).tree.variables[index as usize];
        let kind = match variable.role {
            Role::Parameter | Role::VarParameter => ex::Parameter,
            Role::Local => ex::LocalVariable,
            _ => ex::ImplicitVariable,
        };
        let node = self.add(kind, variable.name.span);
        self.build.graph.set(node, ex::NAME, model.text(variable.name));
        self.build.graph.set(node, ex::VAR, (variable.role == Role::VarParameter).then_some(true));
        self.set_type(node, ex::TYPE, self.typed.facts[self.id].variables[index as usize]);
        self.variables.insert((self.id, index), node);
        node
    }

    fn add_mentions(&mut self, users: &[(u32, NodeId)]) {
        let model = self.build.model;
        // A string may take a part from a constant, which has a mention of its own.
        let mentions = self.typed.facts[self.id].mentions_in(model.declaration(self.id).span);
        for Mention { span, meaning, is_quoted } in mentions.iter().filter(|it| {
            !matches!(it.meaning, Meaning::OutsideSchema | Meaning::OutsideDeclaration)
        }) {
            self.user = users[users.partition_point(|user| user.0 <= span.start) - 1].1;
            let (node, targets) = (self.add(ex::Mention, *span), self.targets(meaning));
            let graph = &mut self.build.graph;
            graph.set(node, ex::PARENT, self.user);
            graph.set(node, ex::MENTIONER, self.user);
            graph.set(node, ex::TEXT, model.sources.text(*span));
            graph.set(node, ex::TARGETS, &targets[..]);
            graph.set(node, ex::QUOTED, *is_quoted);
        }
    }
}
