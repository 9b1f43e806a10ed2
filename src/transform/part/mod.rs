//! Completes a part of a model, so that it means what it does in the whole. The closure of the
//! EXPRESS that it stands for decides, beside the paths that its metamodel gives.

mod reading;
mod sets;

use rustc_hash::FxHashMap;

pub(crate) use self::reading::Reading;
use self::sets::Sets;
use crate::graph::{Cut, FieldId, FocusPaths, Graph, KindSet, NodeId, Rewordings};

/// Makes `cut` keep what it has chosen, and all that this needs.
pub(crate) fn complete(
    cut: &mut Cut,
    paths: &FocusPaths,
    named: &[NodeId],
    readings: &mut [Reading],
) -> Rewordings {
    let (mut needs, sets) = (Needs::new(cut.graph, paths), Sets::new(cut, paths, readings));
    // One class may hold the functions of a whole schema.
    let waits_for_a_call = |node| {
        readings.iter().any(|it| it.is_of_algorithm(node))
            && !cut.graph.containers(node).any(|it| named.contains(&it))
    };
    let mut pending = cut.chosen();
    pending.retain(|&node| !sets.decide_on(node) && !waits_for_a_call(node));
    // Sets and code need more, or less, according to what else is there.
    while !pending.is_empty() {
        cut.keep(pending, |node| {
            let mut all = if sets.is_list(node) { Vec::new() } else { needs.of(node, readings) };
            all.retain(|&it| !sets.is_list(it));
            all
        });
        pending = sets.needs(cut);
        readings.iter_mut().for_each(|reading| pending.extend(reading.needs(cut)));
        pending.retain(|&node| !cut.keeps(node));
    }
    sets.renumberings(cut)
}

/// What an element cannot do without, whatever else is there.
struct Needs<'g> {
    graph: &'g Graph,
    subjects: KindSet,
    paths: Vec<(KindSet, Vec<FieldId>)>,
    ancestors: Vec<FieldId>,
    followers: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'g> Needs<'g> {
    fn new(graph: &'g Graph, focus: &FocusPaths) -> Self {
        let compiled = |all: &[String]| Vec::from_iter(all.iter().map(|it| graph.path_from(it)));
        let mut followers = FxHashMap::<_, Vec<_>>::default();
        for (kinds, path) in compiled(&focus.part.followers) {
            for follower in graph.nodes_of(kinds) {
                let leaders = graph.follow_path(follower, &path).into_iter();
                leaders.for_each(|it| followers.entry(it).or_default().push(follower));
            }
        }
        Self {
            graph,
            subjects: graph.family_named(&focus.subject),
            paths: compiled(&focus.part.needs),
            ancestors: graph.path(&focus.ancestors).unwrap_or_default(),
            followers,
        }
    }

    fn of(&mut self, node: NodeId, readings: &mut [Reading]) -> Vec<NodeId> {
        let (graph, mut all) = (self.graph, self.followers.remove(&node).unwrap_or_default());
        readings.iter_mut().for_each(|reading| all.extend(reading.keep(node)));
        let is_subject = graph.is(node, self.subjects);
        let is_helper = is_subject && readings.iter().any(|it| it.is_helper(node));
        for (_, path) in self.paths.iter().filter(|(kinds, _)| is_helper || graph.is(node, *kinds))
        {
            all.extend(graph.follow_path(node, path));
        }
        if let Some((&links, parent)) = self.ancestors.split_first().filter(|_| is_subject) {
            // A select that merely lists it is no part of its meaning.
            let is_type = |parent| readings.iter().any(|it| it.is_type(parent));
            let is_to_type = |link| graph.follow_path(link, parent).into_iter().any(is_type);
            all.extend(graph.follow(node, links).iter().filter(|&&link| !is_to_type(link)));
        }
        all
    }
}
