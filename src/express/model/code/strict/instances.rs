//! Constructors, `||` and groups: ISO 10303-11, 9.2.6, 12.7.4, 12.10 and 13.3.2.

use crate::{
    diagnostic::Code,
    express::{
        model::{
            DeclarationId,
            code::{Meaning, Reader},
            types::TypeId,
        },
        syntax::{
            ast::{AttributeForm, ExpressionId, Form, Name},
            lexer::Token,
        },
    },
};

/// How many operands of `||` are looked at.
const MOST_PARTS: usize = 64;

impl Reader<'_, '_> {
    /// For each operand of a chain of `||`, its entity if it is a constructor or a group.
    fn partial_values(&self, id: ExpressionId) -> Vec<Option<DeclarationId>> {
        let (mut pending, mut parts) = (vec![id], Vec::new());
        while let Some(next) = pending.pop() {
            match (self.tree.at(next).form, &self.fact(next).meaning) {
                _ if parts.len() + pending.len() > MOST_PARTS => return vec![None],
                (Form::Binary(Token::Join, left, right), _) => pending.extend([right, left]),
                (Form::Call(..) | Form::Group(..), &Meaning::Declaration(entity)) => {
                    parts.push(self.model.entity(entity).map(|_| entity))
                }
                _ => parts.push(None),
            }
        }
        parts
    }

    pub(super) fn parts_differ(&mut self, left: ExpressionId, right: ExpressionId) {
        let earlier = self.partial_values(left);
        let mut added = self.partial_values(right).into_iter();
        if let Some(Some(twice)) = added.find(|it| it.is_some() && earlier.contains(it)) {
            let message = format!("`{}` is in this instance twice", self.model.name_of(twice));
            self.warn(Code::OperandType, self.span(right), message, "`||` takes each entity once");
        }
    }

    /// What is assigned or passed on must have each supertype, and a subtype of what is abstract.
    pub(super) fn instance_is_whole(&mut self, id: ExpressionId) {
        let model = self.model;
        match (self.tree.at(id).form, &self.fact(id).meaning) {
            (Form::Binary(Token::Join, ..), _) => {}
            (Form::Call(..), &Meaning::Declaration(it)) if model.entity(it).is_some() => {}
            _ => return,
        }
        let Some(parts) = self.partial_values(id).into_iter().collect::<Option<Vec<_>>>() else {
            return;
        };
        let above = || parts.iter().flat_map(|&it| model.supertypes(it));
        let is_bare =
            |&&it: &&DeclarationId| model.is_abstract(it) && !above().any(|&one| one == it);
        let (message, hint) = if let Some(&missing) = above().find(|it| !parts.contains(it)) {
            let name = model.name_of(missing);
            (
                format!("this instance lacks its supertype `{name}`"),
                format!("join {name}(…) to it with `||`"),
            )
        } else if let Some(&bare) = parts.iter().find(is_bare) {
            let message =
                format!("`{}` is abstract, and has no instance of its own", model.name_of(bare));
            (message, "join one of its subtypes to it with `||`".into())
        } else {
            return;
        };
        self.warn(Code::BadValue, self.span(id), message, hint);
    }

    pub(super) fn constructor_arguments(
        &mut self,
        id: ExpressionId,
        name: Name,
        arguments: &[ExpressionId],
    ) {
        let (model, Meaning::Declaration(callee)) = (self.model, self.fact(id).meaning.clone())
        else {
            return;
        };
        if model.entity(callee).is_none() {
            let text = model.text(name);
            if arguments.is_empty()
                && model.declaration(callee).tree.parameters().next().is_none()
                && self.span(id) != name.span
            {
                let message = format!("`{text}` has no parameters, and so takes no parentheses");
                self.warn(
                    Code::ArgumentCount,
                    self.span(id),
                    message,
                    format!("write {text} alone"),
                );
            }
            return;
        }
        if !arguments.iter().any(|&it| self.type_of(it) == TypeId::INDETERMINATE) {
            return;
        }
        let attributes = model.attributes(callee).filter(|&(it, _)| model.has_place(it));
        for ((attribute_id, attribute), &argument) in attributes.zip(arguments) {
            // A subtype that derives it ignores the argument.
            if matches!(self.tree.at(argument).form, Form::Literal(Token::Question, _))
                && matches!(attribute.form, AttributeForm::Explicit { optional: false })
                && model.redeclarations(attribute_id).is_empty()
            {
                let text = model.text(attribute.name);
                let message = format!("`{text}` of `{}` cannot be `?`", model.text(name));
                let hint = "give it a value, or declare the attribute OPTIONAL";
                self.warn(Code::BadValue, self.span(argument), message, hint);
            }
        }
    }

    /// A group has only the attributes that its own entity declares or redeclares.
    pub(super) fn group_declares(&mut self, id: ExpressionId, subject: ExpressionId, name: Name) {
        if let Form::Group(_, group) = self.tree.at(subject).form
            && let Meaning::Declaration(entity) = self.fact(subject).meaning
            && let Meaning::Attributes(found) = &self.fact(id).meaning
            && let Some(&inherited) = found.first().filter(|it| !self.declares(entity, **it))
        {
            let (model, text) = (self.model, self.model.text(name));
            let message =
                format!("`{}` only inherits `{text}`, so its group lacks it", model.text(group));
            let hint = format!("write \\{}.{text}", model.name_of(inherited.entity));
            self.warn(Code::NoSuchAttribute, name.span, message, hint);
        }
    }

    /// A group is only a part of an instance. It has attributes, and can be compared or joined.
    pub(super) fn group_is_in_place(&mut self, id: ExpressionId, name: Name) {
        let is_user = |form| match form {
            Form::Dot(subject, _) | Form::Group(subject, _) => subject == id,
            Form::Binary(Token::Equal | Token::NotEqual | Token::Join, left, right) => {
                left == id || right == id
            }
            // STEP's modules compare this with TYPEOF(SELF), to ask whether there is a subtype.
            Form::Call(function, _) => function.symbol.built_in() == Some("typeof"),
            _ => false,
        };
        // An expression comes after its operands. Where it is too far to find, it is taken to fit.
        const FARTHEST: usize = 256;
        let after = &self.tree.expressions[id as usize + 1..];
        let (span, mut near) = (self.span(id), after.iter().take(FARTHEST));
        let is_in_place = match near.find(|it| it.span.contains(span)) {
            Some(user) => is_user(user.form),
            None => after.len() > FARTHEST || self.facts[self.id].is_assigned(span),
        };
        if !is_in_place && self.fact(id).meaning != Meaning::Nothing {
            let message = format!(
                "`\\{}` gives a part of an instance, which cannot stand here",
                self.model.text(name)
            );
            let hint = "leave out the group, or name an attribute after it";
            self.warn(Code::OperandType, name.span, message, hint);
        }
    }
}
