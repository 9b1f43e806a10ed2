//! When the result of a derived attribute can make an instance invalid.

use super::{AttributeId, Domain, Model, Part, breadth_first, code::Meaning};
use crate::express::syntax::ast::Form;

impl Model {
    /// The first declaration of the attribute of SELF that a derivation merely repeats. A long form
    /// has such a one in place of RENAMED (ISO 10303-11, G.5.6).
    pub fn repeated(&self, attribute: AttributeId) -> Option<AttributeId> {
        let root = self.formula_of(attribute.into())?.root;
        let tree = &self.declaration(attribute.entity).tree;
        let mut subject = root;
        if let Form::Dot(of, _) = tree.at(subject).form {
            subject = if let Form::Group(of, _) = tree.at(of).form { of } else { of };
            matches!(tree.at(subject).form, Form::SelfValue).then_some(())?;
        }
        match &self.code().facts[attribute.entity].expressions[root as usize].meaning {
            Meaning::Attributes(all) if all.len() == 1 => Some(self.original(all[0])),
            _ => None,
        }
    }

    /// Whether an attribute is derived, and the result may miss a rule, a bound or a width of its type.
    pub fn is_ruled_derivation(&self, attribute: AttributeId) -> bool {
        let spelt = |it| self.domain(it).spelling_by(&|it| self.qualified_name(it));
        let has_its_type = |first| {
            let slots = self.slots(attribute.entity);
            slots.iter().any(|it| it.first == first && spelt(it.current) == spelt(attribute))
        };
        self.formula_of(attribute.into()).is_some()
            && self.rules_out_values(attribute.into())
            && !self.repeated(attribute).is_some_and(has_its_type)
    }

    /// Which types a select's value is of is left out, as it is for an entity.
    fn rules_out_values(&self, typed: Part) -> bool {
        let is_limited = |it: Domain| match it.written.keyword() {
            "string" | "binary" => it.limits()[1].formula.is_some(),
            _ => it.aggregate().is_some() && (it.is_computed() || it.sizes() != (0, i128::MAX)),
        };
        let inside = |it| {
            let types = self.types_inside(it).into_iter();
            types.filter(|&it| self.interfaced()[it] && self.entity(it).is_none()).map(Part::from)
        };
        let has_rule = |id| self.where_rules(id).any(|it| self.type_test(it).is_none());
        breadth_first([typed], inside).into_iter().any(|part| {
            self.domain_of(part).is_some_and(|it| it.levels().any(is_limited))
                || matches!(part, Part::Declaration(id) if has_rule(id))
        })
    }
}
