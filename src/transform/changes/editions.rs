//! Two editions, and which declaration or attribute of the old became which of the new.

use std::{
    cell::{OnceCell, RefCell},
    hash::Hash,
};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Change, Harm},
    edition::{Edition, Ids, Memo},
    values::Losses,
};
use crate::express::model::{AttributeId, DeclarationId, Instance, Model, Part, Reach};

/// Something of the old edition, and something of the new.
pub(super) type Pair<T = DeclarationId> = (T, T);

pub(super) struct Matching<T> {
    forward: FxHashMap<T, T>,
    backward: FxHashMap<T, T>,
}

impl<T: Copy + Eq + Hash> Matching<T> {
    pub fn new(pairs: &[Pair<T>]) -> Self {
        let backward = pairs.iter().map(|&(old, new)| (new, old)).collect();
        Self { forward: pairs.iter().copied().collect(), backward }
    }

    pub fn insert(&mut self, (old, new): Pair<T>) {
        self.forward.insert(old, new);
        self.backward.insert(new, old);
    }

    pub fn successor(&self, old: T) -> Option<T> {
        self.forward.get(&old).copied()
    }

    pub fn predecessor(&self, new: T) -> Option<T> {
        self.backward.get(&new).copied()
    }
}

pub(super) struct Editions<'m> {
    pub old: Edition<'m>,
    pub new: Edition<'m>,
    pub declarations: Matching<DeclarationId>,
    /// Those that both editions of an entity declare themselves.
    pub attributes: Matching<AttributeId>,
    /// Old and new names in lower case, so that code which follows a rename is the same code.
    pub renames: FxHashSet<Pair<String>>,
    /// By old entity: for each place in its record, that in the new one.
    pub alignments: Memo<Vec<Option<usize>>>,
    /// The attributes that are declared to be renamed. None if renames are guessed.
    pub declared: Option<FxHashMap<AttributeId, AttributeId>>,
    /// By old entity: an instance of it that is written part by part.
    pub complex: Memo<Instance>,
    pub moved: OnceCell<Ids>,
    /// By new entity: the old ones that have gained it as a supertype.
    pub joiners: OnceCell<FxHashMap<DeclarationId, Vec<DeclarationId>>>,
    pub losses: OnceCell<Losses>,
    pub enclosers: Memo<Vec<DeclarationId>>,
    /// By the addresses of two lists of the attributes that a name can mean.
    pub reads: RefCell<FxHashMap<[usize; 2], Harm>>,
    /// That of the new edition.
    pub reach: OnceCell<Reach<'m>>,
    /// [`Model::kept_distinct`] of each edition.
    pub distinct: OnceCell<Pair<FxHashSet<Part>>>,
}

/// Takes those that have equal keys out of both lists, in order.
pub(super) fn take_pairs<T: Copy + Eq + Hash, K: Hash + Eq>(
    (old, new): &mut Pair<Vec<T>>,
    old_key: impl Fn(T) -> Option<K>,
    new_key: impl Fn(T) -> Option<K>,
) -> Vec<Pair<T>> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let (mut waiting, mut pairs) = (FxHashMap::<K, Vec<T>>::default(), Vec::new());
    for (key, one) in old.iter().rev().filter_map(|&it| Some((old_key(it)?, it))) {
        waiting.entry(key).or_default().push(one);
    }
    new.retain(|&one| {
        let partner = new_key(one).and_then(|key| waiting.get_mut(&key)?.pop());
        pairs.extend(partner.map(|partner| (partner, one)));
        partner.is_none()
    });
    let taken = FxHashSet::from_iter(pairs.iter().map(|pair| pair.0));
    old.retain(|it| !taken.contains(it));
    pairs
}

impl<'m> Editions<'m> {
    /// With nothing paired yet.
    pub fn new(old: &'m Model, new: &'m Model) -> Self {
        let (old, new) = (Edition::new(old), Edition::new(new));
        let (declarations, attributes) = (Matching::new(&[]), Matching::new(&[]));
        let (renames, alignments, declared, complex, moved, joiners) = Default::default();
        let (losses, enclosers, reads, reach, distinct) = Default::default();
        Self {
            old,
            new,
            declarations,
            attributes,
            renames,
            alignments,
            declared,
            complex,
            moved,
            joiners,
            losses,
            enclosers,
            reads,
            reach,
            distinct,
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.old.declarations().filter_map(|old| Some((old, self.successor(old)?)))
    }

    pub fn successor(&self, old: DeclarationId) -> Option<DeclarationId> {
        self.declarations.successor(old)
    }

    pub fn predecessor(&self, new: DeclarationId) -> Option<DeclarationId> {
        self.declarations.predecessor(new)
    }

    /// The answer of each edition to one question.
    pub fn both<'e, T, A>(
        &'e self,
        (old, new): Pair<T>,
        ask: impl Fn(&'e Edition<'m>, T) -> A,
    ) -> Pair<A> {
        (ask(&self.old, old), ask(&self.new, new))
    }

    /// The change, with what the parts say as its before and after.
    pub fn respelt(&self, change: Change, (old, new): Pair<Part>) -> Change {
        let (mut before, mut after) = (self.old.spell(old), self.new.spell(new));
        // The difference is then in a constant that a bound names.
        if let (true, Some(was), Some(is)) =
            (before == after, self.old.domain_of(old), self.new.domain_of(new))
        {
            before = before.replacen(&was.as_written(), &was.spelling(), 1);
            after = after.replacen(&is.as_written(), &is.spelling(), 1);
        }
        change.before(before).after(after)
    }

    /// Whether the one became the other, or there is neither.
    pub fn is_kept(&self, (old, new): Pair<Option<DeclarationId>>) -> bool {
        old.map(|it| self.successor(it)) == new.map(Some)
    }

    /// Those of an old list that a new one lacks, and the reverse.
    pub fn lost_and_gained(&self, mut lists: Pair<Vec<DeclarationId>>) -> Pair<Vec<DeclarationId>> {
        take_pairs(&mut lists, |it| self.successor(it), Some);
        lists
    }

    /// `take_pairs` with one key for both editions.
    pub fn take_by<T: Copy + Eq + Hash, K: Hash + Eq>(
        &self,
        lists: &mut Pair<Vec<T>>,
        key: impl Fn(&Edition<'m>, T) -> Option<K>,
    ) -> Vec<Pair<T>> {
        take_pairs(lists, |it| key(&self.old, it), |it| key(&self.new, it))
    }

    /// Whether they are the same, but for letter case and renames.
    pub fn is_same_name(&self, old: &str, new: &str) -> bool {
        old.eq_ignore_ascii_case(new)
            || self.renames.contains(&(old.to_ascii_lowercase(), new.to_ascii_lowercase()))
    }

    /// Whether a name gives way to that of something else, as it may while a namesake is renamed.
    pub fn is_replaced(&self, parts: Pair<Part>) -> bool {
        let (old, new) = self.both(parts, |edition, it| edition.original_part(it));
        let successor = match old {
            Part::Attribute(id) => self.attributes.successor(id).map(Part::from),
            _ => self.successor(old.owner()).map(Part::from),
        };
        !self.old.called(old).eq_ignore_ascii_case(self.new.called(new))
            && successor.is_some_and(|it| self.new.original_part(it) != new)
    }

    /// Whether an entity has the two attributes from different supertypes, whatever their names say.
    pub fn are_namesakes(&self, entities: Pair, (old, new): Pair<AttributeId>) -> bool {
        self.successor(self.old.owner(old)) != Some(self.new.owner(new))
            && (self.old.is_ambiguous(entities.0, old) || self.new.is_ambiguous(entities.1, new))
    }

    /// The new entity and its subtypes, as far as both editions have them.
    pub fn lasting_family(&self, new: DeclarationId) -> Vec<Pair> {
        let family = self.new.family(new).into_iter();
        family.filter_map(|entity| Some((self.predecessor(entity)?, entity))).collect()
    }
}

pub(super) fn parts<T: Into<Part>>((old, new): Pair<T>) -> Pair<Part> {
    (old.into(), new.into())
}
