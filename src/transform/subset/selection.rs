//! Finds the declarations that the new schema must have.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::Source;
use crate::graph::NodeId;

/// The edges by which a declaration, or a part of one, cannot do without another.
const NEEDS: [&str; 7] =
    ["supertypes", "domain", "base", "underlying", "entities", "attribute", "redeclares"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    /// The declaration is written.
    Kept,
    /// The list of this select or enumeration counts towards a type that is kept.
    Listed,
    /// The type is kept if it is inhabited.
    Offered,
    /// Some type that is kept gives it values.
    Inhabited,
    /// No member of this select is pruned.
    Whole,
}

pub(super) struct Selection<'s> {
    source: &'s Source<'s>,
    pub is_focused: bool,
    prunes: bool,
    facts: FxHashSet<(Fact, NodeId)>,
    pending: Vec<(Fact, NodeId)>,
    /// Selects, and mentions of one of several attributes, that something else may yet satisfy.
    undecided: VecDeque<NodeId>,
    /// By entity, the global rules that are FOR it.
    rules: FxHashMap<NodeId, Vec<NodeId>>,
    /// By global rule, how many of those are not kept yet.
    awaited: FxHashMap<NodeId, usize>,
    /// By entity, the ANDs that it is under; and the other way round, until it has been followed.
    conjunctions: FxHashMap<NodeId, Vec<NodeId>>,
    partners: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'s> Selection<'s> {
    /// All that the context sees. An extension lives on in its base, unless something names it.
    /// An algorithm or a constant of another schema waits for the code that needs it.
    pub fn of_context(source: &'s Source) -> Self {
        let mut selection = Self::new(source, false, true);
        for node in source.all("Declaration").filter(|&it| source.flag(it, "visible")) {
            if source.one(node, "based_on").is_some() {
                selection.note(Fact::Listed, node);
            } else if source.select_under(node).is_some() {
                selection.note(Fact::Offered, node);
            } else if source.is(node, "Algorithm") || source.is(node, "Constant") {
                if source.one(node, "schema") == Some(source.schemas[0]) {
                    selection.note(Fact::Kept, node);
                }
            } else if !source.is(node, "SubtypeConstraint") {
                selection.note(Fact::Kept, node);
            }
        }
        selection.completed()
    }

    pub fn around(source: &'s Source, named: &[NodeId], prunes: bool) -> Self {
        let mut selection = Self::new(source, true, prunes);
        for term in source.all("SupertypeExpression") {
            if source.text(term, "operator") == Some("and") {
                let entities = source.entities_in(term);
                entities
                    .iter()
                    .for_each(|&it| selection.conjunctions.entry(it).or_default().push(term));
                selection.partners.insert(term, entities);
            }
        }
        for &node in named {
            if source.is(node, "SubtypeConstraint") {
                let terms = source.many(node, "supertype_expression").iter();
                let subtypes: Vec<_> = terms.flat_map(|&it| source.entities_in(it)).collect();
                for all in [source.many(node, "entity"), source.many(node, "total_over"), &subtypes]
                {
                    selection.note_all(Fact::Kept, all);
                }
            } else {
                selection.note(Fact::Kept, node);
                selection.note_all(Fact::Whole, &source.selects_of(node));
            }
        }
        let mut selection = selection.completed();
        let wanting = selection.wanting_entities();
        let rules: Vec<_> = source.all("GlobalRule").filter(|it| !wanting.contains(it)).collect();
        selection.note_all(Fact::Kept, &rules);
        selection.completed()
    }

    fn new(source: &'s Source, is_focused: bool, prunes: bool) -> Self {
        let mut rules = FxHashMap::<_, Vec<_>>::default();
        // In a pruned focus, a rule brings in no entity.
        for rule in source.all("GlobalRule").filter(|_| !(is_focused && prunes)) {
            source
                .many(rule, "entities")
                .iter()
                .for_each(|&it| rules.entry(it).or_default().push(rule));
        }
        Self {
            source,
            is_focused,
            prunes,
            rules,
            awaited: FxHashMap::default(),
            facts: FxHashSet::default(),
            pending: Vec::new(),
            undecided: VecDeque::new(),
            conjunctions: FxHashMap::default(),
            partners: FxHashMap::default(),
        }
    }

    pub fn keeps(&self, declaration: NodeId) -> bool {
        self.holds(Fact::Kept, declaration)
    }

    /// Whether `part` is, or is in, an inverse attribute that can have no value here.
    pub fn drops(&self, part: NodeId) -> bool {
        self.spare_inverse(part).is_some_and(|entity| !self.keeps(entity))
    }

    /// If `part` is, or is in, an inverse that may be empty: the entity that it would hold.
    fn spare_inverse(&self, part: NodeId) -> Option<NodeId> {
        let source = self.source;
        (self.is_focused && self.prunes).then_some(())?;
        let inverse = source.containers(part).find(|&it| source.is(it, "InverseAttribute"))?;
        let domain = source.one(inverse, "domain")?;
        let is_spare = source.integer(domain, "lower") == Some(0)
            && source.one(inverse, "redeclares").is_none();
        source.one(domain, "base").filter(|_| is_spare)
    }

    /// The types whose own lists make up `constructed`: its bases, itself and its extensions.
    pub fn lists_of(&self, constructed: NodeId) -> Vec<NodeId> {
        let mut lists: Vec<_> = self.source.bases(constructed).collect();
        lists.reverse();
        let mut next = lists.len();
        lists.push(constructed);
        while let Some(&list) = lists.get(next) {
            lists
                .extend(self.source.many(list, "extensions").iter().filter(|&&it| self.counts(it)));
            next += 1;
        }
        lists
    }

    /// The declarations that would bring in an entity, by their own code or by what that names.
    fn wanting_entities(&self) -> FxHashSet<NodeId> {
        let source = self.source;
        let (mut pending, others): (Vec<_>, Vec<_>) = (source.all("Declaration"))
            .filter(|&it| !self.keeps(it))
            .partition(|&it| source.is(it, "Entity"));
        let mut users = FxHashMap::<_, Vec<_>>::default();
        for user in others {
            let named = source.contents(user).iter().filter_map(|&it| source.one(it, "targets"));
            for node in named.chain(source.many(user, "entities").iter().copied()) {
                users.entry(source.one(node, "entity").unwrap_or(node)).or_default().push(user);
            }
        }
        let mut wanting = FxHashSet::default();
        while let Some(node) = pending.pop() {
            wanting.insert(node);
            pending.extend(users.remove(&node).unwrap_or_default());
        }
        wanting
    }

    /// An extension that the context does not see adds nothing to its base.
    fn counts(&self, extension: NodeId) -> bool {
        self.source.flag(extension, "visible") || self.holds(Fact::Listed, extension)
    }

    fn holds(&self, fact: Fact, node: NodeId) -> bool {
        self.facts.contains(&(fact, node))
    }

    fn note(&mut self, fact: Fact, node: NodeId) {
        if self.facts.insert((fact, node)) {
            self.pending.push((fact, node));
        }
    }

    fn note_all(&mut self, fact: Fact, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.note(fact, node));
    }

    fn completed(mut self) -> Self {
        loop {
            while let Some((fact, node)) = self.pending.pop() {
                self.follow(fact, node);
            }
            let Some(node) = self.undecided.pop_front() else { return self };
            self.decide(node);
        }
    }

    fn follow(&mut self, fact: Fact, node: NodeId) {
        let source = self.source;
        match fact {
            Fact::Kept => self.follow_kept(node),
            Fact::Listed => self.follow_listed(node),
            Fact::Inhabited => self.follow_inhabited(node),
            Fact::Offered => {}
            Fact::Whole => {
                for member in self.members_of(node) {
                    self.note(Fact::Kept, member);
                    self.note_all(Fact::Whole, source.select_under(member).as_slice());
                }
            }
        }
        if self.holds(Fact::Offered, node) && self.holds(Fact::Inhabited, node) {
            self.note(Fact::Kept, node);
        }
    }

    fn members_of(&self, select: NodeId) -> Vec<NodeId> {
        let lists = self.lists_of(select).into_iter();
        lists.flat_map(|list| self.source.many(list, "members")).copied().collect()
    }

    fn follow_kept(&mut self, declaration: NodeId) {
        let source = self.source;
        let (mentions, code) = (source.family("Mention"), source.family("Code"));
        for &part in source.contents(declaration) {
            if source.graph.is(part, mentions) {
                self.follow_mention(part);
            } else if !source.graph.is(part, code) && self.spare_inverse(part).is_none() {
                NEEDS.iter().flat_map(|edge| source.many(part, edge)).for_each(|&it| self.need(it));
            }
        }
        if source.is(declaration, "ConstructedType") {
            self.note(Fact::Listed, declaration);
        }
        if source.is(declaration, "Select") {
            self.undecided.push_back(declaration);
        } else if source.select_under(declaration).is_none() {
            self.note(Fact::Inhabited, declaration);
        }
        for rule in self.rules.remove(&declaration).unwrap_or_default() {
            let awaited = self.awaited.entry(rule).or_insert(source.many(rule, "entities").len());
            *awaited -= 1;
            if *awaited == 0 {
                self.note(Fact::Kept, rule);
            }
        }
        // Without the others, it could have no instance.
        for term in self.conjunctions.remove(&declaration).unwrap_or_default() {
            let partners = self.partners.remove(&term).unwrap_or_default();
            self.note_all(Fact::Kept, &partners);
        }
    }

    fn follow_mention(&mut self, mention: NodeId) {
        let (source, targets) = (self.source, self.source.many(mention, "targets"));
        // A string interfaces nothing, but it keeps an extension that is interfaced.
        let is_extension =
            |&it: &NodeId| source.one(it, "based_on").is_some() && source.flag(it, "visible");
        if self.is_focused || !source.flag(mention, "quoted") || targets.iter().any(is_extension) {
            match targets {
                [] => {}
                &[target] => self.need(target),
                _ => self.undecided.push_back(mention),
            }
        }
    }

    /// Keeps the declaration that `node` is, or is an attribute or an item of.
    fn need(&mut self, node: NodeId) {
        let source = self.source;
        if source.is(node, "Declaration") {
            self.note(Fact::Kept, node);
        } else {
            self.note_all(Fact::Kept, source.many(node, "entity"));
            self.note_all(Fact::Kept, self.spare_inverse(node).as_slice());
            self.note_all(Fact::Listed, source.many(node, "enumeration"));
        }
    }

    fn follow_listed(&mut self, list: NodeId) {
        let source = self.source;
        match source.one(list, "based_on") {
            Some(base) => {
                self.note(Fact::Listed, base);
                if source.is(list, "Select") && self.holds(Fact::Inhabited, list) {
                    self.note(Fact::Inhabited, base);
                }
            }
            None if self.is_focused || source.is(list, "Enumeration") => {
                self.note(Fact::Kept, list)
            }
            None => self.note(Fact::Offered, list),
        }
        for &extension in source.many(list, "extensions") {
            if self.counts(extension) {
                self.note(Fact::Listed, extension);
            }
        }
        let fact = if self.prunes { Fact::Offered } else { Fact::Kept };
        self.note_all(fact, source.many(list, "members"));
    }

    fn follow_inhabited(&mut self, node: NodeId) {
        let source = self.source;
        self.note_all(Fact::Inhabited, source.many(node, "member_of"));
        if source.select_under(node).is_some() {
            self.note_all(Fact::Inhabited, source.many(node, "underlies"));
            self.note_all(Fact::Inhabited, source.many(node, "extensions"));
            if self.counts(node) {
                self.note_all(Fact::Inhabited, source.many(node, "based_on"));
            }
        }
    }

    /// A select may not be empty, and an attribute that code reads must be somewhere.
    fn decide(&mut self, node: NodeId) {
        let source = self.source;
        let targets = source.many(node, "targets");
        if let Some(&likeliest) = targets.first() {
            let is_there = |&it: &NodeId| source.one(it, "entity").is_some_and(|it| self.keeps(it));
            self.need(targets.iter().copied().find(is_there).unwrap_or(likeliest));
        } else if !self.holds(Fact::Inhabited, node) {
            self.note_all(Fact::Kept, source.bases(node).last().as_slice());
            self.note_all(Fact::Kept, &self.members_of(node));
        }
    }
}
