//! What each part of a schema uses. These edges are all that a [`Closure`](super::Closure) follows.

use std::sync::Arc;

use super::{AttributeId, DeclarationId, Model, code::Meaning};
use crate::{
    express::syntax::ast::{AttributeForm, Form, SupertypeTerm},
    source::Span,
};

/// Something that can be kept, or left out. A rule is known by its owner and its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Part {
    Declaration(DeclarationId),
    Attribute(AttributeId),
    WhereRule(DeclarationId, usize),
    UniqueRule(DeclarationId, usize),
}

impl Part {
    /// The declaration that it is, or is in.
    pub fn owner(self) -> DeclarationId {
        match self {
            Part::Declaration(id) | Part::WhereRule(id, _) | Part::UniqueRule(id, _) => id,
            Part::Attribute(attribute) => attribute.entity,
        }
    }
}

/// How one part uses another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum How {
    /// It names the other, and cannot be written without it.
    Needs,
    /// It is BASED_ON the other, or its code names an item of it.
    DrawsOn,
    /// The other is one of its attributes or rules.
    Holds,
    /// A string in its code names the other.
    Quotes,
    /// The other is in the list of this select.
    Lists,
    /// The other is a subtype in its supertype expression or its TOTAL_OVER.
    Divides,
    /// An AND lets this entity have instances only together with the other.
    Joins,
    /// The other is a select that lists it.
    IsListedIn,
    /// The other is BASED_ON it.
    IsExtendedBy,
    /// The other is a subtype constraint FOR it.
    IsConstrainedBy,
    /// The other is a global rule FOR it, and perhaps for more.
    IsRuledBy,
}

#[derive(Default)]
pub(crate) struct Uses {
    pub edges: Vec<(How, Part)>,
    /// For each attribute that its code reads: those that the name can mean, the likeliest first.
    pub reads: Vec<Arc<[AttributeId]>>,
}

impl Uses {
    fn add(&mut self, how: How, declarations: impl IntoIterator<Item = DeclarationId>) {
        self.edges.extend(declarations.into_iter().map(|it| (how, Part::Declaration(it))));
    }

    fn need_attribute(&mut self, attribute: Option<AttributeId>) {
        self.edges.extend(attribute.map(|it| (How::Needs, Part::Attribute(it))));
    }
}

impl Model {
    pub fn uses(&self, part: Part) -> Uses {
        let (id, mut uses) = (part.owner(), Uses::default());
        match part {
            Part::Declaration(_) => {
                self.uses_of_declaration(id, &mut uses);
                self.users_of_declaration(id, &mut uses);
            }
            Part::Attribute(attribute) => {
                uses.add(How::Needs, [id].into_iter().chain(self.domain(attribute).named_base()));
                uses.need_attribute(self.redeclared(attribute));
                uses.need_attribute(self.inverted(attribute));
                if let AttributeForm::Inverse { inverts } = self.attribute(attribute).form {
                    uses.add(How::Needs, self.find_all(id, inverts.entity.as_slice()));
                }
                self.uses_of_code(id, self.span_of_code(part), &mut uses);
            }
            Part::WhereRule(..) => {
                uses.add(How::Needs, [id]);
                self.uses_of_code(id, self.span_of_code(part), &mut uses);
            }
            Part::UniqueRule(..) => {
                uses.add(How::Needs, [id]);
                self.unique_attributes(part).for_each(|it| uses.need_attribute(Some(it)));
            }
        }
        // A local declaration goes with its algorithm.
        uses.edges.retain(|(_, used)| used.owner() < self.globals);
        uses.reads.retain(|all| !all.is_empty() && all.iter().all(|it| it.entity < self.globals));
        uses
    }

    /// The attributes and rules of a declaration.
    pub fn parts(&self, id: DeclarationId) -> impl Iterator<Item = Part> {
        let unique = 0..self.entity(id).map_or(0, |entity| entity.unique_rules.len());
        (self.attributes(id).map(|(it, _)| Part::Attribute(it)))
            .chain(unique.map(move |index| Part::UniqueRule(id, index)))
            .chain(
                (0..self.declaration(id).where_rules.len()).map(move |it| Part::WhereRule(id, it)),
            )
    }

    fn uses_of_declaration(&self, id: DeclarationId, uses: &mut Uses) {
        uses.add(How::Needs, self.supertypes(id).iter().copied());
        uses.add(How::Needs, self.underlying(id).and_then(|it| it.named_base()));
        uses.add(How::Needs, self.constrained_entities(id));
        uses.add(How::DrawsOn, self.based_on(id));
        uses.add(How::Lists, self.own_members(id));
        let operands = self.supertype_expression(id).map(SupertypeTerm::entities);
        uses.add(How::Divides, self.find_all(id, &operands.unwrap_or_default()));
        uses.add(How::Divides, self.total_over(id));
        uses.edges.extend(self.parts(id).map(|part| (How::Holds, part)));
        if self.entity(id).is_none() {
            self.uses_of_code(id, self.span_of_code(id.into()), uses);
        }
        // An algorithm cannot be cut, so it needs all that its local declarations name.
        for local in self.locals_of(id) {
            let mut inner = Uses::default();
            self.uses_of_declaration(local, &mut inner);
            for Uses { edges, reads } in self.parts(local).map(|it| self.uses(it)).chain([inner]) {
                let needed = |how| if how == How::Quotes { how } else { How::Needs };
                uses.edges.extend(edges.into_iter().map(|(how, part)| (needed(how), part)));
                uses.reads.extend(reads);
            }
        }
    }

    fn users_of_declaration(&self, id: DeclarationId, uses: &mut Uses) {
        let links = self.backlinks(id);
        uses.add(How::IsListedIn, links.listed_in.iter().copied());
        uses.add(How::IsExtendedBy, links.extensions.iter().copied());
        uses.add(How::IsConstrainedBy, links.constraints.iter().copied());
        uses.add(How::IsRuledBy, links.rules.iter().copied());
        uses.add(How::Joins, links.partners.iter().copied());
    }

    fn uses_of_code(&self, id: DeclarationId, span: Span, uses: &mut Uses) {
        let (facts, tree) = (&self.code().facts[id], &self.declaration(id).tree);
        for mention in facts.mentions_in(span) {
            let how = if mention.is_quoted { How::Quotes } else { How::Needs };
            match &mention.meaning {
                Meaning::Declaration(named) => uses.add(how, [*named]),
                Meaning::Item(item) => uses.add(How::DrawsOn, [item.enumeration]),
                Meaning::Attributes(all) if mention.is_quoted => {
                    uses.edges.extend(all.iter().map(|&it| (how, Part::Attribute(it))))
                }
                Meaning::Attributes(all) => uses.reads.push(all.clone()),
                _ => {}
            }
        }
        uses.add(How::Quotes, facts.guesses.iter().filter(|it| span.contains(it.0)).map(|it| it.1));
        // A constructor has an argument for each explicit attribute.
        let first = tree.expressions.partition_point(|it| it.span.end <= span.start);
        let inside = (first..tree.expressions.len())
            .take_while(|&at| tree.expressions[at].span.end <= span.end);
        for at in inside.filter(|&at| matches!(tree.expressions[at].form, Form::Call(..))) {
            let Meaning::Declaration(entity) = facts.expressions[at].meaning else { continue };
            for (own, attribute) in self.attributes(entity) {
                let is_explicit = matches!(attribute.form, AttributeForm::Explicit { .. });
                uses.need_attribute(is_explicit.then_some(own));
            }
        }
    }
}
