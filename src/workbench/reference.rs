//! A metamodel as a Markdown page, so that its reference cannot drift from it.

use std::fmt::Write;

use crate::graph::{Field, KindId, Metamodel, Shape};

/// A key that puts 5.9 before 5.10.
pub(crate) fn clause_order(clause: &str) -> Vec<(u32, String)> {
    clause.split('.').map(|part| (part.parse().unwrap_or(u32::MAX), part.to_owned())).collect()
}

/// `name` is what the command was given.
pub(crate) fn markdown(metamodel: &Metamodel, name: &str) -> String {
    let mut page = format!(
        "# The {} metamodel\n\n{}\n\nEvery node also has `id`, `kind`, `file` and `line`, and the fields of the kinds that it specialises. A mapping must\n\
         account for each *construct*. This page is the output of `express-xmi rules metamodel {name}`.\n",
        metamodel.title(),
        metamodel.doc,
    );
    for (id, kind) in (0..).map(KindId).zip(&metamodel.kinds) {
        let parents: Vec<_> = kind.parents.iter().map(|parent| link(parent)).collect();
        let facts = [
            kind.is_abstract.then(|| " Abstract.".to_owned()),
            kind.is_construct.then(|| " A construct.".to_owned()),
            (!parents.is_empty()).then(|| format!(" Specialises {}.", parents.join(", "))),
        ];
        _ = write!(
            page,
            "\n## {}\n\n{}{}\n",
            kind.name,
            kind.doc,
            facts.into_iter().flatten().collect::<String>()
        );
        let rows: String = kind
            .fields
            .iter()
            .filter(|field| field.declared_by == id)
            .map(|field| row(field, metamodel))
            .collect();
        if !rows.is_empty() {
            _ = write!(page, "\n| Field | Holds | Meaning |\n|---|---|---|\n{rows}");
        }
    }
    page
}

fn link(kind: &str) -> String {
    format!("[{kind}](#{})", kind.to_lowercase())
}

fn row(field: &Field, metamodel: &Metamodel) -> String {
    let mut meaning = field.doc.to_owned();
    let holds = match field.shape {
        Shape::Flag { default } => {
            if default { "flag, true by default" } else { "flag" }.to_owned()
        }
        Shape::Integer => "integer".into(),
        Shape::Text { values, default } => {
            let values = if values.is_empty() {
                "text".into()
            } else {
                crate::diagnostic::quoted_list(values)
            };
            values + &default.map(|default| format!("; `{default}` by default")).unwrap_or_default()
        }
        Shape::Edge(edge) => {
            let far = metamodel.kind(edge.to);
            if let (true, Some((_, forward))) =
                (edge.is_reverse, edge.opposite.and_then(|id| far.field(id)))
            {
                meaning = format!("Read only: the reverse of `{}`.", forward.name);
            }
            format!("{} {}", if edge.many { "many" } else { "one" }, link(&far.name))
        }
    };
    format!(
        "| `{}` | {holds}{} | {meaning} |\n",
        field.name,
        if field.required { ", required" } else { "" }
    )
}
