//! Finds the code of each declaration, and checks rules, derivations, variables and type labels.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fact, Meaning, Reader, finding, qualified_names::Purpose};
use crate::{
    diagnostic::Code,
    express::{
        model::{DeclarationId, types::TypeId},
        syntax::ast::{AttributeForm, Block, Body, Form, Formula, Name, Role, Type},
    },
};

impl Reader<'_, '_> {
    pub(super) fn declaration(&mut self, id: DeclarationId) {
        let (model, outer) = (self.model, self.hidden.len());
        let declaration = model.declaration(id);
        (self.id, self.tree) = (id, &declaration.tree);
        self.facts[id].expressions = vec![Fact::of(TypeId::ANY); self.tree.expressions.len()];
        self.facts[id].variables = vec![TypeId::ANY; self.tree.variables.len()];
        self.types.meetings = self.keeps_facts.then(Vec::new);
        self.awaited.clear();
        self.expect_leftovers();
        self.restrictions();
        match &declaration.body {
            Body::Entity(_) => self.attributes(),
            Body::Alias(underlying) => self.bounds(underlying),
            Body::Constant(domain, value) => {
                self.bounds(domain);
                self.definition(declaration.name, *value, domain);
            }
            Body::Algorithm { block, .. } | Body::GlobalRule { block, .. } => self.algorithm(block),
            _ => {}
        }
        for rule in &declaration.where_rules {
            self.condition(rule.code, "a WHERE rule");
            if declaration.block().is_none() {
                self.rule_has_subject(rule.code);
            }
        }
        if let Body::GlobalRule { entities, .. } = &declaration.body {
            for &name in entities {
                let entity = model.find(model.scope_of(id), name);
                entity.into_iter().for_each(|it| self.mention(name.span, Meaning::Declaration(it)));
            }
        }
        self.leftovers();
        self.facts[id].meetings = self.types.meetings.take().unwrap_or_default();
        // The last word on a name stands.
        let mentions = &mut self.facts[id].mentions;
        mentions.reverse();
        mentions.sort_by_key(|mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        if self.is_strict() {
            self.strict_declaration();
            self.facts[id].expressions = Vec::new();
        }
        model.locals_of(id).for_each(|local| self.declaration(local));
        self.unbind_to(outer);
    }

    fn attributes(&mut self) {
        // `a, b : T` is written once.
        let mut end = 0;
        for (_, attribute) in self.model.attributes(self.id) {
            if std::mem::replace(&mut end, attribute.span.end) == attribute.span.end {
                continue;
            }
            self.bounds(&attribute.domain);
            if let AttributeForm::Derived { code } = attribute.form {
                self.definition(attribute.name, code, &attribute.domain);
            }
        }
    }

    /// The value of a constant or of a derived attribute.
    fn definition(&mut self, name: Name, value: Formula, domain: &Type) {
        let wanted = self.types.written(self.id, domain);
        self.parts(value);
        self.fact_mut(value.root).purpose = Purpose::Value;
        self.finish(value);
        let text = self.model.text(name);
        self.fit(value.root, wanted, Code::AssignmentType, &|| format!("`{text}`"));
        self.enough_elements(value.root, wanted);
        self.keeps_width(value.root, self.types.written_width(self.id, domain));
        self.note_needs(name, value);
    }

    fn rule_has_subject(&mut self, rule: Formula) {
        let is_subject = |id| match (self.tree.at(id).form, &self.fact(id).meaning) {
            (Form::SelfValue, _) | (Form::Name(_), Meaning::Attributes(_)) => true,
            // It has been reported, and may have been meant as an attribute.
            (Form::Name(name), Meaning::Nothing) => name.symbol.built_in().is_none(),
            _ => false,
        };
        // A bare TRUE or FALSE is a placeholder, or forbids instances on purpose.
        if rule.first < rule.root && !rule.ids().any(is_subject) {
            let hint = "a WHERE rule must mention SELF or, in an entity, one of its attributes";
            let message = format!("this rule says nothing about `{}`", self.model.name_of(self.id));
            self.warn(Code::IdleRule, rule.span, message, hint);
        }
    }

    fn algorithm(&mut self, block: &Block) {
        let (model, id, tree) = (self.model, self.id, self.tree);
        let mut declared = FxHashMap::default();
        for local in model.locals_of(id) {
            let name = model.declaration(local).name;
            declared.insert(name.symbol, name.span);
            self.bind(name.symbol, Meaning::Declaration(local));
        }
        for (index, variable) in (0..).zip(&tree.variables) {
            let Some(domain) = &variable.domain else { continue };
            let name = variable.name;
            if let Some(other) = declared.insert(name.symbol, name.span) {
                let message =
                    format!("`{}` is declared twice in `{}`", model.text(name), model.name_of(id));
                let hint = "parameters, local variables and local declarations share one scope";
                let problem = finding(Code::DuplicateVariable, other.max(name.span), message, hint);
                self.problems.push(problem.also(other.min(name.span), "the first is here"));
            }
            let of_type = self.types.written(id, domain);
            self.bind_variable(index, of_type);
        }
        let mut previous = None;
        for (index, variable) in (0..).zip(&tree.variables) {
            // `a, b : T := x` is written once.
            let Some(domain) = variable.domain.as_ref() else { continue };
            if previous.replace(domain.span()) == Some(domain.span()) {
                continue;
            }
            self.type_in_code(domain);
            if let Some(initial) = variable.initial {
                self.formula(initial);
                let what = || format!("`{}`", model.text(variable.name));
                self.fit(
                    initial.root,
                    self.facts[id].variables[index as usize],
                    Code::AssignmentType,
                    &what,
                );
                self.keeps_width(initial.root, self.types.written_width(id, domain));
                self.pass_on_names(id, index, initial.root);
            }
        }
        block.result.iter().for_each(|result| self.type_in_code(result));
        self.type_labels(block);
        self.has_returned = false;
        self.statements(&block.statements);
        if block.result.is_some() && !self.has_returned {
            let name = model.declaration(id).name;
            let message = format!("the function `{}` has no RETURN", model.text(name));
            self.warn(Code::MissingReturn, name.span, message, "end it with RETURN (value);");
        }
    }

    pub(super) fn type_in_code(&mut self, written: &Type) {
        if let Some(name) = written.named_base() {
            self.declaration_named(name, "an entity or a type", Body::is_named_type);
        }
        self.bounds(written);
        self.bounds_in_order(written);
    }

    /// The parameters declare the labels that the result and the local variables refer to.
    fn type_labels(&mut self, block: &Block) {
        fn labels(written: &Type) -> impl Iterator<Item = Name> {
            written.levels().filter_map(Type::label)
        }
        // The labels of an enclosing algorithm are in scope too.
        if self.id >= self.model.globals {
            return;
        }
        let of_parameters = self.tree.parameters().flat_map(|it| &it.domain).flat_map(labels);
        let declared: FxHashSet<_> = of_parameters.map(|label| label.symbol).collect();
        let locals = self.tree.variables.iter().filter(|variable| variable.role == Role::Local);
        for label in locals.flat_map(|it| &it.domain).chain(&block.result).flat_map(labels) {
            if !declared.contains(&label.symbol) {
                let message =
                    format!("no parameter has the type label `{}`", self.model.text(label));
                let hint = "a label ties this type to that of a parameter; put it on one";
                self.warn(Code::TypeLabel, label.span, message, hint);
            }
        }
    }
}
