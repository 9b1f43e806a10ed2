//! Strings that name a type or a role, for TYPEOF, USEDIN and ROLESOF. One that names nothing makes
//! its rule always true or always false.

use super::{
    Constant, Meaning, Reader, finding,
    qualified_names::{Fault, Near, Purpose},
};
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        model::{
            DeclarationId, Lookup,
            types::{Collection, Shape, TypeId},
        },
        syntax::{
            ast::{Body, ExpressionId, Form, VariableIndex},
            lexer::{Token, string_value},
        },
    },
    source::Span,
};

/// No name is longer, or is put together in more steps.
const LONGEST: usize = 512;

#[derive(Default)]
struct Text {
    value: String,
    /// Where each stretch of it starts, and the literal that it is written in.
    literals: Vec<(usize, Span)>,
}

impl Reader<'_, '_> {
    pub(super) fn note_strings(
        &mut self,
        operator: Token,
        left: ExpressionId,
        right: ExpressionId,
    ) {
        for (id, other) in [(left, right), (right, left)] {
            let is_text = self.fact(id).constant == Constant::Text;
            let joins = operator == Token::Plus
                && is_text
                && self.types.only_collection(self.type_of(other)).is_none();
            if joins || (operator == Token::Like && is_text) {
                self.fact_mut(id).purpose = Purpose::Fragment;
            } else if operator != Token::Plus
                && (is_text || matches!(self.tree.at(id).form, Form::Initializer(_)))
            {
                self.expect_names(id, self.type_of(other));
            }
        }
    }

    /// Marks the strings in `id` as names, if it meets what comes from TYPEOF or ROLESOF.
    pub(super) fn expect_names(&mut self, id: ExpressionId, met: TypeId) {
        let purpose = match self.types.only_collection(met).map_or(met, |it| it.base) {
            TypeId::TYPE_NAME => Purpose::Type,
            TypeId::ROLE_NAME => Purpose::Role,
            _ => return,
        };
        match self.tree.at(id).form {
            Form::Initializer(all) => {
                self.tree.list(all).iter().for_each(|&it| self.fact_mut(it).purpose = purpose)
            }
            _ => self.fact_mut(id).purpose = purpose,
        }
    }

    /// A variable that is given the result of TYPEOF or ROLESOF holds such names, until it is given
    /// other strings.
    pub(super) fn pass_on_names(
        &mut self,
        owner: DeclarationId,
        index: VariableIndex,
        value: ExpressionId,
    ) {
        let is_text = |it| matches!(it, TypeId::STRING | TypeId::TYPE_NAME | TypeId::ROLE_NAME);
        if let Shape::Collection(declared) =
            self.types.shape(self.facts[owner].variables[index as usize])
            && is_text(declared.base)
        {
            let given = self.types.element(self.type_of(value)).filter(|&it| is_text(it));
            let collection = Collection { base: given.unwrap_or(TypeId::STRING), ..declared };
            self.facts[owner].variables[index as usize] =
                self.types.intern(Shape::Collection(collection));
        }
    }

    fn text_of(&self, id: ExpressionId) -> Option<Text> {
        let (resolved, mut text, mut pending) =
            (self.resolved, Text::default(), vec![(self.id, id)]);
        for _ in 0..LONGEST / 8 {
            let Some((owner, id)) = pending.pop() else { return Some(text) };
            match resolved.declaration(owner).tree.at(id).form {
                Form::Literal(Token::StringLiteral | Token::EncodedStringLiteral, span) => {
                    (text.value.len() + ((span.end - span.start) as usize) < LONGEST)
                        .then_some(())?;
                    text.literals.push((text.value.len(), span));
                    text.value += &string_value(resolved.sources.text(span));
                }
                Form::Binary(Token::Plus, left, right) => {
                    pending.extend([(owner, right), (owner, left)])
                }
                Form::Name(name) => {
                    let Lookup::Found(constant) =
                        self.types.lookup(resolved.scope_inside(owner), name.symbol)
                    else {
                        return None;
                    };
                    let Body::Constant(_, value) = resolved.declaration(constant).body else {
                        return None;
                    };
                    pending.push((constant, value.root));
                }
                _ => return None,
            }
        }
        None
    }

    /// The type of the instances that USEDIN finds.
    pub(super) fn user_in_role(&mut self, used: ExpressionId, role: ExpressionId) -> TypeId {
        let text =
            (self.fact(role).constant == Constant::Text).then(|| self.text_of(role)).flatten();
        let mut meanings = Vec::new();
        text.inspect(|text| _ = self.resolve_string(&text.value, Purpose::Role, &mut meanings));
        let [_, Meaning::Declaration(entity), Meaning::Attributes(ref all)] = meanings[..] else {
            return TypeId::ANY_ENTITY;
        };
        let domain = self.types.domain(all[0]);
        if !self.types.can_hold(domain, self.type_of(used)) {
            let message = format!(
                "no {} is ever used in this role, which holds `{}`",
                self.shown(used),
                self.types.describe(domain)
            );
            self.warn(Code::RoleString, self.span(role), message, "the result is always empty");
        }
        TypeId::named(entity)
    }

    /// Checks that the value in `name IN TYPEOF(value)` can be of that type.
    pub(super) fn possible_type(&mut self, name: ExpressionId, types: ExpressionId) {
        let Form::Call(function, arguments) = self.tree.at(types).form else { return };
        let (Some("typeof"), &[value], Constant::Text) =
            (function.symbol.built_in(), self.tree.list(arguments), self.fact(name).constant)
        else {
            return;
        };
        let mut meanings = Vec::new();
        self.text_of(name)
            .inspect(|text| _ = self.resolve_string(&text.value, Purpose::Type, &mut meanings));
        if let [_, Meaning::Declaration(named)] = meanings[..]
            && !self.types.overlap(self.type_of(value), TypeId::named(named))
        {
            let message =
                format!("no {} is also `{}`", self.shown(value), self.resolved.name_of(named));
            self.warn(
                Code::ImpossibleType,
                self.span(name),
                message,
                "the test is always FALSE; is another value or type meant?",
            );
        }
    }

    pub(super) fn string(&mut self, id: ExpressionId) {
        let purpose = self.fact(id).purpose;
        let Some(text) = (purpose != Purpose::Fragment).then(|| self.text_of(id)).flatten() else {
            return;
        };
        let (resolved, parts, mut meanings) =
            (self.resolved, text.value.split('.').count(), Vec::new());
        let outcome = self.resolve_string(&text.value, purpose, &mut meanings);
        if self.keeps_facts {
            let denoted = match (&meanings[..], parts) {
                ([_, named], 2) => Some((named.clone(), None)),
                ([_, Meaning::Declaration(entity), role], 3) => Some((role.clone(), Some(*entity))),
                _ => None,
            };
            self.facts[self.id].denotations.extend(denoted.map(|denoted| (id, denoted)));
            self.mention_parts(&text, meanings);
        }
        let Err(Fault(fault, hint, near)) = outcome else { return };
        let is_role = purpose == Purpose::Role || (purpose == Purpose::Any && parts == 3);
        let (code, noun) =
            if is_role { (Code::RoleString, "role") } else { (Code::TypeString, "type") };
        let message = format!("'{}' names no {noun}: {fault}", text.value);
        self.problems.push_with_help(finding(code, self.span(id), message, hint), || {
            let (part, near) = near?;
            let name = text.value.split('.').nth(part)?;
            match near {
                Near::Types(schema) => did_you_mean(name, resolved.types_in_scope(schema)),
                Near::Attributes(entity) => did_you_mean(name, resolved.attribute_names(entity)),
            }
        });
    }

    /// A part may run over several literals, as in `'S.LONG_' + 'NAME'`.
    fn mention_parts(&mut self, text: &Text, meanings: Vec<Meaning>) {
        let (sources, mut start) = (self.resolved.sources, 0);
        let place = |at: usize| {
            let (first, literal) =
                text.literals[text.literals.partition_point(|it| it.0 <= at) - 1];
            literal.start + 1 + (at - first) as u32
        };
        for (part, meaning) in text.value.split('.').zip(meanings) {
            let span = Span { start: place(start), end: place(start + part.len() - 1) + 1 };
            start += part.len() + 1;
            let written = || {
                sources
                    .text(span)
                    .chars()
                    .filter(|&it| !matches!(it, '\'' | '+') && !it.is_whitespace())
            };
            if span.start < span.end && written().eq(part.chars()) {
                self.mention(span, meaning);
            }
        }
    }
}
