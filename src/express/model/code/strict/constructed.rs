//! Enumerations and selects, and the use of their items: ISO 10303-11, 8.4 and 12.2.1.5.

use crate::{
    diagnostic::Code,
    express::{
        model::{
            DeclarationId, ItemId,
            code::{Meaning, Reader, finding},
            types::{Sorts, TypeId},
        },
        syntax::{
            ast::{Constructed, ExpressionId, Name},
            lexer::Token,
        },
    },
};

/// How many bases of a type are looked at.
const MOST_BASES: usize = 256;

impl Reader<'_, '_> {
    pub(super) fn constructed(&mut self, constructed: &Constructed) {
        let (model, id) = (self.model, self.id);
        let (declaration, own) = (model.declaration(id), model.name_of(id));
        let place = declaration.name.span;
        if constructed.items.is_empty() && !constructed.extensible {
            let message = format!("`{own}` adds nothing to its base, and cannot be extended");
            self.warn(Code::BadExtension, place, message, "add a list after WITH, or EXTENSIBLE");
        }
        if let Some(rule) = declaration.where_rules.first().filter(|_| !constructed.is_select) {
            let message = format!("`{own}` is an enumeration, and cannot have a WHERE rule");
            let hint = format!("put the rule in another type, as in TYPE narrower = {own};");
            self.warn(Code::WrongKind, rule.span, message, hint);
        }
        let is_for_entities = |it| model.constructed(it).is_some_and(|it| it.generic_entity);
        if let Some(base) = model.based_on(id).filter(|&it| is_for_entities(it))
            && constructed.extensible
            && !constructed.generic_entity
        {
            let message =
                format!("`{own}` must be GENERIC_ENTITY, as `{}` is", model.name_of(base));
            self.warn(Code::BadExtension, place, message, "write EXTENSIBLE GENERIC_ENTITY SELECT");
        }
        if constructed.generic_entity || model.bases(id).take(MOST_BASES).any(is_for_entities) {
            constructed.items.iter().for_each(|&name| self.offers_only_entities(name));
        }
    }

    fn offers_only_entities(&mut self, name: Name) {
        let model = self.model;
        let Some(member) = model.find(model.scope_of(self.id), name) else { return };
        let values = self.types.values(TypeId::named(member));
        if values.sorts.meets(Sorts::ENTITY) && values.lists_more_than_entities() {
            let message = format!(
                "`{}` offers more than entities, but the select is GENERIC_ENTITY",
                model.text(name)
            );
            self.warn(
                Code::BadMember,
                name.span,
                message,
                "list only entities, and selects of them",
            );
        }
    }

    pub(super) fn items_have_order(
        &mut self,
        id: ExpressionId,
        operator: Token,
        operands: [ExpressionId; 2],
    ) {
        use Token::*;
        if !matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual) {
            return;
        }
        let model = self.model;
        let lacks_order = |&it: &DeclarationId| !model.has_order(it);
        for operand in operands {
            let values = self.types.values(self.type_of(operand));
            if values.sorts == Sorts::ITEM && values.enumerations.iter().all(lacks_order) {
                let message = format!("the items of {} have no order", self.shown(operand));
                let hint =
                    "an enumeration that is EXTENSIBLE or BASED_ON another takes only `=` and `<>`";
                return self.warn(Code::OperandType, self.span(id), message, hint);
            }
        }
    }

    /// Two extensions of one enumeration do not have each other's items.
    pub(super) fn item_is_in_domain(
        &mut self,
        id: ExpressionId,
        subject: ExpressionId,
        name: Name,
    ) {
        let (Meaning::Item(item), &Meaning::Declaration(named)) =
            (&self.fact(id).meaning, &self.fact(subject).meaning)
        else {
            return;
        };
        let (model, enumeration) = (self.model, self.model.fundamental(named));
        let is_in_line = |it: &ItemId| {
            self.types.may_extend(enumeration, it.enumeration)
                || self.types.may_extend(it.enumeration, enumeration)
        };
        if model.is_enumeration(enumeration)
            && !is_in_line(item)
            && !self.types.items(name.symbol).iter().any(is_in_line)
        {
            let message = format!("`{}` has no item `{}`", model.name_of(named), model.text(name));
            let hint =
                format!("`{}` has it, but is another extension", model.name_of(item.enumeration));
            self.problems.push(finding(Code::NoSuchItem, name.span, message, hint));
        }
    }
}
