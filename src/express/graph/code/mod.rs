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
            code::{Meaning, Typed},
            types::TypeId,
        },
        syntax::ast::{AttributeForm, Block, Body, Formula, Role, Type, VariableIndex, is_quoted},
    },
    graph::NodeId,
    source::Span,
};

pub(super) fn add(build: &mut Build, typed: Typed) {
    let (resolved, user) = (build.resolved, build.schemas[0]);
    let mut code = CodeBuild {
        build,
        typed,
        types: FxHashMap::default(),
        variables: FxHashMap::default(),
        locals: FxHashMap::default(),
        counts: FxHashMap::default(),
        id: 0,
        user,
        made: Vec::new(),
    };
    for id in 0..resolved.globals {
        code.user = code.build.declarations[id];
        code.declare_locals(id, code.user);
    }
    for id in 0..resolved.globals {
        code.user = code.build.declarations[id];
        code.declaration(id);
    }
}

struct CodeBuild<'b, 'a, 't> {
    build: &'b mut Build<'a>,
    typed: Typed<'t>,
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

impl CodeBuild<'_, '_, '_> {
    fn add(&mut self, kind: &str, span: Span) -> NodeId {
        let count = self.counts.entry(self.user).or_default();
        *count += 1;
        let Build { graph, id, .. } = &mut *self.build;
        id.clear();
        id.extend([graph.graph().id(self.user), ".code-", itoa::Buffer::new().format(*count)]);
        let node = graph.add(kind, id, span);
        graph.set(node, "user", self.user);
        node
    }

    fn contain(&mut self, parent: NodeId, field: &str, part: Option<NodeId>) {
        self.build.graph.set(parent, field, part);
        part.into_iter().for_each(|part| self.build.graph.set(part, "parent", parent));
    }

    fn add_formula(&mut self, parent: NodeId, field: &str, formula: Formula) {
        // `a, b : T := x` has one expression for both.
        if let Some(shared) = self.made[formula.root as usize] {
            return self.build.graph.set(parent, field, shared);
        }
        formula.ids().for_each(|id| self.made[id as usize] = self.expression(id));
        self.contain(parent, field, self.made[formula.root as usize]);
    }

    fn add_bounds(&mut self, parent: NodeId, written: &Type) {
        written.formulas().for_each(|bound| self.add_formula(parent, "bound_expressions", bound));
    }

    fn add_local(&mut self, keyword: &str, name: Option<&str>, span: Span) -> NodeId {
        let is_algorithm = matches!(keyword, "function" | "procedure");
        let node = self.add(if is_algorithm { "LocalAlgorithm" } else { "LocalDeclaration" }, span);
        self.build.graph.set(node, "keyword", keyword);
        self.build.graph.set(node, "name", name);
        node
    }

    /// Code may use what is declared after it, so these come first.
    fn declare_locals(&mut self, outer: DeclarationId, parent: NodeId) {
        let resolved = self.build.resolved;
        for id in resolved.locals_of(outer) {
            let declaration = resolved.declaration(id);
            let keyword = match declaration.body {
                Body::Algorithm { keyword, .. } => keyword,
                Body::Constant(..) => "constant",
                Body::Entity(_) => "entity",
                Body::SubtypeConstraint(_) => "subtype_constraint",
                _ => "type",
            };
            let node = self.add_local(keyword, Some(resolved.name_of(id)), declaration.span);
            self.contain(parent, "local_declarations", Some(node));
            self.locals.insert(id, node);
            let attributes = resolved.attributes(id).map(|(_, it)| ("attribute", it.name, it.span));
            let items = resolved.listed(id).iter().filter(|_| resolved.is_enumeration(id));
            for (keyword, name, span) in attributes.chain(items.map(|&it| ("item", it, it.span))) {
                let part = self.add_local(keyword, Some(resolved.text(name)), span);
                self.build.graph.set(part, "parent", node);
            }
            self.declare_locals(id, node);
        }
    }

    fn declaration_node(&self, id: DeclarationId) -> NodeId {
        self.build.declarations.get(id).copied().unwrap_or_else(|| self.locals[&id])
    }

    fn attribute_node(&self, id: AttributeId) -> NodeId {
        NodeId::new(self.declaration_node(id.entity).index() + 1 + id.index)
    }

    fn targets(&self, meaning: &Meaning) -> Vec<NodeId> {
        match meaning {
            Meaning::Nothing => Vec::new(),
            Meaning::Schema(index) => vec![self.build.schemas[*index]],
            Meaning::Declaration(id) => vec![self.declaration_node(*id)],
            Meaning::Attributes(all) => all.iter().map(|&id| self.attribute_node(id)).collect(),
            Meaning::Item(item) => {
                let first = (self.build.first_parts.get(item.enumeration))
                    .map_or_else(|| self.locals[&item.enumeration].index() + 1, |parts| parts[0]);
                vec![NodeId::new(first + item.index)]
            }
            Meaning::Variable(owner, index) => {
                self.variables.get(&(*owner, *index)).copied().into_iter().collect()
            }
        }
    }

    fn declaration(&mut self, id: DeclarationId) {
        let (resolved, node) = (self.build.resolved, self.declaration_node(id));
        let (declaration, is_local) = (resolved.declaration(id), id >= resolved.globals);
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
        for (attribute_id, attribute) in resolved.attributes(id) {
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
            let part = match self.build.first_parts.get(id) {
                Some(parts) => NodeId::new(parts[1] + position),
                None => self.add_local("where", rule.label.map(|it| resolved.text(it)), rule.span),
            };
            self.build.graph.set(part, "parent", is_local.then_some(node));
            self.user = if is_local { own_user } else { part };
            users.push((rule.span.start, self.user));
            self.add_formula(part, "expression", rule.code);
        }
        self.add_mentions(&users);
        for local in resolved.locals_of(id) {
            self.user = own_user;
            self.declaration(local);
        }
    }

    fn typed_part(&mut self, node: NodeId, domain: &Type, value: Option<Formula>) {
        if self.id >= self.build.resolved.globals {
            self.set_written_type(node, "type", domain);
        }
        self.add_bounds(node, domain);
        value.into_iter().for_each(|value| self.add_formula(node, "expression", value));
    }

    fn routine(&mut self, node: NodeId, block: &Block) {
        let all = (0..).zip(&self.build.resolved.declaration(self.id).tree.variables);
        let declared: Vec<_> = (all.filter(|(_, variable)| variable.domain.is_some()))
            .map(|(index, variable)| (self.add_variable(index), variable))
            .collect();
        for (part, variable) in declared {
            let field = if variable.is_parameter() { "parameters" } else { "local_variables" };
            self.contain(node, field, Some(part));
            variable.domain.iter().for_each(|domain| self.add_bounds(part, domain));
            variable.initial.into_iter().for_each(|it| self.add_formula(part, "expression", it));
        }
        if let Some(result) = &block.result {
            self.set_written_type(node, "result_type", result);
            self.add_bounds(node, result);
        }
        self.add_statements(node, "statements", &block.statements);
    }

    fn add_variable(&mut self, index: VariableIndex) -> NodeId {
        let resolved = self.build.resolved;
        let variable = &resolved.declaration(self.id).tree.variables[index as usize];
        let kind = match variable.role {
            Role::Parameter | Role::VarParameter => "Parameter",
            Role::Local => "LocalVariable",
            _ => "ImplicitVariable",
        };
        let node = self.add(kind, variable.name.span);
        self.build.graph.set(node, "name", resolved.text(variable.name));
        self.build.graph.set(node, "var", (variable.role == Role::VarParameter).then_some(true));
        self.set_type(node, "type", self.typed.facts[self.id].variables[index as usize]);
        self.variables.insert((self.id, index), node);
        node
    }

    fn add_mentions(&mut self, users: &[(u32, NodeId)]) {
        let (resolved, mentions) =
            (self.build.resolved, std::mem::take(&mut self.typed.facts[self.id].mentions));
        let declaration = resolved.declaration(self.id);
        let strings = declaration.tree.strings();
        // A string may take a part from a constant, which has a mention of its own.
        for (span, meaning) in mentions.iter().filter(|it| declaration.span.contains(it.0)) {
            self.user = users[users.partition_point(|user| user.0 <= span.start) - 1].1;
            let (node, targets) = (self.add("Mention", *span), self.targets(meaning));
            let graph = &mut self.build.graph;
            graph.set(node, "parent", self.user);
            graph.set(node, "mentioner", self.user);
            graph.set(node, "text", resolved.sources.text(*span));
            graph.set(node, "targets", &targets[..]);
            graph.set(node, "quoted", is_quoted(&strings, *span));
        }
    }
}
