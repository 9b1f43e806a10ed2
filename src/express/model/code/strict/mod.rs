//! The rules of ISO 10303-11 that a schema can break and still mean something to a mapping. Only
//! `check` applies them, to each declaration once its code has its types.

mod aggregates;
mod constructed;
mod generics;
mod instances;
mod inverses;
mod literals;
mod paths;
mod redeclarations;
mod scopes;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meaning, Reader};
use crate::{
    express::{
        model::{AttributeId, DeclarationId, Domain, Model, types::TypeId},
        syntax::{
            ast::{Body, ExpressionId, Form},
            lexer::Token,
        },
    },
    source::Span,
};

/// What these checks look up.
#[derive(Default)]
pub(super) struct Index {
    /// By its entity and the first declaration, each redeclaration.
    redeclarations: FxHashMap<(DeclarationId, AttributeId), AttributeId>,
    /// By entity, the attributes that it adds with a type that is left open.
    generic: FxHashMap<DeclarationId, Vec<AttributeId>>,
    /// The redeclarations and inverses that have a finding already.
    pub faulted: FxHashSet<Span>,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let mut index = Self { faulted: model.misfits.clone(), ..Self::default() };
        for (id, _) in model.ids().flat_map(|it| model.attributes(it)) {
            if model.redeclared(id).is_some() {
                index.redeclarations.insert((id.entity, model.original(id)), id);
            } else if model.domain(id).is_generic() {
                index.generic.entry(id.entity).or_default().push(id);
            }
        }
        index
    }
}

impl Reader<'_, '_> {
    /// Whether this is a `check`, and not the reading of code for another job.
    pub(super) fn is_strict(&self) -> bool {
        !self.keeps_facts
    }

    pub(super) fn strict_declaration(&mut self) {
        let (model, id) = (self.model, self.id);
        self.reserved_labels();
        self.hides_interfaced();
        self.direct_subtypes();
        match model.body(id) {
            Body::Entity(entity) => {
                self.generic_attributes(entity);
                self.conflicting_redeclarations();
                self.unique_rules_are_clear(entity);
                for (attribute, _) in model.attributes(id) {
                    self.keeps_inherited(attribute);
                    self.inverse_in_full(attribute);
                    self.attribute_values(attribute);
                }
            }
            Body::Constructed(constructed) => self.constructed(constructed),
            Body::Alias(written) => {
                self.limits_have_values(written);
                self.has_kind(written);
            }
            Body::Constant(written, value) => {
                self.limits_have_values(written);
                self.has_kind(written);
                self.instantiable_constant(written);
                self.elements_keep_type(value.root, model.written(id, written));
            }
            Body::Algorithm { block, .. } | Body::GlobalRule { block, .. } => {
                self.generic_variables(block);
                self.algorithm_scope();
                self.variable_values();
                self.returns_on_every_path(block);
            }
            _ => {}
        }
        (0..self.tree.expressions.len()).for_each(|it| self.strict_part(it as ExpressionId));
    }

    fn strict_part(&mut self, id: ExpressionId) {
        match self.tree.at(id).form {
            Form::Literal(Token::StringLiteral | Token::EncodedStringLiteral, span) => {
                self.string_literal(span)
            }
            Form::Literal(Token::RealLiteral, span) => self.real_literal(span),
            Form::Name(name) => self.item_is_visible(id, name),
            Form::Call(name, arguments) => {
                self.constant_arguments(id, name, self.tree.list(arguments));
                self.constructor_arguments(id, name, self.tree.list(arguments));
            }
            Form::Dot(subject, name) => {
                self.item_is_in_domain(id, subject, name);
                self.group_declares(id, subject, name);
            }
            Form::Group(_, name) => self.group_is_in_place(id, name),
            Form::Binary(Token::Join, left, right) => self.parts_differ(left, right),
            Form::Binary(operator, left, right) => {
                self.items_have_order(id, operator, [left, right]);
                self.aggregate_operands(id, operator, [left, right]);
            }
            Form::Interval([low, item, _], _) => {
                self.items_have_order(id, Token::Less, [item, low])
            }
            _ => {}
        }
    }

    /// The rest of 13.3.2, for an assignment.
    pub(super) fn strict_assignment(&mut self, target: ExpressionId, value: ExpressionId) {
        self.element_is_assignable(target);
        if let Meaning::Variable(owner, index) = self.fact(target).meaning
            && let Some(written) =
                &self.model.declaration(owner).tree.variables[index as usize].domain
        {
            self.strict_value(value, self.model.written(owner, written));
        }
    }

    /// What only the type as it is written says of a value that is given to a variable or returned.
    pub(super) fn strict_value(&mut self, value: ExpressionId, wanted: Domain) {
        self.keeps_width(value, self.types.written_width(wanted.within, wanted.written));
        self.elements_keep_type(value, wanted);
    }

    /// The rest of 13.3.2, for a value whose type fits.
    pub(super) fn strict_fit(&mut self, id: ExpressionId, wanted: TypeId) {
        self.instance_is_whole(id);
        self.sizes_agree(id, wanted);
    }
}
