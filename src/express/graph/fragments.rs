//! Puts nodes in the place of the EXPRESS text that a mapping gave. The result is lifted to a model
//! with that text in it, and the nodes are taken from the graph of that model.

use std::{mem::take, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Built, Detail, Parts, build,
    lift::{Fragments, Lifted, lift},
};
use crate::{
    diagnostic::{Code, Diagnostic, Severity},
    express::model::Model,
    graph::{Builder, FieldId, Graph, Language, NodeId, Shape, Value, express as ex},
    source::{Problem, Span},
    system::threads::with_large_stack,
};

pub(crate) struct Expansion {
    /// The new graph, and the old node that each of its nodes comes from. None after an error.
    pub graph: Option<(Graph, Vec<NodeId>)>,
    /// Each with the old node that it is about.
    pub messages: Vec<(NodeId, Diagnostic)>,
}

/// None if there are no fragments.
pub(crate) fn expand_fragments(old: &Graph) -> Option<Expansion> {
    (old.metamodel.language == Language::Express).then(|| old.all(ex::Fragment).next())??;
    Some(with_large_stack(|| {
        let mut lifted = lift(old, &Parts::of(old));
        let messages = messages(old, &mut lifted);
        let is_sound = messages.iter().all(|(_, it)| it.severity() != Severity::Error);
        Expansion {
            graph: is_sound.then(|| graft(old, &lifted.model, &lifted.fragments)),
            messages,
        }
    }))
}

/// Any error, and the warnings about fragments. Syntax errors hide what follows from them.
fn messages(old: &Graph, lifted: &mut Lifted) -> Vec<(NodeId, Diagnostic)> {
    let Lifted { model, fragments, problems, .. } = lifted;
    let mut found = take(&mut fragments.findings.problems);
    if !found.has_errors() {
        found.append(take(problems));
        model.skim(&mut found, |_| true);
    }
    let placed = |problem: Problem| {
        let after = fragments.starts.partition_point(|&(start, _)| start <= problem.span().start);
        let (_, node) = *fragments.starts.get(after.saturating_sub(1))?;
        let message = problem.located(&model.sources);
        (message.severity() == Severity::Error || old.is(node, ex::Fragment))
            .then_some((node, message))
    };
    let strays = old.all(ex::Fragment).filter(|it| !fragments.spans.contains_key(it)).map(|node| {
        let help = "link to it as a type, or give it an `owner`: a schema, an entity, a type or a global rule";
        let message = format!("{} stands nowhere", old.describe(node));
        (node, Diagnostic::error(Code::BadRule, message).with_help(help.to_owned()))
    });
    found.into_iter().filter_map(placed).chain(strays).collect()
}

/// What a fragment can give the entity that owns it, other than parts.
const HEAD: [FieldId; 3] = [ex::ENTITY_ABSTRACT.id, ex::SUPERTYPES.id, ex::SUPERTYPE_EXPRESSION.id];

fn graft(old: &Graph, model: &Model, fragments: &Fragments) -> (Graph, Vec<NodeId>) {
    let Built { graph: parsed, nodes } = build(model, Detail::Plain);
    let (twins, mut made) = counterparts(old, &parsed, fragments);
    let mut new = Builder::new(old.metamodel, Arc::default(), old.len() + parsed.len());
    // By the nodes of the two graphs, the new ones; and by those, where they come from.
    let (mut of_old, mut of_parsed) = (vec![None; old.len()], vec![None; parsed.len()]);
    let mut origins = Vec::new();
    for &node in old.nodes() {
        if !old.is(node, ex::Fragment) {
            of_old[node.index()] = Some(new.add(old.kind_id(node), old.id(node), Span::default()));
            twins.get(&node).inspect(|twin| of_parsed[twin.index()] = of_old[node.index()]);
            origins.push((node, None));
        }
        for part in made.remove(&node).unwrap_or_default() {
            let id = format!("{}-{}", old.id(node), parsed.id(part));
            let added = new.add(parsed.kind_id(part), &id, Span::default());
            of_parsed[part.index()] = Some(added);
            of_old[node.index()].get_or_insert(added);
            origins.push((node, Some(part)));
        }
    }
    for (node, &(schema, name)) in &fragments.names {
        let named = model.find(schema, name).map(|id| nodes.declarations[id]);
        of_old[node.index()] = named.and_then(|it| of_parsed[it.index()]);
    }
    let owners =
        FxHashSet::from_iter(old.all(ex::Fragment).filter_map(|it| old.one(it, ex::OWNER)));
    for (at, &(node, part)) in origins.iter().enumerate() {
        let target = NodeId::new(at);
        for field in &new.graph().kind(target).fields {
            let is_parsed = match field.id {
                // A remark stays beside its subject, whatever the files of the model are.
                id if part.is_some() && [ex::FOLLOWS.id, ex::POSITION.id].contains(&id) => continue,
                _ if matches!(field.shape, Shape::Edge(edge) if edge.is_reverse) => continue,
                // One that the rules made is not in the place of a fragment.
                id if id == ex::SUPERTYPE_EXPRESSION.id => old.follow(node, id).is_empty(),
                id => HEAD.contains(&id),
            };
            let twin = || twins.get(&node).copied().filter(|_| is_parsed && owners.contains(&node));
            let (graph, near, fars) = match part.or_else(twin) {
                Some(near) => (&*parsed, near, &of_parsed),
                None => (old, node, &of_old),
            };
            match graph.get(near, field.id) {
                Some(Value::Node(_) | Value::Nodes(_)) => {
                    // A remark on a part that has no twin goes to what contains that.
                    let reach = if field.id == ex::SUBJECT.id { usize::MAX } else { 1 };
                    for &far in graph.follow(near, field.id) {
                        let far = graph.containers(far).take(reach).find_map(|it| fars[it.index()]);
                        new.set_field(target, field.id, far.into());
                    }
                }
                value => new.set_field(target, field.id, value.unwrap_or(Value::None)),
            }
        }
    }
    (new.finish(), origins.into_iter().map(|(node, _)| node).collect())
}

/// By old node: its twin in `parsed` or, for a fragment, the nodes that it gave.
fn counterparts(
    old: &Graph,
    parsed: &Graph,
    Fragments { starts, spans, .. }: &Fragments,
) -> (FxHashMap<NodeId, NodeId>, FxHashMap<NodeId, Vec<NodeId>>) {
    let (mut twins, mut made) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for &part in parsed.nodes().iter().filter(|&&it| !parsed.is(it, ex::SelectCluster)) {
        let span = parsed.span(part);
        let after = starts.partition_point(|&(start, _)| start <= span.start);
        let Some(&(start, node)) = starts[..after].last() else { continue };
        match spans.get(&node) {
            Some(text) if text.contains(span) && span.start < span.end => {
                made.entry(node).or_default().push(part)
            }
            None if start == span.start && old.is(node, parsed.kind_id(part)) => {
                _ = twins.insert(node, part)
            }
            _ => {}
        }
    }
    (twins, made)
}
