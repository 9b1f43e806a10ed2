//! Finds which declaration or attribute of the old edition became which of the new.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    decisions::Decisions,
    edition::{Edition, Ids},
    editions::{Editions, Pair, parts, take_pairs},
    words::Word,
};
use crate::express::{
    model::{AttributeId, DeclarationId, Part},
    syntax::ast::Body,
};

/// A trait that more declarations share says nothing of a rename. Leaving it out keeps the search linear.
const MOST_SHARERS: usize = 24;

/// From 0 to 1.
fn likeness(old: &str, new: &str) -> f64 {
    strsim::sorensen_dice(&old.to_ascii_lowercase(), &new.to_ascii_lowercase())
}

impl Editions<'_> {
    pub fn paired(mut self, decisions: &mut Decisions) -> Self {
        let (declared, attributes) = decisions.resolve(&self);
        let declarations = self.pair_declarations(declared, !decisions.declares_renames());
        for &pair in &declarations {
            self.declarations.insert(pair);
            self.note_rename(parts(pair));
        }
        let declared = decisions.resolve_attributes(&self, attributes);
        declared.iter().for_each(|&pair| self.note_rename(parts(pair)));
        self.declared = decisions.declares_renames().then(|| declared.into_iter().collect());
        for entities in declarations {
            for pair in self.pair_attributes(entities) {
                self.attributes.insert(pair);
                self.note_rename(parts(pair));
            }
        }
        self
    }

    pub fn declared_successor(&self, old: AttributeId) -> Option<AttributeId> {
        self.declared.as_ref()?.get(&old).copied()
    }

    fn note_rename(&mut self, (old, new): Pair<Part>) {
        if !self.old.called(old).eq_ignore_ascii_case(self.new.called(new)) {
            self.renames.insert((self.old.key(old), self.new.key(new)));
        }
    }

    fn pair_declarations(&self, declared: Vec<Pair>, guesses: bool) -> Vec<Pair> {
        let mut left = (self.old.declarations().collect(), self.new.declarations().collect());
        let declared = FxHashMap::from_iter(declared);
        let mut pairs = take_pairs(&mut left, |it| declared.get(&it).copied(), Some);
        pairs.extend(self.take_by(&mut left, |it, id| Some((it.category(id), it.path(id)))));
        // These have moved to another schema.
        pairs.extend(self.take_by(&mut left, |it, id| Some((it.category(id), it.key(id)))));
        if guesses {
            pairs.extend(self.likely_renames(&left.0, &left.1));
        }
        pairs
    }

    /// Pairs those that share most of their rare traits; alike names need to share fewer.
    fn likely_renames(&self, old: &[DeclarationId], new: &[DeclarationId]) -> Vec<Pair> {
        if old.is_empty() || new.is_empty() {
            return Vec::new();
        }
        let mut holders = FxHashMap::<_, [Vec<DeclarationId>; 2]>::default();
        for (side, (edition, ids)) in [(&self.old, old), (&self.new, new)].iter().enumerate() {
            let common = common_attribute_names(edition);
            for &id in *ids {
                for one in traits(edition, id, &common) {
                    holders.entry((edition.category(id), one)).or_default()[side].push(id);
                }
            }
        }
        let mut shared = FxHashMap::<Pair, u32>::default();
        let mut sizes = [(); 2].map(|()| FxHashMap::<DeclarationId, u32>::default());
        for sides in holders.values().filter(|it| it[0].len().max(it[1].len()) <= MOST_SHARERS) {
            for (side, ids) in sides.iter().enumerate() {
                ids.iter().for_each(|&id| *sizes[side].entry(id).or_default() += 1);
            }
            for &old in &sides[0] {
                sides[1].iter().for_each(|&new| *shared.entry((old, new)).or_default() += 1);
            }
        }
        let score = |((old, new), count): (Pair, u32)| {
            let overlap = f64::from(2 * count) / f64::from(sizes[0][&old] + sizes[1][&new]);
            let names =
                (overlap >= 0.4).then(|| likeness(self.old.called(old), self.new.called(new)))?;
            let is_likely = (overlap >= 0.8 && count >= 3)
                || (overlap + names >= 1.4 && count >= 2)
                || (overlap >= 0.6 && names >= 0.85)
                || (overlap >= 1.0
                    && (count >= 2 || !self.old.wording(old.into()).words.is_empty()));
            is_likely.then_some((overlap + names, old, new))
        };
        let mut scored: Vec<_> = shared.into_iter().filter_map(score).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        let (mut old_taken, mut new_taken) = (Ids::default(), Ids::default());
        let pairs = scored.into_iter().map(|(_, old, new)| (old, new));
        pairs
            .filter(|&(old, new)| {
                !old_taken.contains(&old) && new_taken.insert(new) && old_taken.insert(old)
            })
            .collect()
    }

    /// Whether one is RENAMED, and the other is the derivation that a long form has in its place.
    fn replaces_renamed(&self, attributes: Pair<AttributeId>) -> bool {
        let (old, new) = self.both(attributes, |edition, id| {
            let first = edition.original(id);
            let repeated = edition.repeated(id).filter(|_| first == id);
            (edition.key(repeated.unwrap_or(first)), repeated.is_some(), first != id)
        });
        old.0 == new.0 && ((old.1 && new.2) || (old.2 && new.1))
    }

    /// The attributes that both editions of an entity declare themselves.
    fn pair_attributes(&self, entities: Pair) -> Vec<Pair<AttributeId>> {
        let mut left =
            self.both(entities, |edition, it| Vec::from_iter(edition.own_attributes(it)));
        let mut pairs = take_pairs(&mut left, |it| self.declared_successor(it), Some);
        left.0.retain(|&it| self.declared_successor(it).is_none());
        // Two supertypes can each have an attribute of one name.
        pairs.extend(self.take_by(&mut left, |edition, id| {
            let original = edition.original(edition.redeclared(id)?);
            Some((edition.key(original.entity), edition.key(original)))
        }));
        let by_name = self.take_by(&mut left, |edition, id| Some(edition.key(id)));
        let is_one =
            |&pair: &_| !self.are_namesakes(entities, pair) && !self.replaces_renamed(pair);
        pairs.extend(by_name.into_iter().filter(is_one));
        if left.0.is_empty() || left.1.is_empty() || self.declared.is_some() {
            return pairs;
        }
        // What is still inherited has moved, and has not been renamed.
        let (had, has) = self.both(entities, Edition::attributes_of);
        left.0.retain(|&it| self.old.original(it) == it && !has.contains_key(&self.old.key(it)));
        left.1.retain(|&it| self.new.original(it) == it && !had.contains_key(&self.new.key(it)));
        pairs.extend(self.take_by(&mut left, |edition, id| {
            let inverted = edition.inverted(id).map(|it| edition.path(it));
            let domain = edition.domain(id).spelling().to_ascii_lowercase();
            (!edition.has_place(id)).then(|| (inverted, domain, edition.wording(id.into()).words))
        }));
        let is_alike = |(old, new)| likeness(self.old.called(old), self.new.called(new)) >= 0.6;
        let inverses = self.take_by(&mut left, |it, id| Some(it.path(it.inverted(id)?)));
        pairs.extend(inverses.into_iter().filter(|&pair| is_alike(pair)));
        let in_place = self.in_same_place(entities, left).into_iter();
        pairs.extend(in_place.filter(|&pair| self.holds_the_same(pair) || is_alike(pair)));
        pairs
    }
}

/// Such as `name` and `description`, which unrelated entities share.
fn common_attribute_names(edition: &Edition) -> FxHashSet<String> {
    let mut counts = FxHashMap::<String, usize>::default();
    let all = (0..edition.globals).flat_map(|it| edition.own_attributes(it));
    all.for_each(|it| *counts.entry(edition.key(it)).or_default() += 1);
    counts.into_iter().filter(|&(_, count)| count > MOST_SHARERS).map(|(name, _)| name).collect()
}

/// What a declaration holds, and where it is used.
fn traits(edition: &Edition, id: DeclarationId, common: &FxHashSet<String>) -> FxHashSet<String> {
    let (links, mut traits) = (edition.backlinks(id), FxHashSet::default());
    let members = edition.own_members(id);
    let neighbours = [edition.supertypes(id), &links.subtypes, &members, &links.listed_in];
    for (way, all) in neighbours.into_iter().enumerate() {
        traits.extend(all.iter().map(|&it| format!("{way} {}", edition.key(it))));
    }
    let items = edition.listed(id).iter().filter(|_| edition.is_enumeration(id));
    traits.extend(items.map(|&it| format!("item {}", edition.text(it).to_ascii_lowercase())));
    for attribute in edition.own_attributes(id).filter(|&it| !common.contains(&edition.key(it))) {
        let (name, domain) = (edition.key(attribute), edition.domain(attribute).spelling());
        traits.extend([format!("attribute {name}"), format!("{name} : {domain}").to_lowercase()]);
    }
    traits.extend(links.typed.iter().map(|&it| format!("in {:?}", edition.path(it))));
    if let Body::Alias(_) = edition.body(id) {
        traits.insert(format!("= {}", edition.spell(id.into()).to_ascii_lowercase()));
    }
    let rules = edition.parts(id).filter(|it| matches!(it, Part::WhereRule(..)));
    for holder in rules.chain([id.into()]) {
        // A function may call itself.
        let (own, words) = (edition.key(id), edition.wording(holder).words);
        let texts = words.iter().map(|(Word::Name(text) | Word::Other(text))| text.as_str());
        let texts = Vec::from_iter(texts.filter(|&it| it != own));
        traits.extend((!texts.is_empty()).then(|| texts.join(" ")));
    }
    traits
}
