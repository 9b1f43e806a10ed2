//! Strings that name a type or a role, for TYPEOF, USEDIN and ROLESOF. One that names nothing makes
//! its rule always true or always false.

use super::{
    Constant, Meaning, Mention, Reader, finding,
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
            ast::{Body, Expression, ExpressionId, Form, VariableIndex},
            lexer::{Token, string_value, tokens},
        },
    },
    source::Span,
};

/// No name is longer, or is put together in more steps.
const LONGEST: usize = 512;
/// How many tests with TYPEOF in one declaration are remembered.
const MOST_AWAITED: usize = 64;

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
            if joins || (operator == Token::Like && is_text && !self.is_stored(other)) {
                let is_whole = joins && self.fact(other).constant == Constant::Text;
                self.fact_mut(id).purpose =
                    if is_whole { Purpose::Fragment } else { Purpose::Stem };
            } else if operator != Token::Plus
                && (is_text
                    || matches!(
                        self.tree.at(id).form,
                        Form::Initializer(_) | Form::Binary(Token::Plus, ..)
                    ))
            {
                self.note_comparison(id, other);
            }
        }
    }

    /// The strings in `id` are names if `other` comes from TYPEOF or ROLESOF, and data if it is stored.
    pub(super) fn note_comparison(&mut self, id: ExpressionId, other: ExpressionId) {
        let met = self.type_of(other);
        let purpose = match self.types.only_collection(met).map_or(met, |it| it.base) {
            TypeId::TYPE_NAME => Purpose::Type,
            TypeId::ROLE_NAME => Purpose::Role,
            _ if self.is_stored(other) => Purpose::Data,
            _ => return,
        };
        match self.tree.at(id).form {
            Form::Initializer(all) => {
                self.tree.list(all).iter().for_each(|&it| self.fact_mut(it).purpose = purpose)
            }
            _ => self.note_start(id, purpose),
        }
    }

    fn is_stored(&self, id: ExpressionId) -> bool {
        match self.tree.at(id).form {
            Form::Index(whole, ..) => self.is_stored(whole),
            form => {
                matches!(form, Form::SelfValue)
                    || matches!(self.fact(id).meaning, Meaning::Attributes(_))
            }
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
        let (model, mut text, mut pending) = (self.model, Text::default(), vec![(self.id, id)]);
        for _ in 0..LONGEST / 8 {
            let Some((owner, id)) = pending.pop() else { return Some(text) };
            match model.declaration(owner).tree.at(id).form {
                Form::Literal(Token::StringLiteral | Token::EncodedStringLiteral, span) => {
                    (text.value.len() + ((span.end - span.start) as usize) < LONGEST)
                        .then_some(())?;
                    text.literals.push((text.value.len(), span));
                    text.value += &string_value(model.sources.text(span));
                }
                Form::Binary(Token::Plus, left, right) => {
                    pending.extend([(owner, right), (owner, left)])
                }
                Form::Name(name) => {
                    let Lookup::Found(constant) =
                        self.types.lookup(model.scope_inside(owner), name.symbol)
                    else {
                        return None;
                    };
                    let Body::Constant(_, value) = model.declaration(constant).body else {
                        return None;
                    };
                    pending.push((constant, value.root));
                }
                _ => return None,
            }
        }
        None
    }

    /// What the parts of a constant string mean.
    fn meanings_of(&mut self, id: ExpressionId, purpose: Purpose) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        if self.fact(id).constant == Constant::Text
            && let Some(text) = self.text_of(id)
            && self.resolve_string(&text.value, purpose, &mut meanings).is_ok()
            && !self.keeps_facts
        {
            self.fact_mut(id).purpose = Purpose::Settled;
        }
        meanings
    }

    /// The type of the instances that USEDIN finds.
    pub(super) fn user_in_role(&mut self, used: ExpressionId, role: ExpressionId) -> TypeId {
        let meanings = self.meanings_of(role, Purpose::Role);
        let [_, Meaning::Declaration(entity), Meaning::Attributes(ref all)] = meanings[..] else {
            return TypeId::ANY_ENTITY;
        };
        if self.is_strict() && !self.declares(entity, all[0]) {
            let [written, owner] = [entity, all[0].entity].map(|it| self.model.name_of(it));
            let message = format!("`{written}` only inherits the attribute of this role");
            let hint = format!("a role names the entity that declares it, which is `{owner}`");
            self.warn(Code::RoleString, self.span(role), message, hint);
        }
        let domain = self.types.domain(all[0]);
        if !self.types.can_hold(domain, self.type_of(used))
            && !self.types.may_come_to_hold(domain, self.type_of(used))
        {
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
        let meanings = self.meanings_of(name, Purpose::Type);
        if let [_, Meaning::Declaration(named)] = meanings[..]
            && !self.types.overlap(self.type_of(value), TypeId::named(named))
        {
            if self.types.may_be_joined(self.type_of(value), TypeId::named(named)) {
                return self.awaited.extend((self.awaited.len() < MOST_AWAITED).then_some(named));
            }
            let message =
                format!("no {} is also `{}`", self.shown(value), self.model.name_of(named));
            self.warn(
                Code::ImpossibleType,
                self.span(name),
                message,
                "the test is always FALSE; is another value or type meant?",
            );
        }
    }

    /// Marks a string, or the constant start of one that is put together with `+`.
    pub(super) fn note_start(&mut self, mut id: ExpressionId, mut purpose: Purpose) {
        while let Form::Binary(Token::Plus, left, _) = self.tree.at(id).form
            && self.fact(id).constant != Constant::Text
        {
            (id, purpose) =
                (left, if purpose == Purpose::Data { purpose } else { Purpose::StemOfName });
        }
        self.fact_mut(id).purpose = purpose;
    }

    /// Whether a string is a name, of whose parts `known` mean something, and not data that merely
    /// begins like one. TYPEOF gives capitals, but a role may be written in any case.
    fn is_meant_as_name(text: &str, purpose: Purpose, known: usize) -> bool {
        let (parts, is_upper) = (text.split('.').count(), !text.contains(char::is_lowercase));
        match purpose {
            Purpose::Type | Purpose::Role | Purpose::StemOfName => true,
            Purpose::Stem => is_upper && !text.contains(' '),
            Purpose::Data => is_upper && known == parts,
            _ if is_upper => known >= text.split_terminator('.').count().min(2),
            _ => known == 3,
        }
    }

    /// Whether a string that begins like a name, but is none, can be an ordinary value.
    fn may_be_data(&self, id: ExpressionId, text: &str) -> bool {
        let model = self.model;
        let asks = |part: &Expression| {
            matches!(part.form, Form::Call(name, _)
                if matches!(name.symbol.built_in(), Some("typeof" | "usedin" | "rolesof")))
        };
        let search =
            || model.ids().any(|it| model.declaration(it).tree.expressions.iter().any(asks));
        text.contains(char::is_lowercase)
            || matches!(self.fact(id).purpose, Purpose::Data | Purpose::Value)
            || !self.asks_for_names.get_or_init(search)
    }

    pub(super) fn string(&mut self, id: ExpressionId) {
        let written_for = self.fact(id).purpose;
        let is_stem = matches!(written_for, Purpose::Stem | Purpose::StemOfName);
        let is_wanted = !matches!(written_for, Purpose::Fragment | Purpose::Settled)
            && (self.keeps_facts || !is_stem);
        let Some(text) = is_wanted.then(|| self.text_of(id)).flatten() else { return };
        let (model, parts, mut meanings) = (self.model, text.value.split('.').count(), Vec::new());
        let is_sure = matches!(written_for, Purpose::Type | Purpose::Role);
        let purpose = if is_sure { written_for } else { Purpose::Any };
        // The last part of a stem may go on.
        let whole_parts = text.value.rsplit_once('.').filter(|_| is_stem && parts > 2);
        let outcome =
            self.resolve_string(whole_parts.map_or(&text.value, |it| it.0), purpose, &mut meanings);
        if self.keeps_facts {
            let denoted = match (&meanings[..], parts) {
                _ if is_stem => None,
                ([_, named], 2) => Some((named.clone(), None)),
                ([_, Meaning::Declaration(entity), role], 3) => Some((role.clone(), Some(*entity))),
                _ => None,
            };
            self.facts[self.id].denotations.extend(denoted.map(|denoted| (id, denoted)));
            if meanings.is_empty() {
                meanings = self.resolve_outside(&text.value, written_for).unwrap_or_default();
            }
            if meanings.is_empty() && matches!(written_for, Purpose::Any | Purpose::Stem) {
                let span = self.span(id);
                let guess = self.type_after_a_prefix(&text.value).map(|named| (span, named));
                self.facts[self.id].guesses.extend(guess);
                guess.into_iter().for_each(|(_, named)| self.note_ending(id, &text, named));
            }
            meanings.truncate(parts - usize::from(is_stem));
            if Self::is_meant_as_name(&text.value, written_for, meanings.len()) {
                let mentions = self.parts_of(&text, 0, meanings);
                self.facts[self.id].mentions.extend(mentions);
            }
        }
        let Err(Fault(fault, hint, near)) = outcome else { return };
        if is_stem || (!is_sure && self.may_be_data(id, &text.value)) {
            return;
        }
        let is_role = purpose == Purpose::Role || (purpose == Purpose::Any && parts == 3);
        let (code, noun) =
            if is_role { (Code::RoleString, "role") } else { (Code::TypeString, "type") };
        let message = format!("'{}' names no {noun}: {fault}", text.value);
        self.problems.push_with_help(finding(code, self.span(id), message, hint), || {
            let (part, near) = near?;
            let name = text.value.split('.').nth(part)?;
            match near {
                Near::Types(schema) => did_you_mean(name, model.types_in_scope(schema)),
                Near::Attributes(entity) => did_you_mean(name, model.attribute_names(entity)),
            }
        });
    }

    /// `'.TYPE'`, `'.ENTITY.ROLE'` and `'ENTITY.ROLE'` can hardly be data, as `'TYPE'` can.
    fn note_ending(&mut self, id: ExpressionId, text: &Text, named: DeclarationId) {
        let start = usize::from(text.value.starts_with('.'));
        let (parts, mut meanings) =
            (Vec::from_iter(text.value[start..].split('.')), vec![Meaning::Declaration(named)]);
        if let [_, role] = parts[..] {
            _ = self.resolve_role(named, role, &mut meanings);
        }
        if start + meanings.len() > 1 {
            let after = self.span(id).end;
            let rest =
                Span { start: after, end: self.model.declaration(self.id).span.end.max(after) };
            let next =
                tokens(self.model.sources.text(rest)).find(|it| !it.0.is_remark() && it.1 != ")");
            let goes_on = next.is_some_and(|it| it.0 == Token::Plus);
            meanings.truncate(parts.len() - usize::from(goes_on));
            let mentions = self.parts_of(text, start, meanings);
            self.facts[self.id].endings.extend(mentions);
        }
    }

    /// Those from `start` on. A part may run over several literals, as in `'S.LONG_' + 'NAME'`.
    fn parts_of(&self, text: &Text, mut start: usize, meanings: Vec<Meaning>) -> Vec<Mention> {
        let (sources, mut mentions) = (&self.model.sources, Vec::new());
        let place = |at: usize| {
            let (first, literal) =
                text.literals[text.literals.partition_point(|it| it.0 <= at) - 1];
            literal.start + 1 + (at - first) as u32
        };
        let parts = text.value[start..].split('.').take_while(|it| !it.is_empty());
        for (part, meaning) in parts.zip(meanings) {
            let span = Span { start: place(start), end: place(start + part.len() - 1) + 1 };
            start += part.len() + 1;
            let written = || {
                sources
                    .text(span)
                    .chars()
                    .filter(|&it| !matches!(it, '\'' | '+') && !it.is_whitespace())
            };
            if span.start < span.end && written().eq(part.chars()) {
                mentions.push(Mention { span, meaning, is_quoted: true });
            }
        }
        mentions
    }
}
