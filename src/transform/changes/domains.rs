//! Whether every stored value of an old type is a value of a new one, written the same way.

use rustc_hash::FxHashSet;

use super::{
    change::{Harm, harm_if},
    edition::Ids,
    editions::{Editions, Pair, parts},
};
use crate::express::{
    model::{AttributeId, DeclarationId, Domain, Essence, Folded, Limit, Part},
    syntax::ast::Type,
};

const OTHER_KIND: &str = "existing values are of another kind";

fn keywords((old, new): Pair<Domain>) -> Pair<&'static str> {
    (old.written.keyword(), new.written.keyword())
}

fn bases<'m>(types: Pair<Essence<'m>>) -> Option<Pair<Domain<'m>>> {
    let (Essence::Unnamed(old), Essence::Unnamed(new)) = types else { return None };
    old.base().zip(new.base())
}

impl Editions<'_> {
    pub fn domains(&self, attributes: Pair<AttributeId>) -> Pair<Domain<'_>> {
        self.both(attributes, |edition, it| edition.domain(it))
    }

    /// Whether they are one named type. A change inside that is told there.
    pub fn is_same_named(&self, (old, new): Pair<Domain>) -> bool {
        old.named().is_some() && self.is_kept((old.named(), new.named()))
    }

    /// Whether they are written alike.
    pub fn is_same_type(&self, (old, new): Pair<Domain>) -> bool {
        let words = |it: Domain| {
            (it.written.keyword(), it.is_fixed(), it.aggregate().map(|it| (it.unique, it.optional)))
        };
        old.levels().zip(new.levels()).all(|(old, new)| {
            words(old) == words(new)
                && self.is_kept((old.named(), new.named()))
                && (0..2).all(|at| self.is_same_limit((old, new), at))
        })
    }

    /// `at` is a position in [`Domain::limits`].
    pub fn is_same_limit(&self, (old, new): Pair<Domain>, at: usize) -> bool {
        let (was, is): Pair<Limit> = (old.limits()[at], new.limits()[at]);
        let formulas = ((old.within, was.formula), (new.within, is.formula));
        let code = || self.both(formulas, |edition, it| edition.wording_of(it.0, it.1));
        let is_same = |code| self.is_same_wording(&code) && self.other_meaning(&code).is_none();
        was.value == is.value && (is.value != Folded::Computed || is_same(code()))
    }

    pub fn narrowing<'d>(&self, mut domains: Pair<Domain<'d>>) -> Harm {
        let mut seen = FxHashSet::default();
        while !self.is_same_named(domains)
            && seen.insert((domains.0.written.span(), domains.1.written.span()))
        {
            let (named, essences) = (
                (domains.0.named(), domains.1.named()),
                (domains.0.essence(), domains.1.essence()),
            );
            let (old, new) = self.both(named, |edition, it| {
                edition.paid(|| it.map(|it| edition.foundations(it)).unwrap_or_default())
            });
            let kept = Ids::from_iter(old.iter().filter_map(|&it| self.successor(it)));
            let gained = new.iter().copied().take_while(|it| !kept.contains(it));
            let gained = Vec::from_iter(gained.filter(|&it| self.new.entity(it).is_none()));
            // The ways to a choice have the rules of a select on them.
            let is_select = matches!(essences.1, Essence::Select(_) | Essence::Entity(_));
            let harm = (!is_select).then(|| self.harm_of_new_rule(&old, &gained)).flatten();
            let is_plain = matches!(essences.1, Essence::Unnamed(_));
            if harm.is_some() || (is_plain && new.iter().any(|it| kept.contains(it))) {
                return harm;
            }
            if let harm @ Some(_) = self.narrowing_of_form(named, essences) {
                return harm;
            }
            domains = bases(essences)?;
        }
        None
    }

    fn is_kept_distinct(&self, owners: Pair<Part>) -> bool {
        let distinct =
            self.distinct.get_or_init(|| (self.old.kept_distinct(), self.new.kept_distinct()));
        distinct.0.contains(&owners.0) && distinct.1.contains(&owners.1)
    }

    /// For an enumeration that takes its items from another, beside which a select may offer it.
    pub fn harm_of_shared_items(&self, types: Pair) -> Harm {
        matches!(self.old.essence(types.0), Essence::Enumeration(_)).then_some(())?;
        let homes = self.both(types, |edition, it| edition.home_of_items(it));
        let is_shared = self.predecessor(homes.1).is_some_and(|it| it != homes.0)
            && self.reached_from(types.1).iter().any(|&it| self.new.is_select(it))
            && self.is_kept_distinct(parts(types));
        harm_if(is_shared, "items that differed only in their type now repeat")
    }

    /// Values that differ only in the order of their elements are equal as bags or sets
    /// (ISO 10303-11, 12.2.2.1). `owners` are the attributes or defined types that have the `types`.
    pub fn harm_of_lost_order(&self, owners: Pair<Part>, mut types: Pair<Essence>) -> Harm {
        let mut is_distinct = self.is_kept_distinct(owners);
        let mut seen = FxHashSet::default();
        while let (Essence::Unnamed(old), Essence::Unnamed(new)) = types
            && seen.insert((old.written.span(), new.written.span(), is_distinct))
            && self.new.spend(1)
        {
            let loses_order = matches!(keywords((old, new)), ("list" | "array", "bag" | "set"));
            if is_distinct && loses_order && old.sizes().1 > 1 {
                return harm_if(true, "values that differ only in order now repeat");
            }
            is_distinct |= new.compares_elements();
            let (old, new) = bases(types).filter(|&it| !self.is_same_named(it))?;
            types = (old.essence(), new.essence());
        }
        None
    }

    /// Without regard to the elements of aggregates. `named` are the names that the types go by.
    pub fn narrowing_of_form(
        &self,
        named: Pair<Option<DeclarationId>>,
        types: Pair<Essence>,
    ) -> Harm {
        use Essence::{Entity, Select, Unnamed};
        if let Some(losses) = named.0.zip(named.1).and_then(|it| self.lost_values(it)) {
            return losses.into_iter().next().map(|it| it.reason);
        }
        let generic = |essence| match essence {
            Unnamed(Domain { written: Type::Generic { keyword, .. }, .. }) => Some(*keyword),
            _ => None,
        };
        match (types, generic(types.0), generic(types.1)) {
            (.., Some("generic")) | ((Entity(_), _), _, Some(_)) => None,
            (_, was, is) if was.or(is).is_some() => harm_if(was != is, "the type is less general"),
            ((_, Select(_)), ..) => harm_if(
                true,
                "a value in a select needs the name of its type, which existing files do not give",
            ),
            ((Unnamed(old), Unnamed(new)), ..) => self.narrowing_of_unnamed((old, new)),
            _ => harm_if(true, OTHER_KIND),
        }
    }

    fn narrowing_of_unnamed(&self, (old, new): Pair<Domain>) -> Harm {
        if let Some((was, is)) = old.aggregate().zip(new.aggregate()) {
            let may_repeat = |it: Domain| it.sizes().1 > 1 && !it.compares_elements();
            let loses_repeats = may_repeat(old) && !may_repeat(new);
            return (self.narrowing_of_bounds((old, new)))
                .or_else(|| harm_if(loses_repeats, "elements may no longer repeat"))
                .or_else(|| {
                    harm_if(was.optional && !is.optional, "elements may no longer be missing")
                });
        }
        match keywords((old, new)) {
            // A precision is the least that is kept, so it rules out no value.
            ("integer" | "real", "number") | ("boolean", "logical") | ("real", "real") => None,
            ("integer", "real") => {
                harm_if(true, "a REAL needs a decimal point, which existing values lack")
            }
            ("number", "real" | "integer") | ("real", "integer") | ("logical", "boolean") => {
                harm_if(true, "the type has fewer values")
            }
            (was, is) if was != is => harm_if(true, OTHER_KIND),
            _ => {
                let ([_, was], [_, is]) = (old.limits(), new.limits());
                let is_wider = is.formula.is_none()
                    || was.value.integer().zip(is.value.integer()).is_some_and(|it| it.0 <= it.1);
                let is_same = self.is_same_limit((old, new), 1);
                let fits =
                    if new.is_fixed() { is_same && old.is_fixed() } else { is_same || is_wider };
                harm_if(!fits, "existing values may not fit the new width")
            }
        }
    }

    pub fn narrowing_of_bounds(&self, (old, new): Pair<Domain>) -> Harm {
        let (was, is) = (old.sizes(), new.sizes());
        // Both bounds of an array decide its size.
        let keywords = keywords((old, new));
        let is_computed_array = keywords.1 == "array" && new.is_computed();
        let is_computed_anew = (0..2).any(|at| {
            (is_computed_array || new.limits()[at].value == Folded::Computed)
                && !self.is_same_limit((old, new), at)
        }) || (new.is_computed()
            && (keywords.0 == "array") != (keywords.1 == "array"));
        harm_if(is != was && is.0 >= was.0 && is.1 <= was.1, "the bounds are narrower")
            .or_else(|| harm_if(is.0 > was.0, "more elements are required"))
            .or_else(|| harm_if(is.1 < was.1, "fewer elements are allowed"))
            .or_else(|| harm_if(is_computed_anew, "a bound is computed differently"))
    }
}
