//! Names that stand alone, by the scopes of ISO 10303-11, clause 10: variables from the innermost
//! outwards, attributes, declarations, and last the items of enumerations.

use super::{Constant, Fact, Meaning, Reader, finding};
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        model::{
            DeclarationId, ItemId, Lookup,
            types::{Sorts, TypeId},
        },
        syntax::{
            ast::{Body, ExpressionId, Form, Name, VariableIndex},
            lexer::BUILT_IN,
            names::Symbol,
        },
    },
    source::Span,
};

/// How far a list of names is searched for each use of one.
const MOST_SEARCHED: usize = 1024;

impl Reader<'_, '_> {
    pub(super) fn bind(&mut self, symbol: Symbol, meaning: Meaning) {
        self.hidden.push((symbol, std::mem::replace(&mut self.bound[symbol.index()], meaning)));
    }

    pub(super) fn bind_variable(&mut self, index: VariableIndex, of_type: TypeId) {
        self.facts[self.id].variables[index as usize] = of_type;
        self.bind(
            self.tree.variables[index as usize].name.symbol,
            Meaning::Variable(self.id, index),
        );
    }

    /// Ends all but the first `count` bindings.
    pub(super) fn unbind_to(&mut self, count: usize) {
        for (symbol, outer) in self.hidden.drain(count..).rev() {
            self.bound[symbol.index()] = outer;
        }
    }

    pub(super) fn lookup(&self, symbol: Symbol) -> Lookup {
        self.types.lookup(self.model.scope_inside(self.id), symbol)
    }

    pub(super) fn self_value(&mut self, span: Span) -> Fact {
        let body = &self.model.declaration(self.id).body;
        if body.is_named_type() {
            return Fact::of(TypeId::named(self.id));
        }
        let message = format!("SELF means nothing in {}", body.noun());
        self.warn(Code::MisplacedName, span, message, "SELF belongs in an entity or a type");
        Fact::of(TypeId::ANY)
    }

    pub(super) fn name(&mut self, id: ExpressionId, name: Name) -> Fact {
        let fact = self.meaning_of(id, name);
        if fact.meaning != Meaning::Nothing {
            self.mention(name.span, fact.meaning.clone());
        }
        fact
    }

    fn meaning_of(&mut self, id: ExpressionId, name: Name) -> Fact {
        let after_dot = match self.tree.expressions.get(id as usize + 1).map(|next| next.form) {
            Some(Form::Dot(subject, after)) if subject == id => Some(after),
            _ => None,
        };
        // A value with no attributes leaves `a.b` to a type of the same name.
        let near = self.variable_or_attribute(name);
        if let Some(fact) = &near
            && (after_dot.is_none() || self.types.can_be(fact.of_type, Sorts::ENTITY))
        {
            return fact.clone();
        }
        let lookup = self.lookup(name.symbol);
        if let (Lookup::Found(found), Some(_)) = (lookup, after_dot)
            && self.is_enumeration(found)
        {
            return Fact::meaning(TypeId::named(found), Meaning::Declaration(found));
        }
        let has_item = !self.types.items(name.symbol).is_empty();
        match (near, lookup, name.symbol.built_in()) {
            (Some(fact), ..) => fact,
            (_, Lookup::Found(found), _) if !has_item || self.is_value(found) => {
                self.declared_value(id, name, found)
            }
            _ if has_item => self.bare_item(name),
            (.., Some("pi" | "const_e")) => Fact::of(TypeId::REAL),
            (.., Some(_)) => self.call(id, name, &[], false),
            _ => self.undefined(name, lookup),
        }
    }

    fn variable_or_attribute(&mut self, name: Name) -> Option<Fact> {
        let bound = self.bound[name.symbol.index()].clone();
        let variable = match bound {
            Meaning::Variable(owner, index) => {
                Some((owner, self.facts[owner].variables[index as usize]))
            }
            _ => None,
        };
        if variable.is_none_or(|(owner, _)| owner != self.id)
            && self.types.own_attribute(self.id, name.symbol).is_some()
        {
            return self.attribute(TypeId::named(self.id), name);
        }
        variable.map(|(_, of_type)| Fact::meaning(of_type, bound))
    }

    /// Whether it is an enumeration, or a defined type on one.
    pub(super) fn is_enumeration(&mut self, id: DeclarationId) -> bool {
        match &self.model.declaration(id).body {
            Body::Constructed(constructed) => !constructed.is_select,
            Body::Alias(_) => self.types.values(TypeId::named(id)).sorts == Sorts::ITEM,
            _ => false,
        }
    }

    fn is_value(&self, id: DeclarationId) -> bool {
        let declaration = self.model.declaration(id);
        match declaration.body {
            Body::Constant(..) => true,
            Body::Algorithm { .. } => declaration.tree.parameters().next().is_none(),
            _ => self.has_population(id),
        }
    }

    /// Whether the code is in a global rule that is FOR the entity.
    fn has_population(&self, entity: DeclarationId) -> bool {
        let model = self.model;
        let (scope, rule) = (model.scope_of(self.outermost), model.declaration(self.outermost));
        matches!(&rule.body, Body::GlobalRule { entities, .. }
            if entities.iter().take(MOST_SEARCHED).any(|&name| model.find(scope, name) == Some(entity))
                || entities.len() > MOST_SEARCHED)
    }

    fn declared_value(&mut self, id: ExpressionId, name: Name, found: DeclarationId) -> Fact {
        let (model, meaning) = (self.model, Meaning::Declaration(found));
        let (body, text) = (&model.declaration(found).body, model.text(name));
        let hint = match body {
            Body::Constant(domain, value) => {
                let of_type = self.types.written(found, domain);
                let constant = match model.fold(found, *value).integer() {
                    Some(integer) => Constant::Integer(integer),
                    None if of_type == TypeId::STRING => Constant::Text,
                    None => Constant::Varying,
                };
                return Fact { constant, ..Fact::meaning(of_type, meaning) };
            }
            Body::Algorithm { .. } => return self.declared_call(id, name, found, &[], false),
            Body::Entity(_) if self.has_population(found) => {
                return Fact::meaning(self.types.collection("set", TypeId::named(found)), meaning);
            }
            Body::Entity(_)
                if matches!(model.declaration(self.outermost).body, Body::GlobalRule { .. }) =>
            {
                format!("to mean all its instances, add `{text}` to the FOR list of this rule")
            }
            Body::Entity(_) => {
                "only in a RULE that is FOR it does an entity stand for its instances".into()
            }
            _ => "a value is a variable, an attribute, a constant or an item".into(),
        };
        let message = format!("`{text}` is {}, but a value is needed here", body.noun());
        self.warn(Code::MisplacedName, name.span, message, hint);
        Fact::meaning(TypeId::ANY, meaning)
    }

    fn bare_item(&mut self, name: Name) -> Fact {
        let (model, all) = (self.model, self.types.items(name.symbol));
        let scope = model.scope_inside(self.id);
        let is_named_here = |item: &ItemId| {
            model.find(scope, model.declaration(item.enumeration).name) == Some(item.enumeration)
        };
        let mut items: Vec<_> = all.iter().copied().filter(is_named_here).collect();
        let rival =
            items.iter().find(|it| !self.types.are_related(it.enumeration, items[0].enumeration));
        if let Some(rival) = rival {
            let [one, other] = [items[0], *rival].map(|item| model.name_of(item.enumeration));
            let text = model.text(name);
            let message = format!("`{text}` is an item of both `{one}` and `{other}`");
            self.warn(
                Code::AmbiguousItem,
                name.span,
                message,
                format!("name its type, as in {one}.{text}"),
            );
        } else if items.is_empty() {
            // Its type may be interfaced implicitly, or under another name.
            items = all.to_vec();
        }
        let of_type = self.types.union(items.iter().map(|item| TypeId::named(item.enumeration)));
        Fact::meaning(of_type, Meaning::Item(items[0]))
    }

    /// Lets an item that several enumerations have mean that of the type which it meets.
    pub(super) fn settle_item(&mut self, id: ExpressionId, met: TypeId) {
        let (Form::Name(name), Meaning::Item(_)) = (self.tree.at(id).form, &self.fact(id).meaning)
        else {
            return;
        };
        let values = self.types.values(met);
        if let Some(item) =
            values.enumerations.iter().find_map(|&it| self.types.item(it, name.symbol))
        {
            *self.fact_mut(id) =
                Fact::meaning(TypeId::named(item.enumeration), Meaning::Item(item));
            self.mention(name.span, Meaning::Item(item));
        }
    }

    /// The declaration that `name` means, if `is_wanted` accepts it. A message calls that `wanted`.
    pub(super) fn declaration_named(
        &mut self,
        name: Name,
        wanted: &str,
        is_wanted: fn(&Body) -> bool,
    ) -> Option<DeclarationId> {
        let (model, lookup) = (self.model, self.lookup(name.symbol));
        let noun = match lookup {
            Lookup::Found(id) if is_wanted(&model.declaration(id).body) => {
                self.mention(name.span, Meaning::Declaration(id));
                return Some(id);
            }
            Lookup::Found(id) => model.declaration(id).body.noun(),
            _ if self.bound[name.symbol.index()] != Meaning::Nothing => "a variable",
            _ if self.types.own_attribute(self.id, name.symbol).is_some() => "an attribute",
            _ if !self.types.items(name.symbol).is_empty() => "an item of an enumeration",
            _ => {
                self.undefined(name, lookup);
                return None;
            }
        };
        let message = format!("`{}` is {noun}, but {wanted} is needed here", model.text(name));
        self.warn(Code::MisplacedName, name.span, message, format!("name {wanted} instead"));
        None
    }

    fn undefined(&mut self, name: Name, lookup: Lookup) -> Fact {
        let (model, id, text) = (self.model, self.id, self.model.text(name));
        let variables = || self.tree.variables.iter().take(MOST_SEARCHED).map(|it| it.name);
        if let Lookup::Ambiguous(..) = lookup {
            let message = format!("`{text}` is ambiguous: two interfaced schemas have it");
            self.warn(
                Code::DoubtfulName,
                name.span,
                message,
                "interface the one that you mean by name",
            );
        } else if let Some(ended) = variables().find(|variable| variable.symbol == name.symbol) {
            let hint = "the variable of a QUERY, a REPEAT or an ALIAS exists only inside it";
            let problem = finding(
                Code::OutOfScope,
                name.span,
                format!("`{text}` is out of scope here"),
                hint,
            );
            self.problems.push(problem.also(ended.span, "declared here"));
        } else if lookup == Lookup::Undefined && !model.may_lack_attributes(id) {
            let message =
                format!("`{text}` is not defined in `{}` or its schema", model.name_of(id));
            let problem =
                finding(Code::DoubtfulName, name.span, message, "declare it, or interface it");
            let near = variables().map(|variable| model.text(variable));
            self.problems.push_with_help(problem, || {
                let enumerations = model.ids().filter(|&it| model.is_enumeration(it));
                let items = enumerations.flat_map(|it| model.listed(it)).map(|&it| model.text(it));
                did_you_mean(text, near.chain(model.attribute_names(id)).chain(BUILT_IN))
                    .or_else(|| model.help_for_undefined(model.scope_inside(id), name))
                    .or_else(|| did_you_mean(text, items))
            });
        }
        Fact::of(TypeId::ANY)
    }
}
