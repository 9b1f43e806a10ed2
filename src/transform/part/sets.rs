//! Sets of subtypes in a part. A ONEOF or an ANDOR says the same of those that are left, so it may
//! lose the others. A covering or an AND would say more, so it has all its members or is absent.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Reading;
use crate::{
    express::model::breadth_first,
    graph::{Cut, FieldId, FocusPaths, Graph, NodeId, Rewordings, Value, express as ex},
};

#[derive(Default)]
struct Set {
    /// Those that its expression has, if it stands for one, and then its own.
    members: Vec<NodeId>,
    is_in_focus: bool,
    needs_all: bool,
}

pub(super) struct Sets<'g> {
    model: &'g Graph,
    sets: BTreeMap<NodeId, Set>,
    /// What lists the terms of a supertype expression, and so needs only one of them.
    lists: BTreeMap<NodeId, Vec<NodeId>>,
    places: Option<(Vec<String>, FieldId)>,
}

impl<'g> Sets<'g> {
    pub fn new(cut: &Cut<'g>, focus: &FocusPaths, readings: &[Reading]) -> Self {
        let (model, paths) = (cut.graph, &focus.part);
        let (kinds, members) = model.path_from(&paths.sets);
        let mut places = Vec::from_iter(paths.places.split('.').map(str::to_owned));
        let field = places.pop().and_then(|it| model.metamodel.field_id(&it));
        let mut this = Self {
            model,
            sets: model.nodes_of(kinds).map(|it| (it, Set::default())).collect(),
            lists: BTreeMap::new(),
            places: field.map(|field| (places, field)),
        };
        let terms = FxHashSet::from_iter(readings.iter().flat_map(|it| this.read_terms(it, cut)));
        let ancestors = model.path(&focus.ancestors).unwrap_or_default();
        let parent = ancestors.get(1..).unwrap_or_default();
        let covering = model.metamodel.field_id(&paths.covering);
        for (&node, set) in &mut this.sets {
            let own = model.follow_path(node, &members);
            let mut supertypes = own.iter().flat_map(|&it| model.follow_path(it, parent));
            set.is_in_focus |= supertypes.any(|it| cut.has_chosen(it));
            set.needs_all |= covering.and_then(|it| model.get(node, it)) == Some(Value::Flag(true));
            set.members = breadth_first(set.members.drain(..).chain(own), |_| None);
        }
        let (kinds, path) = model.path_from(&paths.lists);
        for list in model.nodes_of(kinds) {
            let listed = model.follow_path(list, &path);
            let mut related = model.containers(list).chain(listed.iter().copied());
            if !listed.is_empty() && related.any(|it| terms.contains(&it)) {
                this.lists.insert(list, listed);
            }
        }
        this
    }

    /// Notes what the supertype expressions of a reading say, and gives the sets that spell them.
    fn read_terms(&mut self, reading: &Reading, cut: &Cut) -> Vec<NodeId> {
        let (graph, mut all) = (&reading.schemas.graph, Vec::new());
        for user in graph.all([ex::Entity, ex::SubtypeConstraint]) {
            let supertype = reading.elements(graph.one(user, ex::ENTITY).unwrap_or(user));
            let operands = |term| graph.many(term, ex::OPERANDS).iter().copied();
            for term in breadth_first(graph.one(user, ex::SUPERTYPE_EXPRESSION), operands) {
                let is_term =
                    |it: &&NodeId| self.model.is(**it, cut.subjects) || self.sets.contains_key(it);
                let members = operands(term).flat_map(|it| reading.elements(it)).filter(is_term);
                let members = Vec::from_iter(members.copied());
                for element in reading.elements(term) {
                    let Some(set) = self.sets.get_mut(element) else { continue };
                    set.members.extend(&members);
                    set.is_in_focus |= supertype.iter().any(|&it| cut.has_chosen(it));
                    set.needs_all |= graph.text(term, ex::OPERATOR) == Some("and");
                    all.push(*element);
                }
            }
        }
        all
    }

    pub fn is_list(&self, node: NodeId) -> bool {
        self.lists.contains_key(&node)
    }

    /// Whether it could be left with nothing in it, and so does not stay merely for being chosen.
    pub fn decide_on(&self, node: NodeId) -> bool {
        self.is_list(node) || self.model.containers(node).any(|it| self.sets.contains_key(&it))
    }

    /// What must stay besides what `cut` keeps so far, and some of that.
    pub fn needs(&self, cut: &Cut) -> Vec<NodeId> {
        let keeps_any = |nodes: &[NodeId]| nodes.iter().any(|&it| cut.keeps(it));
        let members = |node| self.sets.get(&node).into_iter().flat_map(|it| it.members.clone());
        let mut all = Vec::new();
        for (&node, set) in &self.sets {
            let has_member = keeps_any(&set.members);
            if set.is_in_focus && has_member {
                all.extend(cut.with_parts(node).into_iter().filter(|&it| !self.is_list(it)));
            }
            if cut.keeps(node) && (set.needs_all || !has_member) {
                all.extend(breadth_first([node], members));
            }
        }
        for (&list, listed) in &self.lists {
            let has_place = self.model.container(list).is_some_and(|it| cut.keeps(it));
            all.extend((has_place && keeps_any(listed)).then_some(list));
        }
        all
    }

    /// The places of members change when a set loses some.
    pub fn renumberings(&self, cut: &Cut) -> Rewordings {
        let renumbered = |node: NodeId, set: &Set| {
            let (names, field) = self.places.as_ref()?;
            let names = Vec::from_iter(names.iter().map(String::as_str));
            let mut parts = cut.with_parts(node).into_iter();
            let holder = parts.find(|&it| self.model.names(it).ends_with(&names))?;
            let Value::Text(old) = self.model.get(holder, *field)? else { return None };
            let left = Vec::from_iter(set.members.iter().filter(|&&it| cut.keeps(it)));
            let mut places = Vec::new();
            for number in old.split_whitespace() {
                let member = set.members.get(number.parse::<usize>().ok()?.checked_sub(1)?)?;
                places.extend(
                    left.iter().position(|&it| it == member).map(|it| (it + 1).to_string()),
                );
            }
            Some(((holder, *field), places.join(" ")))
        };
        let kept = self.sets.iter().filter(|(node, _)| cut.keeps(**node));
        kept.filter_map(|(&node, set)| renumbered(node, set)).collect()
    }
}
