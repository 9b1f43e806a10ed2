//! The part of `explain` that lists the rules and functions that use a declaration.

use std::{collections::BTreeMap, fmt::Write};

use crate::{
    Conversion,
    express::Detail,
    graph::{Graph, Language, NodeId, express as ex},
};

const MOST_USERS: usize = 200;

pub(super) fn uses(conversion: &Conversion, node: NodeId) -> String {
    if conversion.source.metamodel.language != Language::Express {
        return String::new();
    }
    let graph = &*conversion.with(Detail::Code).source;
    // To use an attribute or an item is to use what declares it, and so is to use a redeclaration.
    let paths = [ex::ATTRIBUTES, ex::ITEMS, ex::REDECLARATIONS].map(|edge| vec![edge.id]);
    let mut parts = graph.reachable(&[node], &paths);
    parts.insert(0, node);
    let mut users = BTreeMap::<_, Vec<NodeId>>::new();
    let mut note = |place: NodeId, part| {
        let Some(user) = graph.container(place) else { return };
        users.entry((graph.span(user), user)).or_default().push(part)
    };
    for &part in &parts {
        graph.many(part, ex::MENTIONED_BY).iter().for_each(|&mention| note(mention, part));
    }
    let sorted = std::collections::BTreeSet::from_iter(&parts);
    for member in graph.all(ex::UniqueMember) {
        let listed = graph.one(member, ex::ATTRIBUTE).filter(|it| sorted.contains(it));
        listed.into_iter().for_each(|part| note(member, part));
    }
    if users.is_empty() {
        return String::new();
    }
    let mut text = "  Used by\n".to_owned();
    for (&(_, user), used) in users.iter_mut().take(MOST_USERS) {
        used.dedup();
        _ = writeln!(text, "    {}", line(graph, user, node, used));
    }
    if users.len() > MOST_USERS {
        _ = writeln!(text, "    … and {} more", users.len() - MOST_USERS);
    }
    text + "\n"
}

fn line(graph: &Graph, user: NodeId, subject: NodeId, used: &[NodeId]) -> String {
    let place = graph.sources.location(graph.span(user));
    let place = place.map(|it| format!(" ({}:{})", it.file, it.line)).unwrap_or_default();
    let parts: Vec<_> =
        used.iter().filter(|&&it| it != subject).take(8).map(|&it| graph.id(it)).collect();
    let through = if parts.is_empty() { String::new() } else { format!(": {}", parts.join(", ")) };
    format!("{}{place}{through}", graph.describe(user))
}
