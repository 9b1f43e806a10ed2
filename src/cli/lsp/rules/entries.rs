//! How a kind, a field or a definition is shown.

use super::places::as_written;
use crate::{
    cli::lsp::{markdown, protocol::Offer},
    engine::{Entry, EntryOrigin, RuleAnswer, Sort},
    graph::{Field, Metamodel, Shape},
};

pub(super) fn offer(entry: &Entry) -> Offer {
    match entry.origin {
        EntryOrigin::Kind(..) => Offer::Class,
        EntryOrigin::Field(..) => Offer::Field,
        EntryOrigin::Written { .. } => Offer::Function,
        EntryOrigin::Told(_) => Offer::Variable,
    }
}

pub(super) fn paragraphs(answer: &RuleAnswer, Entry { name, origin }: &Entry) -> Vec<String> {
    match *origin {
        EntryOrigin::Kind(metamodel, kind) => {
            let parents = if kind.parents.is_empty() {
                String::new()
            } else {
                format!(" is {}", kind.parents.join(", "))
            };
            let fields = kind.fields.iter().map(|it| format!("\n  {}", field(metamodel, it)));
            let outline = format!("{name}{parents}{}", String::from_iter(fields));
            let doc = format!("A kind of {}. {}", metamodel.title(), kind.doc);
            vec![markdown::prose(&doc), markdown::code("text", &outline)]
        }
        EntryOrigin::Field(metamodel, own) => {
            let head =
                format!("{}.{}", metamodel.kind(own.declared_by).name, field(metamodel, own));
            let forward = Some(as_written(metamodel, own)).filter(|it| !std::ptr::eq(*it, own));
            let doc = forward.map_or(own.doc.to_owned(), |it| {
                format!(
                    "The reverse of {}.{}: {}",
                    metamodel.kind(it.declared_by).name,
                    it.name,
                    it.doc
                )
            });
            vec![markdown::code("text", &head), markdown::prose(&doc)]
        }
        EntryOrigin::Written { sort, head, whole } => {
            let text = answer.sources.indented_text(whole);
            let indent = &text[..text.len() - text.trim_start().len()];
            let lines =
                Vec::from_iter(text.lines().map(|it| it.strip_prefix(indent).unwrap_or(it)));
            let noun = match sort {
                Sort::Definition => "definition",
                Sort::Pattern => "pattern",
                Sort::Rule => "rule",
            };
            let place = answer
                .sources
                .location(head)
                .map(|it| format!("A {noun} in {}, line {}.", it.file, it.line));
            vec![
                markdown::code("ron", &lines.join("\n")),
                markdown::prose(&place.unwrap_or_default()),
            ]
        }
        EntryOrigin::Told(ref words) => vec![markdown::prose(words)],
    }
}

fn field(metamodel: &Metamodel, field: &Field) -> String {
    let holds = match field.shape {
        Shape::Flag { .. } => "flag".to_owned(),
        Shape::Integer => "integer".to_owned(),
        Shape::Text { values: [], .. } => "text".to_owned(),
        Shape::Text { values, .. } => format!("'{}'", values.join("' or '")),
        Shape::Edge(edge) => {
            format!("{} {}", if edge.many { "many" } else { "one" }, metamodel.kind(edge.to).name)
        }
    };
    format!("{}: {holds}{}", field.name, if field.required { ", required" } else { "" })
}
