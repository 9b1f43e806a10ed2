//! Whether code still says the same, and what it means for stored data if not.

use super::{
    change::Harm,
    editions::{Editions, Pair},
    words::{Word, Wording},
};
use crate::express::{model::Part, syntax::ast::Body};

impl Editions<'_> {
    pub fn is_same_code(&self, parts: Pair<Part>) -> bool {
        self.is_same_wording(self.both(parts, |edition, it| edition.wording(it)))
    }

    pub fn is_same_wording(&self, (old, new): Pair<Wording>) -> bool {
        let mut targets = old.targets.into_iter().zip(new.targets).filter_map(|(a, b)| a.zip(b));
        old.words.len() == new.words.len()
            && !targets.any(|it| self.is_replaced(it))
            && old.words.iter().zip(&new.words).all(|words| match words {
                (Word::Name(old), Word::Name(new)) => self.is_same_name(old, new),
                (old, new) => old == new,
            })
    }

    /// For code that is the same: a string in it that stops or starts matching stored data.
    pub fn harm_of_strings(&self, parts: Pair<Part>) -> Harm {
        let (old, new) = self.both(parts, |edition, it| edition.wording(it).strings);
        old.into_iter().zip(new).find_map(|strings| match strings {
            (Some((named, declaration)), None) => {
                let name = self.old.name_in(declaration, named);
                Some(format!("a string that named {name} now names nothing"))
            }
            (None, Some((named, declaration))) if self.predecessor(declaration).is_some() => {
                let name = self.new.name_in(declaration, named);
                Some(format!("a string that named nothing now names {name}"))
            }
            _ => None,
        })
    }

    /// The harm of a change in what a function, a constant or an attribute evaluates to.
    pub fn harm_to_rules(&self, new: Part) -> Harm {
        let dependants = self.dependants.get_or_init(|| self.new.dependants());
        let &root = dependants.get(&self.new.original_part(new))?;
        let is_rule = matches!(root, Part::WhereRule(..) | Part::UniqueRule(..))
            || matches!(self.new.body(root.owner()), Body::GlobalRule { .. });
        let what = if is_rule { "the rule" } else { "a bound of" };
        Some(format!("{what} {} depends on it", self.new.name_in(root.owner(), root)))
    }

    /// The same for code that stays as it was, if its strings no longer mean what they did.
    pub fn harm_of_strings_to_rules(&self, parts: Pair<Part>) -> Harm {
        Some(format!("{}, and {}", self.harm_of_strings(parts)?, self.harm_to_rules(parts.1)?))
    }
}
