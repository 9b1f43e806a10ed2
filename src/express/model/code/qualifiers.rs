//! What follows a value: `.attribute`, `\entity` and `[index]`; and `type.item`.

use super::{Constant, Fact, Meaning, Reader, finding};
use crate::{
    diagnostic::{Code, did_you_mean, one_of},
    express::{
        model::{
            DeclarationId,
            types::{Sorts, TypeId},
        },
        syntax::ast::{Body, ExpressionId, Form, Name},
    },
};

impl Reader<'_, '_> {
    pub(super) fn dot(&mut self, subject: ExpressionId, name: Name) -> Fact {
        let (form, of_type) = (self.tree.at(subject).form, self.type_of(subject));
        let found = match (form, &self.fact(subject).meaning) {
            (Form::Name(_), &Meaning::Declaration(id)) if of_type == TypeId::named(id) => {
                self.item(id, name)
            }
            (Form::Group(..), &Meaning::Declaration(entity)) => {
                self.attribute_of_group(entity, name)
            }
            _ => self.attribute(of_type, name).or_else(|| self.no_attribute(of_type, name)),
        };
        found
            .inspect(|fact| self.mention(name.span, fact.meaning.clone()))
            .unwrap_or(Fact::of(TypeId::ANY))
    }

    fn item(&mut self, enumeration: DeclarationId, name: Name) -> Option<Fact> {
        let (model, values) = (self.model, self.types.values(TypeId::named(enumeration)));
        let item = values.enumerations.iter().find_map(|&it| self.types.item(it, name.symbol));
        if item.is_none() {
            let text = model.text(name);
            let message = format!("`{}` has no item `{text}`", model.name_of(enumeration));
            let problem =
                finding(Code::NoSuchItem, name.span, message, "add it to the enumeration");
            let items = values.enumerations.iter().flat_map(|&it| model.listed(it));
            self.problems.push_with_help(problem, || one_of(text, items.map(|&it| model.text(it))));
        }
        Some(Fact::meaning(TypeId::named(enumeration), Meaning::Item(item?)))
    }

    /// The attribute that a value of `subject` can have.
    pub(super) fn attribute(&mut self, subject: TypeId, name: Name) -> Option<Fact> {
        let (model, found) = (self.model, self.types.attribute(subject, name.symbol)?);
        let mut of_type = found.of_type;
        if let Some(rival) = found.rival {
            let [one, other] = [found.candidates[0], rival].map(|it| model.name_of(it.entity));
            let (text, entity) = (model.text(name), self.types.describe(subject));
            let message = format!("`{entity}` inherits `{text}` from both `{one}` and `{other}`");
            let hint = format!("say which, as in \\{one}.{text}");
            self.warn(Code::AmbiguousAttribute, name.span, message, hint);
            of_type = TypeId::ANY;
        }
        Some(Fact::meaning(of_type, Meaning::Attributes(found.candidates)))
    }

    /// A group is one part of an instance, so the attributes of subtypes are not in it.
    fn attribute_of_group(&mut self, entity: DeclarationId, name: Name) -> Option<Fact> {
        match self.types.own_attribute(entity, name.symbol) {
            Some(_) => self.attribute(TypeId::named(entity), name),
            None if self.model.may_lack_attributes(entity) => None,
            None => self.no_attribute(TypeId::named(entity), name),
        }
    }

    fn no_attribute(&mut self, subject: TypeId, name: Name) -> Option<Fact> {
        let (model, values) = (self.model, self.types.values(subject));
        if self.awaited.iter().any(|&entity| {
            model.find_attribute(entity, name.symbol).is_some()
                && self.types.may_be_joined(subject, TypeId::named(entity))
        }) {
            return None;
        }
        let (text, shown) = (model.text(name), self.types.describe(subject));
        let namesakes = self.types.namesakes(name.symbol);
        let problem = match namesakes
            .iter()
            .take(32)
            .find(|it| {
                values.entities.first().is_some_and(|&entity| model.is_subtype(it.entity, entity))
            })
            .or(namesakes.first())
        {
            None => {
                let message = format!("no entity has an attribute `{text}`");
                finding(
                    Code::DoubtfulName,
                    name.span,
                    message,
                    format!("it is sought in `{shown}`"),
                )
            }
            Some(other) => {
                let hint = match values.sorts {
                    Sorts::AGGREGATE => "pick one element first, with an index or a QUERY".into(),
                    sorts if !sorts.meets(Sorts::ENTITY) => "only an entity has attributes".into(),
                    _ => format!("`{}` has one", model.name_of(other.entity)),
                };
                finding(
                    Code::NoSuchAttribute,
                    name.span,
                    format!("`{shown}` has no attribute `{text}`"),
                    hint,
                )
            }
        };
        let is_unheard_of = namesakes.is_empty();
        self.problems.push_with_help(problem, || {
            let own = values.entities.iter().flat_map(|&entity| model.attribute_names(entity));
            let all = model.ids().flat_map(|it| model.attributes(it));
            let all = all.map(|(_, attribute)| model.text(attribute.name));
            did_you_mean(text, own).or_else(|| is_unheard_of.then(|| did_you_mean(text, all))?)
        });
        None
    }

    pub(super) fn group(&mut self, subject: ExpressionId, name: Name) -> Fact {
        let found =
            self.declaration_named(name, "an entity", |body| matches!(body, Body::Entity(_)));
        let Some(entity) = found else { return Fact::of(TypeId::ANY) };
        if !self.types.may_meet(self.type_of(subject), TypeId::named(entity)) {
            let message = format!("no {} is also `{}`", self.shown(subject), self.model.text(name));
            let hint = match self.types.values(self.type_of(subject)).sorts {
                Sorts::AGGREGATE => "pick one element first, with an index or a QUERY",
                _ => "the result is always `?`; name a supertype or a subtype",
            };
            self.warn(Code::ImpossibleGroup, name.span, message, hint);
        }
        Fact::meaning(TypeId::named(entity), Meaning::Declaration(entity))
    }

    pub(super) fn index(
        &mut self,
        subject: ExpressionId,
        index: ExpressionId,
        last: Option<ExpressionId>,
    ) -> Fact {
        let (of_type, sorts) =
            (self.type_of(subject), self.types.values(self.type_of(subject)).sorts);
        let collection = self.types.only_collection(of_type);
        let may_be_array = self.types.values(of_type).open.meets(Sorts::AGGREGATE)
            || (self.types.values(of_type).collections.iter())
                .any(|it| matches!(it.keyword, "array" | "aggregate"));
        let least =
            if may_be_array { collection.and_then(|it| it.lower).unwrap_or(i64::MIN) } else { 1 };
        [index].into_iter().chain(last).for_each(|one| self.integer(one, "an index", least));
        match (self.fact(index).constant, last.map(|last| self.fact(last).constant)) {
            (Constant::Integer(from), Some(Constant::Integer(to))) if from > to => {
                let message = format!("this range runs from {from} down to {to}");
                self.warn(Code::BadValue, self.span(index), message, "put the lower index first");
            }
            (Constant::Integer(at), None) => {
                if let Some(upper) = collection.and_then(|it| it.upper).filter(|&upper| at > upper)
                {
                    let message = format!("the index {at} is past the upper bound of {upper}");
                    self.warn(
                        Code::BadValue,
                        self.span(index),
                        message,
                        "the result is always `?`",
                    );
                }
            }
            _ => {}
        }
        let texts = [(Sorts::STRING, TypeId::STRING), (Sorts::BINARY, TypeId::BINARY)];
        let mut results: Vec<_> =
            texts.iter().filter(|it| sorts.meets(it.0)).map(|it| it.1).collect();
        if last.is_some() && results.is_empty() {
            let message = format!(
                "a range of indexes needs a string or a binary, but this is {}",
                self.shown(subject)
            );
            self.warn(
                Code::OperandType,
                self.span(subject),
                message,
                "an aggregate takes one index",
            );
            results.push(TypeId::ANY);
        } else if results.is_empty() || (last.is_none() && sorts.meets(Sorts::AGGREGATE)) {
            results.push(self.element(subject, "an index"));
        }
        Fact::of(self.types.union(results))
    }
}
