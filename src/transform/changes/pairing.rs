//! Which declaration or attribute of the old edition became which of the new.

use std::{cell::OnceCell, hash::Hash};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    code,
    edition::{Edition, Memo, Nodes},
};
use crate::{express::Graphs, graph::NodeId};

/// A trait that more declarations share says nothing of a rename. Leaving it out keeps the search linear.
const MOST_SHARERS: usize = 24;

pub(super) type Pair = (NodeId, NodeId);

/// For each slot of an old record, its place in the new one.
pub(super) type Alignment = Vec<Option<usize>>;

pub(super) struct Editions<'g> {
    pub old: Edition<'g>,
    pub new: Edition<'g>,
    forward: FxHashMap<NodeId, NodeId>,
    backward: FxHashMap<NodeId, NodeId>,
    /// Old and new names in lower case, so that code which follows a rename is the same code.
    pub renames: FxHashSet<(String, String)>,
    pub alignments: Memo<Alignment>,
    /// The old entities that can be part of a complex instance.
    pub combinable: OnceCell<Nodes>,
    /// For a node of the new edition, a constraint that depends on it.
    pub dependants: OnceCell<FxHashMap<NodeId, NodeId>>,
    /// For an entity of the new edition, a global rule that is FOR it.
    pub global_rules: OnceCell<FxHashMap<NodeId, NodeId>>,
    /// For each edition, the attributes and types whose values must differ from others.
    pub distinct: OnceCell<[Nodes; 2]>,
}

/// Takes the nodes that have equal keys out of both lists, in order.
pub(super) fn take_pairs<K: Hash + Eq>(
    (old, new): (&mut Vec<NodeId>, &mut Vec<NodeId>),
    old_key: impl Fn(NodeId) -> Option<K>,
    new_key: impl Fn(NodeId) -> Option<K>,
) -> Vec<Pair> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let (mut waiting, mut pairs) = (FxHashMap::<K, Vec<NodeId>>::default(), Vec::new());
    for (key, node) in old.iter().rev().filter_map(|&node| Some((old_key(node)?, node))) {
        waiting.entry(key).or_default().push(node);
    }
    new.retain(|&node| {
        let partner = new_key(node).and_then(|key| waiting.get_mut(&key)?.pop());
        pairs.extend(partner.map(|partner| (partner, node)));
        partner.is_none()
    });
    let taken: Nodes = pairs.iter().map(|pair| pair.0).collect();
    old.retain(|node| !taken.contains(node));
    pairs
}

/// From 0 to 1.
fn likeness(old: &str, new: &str) -> f64 {
    strsim::sorensen_dice(&old.to_ascii_lowercase(), &new.to_ascii_lowercase())
}

impl<'g> Editions<'g> {
    pub fn pair(old: &'g Graphs, new: &'g Graphs) -> Self {
        let mut editions = Self {
            old: Edition::new(old),
            new: Edition::new(new),
            forward: FxHashMap::default(),
            backward: FxHashMap::default(),
            renames: FxHashSet::default(),
            alignments: Memo::default(),
            combinable: OnceCell::new(),
            dependants: OnceCell::new(),
            global_rules: OnceCell::new(),
            distinct: OnceCell::new(),
        };
        let declarations = editions.pair_declarations();
        editions.link(&declarations);
        for &pair in &declarations {
            let attributes = editions.pair_attributes(pair);
            editions.link(&attributes);
        }
        editions
    }

    pub fn successor(&self, old: NodeId) -> Option<NodeId> {
        self.forward.get(&old).copied()
    }

    pub fn predecessor(&self, new: NodeId) -> Option<NodeId> {
        self.backward.get(&new).copied()
    }

    /// Whether they are the same, but for letter case and renames.
    pub fn is_same_name(&self, old: &str, new: &str) -> bool {
        old.eq_ignore_ascii_case(new)
            || self.renames.contains(&(old.to_ascii_lowercase(), new.to_ascii_lowercase()))
    }

    /// Whether a name gives way to that of something else, as it may while a namesake is renamed.
    pub fn is_replaced(&self, (old, new): Pair) -> bool {
        let (old, new) = (self.old.original(old), self.new.original(new));
        !self.old.called(old).eq_ignore_ascii_case(self.new.called(new))
            && self.successor(old).is_some_and(|it| self.new.original(it) != new)
    }

    /// `take_pairs` with one key for both editions.
    pub fn take_by<K: Hash + Eq>(
        &self,
        lists: (&mut Vec<NodeId>, &mut Vec<NodeId>),
        key: impl Fn(&Edition<'g>, NodeId) -> Option<K>,
    ) -> Vec<Pair> {
        take_pairs(lists, |node| key(&self.old, node), |node| key(&self.new, node))
    }

    fn link(&mut self, pairs: &[Pair]) {
        for &(old, new) in pairs {
            self.forward.insert(old, new);
            self.backward.insert(new, old);
            if !self.old.called(old).eq_ignore_ascii_case(self.new.called(new)) {
                self.renames.insert((self.old.key(old), self.new.key(new)));
            }
        }
    }

    fn pair_declarations(&self) -> Vec<Pair> {
        let [mut old, mut new] = [&self.old, &self.new].map(|it| it.declarations().collect());
        let mut pairs = self.take_by((&mut old, &mut new), |edition, node| {
            Some((edition.category(node), edition.id(node).to_owned()))
        });
        // These have moved to another schema.
        pairs.extend(self.take_by((&mut old, &mut new), |edition, node| {
            Some((edition.category(node), edition.key(node)))
        }));
        pairs.extend(self.likely_renames(&old, &new));
        pairs
    }

    /// Pairs those that share most of their rare traits; alike names need to share fewer.
    fn likely_renames(&self, old: &[NodeId], new: &[NodeId]) -> Vec<Pair> {
        let mut holders = FxHashMap::<_, [Vec<NodeId>; 2]>::default();
        for (side, (edition, nodes)) in [(&self.old, old), (&self.new, new)].iter().enumerate() {
            let common = common_attribute_names(edition);
            for &node in *nodes {
                for one in traits(edition, node, &common) {
                    holders.entry((edition.category(node), one)).or_default()[side].push(node);
                }
            }
        }
        let mut shared = FxHashMap::<Pair, u32>::default();
        let mut sizes = [(); 2].map(|()| FxHashMap::<NodeId, u32>::default());
        for sides in holders.values().filter(|it| it[0].len().max(it[1].len()) <= MOST_SHARERS) {
            for (side, nodes) in sides.iter().enumerate() {
                nodes.iter().for_each(|&node| *sizes[side].entry(node).or_default() += 1);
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
                || (overlap >= 1.0 && (count >= 2 || self.old.text(old, "code").is_some()));
            is_likely.then_some((overlap + names, old, new))
        };
        let mut scored: Vec<_> = shared.into_iter().filter_map(score).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        let (mut old_taken, mut new_taken) = (Nodes::default(), Nodes::default());
        let pairs = scored.into_iter().map(|(_, old, new)| (old, new));
        pairs
            .filter(|&(old, new)| {
                !old_taken.contains(&old) && new_taken.insert(new) && old_taken.insert(old)
            })
            .collect()
    }

    /// The attributes that both editions of an entity declare themselves.
    fn pair_attributes(&self, entities: Pair) -> Vec<Pair> {
        let mut old = self.old.many(entities.0, "attributes").to_vec();
        let mut new = self.new.many(entities.1, "attributes").to_vec();
        // Two supertypes can each have an attribute of one name.
        let mut pairs = self.take_by((&mut old, &mut new), |edition, node| {
            let original = edition.one(node, "original")?;
            Some((edition.key(edition.the(original, "entity")), edition.key(original)))
        });
        let by_name = self.take_by((&mut old, &mut new), |edition, node| Some(edition.key(node)));
        pairs.extend(by_name.into_iter().filter(|&pair| !self.are_namesakes(entities, pair)));
        if old.is_empty() || new.is_empty() {
            return pairs;
        }
        // What is still inherited has moved, and has not been renamed.
        let (had, has) = (self.old.attributes_of(entities.0), self.new.attributes_of(entities.1));
        old.retain(|&it| self.old.original(it) == it && !has.contains_key(&self.old.key(it)));
        new.retain(|&it| self.new.original(it) == it && !had.contains_key(&self.new.key(it)));
        pairs.extend(self.take_by((&mut old, &mut new), |edition, node| {
            let inverted = edition.one(node, "inverts").map(|it| edition.id(it).to_owned());
            let domain = edition.spell_type(edition.the(node, "domain")).to_ascii_lowercase();
            let is_stored = edition.is_slot(node);
            (!is_stored).then(|| (inverted, domain, edition.code_of(node, "code")))
        }));
        let is_alike =
            |(old, new): Pair| likeness(self.old.called(old), self.new.called(new)) >= 0.6;
        let inverses = self.take_by((&mut old, &mut new), |edition, node| {
            Some(edition.id(edition.one(node, "inverts")?).to_owned())
        });
        pairs.extend(inverses.into_iter().filter(|&pair| is_alike(pair)));
        let in_place = self.in_same_place(entities, (old, new));
        pairs.extend(
            in_place.into_iter().filter(|&pair| self.holds_the_same(pair) || is_alike(pair)),
        );
        pairs
    }
}

/// Such as `name` and `description`, which unrelated entities share.
fn common_attribute_names(edition: &Edition) -> FxHashSet<String> {
    let mut counts = FxHashMap::<String, usize>::default();
    edition.all("Attribute").for_each(|it| *counts.entry(edition.key(it)).or_default() += 1);
    counts.into_iter().filter(|&(_, count)| count > MOST_SHARERS).map(|(name, _)| name).collect()
}

/// What a declaration holds, and where it is used.
fn traits(edition: &Edition, node: NodeId, common: &FxHashSet<String>) -> FxHashSet<String> {
    let mut traits = FxHashSet::default();
    for field in ["supertypes", "subtypes", "items", "members", "member_of"] {
        traits.extend(
            edition.many(node, field).iter().map(|&it| format!("{field} {}", edition.key(it))),
        );
    }
    let attributes = edition.many(node, "attributes").iter();
    for &attribute in attributes.filter(|&&it| !common.contains(&edition.key(it))) {
        traits.insert(format!("attribute {}", edition.key(attribute)));
        let domain = edition.spell_type(edition.the(attribute, "domain")).to_ascii_lowercase();
        traits.insert(format!("{} : {domain}", edition.key(attribute)));
    }
    let aggregates = edition.many(node, "base_of").iter().map(|&it| edition.the(it, "user"));
    let users = ["domain_of", "underlies"].iter().flat_map(|field| edition.many(node, field));
    traits.extend(users.copied().chain(aggregates).map(|it| format!("in {}", edition.id(it))));
    if edition.kind_name(node) == "Alias" {
        traits.insert(format!("= {}", edition.spell_definition(node).to_ascii_lowercase()));
    }
    for &holder in edition.many(node, "where_rules").iter().chain([&node]) {
        // A function may call itself.
        let own = edition.key(node);
        let words = edition.code_of(holder, "code");
        let texts: Vec<_> = words.iter().map(code::Word::text).filter(|&it| it != own).collect();
        traits.extend((!texts.is_empty()).then(|| texts.join(" ")));
    }
    traits
}
