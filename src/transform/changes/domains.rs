//! Whether every stored value of an old type is a value of a new one, written the same way.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{
    change::{Harm, harm_if},
    edition::{Edition, Nodes},
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

impl Edition<'_> {
    /// The entities and other types that a select offers at any depth. Any other type offers itself.
    pub fn choices_of(&self, domain: NodeId) -> Rc<Nodes> {
        self.choices.of(domain, || {
            let (mut pending, mut seen, mut choices) =
                (vec![domain], Nodes::default(), Nodes::default());
            while let Some(node) = pending.pop().filter(|_| self.spend(1)) {
                let fundamental = self.fundamental(node);
                match self.kind_name(fundamental) {
                    "Select" if seen.insert(fundamental) => {
                        let relatives = self.relatives(fundamental);
                        pending.extend(relatives.iter().flat_map(|&it| self.many(it, "members")));
                    }
                    "Select" => {}
                    "Entity" => _ = choices.insert(fundamental),
                    _ => _ = choices.insert(node),
                }
            }
            choices
        })
    }

    pub fn items_of(&self, enumeration: NodeId) -> Vec<NodeId> {
        let relatives = self.relatives(enumeration);
        let items = relatives.iter().flat_map(|&it| self.many(it, "items"));
        items.copied().take_while(|_| self.spend(1)).collect()
    }

    /// The fewest and the most elements of an aggregate; one of each for any other type.
    pub fn sizes(&self, domain: NodeId) -> (i128, i128) {
        let [lower, upper] = ["lower", "upper"].map(|it| self.integer(domain, it).map(i128::from));
        match (self.text(domain, "keyword"), lower, upper) {
            (None, ..) => (1, 1),
            (Some("array"), Some(first), Some(last)) => (last - first + 1, last - first + 1),
            (Some("array"), ..) => (0, i128::MAX),
            _ => (lower.unwrap_or(0), upper.unwrap_or(i128::MAX)),
        }
    }

    fn has_distinct_elements(&self, aggregate: NodeId) -> bool {
        self.compares_elements(aggregate) || self.sizes(aggregate).1 <= 1
    }

    fn compares_elements(&self, aggregate: NodeId) -> bool {
        (self.flag(aggregate, "unique") || self.text(aggregate, "keyword") == Some("set"))
            && self.sizes(aggregate).1 > 1
    }

    /// The attributes of UNIQUE rules, and the types of whatever is, or is in, a value that may not repeat.
    fn distinct(&self) -> Nodes {
        let members = self.all("UniqueMember").filter(|&it| self.is_seen(it));
        let originals = members.map(|it| self.original(self.the(it, "attribute")));
        let sets = self
            .all("Aggregate")
            .filter(|&it| self.compares_elements(it) && self.is_seen(self.the(it, "user")));
        let start: Vec<_> = originals.chain(sets).collect();
        let parts =
            ["redeclarations", "domain", "base", "underlying", "members", "based_on", "extensions"];
        self.closure(&start, &parts).into_iter().collect()
    }
}

impl Editions<'_> {
    /// Whether they are written alike. A change inside a named type is told there.
    pub fn is_same_type(&self, (old, new): Pair) -> bool {
        let (was, is) = (&self.old, &self.new);
        if was.text(old, "keyword").is_none() {
            return self.successor(old) == Some(new);
        }
        let is_same_bound = |at, code| {
            was.integer(old, at) == is.integer(new, at)
                && (was.integer(old, at).is_some() || self.is_same_code((old, new), code))
        };
        was.text(old, "keyword") == is.text(new, "keyword")
            && ["fixed", "unique", "optional"]
                .iter()
                .all(|it| was.flag(old, it) == is.flag(new, it))
            && self.is_same_width((old, new))
            && is_same_bound("lower", "lower_code")
            && is_same_bound("upper", "upper_code")
            && was.one(old, "base").zip(is.one(new, "base")).is_none_or(|it| self.is_same_type(it))
    }

    pub fn narrowing(&self, mut pair: Pair) -> Harm {
        let mut seen = FxHashSet::default();
        while self.successor(pair.0) != Some(pair.1) && seen.insert(pair) {
            let [old, new] = [(&self.old, pair.0), (&self.new, pair.1)]
                .map(|(edition, domain)| edition.closure(&[domain], &["underlying"]));
            let (kept, last) =
                (Nodes::from_iter(old.iter().filter_map(|&it| self.successor(it))), new.len());
            let gained = &new[..new.iter().position(|it| kept.contains(it)).unwrap_or(last)];
            let types: Vec<_> =
                gained.iter().copied().filter(|&it| self.new.kind_name(it) != "Entity").collect();
            if let Some(ruled) = self.with_new_rule(&old, &types) {
                return Some(format!("values may fail a rule of {}", self.new.called(ruled)));
            }
            if gained.len() < last {
                return None;
            }
            pair = (self.old.fundamental(pair.0), self.new.fundamental(pair.1));
            let harm = self.narrowing_of_form(pair);
            match self.old.one(pair.0, "base").zip(self.new.one(pair.1, "base")) {
                Some(bases) if harm.is_none() => pair = bases,
                _ => return harm,
            }
        }
        None
    }

    /// Values that differ only in the order of their elements are equal as bags or sets
    /// (ISO 10303-11, 12.2.2.1). `owners` are the attributes or defined types that have the `types`.
    pub fn harm_of_lost_order(&self, owners: Pair, mut types: Pair) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let distinct = self.distinct.get_or_init(|| [was.distinct(), is.distinct()]);
        let mut is_distinct = distinct[0].contains(&owners.0) && distinct[1].contains(&owners.1);
        let mut seen = FxHashSet::default();
        while seen.insert((types, is_distinct)) && is.spend(1) {
            let (old, new) = (was.fundamental(types.0), is.fundamental(types.1));
            if is_distinct
                && matches!(was.text(old, "keyword"), Some("list" | "array"))
                && matches!(is.text(new, "keyword"), Some("bag" | "set"))
                && was.sizes(old).1 > 1
            {
                return harm_if(true, "values that differ only in order now repeat");
            }
            is_distinct |= is.compares_elements(new);
            types = was
                .one(old, "base")
                .zip(is.one(new, "base"))
                .filter(|&it| self.successor(it.0) != Some(it.1))?;
        }
        None
    }

    /// For two types that are no aliases, and without regard to the elements of aggregates.
    pub fn narrowing_of_form(&self, (old, new): Pair) -> Harm {
        match (self.old.kind_name(old), self.new.kind_name(new)) {
            ("GenericType", _) | (_, "GenericType") => harm_if(
                self.new.kind_name(new) != "GenericType"
                    || (self.new.text(new, "keyword") != Some("generic")
                        && self.old.kind_name(old) != "Entity"
                        && !self.is_same_type((old, new))),
                "the type is less general",
            ),
            ("Entity" | "Select", "Entity" | "Select") => self.lost_choice(old, new),
            (_, "Select") => {
                harm_if(true, "a value in a select is written with the name of its type")
            }
            ("SimpleType", "SimpleType") => self.narrowing_of_simple((old, new)),
            ("Aggregate", "Aggregate") => self.narrowing_of_aggregate((old, new)),
            ("Enumeration", "Enumeration") => {
                let now: FxHashSet<_> =
                    self.new.items_of(new).iter().map(|&it| self.new.key(it)).collect();
                let lost =
                    self.old.items_of(old).into_iter().find(|&it| !now.contains(&self.old.key(it)));
                lost.map(|item| format!("{} is no longer a value", self.old.called(item)))
            }
            _ => harm_if(true, "the values are of another kind"),
        }
    }

    /// Looks for something that `old` admitted, and that the entity or select `new` does not.
    pub fn lost_choice(&self, old: NodeId, new: NodeId) -> Harm {
        let offered = self.new.choices_of(new);
        let is_offered = |choice| {
            let wider = |it| self.new.closure(&[it], &["supertypes", "underlying"]);
            self.successor(choice).is_some_and(|it| {
                offered.contains(&it) || wider(it).iter().any(|it| offered.contains(it))
            })
        };
        let mut pending = Vec::from_iter(self.old.choices_of(old).iter().copied());
        pending.sort_by(|a, b| b.cmp(a));
        let mut seen = Nodes::default();
        while let Some(choice) = pending.pop().filter(|_| self.old.spend(1)) {
            if !seen.insert(choice) || is_offered(choice) {
                continue;
            }
            if !self.old.is_abstract(choice) {
                return Some(format!("{} is no longer admitted", self.old.called(choice)));
            }
            pending.extend(self.old.many(choice, "subtypes"));
        }
        None
    }

    fn narrowing_of_simple(&self, (old, new): Pair) -> Harm {
        match (self.old.text(old, "keyword")?, self.new.text(new, "keyword")?) {
            // A precision is the least that is kept, so it rules out no value.
            ("integer" | "real", "number") | ("boolean", "logical") | ("real", "real") => None,
            ("integer", "real") => harm_if(true, "a REAL is written with a decimal point"),
            ("number", "real" | "integer") | ("real", "integer") | ("logical", "boolean") => {
                harm_if(true, "the type has fewer values")
            }
            (was, is) if was != is => harm_if(true, "the values are of another kind"),
            _ => {
                self.new.text(new, "width")?;
                let widths = self.old.width(old).zip(self.new.width(new));
                let is_same = self.is_same_width((old, new));
                let fits = match self.new.flag(new, "fixed") {
                    true => is_same && self.old.flag(old, "fixed"),
                    false => is_same || widths.is_some_and(|(was, is)| was <= is),
                };
                harm_if(!fits, "values may not fit the width")
            }
        }
    }

    pub fn narrowing_of_bounds(&self, (old, new): Pair) -> Harm {
        let (was, is) = (self.old.sizes(old), self.new.sizes(new));
        let is_computed_anew =
            [("lower", "lower_code"), ("upper", "upper_code")].iter().any(|(at, code)| {
                self.new.flag(new, "computed")
                    && self.new.integer(new, at).is_none()
                    && self.new.text(new, code).is_some()
                    && !self.is_same_code((old, new), code)
            });
        let is_computed_array = self.new.text(new, "keyword") == Some("array")
            && self.new.flag(new, "computed")
            && (self.old.text(old, "keyword") != Some("array")
                || ["lower", "upper"]
                    .iter()
                    .any(|it| self.old.integer(old, it) != self.new.integer(new, it)));
        let is_within = is != was && is.0 >= was.0 && is.1 <= was.1;
        harm_if(is_within, "the bounds are narrower")
            .or_else(|| harm_if(is.0 > was.0, "more elements are required"))
            .or_else(|| harm_if(is.1 < was.1, "fewer elements are allowed"))
            .or_else(|| {
                harm_if(is_computed_anew || is_computed_array, "a bound is computed differently")
            })
    }

    fn narrowing_of_aggregate(&self, (old, new): Pair) -> Harm {
        let loses_gaps = self.old.flag(old, "optional") && !self.new.flag(new, "optional");
        let loses_repeats =
            self.new.has_distinct_elements(new) && !self.old.has_distinct_elements(old);
        self.narrowing_of_bounds((old, new))
            .or_else(|| harm_if(loses_repeats, "elements may no longer repeat"))
            .or_else(|| harm_if(loses_gaps, "elements may no longer be missing"))
    }
}
