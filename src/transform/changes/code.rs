//! Whether code still says the same, and whether its names and strings mean what they did.

use super::{
    change::{Harm, harm_if},
    edition::Edition,
    editions::{Editions, Pair},
    words::{Read, Word, Wording},
};
use crate::express::model::{AttributeId, DeclarationId, Part};

impl Editions<'_> {
    pub fn is_same_code(&self, parts: Pair<Part>) -> bool {
        self.is_same_wording(&self.both(parts, Edition::wording))
    }

    /// The same in meaning too.
    pub fn is_unchanged_code(&self, parts: Pair<Part>) -> bool {
        let wordings = self.both(parts, Edition::wording);
        self.is_same_wording(&wordings) && self.other_meaning(&wordings).is_none()
    }

    pub fn is_same_wording(&self, (old, new): &Pair<Wording>) -> bool {
        let mut targets = old.targets.iter().zip(&new.targets).filter_map(|(a, b)| a.zip(*b));
        old.words.len() == new.words.len()
            && !targets.any(|it| self.is_replaced(it))
            && old.words.iter().zip(&new.words).all(|words| match words {
                (Word::Name(old), Word::Name(new)) => self.is_same_name(old, new),
                (old, new) => old == new,
            })
    }

    /// For code that is the same: a name or a string in it that means something else.
    pub fn harm_of_names(&self, parts: Pair<Part>) -> Harm {
        self.other_meaning(&self.both(parts, Edition::wording))
    }

    /// The same for code that harms only through the rules that depend on it.
    pub fn harm_of_names_to_rules(&self, parts: Pair<Part>) -> Harm {
        Some(format!("{}, and {}", self.harm_of_names(parts)?, self.harm_to_rules(parts.1)?))
    }

    pub fn other_meaning(&self, (old, new): &Pair<Wording>) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let of_strings = old.strings.iter().zip(&new.strings).find_map(|(&a, &b)| match (a, b) {
            (Some((named, within)), None) => Some(format!(
                "a string that named {} now names nothing",
                was.name_in(within, named)
            )),
            (None, Some((named, within))) if self.has_old_values(within) => {
                Some(format!("a string that named nothing now names {}", is.name_in(within, named)))
            }
            // A role goes by the entity that declares the attribute.
            (Some(a), Some(b)) if (a.0.owner() == a.1) != (b.0.owner() == b.1) => {
                let (name, owner) = (is.name_in(b.1, b.0), is.called(b.0.owner()));
                Some(format!("a string names the role {name}, which {owner} now declares"))
            }
            (Some((Part::Attribute(a), _)), Some((Part::Attribute(b), _))) => {
                let name = is.name_in(b.entity, b.into());
                self.is_another((a, b)).then(|| format!("the role {name} is now another attribute"))
            }
            _ => None,
        });
        let of_names = || {
            let mut targets = old.targets.iter().zip(&new.targets).filter_map(|(a, b)| a.zip(*b));
            let (old, new) = targets.find_map(|it| match it {
                (Part::Declaration(old), Part::Declaration(new)) => {
                    let is_another = match self.successor(old) {
                        Some(successor) => successor != new,
                        None => self.predecessor(new).is_some(),
                    };
                    is_another.then_some((old, new))
                }
                _ => None,
            })?;
            Some(format!("a name that meant {} now means {}", was.title(old), is.title(new)))
        };
        let of_reads = || old.reads.iter().zip(&new.reads).find_map(|it| self.other_attribute(it));
        of_strings.or_else(of_names).or_else(of_reads)
    }

    /// Whether a stored value can be of a new type.
    fn has_old_values(&self, new: DeclarationId) -> bool {
        let mut all = self.new.paid(|| self.new.choices(new, self.new.interfaced())).into_iter();
        all.any(|it| !self.lasting_family(it).is_empty())
    }

    /// Whether the new attribute is another than the old one became.
    pub fn is_another(&self, (old, new): Pair<AttributeId>) -> bool {
        let (old, new) = (self.old.original(old), self.new.original(new));
        self.attributes.successor(old).is_some_and(|it| self.new.original(it) != new)
    }

    /// Which attribute a name means can depend on the instance, so each entity is asked.
    fn other_attribute(&self, (old, new): Pair<&Read>) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let differs = |entity: DeclarationId, edition: &Edition| {
            let (name, owner) = (is.text(new.name), edition.called(entity));
            format!("{name} no longer means the same for an instance of {owner}")
        };
        if let (true, &[a], &[b]) = (old.is_sure && new.is_sure, &old.all[..], &new.all[..]) {
            let (before, after) = (was.name_in(a.entity, a.into()), is.name_in(b.entity, b.into()));
            let reason = format!("a name that meant {before} now means another attribute, {after}");
            return harm_if(self.is_another((a, b)), &reason);
        }
        let answer = || {
            // An entity with other supertypes may no longer inherit it.
            let heirs = self.moved().iter().take_while(|_| was.spend(1)).filter_map(|&it| {
                Some((it, was.find_attribute(it, old.name.symbol).filter(|a| old.all.contains(a))?))
            });
            let lost = old.all.iter().map(|&a| (a.entity, a)).chain(heirs).find(|&(entity, a)| {
                let now = self.successor(entity).map(|it| is.find_attribute(it, new.name.symbol));
                now.is_some_and(|b| b.is_none_or(|b| self.is_another((a, b))))
            });
            let gained = || {
                // A new place in a record is told where it is added.
                let has_value = |b| !is.has_place(b) || self.attributes.predecessor(b).is_some();
                let lacked = |(entity, _)| was.find_attribute(entity, old.name.symbol).is_none();
                let all = new.all.iter().filter(|&&b| has_value(b));
                all.copied().find(|b| self.lasting_family(b.entity).into_iter().any(lacked))
            };
            lost.map(|it| differs(it.0, was)).or_else(|| Some(differs(gained()?.entity, is)))
        };
        // Many rules share one long list.
        let lists = [old, new].map(|it| it.all.as_ptr().addr());
        self.reads.borrow_mut().entry(lists).or_insert_with(answer).clone()
    }
}
