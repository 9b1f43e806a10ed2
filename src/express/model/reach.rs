//! What the rules and the bounds that the context sees depend on, at any remove.

use std::{cell::OnceCell, collections::hash_map::Entry, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    AttributeId, DeclarationId, Domain, Model, Part, Sense, TypeList, Usage, breadth_first,
    code::Meaning,
};
use crate::express::syntax::ast::Body;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Code(Part),
    /// A declaration, or an attribute as first declared.
    Named(Part),
    Quoted(DeclarationId),
    /// A value of that type.
    Value(DeclarationId),
    /// The attributes that a name can mean, by the address of the list that many names share.
    Read(usize),
}

/// For each node, the nearest rule or bound that leads to it.
type Roots = FxHashMap<Node, Part>;

pub(crate) struct Reach<'m> {
    model: &'m Model,
    /// A bound is known by what it is written in.
    roots: Vec<Part>,
    edges: FxHashMap<Node, Vec<Node>>,
    from_all: Roots,
    from_sensing: [OnceCell<Roots>; Sense::COUNT],
    type_lists: OnceCell<Vec<(TypeList, Part)>>,
    strings: OnceCell<FxHashSet<String>>,
    role_lists: OnceCell<Vec<(Usage, Part)>>,
    compared: OnceCell<FxHashMap<Option<DeclarationId>, Part>>,
    askers: OnceCell<FxHashMap<DeclarationId, Vec<DeclarationId>>>,
}

impl<'m> Reach<'m> {
    pub fn new(model: &'m Model) -> Self {
        let ranked = model.interfaced_parts().filter_map(|it| Some((model.rank_as_root(it)?, it)));
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_unstable();
        let roots = Vec::from_iter(ranked.into_iter().map(|it| it.1));
        let (mut edges, mut reads) = (FxHashMap::default(), FxHashMap::default());
        breadth_first(roots.iter().map(|&it| Node::Code(it)), |node| {
            edges.entry(node).or_insert(model.edges_from(node, &mut reads)).clone()
        });
        let (from_all, from_sensing, type_lists, strings, role_lists, compared, askers) =
            Default::default();
        let reach = Self {
            model,
            roots,
            edges,
            from_all,
            from_sensing,
            type_lists,
            strings,
            role_lists,
            compared,
            askers,
        };
        Self { from_all: reach.from(|_| true), ..reach }
    }

    fn from(&self, is_start: impl Fn(Part) -> bool) -> Roots {
        let starts = self.roots.iter().filter(|&&it| is_start(it));
        let mut found = Roots::from_iter(starts.clone().map(|&it| (Node::Code(it), it)));
        breadth_first(starts.map(|&it| Node::Code(it)), |node| {
            let root = found[&node];
            self.edges[&node].iter().for_each(|&it| _ = found.entry(it).or_insert(root));
            self.edges[&node].iter().copied()
        });
        found
    }

    fn code(&self) -> impl Iterator<Item = Part> {
        self.edges.keys().filter_map(|it| if let Node::Code(it) = it { Some(*it) } else { None })
    }

    /// A rule or a bound that names it, or reads it.
    pub fn dependant(&self, part: Part) -> Option<Part> {
        self.from_all.get(&Node::Named(self.model.original_part(part))).copied()
    }

    /// One that has its name in a string.
    pub fn quoter(&self, id: DeclarationId) -> Option<Part> {
        self.from_all.get(&Node::Quoted(id)).copied()
    }

    /// One that reads the attribute, or a value of the type, and somewhere has that sense.
    pub fn senser(&self, part: Part, sense: Sense) -> Option<Part> {
        let found = self.from_sensing[sense as usize].get_or_init(|| {
            let (mut users, mut sorts) = (FxHashMap::<_, Vec<_>>::default(), Default::default());
            for (&user, all) in &self.edges {
                all.iter().for_each(|&it| users.entry(it).or_default().push(user));
            }
            let sensing = self.code().filter(|&it| self.model.senses(it, sense, &mut sorts));
            let all = breadth_first(sensing.map(Node::Code), |it| {
                users.get(&it).into_iter().flatten().copied()
            });
            let all = FxHashSet::from_iter(all);
            self.from(|it| all.contains(&Node::Code(it)))
        });
        let node = match part {
            Part::Declaration(id) => Node::Value(id),
            _ => Node::Named(self.model.original_part(part)),
        };
        found.get(&node).copied()
    }

    /// Whether a string that names nothing by itself ends in the name, or may match it as a pattern.
    pub fn may_spell(&self, name: &str) -> bool {
        let all = self.strings.get_or_init(|| {
            self.code().flat_map(|it| self.model.loose_string_ends(it)).map(str::to_owned).collect()
        });
        let name = name.to_ascii_uppercase();
        let is_wild = |it| "*?@#&$^!".contains(it);
        let may_match = |it: &String| {
            it.contains(is_wild)
                && it.contains(char::is_uppercase)
                && it.split(is_wild).all(|it| name.contains(it))
        };
        all.contains(&name) || all.iter().any(may_match)
    }

    /// A rule or a bound that may put the name of a type together, and look for it.
    pub fn type_speller(&self, name: &str) -> Option<Part> {
        let list = self.type_lists().iter().find(|it| it.0.usage == Usage::Searched);
        list.map(|it| it.1).filter(|_| self.may_spell(name))
    }

    /// One that may do so with the name of a role, or of its entity.
    pub fn role_speller(&self, name: &str) -> Option<Part> {
        self.role_lists().first().map(|it| it.1).filter(|_| self.may_spell(name))
    }

    /// One that uses all that ROLESOF gives.
    pub fn role_counter(&self) -> Option<Part> {
        self.role_lists().iter().find(|it| it.0 == Usage::Counted).map(|it| it.1)
    }

    fn role_lists(&self) -> &[(Usage, Part)] {
        self.role_lists.get_or_init(|| {
            let usage = |it| Some((self.model.usage_of_roles(it)?, self.from_all[&Node::Code(it)]));
            let mut all = Vec::from_iter(self.code().filter_map(usage));
            all.sort_unstable();
            all
        })
    }

    /// One that compares instances by their values (12.2.1.7), and so comes to the attributes of
    /// this entity, or to values of this type.
    pub fn comparer(&self, id: DeclarationId) -> Option<Part> {
        let model = self.model;
        let all = self.compared.get_or_init(|| {
            let mut starts = Vec::from_iter(self.code().flat_map(|part| {
                let root = self.from_all[&Node::Code(part)];
                model.compared_types(part).into_iter().map(move |it| (it, root))
            }));
            starts.sort_unstable();
            starts.dedup_by_key(|it| it.0);
            let mut found = FxHashMap::from_iter(starts.iter().copied());
            // An instance that is compared may be of any entity that SUBTYPE OF connects.
            breadth_first(starts.iter().filter_map(|it| it.0), |id| {
                let stored = model.attributes(id).map(|it| it.0).filter(|&it| model.has_place(it));
                let mut next = model.types_inside(id.into());
                next.extend(stored.flat_map(|it| model.types_inside(it.into())));
                next.extend(model.supertypes(id).iter().chain(&model.backlinks(id).subtypes));
                let root = found[&Some(id)];
                next.iter().for_each(|&it| _ = found.entry(Some(it)).or_insert(root));
                next
            });
            found
        });
        all.get(&Some(id)).or(all.get(&None)).copied()
    }

    /// The types with a rule that only asks their values to be of this entity, or of others.
    pub fn askers(&self, entity: DeclarationId) -> &[DeclarationId] {
        let model = self.model;
        let all = self.askers.get_or_init(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for id in model.interfaced().ones().filter(|&it| model.entity(it).is_none()) {
                let tests = model.where_rules(id).filter_map(|it| model.type_test(it));
                let asked = tests.filter(|it| it.is_positive()).flat_map(|it| it.subjects());
                asked.for_each(|it| all.entry(it).or_default().push(id));
            }
            all
        });
        all.get(&entity).map_or(&[], |it| it)
    }

    /// Each use of the whole of a TYPEOF, with a rule or a bound that depends on it.
    pub fn type_lists(&self) -> &[(TypeList, Part)] {
        self.type_lists.get_or_init(|| {
            let mut all = Vec::from_iter(self.code().flat_map(|part| {
                let root = self.from_all[&Node::Code(part)];
                self.model.type_lists(part).into_iter().map(move |it| (it, root))
            }));
            all.sort_unstable();
            all.dedup_by_key(|it| it.0);
            all
        })
    }
}

impl Model {
    fn interfaced_parts(&self) -> impl Iterator<Item = Part> {
        self.interfaced().ones().flat_map(|id| [id.into()].into_iter().chain(self.parts(id)))
    }

    /// None for what constrains nothing, and for what other answers of the model tell in full.
    fn rank_as_root(&self, part: Part) -> Option<u8> {
        let id = part.owner();
        match (part, self.body(id)) {
            (_, Body::GlobalRule { .. }) if self.is_told_by_combinations(id) => None,
            (Part::WhereRule(..), Body::Alias(_) | Body::Constructed(_)) => {
                let is_positive = self.type_test(part).is_some_and(|it| it.is_positive());
                (!is_positive || !self.is_test(part)).then_some(0)
            }
            (Part::WhereRule(..), _) => (!self.is_test(part)).then_some(0),
            (Part::Declaration(_), Body::GlobalRule { .. }) => Some(1),
            (Part::UniqueRule(..), _) => Some(2),
            (Part::Attribute(it), _) if self.is_ruled_derivation(it) => Some(3),
            (Part::Attribute(it), _) if self.counts_derived_values(it) => Some(3),
            _ => self.domain_of(part)?.levels().any(Domain::is_computed).then_some(3),
        }
    }

    /// Whether a global rule says only which entities combine, or which can stand alone.
    pub fn is_told_by_combinations(&self, rule: DeclarationId) -> bool {
        self.where_rules(rule).all(|it| self.is_test(it))
            || (self.schemas.len() == 1 && self.dependence_rule(rule).is_some())
    }

    /// Whether it is an inverse with bounds, of an attribute that a subtype derives.
    fn counts_derived_values(&self, inverse: AttributeId) -> bool {
        let is_derived = |first: AttributeId| {
            let all = breadth_first([Part::from(first)], |it| self.redeclaring(it));
            all.into_iter().any(|it| self.formula_of(it).is_some())
        };
        self.inverted(inverse).is_some_and(|it| is_derived(self.original(it)))
            && self.domain(inverse).sizes() != (0, i128::MAX)
    }

    fn edges_from(
        &self,
        node: Node,
        reads: &mut FxHashMap<usize, Arc<[AttributeId]>>,
    ) -> Vec<Node> {
        let attribute = |it| Node::Named(self.original(it).into());
        let inverted = |part| match part {
            Part::Attribute(it) => self.inverted(it).map(attribute),
            _ => None,
        };
        match node {
            Node::Quoted(id) => vec![Node::Named(id.into())],
            Node::Read(address) => reads[&address].iter().copied().map(attribute).collect(),
            Node::Value(id) => self.types_inside(id.into()).into_iter().map(Node::Value).collect(),
            Node::Named(Part::Declaration(id)) if self.body(id).is_named_type() => {
                vec![Node::Value(id)]
            }
            Node::Named(part) => {
                // An instance may be of a subtype that derives the attribute in its own way.
                let all = breadth_first([part], |it| self.redeclaring(it));
                let has_code = |it: &&Part| {
                    self.formula_of(**it).is_some()
                        || self.declaration(it.owner()).block().is_some()
                };
                let values = all.iter().flat_map(|&it| self.types_inside(it)).map(Node::Value);
                let code = all.iter().filter(has_code).map(|&it| Node::Code(it));
                code.chain(values).chain(inverted(part)).collect()
            }
            Node::Code(part) => {
                let (facts, owner) = (&self.code().facts, part.owner());
                let own = facts[owner].mentions_in(self.span_of_code(part));
                let locals = if part == owner.into() { self.with_locals(owner) } else { vec![] };
                let inner = locals.into_iter().skip(1).flat_map(|it| &facts[it].mentions);
                let named = own.iter().chain(inner).filter_map(|it| match &it.meaning {
                    Meaning::Declaration(id) if *id >= self.globals => None,
                    Meaning::Declaration(id) if it.is_quoted => Some(Node::Quoted(*id)),
                    Meaning::Declaration(id) => Some(Node::Named((*id).into())),
                    Meaning::Item(item) => Some(Node::Value(item.enumeration)),
                    Meaning::Attributes(all) => {
                        if let Entry::Vacant(entry) = reads.entry(all.as_ptr().addr()) {
                            entry.insert(all.clone());
                        }
                        Some(Node::Read(all.as_ptr().addr()))
                    }
                    _ => None,
                });
                let unique = self.unique_attributes(part).map(attribute);
                named.chain(unique).chain(inverted(part)).chain([Node::Value(owner)]).collect()
            }
        }
    }

    /// The named types that a value of a type or an attribute is directly made of.
    pub(super) fn types_inside(&self, part: Part) -> Vec<DeclarationId> {
        let mut types = Vec::from_iter(self.domain_of(part).and_then(Domain::named_base));
        if let Part::Declaration(id) = part {
            types.extend(self.own_members(id).into_iter().chain(self.based_on(id)));
            types.extend(&self.backlinks(id).extensions);
        }
        types
    }

    /// The attributes of UNIQUE rules, and the types in a value that may not repeat.
    pub fn kept_distinct(&self) -> FxHashSet<Part> {
        let start = self.interfaced_parts().flat_map(|part| {
            let set = self.domain_of(part).filter(|it| it.levels().any(Domain::compares_elements));
            let attributes = self.unique_attributes(part).map(|it| self.original(it).into());
            attributes.chain(set.and_then(Domain::named_base).map(Part::from))
        });
        let inside = |it: Part| {
            self.redeclaring(it).chain(self.types_inside(it).into_iter().map(Part::from))
        };
        breadth_first(start, inside).into_iter().collect()
    }

    /// The first declaration of an attribute. Any other part is its own.
    pub fn original_part(&self, part: Part) -> Part {
        if let Part::Attribute(id) = part { self.original(id).into() } else { part }
    }

    fn redeclaring(&self, part: Part) -> impl Iterator<Item = Part> {
        let all = if let Part::Attribute(id) = part { self.redeclarations(id) } else { &[] };
        all.iter().copied().map(Part::from)
    }
}
