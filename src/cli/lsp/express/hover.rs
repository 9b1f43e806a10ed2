//! What a name stands for: its declaration with all that it inherits, its remarks, and its mapping.

use std::fmt::Write;

use serde_json::Value;

use super::{analysis::Analysis, mapped::Mapped};
use crate::{
    cli::lsp::{markdown, protocol::place_of, workspace::Site},
    express::{
        model::{
            AttributeId, DeclarationId, Model, Slot,
            code::Meaning,
            types::{Renames, Types},
        },
        syntax::ast::{AttributeForm, Body},
    },
    source::Span,
};

pub(super) fn at(
    site: &Site,
    analysis: &Analysis,
    mapped: &mut Mapped,
    offset: usize,
) -> Option<Value> {
    let (model, found) = (&analysis.model, analysis.name_at(offset)?);
    // A redeclaration names the inherited attribute, but is of more interest itself.
    let mut own = analysis.declaration_at(offset).into_iter().flat_map(|it| model.attributes(it));
    let redeclaration = own.find(|(_, it)| it.name.span == found.span);
    let meaning =
        redeclaration.map_or(found.meaning.clone(), |it| Meaning::Attributes([it.0].into()));
    let (declared, place) = match meaning {
        Meaning::Schema(index) => (format!("SCHEMA {};", model.schema_name(index)), String::new()),
        Meaning::Declaration(id) => {
            (declaration(model, id), format!("In `{}`.", model.schema_name(model.schema_of(id))))
        }
        Meaning::Attributes(ref all) => {
            let line = |&it: &AttributeId| {
                format!("{}.{}", model.name_of(it.entity), attribute(model, it))
            };
            let doubt =
                if all.len() > 1 { "Which of these it is depends on the instance." } else { "" };
            (Vec::from_iter(all.iter().map(line)).join("\n"), doubt.to_owned())
        }
        Meaning::Item(item) => {
            let name = model.text(model.item(item));
            (
                format!("{}.{name}", model.name_of(item.enumeration)),
                "An item of an enumeration.".into(),
            )
        }
        Meaning::Variable(id, index) => {
            let name = model.text(model.declaration(id).tree.variables[index as usize].name);
            let of_type = model.code().facts[id].variables[index as usize];
            let of_type = Types::of_code(model, &Renames::default()).describe(of_type);
            (format!("{name} : {of_type}"), format!("A variable of `{}`.", model.name_of(id)))
        }
        Meaning::Nothing | Meaning::OutsideSchema | Meaning::OutsideDeclaration => return None,
    };
    let first = match &meaning {
        Meaning::Attributes(all) => Meaning::Attributes([*all.first()?].into()),
        other => other.clone(),
    };
    let context = model.schema_at(found.span.start).unwrap_or(0);
    let paragraphs = [markdown::code("express", &declared), place]
        .into_iter()
        .chain(
            model
                .remarks_on(&first)
                .iter()
                .map(|it| markdown::prose(&without_links(it)))
                .collect::<Vec<_>>(),
        )
        .chain(mapped.paragraphs(site, model, context, &first));
    Some(markdown::hover(paragraphs, place_of(&model.sources, found.span)?.1))
}

/// Only the words of each `<<express:schema.entity,words>>`.
fn without_links(remark: &str) -> String {
    let mut pieces = remark.split("<<express:");
    pieces.next().into_iter().chain(pieces.flat_map(words_and_rest)).collect()
}

fn words_and_rest(piece: &str) -> [&str; 2] {
    let (link, rest) = piece.split_once(">>").unwrap_or(("", piece));
    [link.split_once(',').map_or(link, |(_, words)| words.trim()), rest]
}

fn attribute(model: &Model, id: AttributeId) -> String {
    let spelt =
        Vec::from_iter(model.spell(id.into()).split_whitespace().map(str::to_owned)).join(" ");
    format!("{} : {spelt};", model.text(model.attribute(id).name))
}

fn declaration(model: &Model, id: DeclarationId) -> String {
    let (declared, name) = (model.declaration(id), model.name_of(id));
    match &declared.body {
        Body::Entity(_) => entity(model, id),
        Body::Alias(_) => format!("TYPE {name} = {};", model.spell(id.into())),
        Body::Constant(..) => format!("CONSTANT {name} : {};", model.spell(id.into())),
        Body::Constructed(constructed) => {
            let listed = Vec::from_iter(constructed.items.iter().map(|&it| model.text(it)));
            let word = match (constructed.based_on, constructed.is_select) {
                (Some(_), _) => " WITH",
                (_, false) => " OF",
                _ => "",
            };
            let list = match listed.len() {
                0 => String::new(),
                1..=4 => format!("{word} ({})", listed.join(", ")),
                _ => format!("{word} (\n  {})", listed.join(",\n  ")),
            };
            format!("TYPE {name} = {}{list};", model.spell(id.into()))
        }
        Body::Algorithm { block, .. } => {
            let parameters = declared.tree.parameters().filter_map(|it| it.domain.as_ref());
            let last = block.result.as_ref().or(parameters.last()).map(|it| it.span());
            let head = Span { end: last.unwrap_or(declared.name.span).end, ..declared.span };
            let close = if block.result.is_none() && last.is_some() { ")" } else { "" };
            format!("{}{close};", model.sources.text(head))
        }
        _ => model.sources.text(declared.span).to_owned(),
    }
}

/// With its inherited attributes, in the order of an exchange file.
fn entity(model: &Model, id: DeclarationId) -> String {
    let mut text = format!("ENTITY {}", model.name_of(id));
    text += if model.is_abstract(id) { " ABSTRACT" } else { "" };
    if let supertypes @ [_, ..] = model.supertypes(id) {
        _ = write!(text, " SUBTYPE OF ({})", model.spell_names(supertypes.iter().copied()));
    }
    text += ";";
    let section = |slot: &Slot| match model.attribute(slot.current).form {
        AttributeForm::Explicit { .. } => "",
        AttributeForm::Derived { .. } => "\nDERIVE",
        AttributeForm::Inverse { .. } => "\nINVERSE",
    };
    let mut slots = model.slots(id);
    slots.sort_by_key(section);
    for slots in slots.chunk_by(|one, next| section(one) == section(next)) {
        text += section(&slots[0]);
        for &Slot { first, current } in slots {
            _ = write!(text, "\n  {}", attribute(model, current));
            let [first_owner, owner] = [first, current].map(|it| model.name_of(it.entity));
            _ = match (first == current, current.entity == id) {
                (true, true) => Ok(()),
                (true, false) => write!(text, " -- from {owner}"),
                (false, _) => write!(text, " -- from {first_owner}, redeclared in {owner}"),
            };
        }
    }
    text + "\nEND_ENTITY;"
}
