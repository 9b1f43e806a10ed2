//! A type where it is written: what it names, what it comes down to, and how it is spelt.

use super::{AttributeId, DeclarationId, Folded, Model};
use crate::express::syntax::{
    ast::{Aggregate, Body, Formula, Type},
    tidy,
};

#[derive(Clone, Copy)]
pub(crate) struct Domain<'m> {
    model: &'m Model,
    /// The declaration whose names and code it uses.
    pub within: DeclarationId,
    pub written: &'m Type,
}

/// A type, with the names of defined types looked through.
#[derive(Clone, Copy)]
pub(crate) enum Essence<'m> {
    /// A simple, generic or aggregation type.
    Unnamed(Domain<'m>),
    Entity(DeclarationId),
    Select(DeclarationId),
    Enumeration(DeclarationId),
    /// A name that is in error.
    Unknown,
}

/// A bound or a width.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub value: Folded,
    /// None if it is not written.
    pub formula: Option<Formula>,
}

impl Model {
    pub fn domain(&self, attribute: AttributeId) -> Domain<'_> {
        self.written(attribute.entity, &self.attribute(attribute).domain)
    }

    pub fn written<'m>(&'m self, within: DeclarationId, written: &'m Type) -> Domain<'m> {
        Domain { model: self, within, written }
    }

    /// The type of a constant, or the one that a TYPE other than a select or an enumeration is on.
    pub fn underlying(&self, id: DeclarationId) -> Option<Domain<'_>> {
        match self.body(id) {
            Body::Alias(written) | Body::Constant(written, _) => Some(self.written(id, written)),
            _ => None,
        }
    }

    /// The named type that a TYPE is only another name for.
    pub fn renamed_type(&self, id: DeclarationId) -> Option<DeclarationId> {
        let Body::Alias(Type::Named(name)) = self.body(id) else { return None };
        self.find(self.scope_of(id), *name)
    }

    /// The end of the chain of [`Model::renamed_type`].
    pub fn fundamental(&self, id: DeclarationId) -> DeclarationId {
        self.inheritance.fundamentals[id]
    }

    pub fn essence(&self, id: DeclarationId) -> Essence<'_> {
        let id = self.fundamental(id);
        match self.body(id) {
            Body::Entity(_) => Essence::Entity(id),
            Body::Constructed(it) if it.is_select => Essence::Select(id),
            Body::Constructed(_) => Essence::Enumeration(id),
            Body::Alias(Type::Named(_)) => Essence::Unknown,
            Body::Alias(written) => Essence::Unnamed(self.written(id, written)),
            _ => Essence::Unknown,
        }
    }

    /// The fundamental of each declaration. A circle of names ends at any one of them.
    pub(super) fn find_fundamentals(&self) -> Vec<DeclarationId> {
        let mut ends = vec![None; self.count()];
        for id in self.ids() {
            let (mut chain, mut last) = (Vec::new(), id);
            while ends[last].is_none() {
                ends[last] = Some(last);
                let Some(next) = self.renamed_type(last) else { break };
                chain.push(std::mem::replace(&mut last, next));
            }
            chain.into_iter().for_each(|link| ends[link] = ends[last]);
        }
        ends.into_iter().flatten().collect()
    }
}

impl<'m> Domain<'m> {
    /// The declaration, if it is only a name.
    pub fn named(self) -> Option<DeclarationId> {
        let Type::Named(name) = self.written else { return None };
        self.model.find(self.model.scope_of(self.within), *name)
    }

    pub fn aggregate(self) -> Option<&'m Aggregate> {
        if let Type::Aggregate(aggregate) = self.written { Some(aggregate) } else { None }
    }

    /// The type of the elements, if it is written as an aggregate.
    pub fn base(self) -> Option<Self> {
        Some(Self { written: &self.aggregate()?.base, ..self })
    }

    /// This type, and the base of each aggregate in turn.
    pub fn levels(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |level| level.base())
    }

    /// The named type inside any aggregates.
    pub fn named_base(self) -> Option<DeclarationId> {
        self.levels().last()?.named()
    }

    pub fn essence(self) -> Essence<'m> {
        match self.written {
            Type::Named(_) => self.named().map_or(Essence::Unknown, |id| self.model.essence(id)),
            _ => Essence::Unnamed(self),
        }
    }

    /// What its values are made of: its essence, inside any aggregates, named or not.
    pub fn element(self) -> Essence<'m> {
        // An aggregate may contain itself.
        const DEEPEST: usize = 64;
        let inner = |level: &Essence<'m>| match level {
            Essence::Unnamed(domain) => Some(domain.base()?.essence()),
            _ => None,
        };
        std::iter::successors(Some(self.essence()), inner)
            .take(DEEPEST)
            .last()
            .unwrap_or(Essence::Unknown)
    }

    /// Whether it has GENERIC, GENERIC_ENTITY or AGGREGATE in it.
    pub fn is_generic(self) -> bool {
        self.written.levels().any(|level| match level {
            Type::Aggregate(aggregate) => aggregate.keyword == "aggregate",
            level => matches!(level, Type::Generic { .. }),
        })
    }

    /// Whether its keyword is that of `other`, or one that specializes it.
    pub fn has_kind_of(self, other: Self) -> bool {
        match (self.written.keyword(), other.written.keyword()) {
            ("integer", "real" | "number") | ("real", "number") => true,
            ("boolean", "logical") | ("set", "bag") => true,
            (_, "aggregate") => self.base().is_some(),
            (own, other) => own == other,
        }
    }

    /// The bounds of an aggregate. Only an ARRAY has none by default.
    pub fn bounds(self) -> Option<[Folded; 2]> {
        let aggregate = self.aggregate()?;
        Some(match aggregate.bounds {
            Some(bounds) => bounds.map(|it| self.model.fold(self.within, it)),
            None if aggregate.keyword == "array" => [Folded::Computed; 2],
            None => [Folded::Integer(0), Folded::Indeterminate],
        })
    }

    /// The bounds of an aggregate. A width or a precision is the second. Whatever is absent is `?`.
    pub fn limits(self) -> [Limit; 2] {
        let formulas = match self.written {
            Type::Simple { width, .. } => [None, *width],
            _ => self.aggregate().and_then(|it| it.bounds).map_or([None; 2], |it| it.map(Some)),
        };
        let fold =
            |it: Option<_>| it.map_or(Folded::Indeterminate, |it| self.model.fold(self.within, it));
        let values = self.bounds().unwrap_or_else(|| formulas.map(fold));
        [0, 1].map(|at| Limit { value: values[at], formula: formulas[at] })
    }

    /// Whether a bound or the width is not constant.
    pub fn is_computed(self) -> bool {
        self.limits().iter().any(|it| it.value == Folded::Computed)
    }

    pub fn is_fixed(self) -> bool {
        matches!(self.written, Type::Simple { fixed: true, .. })
    }

    /// The fewest and the most elements of an aggregate; one of each for any other type.
    pub fn sizes(self) -> (i128, i128) {
        let Some(bounds) = self.bounds() else { return (1, 1) };
        match (self.written.keyword(), bounds.map(|it| it.integer().map(i128::from))) {
            ("array", [Some(first), Some(last)]) => (last - first + 1, last - first + 1),
            ("array", _) => (0, i128::MAX),
            (_, [lower, upper]) => (lower.unwrap_or(0), upper.unwrap_or(i128::MAX)),
        }
    }

    /// Whether it can have several elements, which may not be equal.
    pub fn compares_elements(self) -> bool {
        self.aggregate().is_some_and(|it| it.unique || it.keyword == "set") && self.sizes().1 > 1
    }

    /// As EXPRESS writes it, with constants folded and default bounds written out.
    pub fn spelling(self) -> String {
        self.spelling_by(&|id| self.model.name_of(id).to_owned())
    }

    /// The same with its bounds as they are in the schema.
    pub fn as_written(self) -> String {
        self.spell(&|id| self.model.name_of(id).to_owned(), false)
    }

    pub fn spelling_by(self, name_of: &dyn Fn(DeclarationId) -> String) -> String {
        self.spell(name_of, true)
    }

    fn spell(self, name_of: &dyn Fn(DeclarationId) -> String, works_out: bool) -> String {
        let word = |is_there, word| if is_there { word } else { "" };
        let number = |formula: Formula| match self.model.fold(self.within, formula) {
            Folded::Integer(value) if works_out => value.to_string(),
            _ => tidy::expression(self.model.sources.text(formula.span)),
        };
        match self.written {
            Type::Named(name) => {
                self.named().map_or_else(|| self.model.text(*name).into(), name_of)
            }
            Type::Generic { keyword, .. } => keyword.to_ascii_uppercase(),
            Type::Simple { keyword, width, fixed, .. } => {
                let width = width.map(|it| format!("({})", number(it))).unwrap_or_default();
                format!("{}{width}{}", keyword.to_ascii_uppercase(), word(*fixed, " FIXED"))
            }
            Type::Aggregate(aggregate) => {
                let bounds = match (aggregate.bounds, aggregate.keyword) {
                    (Some([lower, upper]), _) => format!(" [{}:{}]", number(lower), number(upper)),
                    (None, "list" | "set" | "bag") if works_out => " [0:?]".into(),
                    (None, _) => String::new(),
                };
                format!(
                    "{}{bounds} OF {}{}{}",
                    aggregate.keyword.to_ascii_uppercase(),
                    word(aggregate.optional, "OPTIONAL "),
                    word(aggregate.unique, "UNIQUE "),
                    Self { written: &aggregate.base, ..self }.spell(name_of, works_out)
                )
            }
        }
    }
}
