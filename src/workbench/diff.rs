//! The change between two conversions. Ids are stable, so elements are paired by them.

use std::{collections::BTreeMap, fmt};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value as Json;

use crate::{
    Conversion,
    graph::{Graph, NodeId, Shape, Value},
};

#[derive(Serialize, Default)]
pub(crate) struct Diff {
    removed: Vec<Element>,
    added: Vec<Element>,
    changed: Vec<Changed>,
}

#[derive(Serialize, Clone)]
struct Element {
    kind: &'static str,
    id: String,
    name: String,
    rule: Option<String>,
    fields: BTreeMap<&'static str, Json>,
}

#[derive(Serialize)]
struct Changed {
    kind: &'static str,
    id: String,
    name: String,
    rule: Option<String>,
    changes: Vec<Change>,
}

#[derive(Serialize)]
struct Change {
    field: &'static str,
    old: Json,
    new: Json,
}

impl Diff {
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty() && self.changed.is_empty()
    }

    pub fn between(old: &Conversion, new: &Conversion) -> Self {
        let [old_root, new_root] = [old, new]
            .map(|side| side.source.nodes().first().map_or("", |&root| side.source.id(root)));
        // Versions of a schema often differ in its name, which would otherwise change every owner.
        let renamed = |id: &str| match id.strip_prefix(old_root) {
            Some(rest) if rest.is_empty() || rest.starts_with(['-', '.']) => {
                format!("{new_root}{rest}")
            }
            _ => id.to_owned(),
        };
        let (olds, news) = (elements(old, &renamed), elements(new, &str::to_owned));
        let mut unpaired: FxHashMap<_, _> =
            olds.iter().map(|element| (&*element.id, element)).collect();
        let mut diff = Diff::default();
        for new in news {
            let Some(old) = unpaired.remove(&*new.id) else {
                diff.added.push(new);
                continue;
            };
            let changes = changes(old, &new);
            if !changes.is_empty() {
                diff.changed.push(Changed {
                    kind: new.kind,
                    id: new.id,
                    name: new.name,
                    rule: new.rule,
                    changes,
                });
            }
        }
        diff.removed =
            olds.iter().filter(|element| unpaired.contains_key(&*element.id)).cloned().collect();
        diff
    }
}

fn elements(conversion: &Conversion, id_of: &dyn Fn(&str) -> String) -> Vec<Element> {
    let graph: &Graph = &conversion.target;
    let id = |node: NodeId| id_of(graph.id(node));
    let json = |value| match value {
        Value::None => Json::Null,
        Value::Flag(flag) => flag.into(),
        Value::Integer(integer) => integer.into(),
        Value::Text(text) => text.into(),
        Value::Node(node) => id(node).into(),
        Value::Nodes(nodes) => nodes.iter().map(|&node| id(node)).collect(),
    };
    let element = |&node: &NodeId| {
        let kind = graph.kind(node);
        let forward = kind
            .fields
            .iter()
            .filter(|field| !matches!(field.shape, Shape::Edge(edge) if edge.is_reverse));
        let values =
            forward.filter_map(|field| Some((field.name, json(graph.get(node, field.id)?))));
        Element {
            kind: &kind.name,
            id: id(node),
            name: graph.name(node).unwrap_or_default().to_owned(),
            rule: conversion.provenance(node).0.map(|rule| rule.name.clone()),
            fields: values
                .filter(|(_, value)| {
                    !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty())
                })
                .collect(),
        }
    };
    graph.nodes().iter().map(element).collect()
}

fn changes(old: &Element, new: &Element) -> Vec<Change> {
    let names =
        new.fields.keys().chain(old.fields.keys().filter(|name| !new.fields.contains_key(*name)));
    let value = |element: &Element, name| element.fields.get(name).cloned().unwrap_or_default();
    let kind = Change { field: "kind", old: old.kind.into(), new: new.kind.into() };
    let all = std::iter::once(kind).chain(names.map(|field| Change {
        field,
        old: value(old, field),
        new: value(new, field),
    }));
    all.filter(|change| change.old != change.new).collect()
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.field)?;
        if let (Json::Array(old), Json::Array(new)) = (&self.old, &self.new) {
            let only_in = |sign, these: &[Json], those: &[Json]| {
                let those: rustc_hash::FxHashSet<_> = those.iter().collect();
                these
                    .iter()
                    .filter(|item| !those.contains(item))
                    .map(|item| format!("{sign}{}", item.as_str().unwrap_or_default()))
                    .collect::<Vec<_>>()
            };
            let items = [only_in('-', old, new), only_in('+', new, old)].concat();
            return f.write_str(&if items.is_empty() {
                "in another order".into()
            } else {
                items.join(" ")
            });
        }
        let [old, new] = [&self.old, &self.new]
            .map(|value| if value.is_null() { "none".into() } else { value.to_string() });
        write!(f, "{old} -> {new}")
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = |name: &str| {
            if name.is_empty() { String::new() } else { format!(" {}", Json::from(name)) }
        };
        for (sign, elements) in [('-', &self.removed), ('+', &self.added)] {
            elements.iter().try_for_each(|element| {
                writeln!(f, "{sign} {} {}{}", element.kind, element.id, named(&element.name))
            })?;
        }
        for Changed { kind, id, changes, .. } in &self.changed {
            writeln!(f, "~ {kind} {id}")?;
            changes.iter().try_for_each(|change| writeln!(f, "    {change}"))?;
        }
        writeln!(
            f,
            "{} added, {} removed, {} changed",
            self.added.len(),
            self.removed.len(),
            self.changed.len()
        )
    }
}
