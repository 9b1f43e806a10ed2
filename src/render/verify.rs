//! Checks the XML that a user's dialect wrote, before it replaces anything.

use rustc_hash::FxHashMap;

use super::view::Target;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    source::{
        Problem, Problems, Sources, Span,
        xml::{self, Piece},
    },
};

/// `text` must be well formed, with unique ids and no dangling reference. Each of the attributes in
/// `references` is one if it holds the id of a node.
pub(super) fn verify(
    text: String,
    dialect: &str,
    references: &[String],
    target: &Target,
) -> Result<String> {
    let mut problems = Problems::default();
    // Offsets begin at 1, as they will in `sources` below.
    find_faults(&text, 1, references, target, &mut problems)
        .unwrap_or_else(|problem| problems.push(problem));
    if !problems.has_errors() {
        return Ok(text);
    }
    let mut sources = Sources::default();
    sources.add(format!("<output of {dialect}>"), text)?;
    let faults = problems.finish(&sources).err();
    let verdict = Diagnostic::error(
        Code::BadOutput,
        format!("the dialect `{dialect}` writes faulty XML, so nothing was written"),
    );
    Err(Error::all(
        faults
            .iter()
            .flat_map(|error| error.diagnostics().iter().take(10).cloned())
            .chain([verdict])
            .collect(),
    ))
}

fn find_faults(
    text: &str,
    base: u32,
    referring: &[String],
    target: &Target,
    problems: &mut Problems,
) -> Result<(), Problem> {
    let node_ids: rustc_hash::FxHashSet<_> = target.ids().collect();
    let (mut ids, mut references) = (FxHashMap::<String, Span>::default(), Vec::new());
    xml::scan(text, base, |piece, span| {
        let Piece::Open { attributes, .. } = piece else { return Ok(()) };
        for (key, value) in attributes {
            let referred = match *key {
                "xmi.id" | "xmi:id" | "id" => {
                    if let Some(first) = ids.insert(value.to_string(), span) {
                        let message = format!("the id `{value}` is used twice");
                        problems.push(
                            Problem::error(Code::BadOutput, span, message)
                                .also(first, "first here"),
                        );
                    }
                    continue;
                }
                "xmi.idref" | "xmi:idref" | "idref" => vec![&**value],
                "href" => value.strip_prefix('#').into_iter().collect(),
                _ if referring.iter().any(|name| {
                    name.strip_suffix('*').map_or(name == key, |start| key.starts_with(start))
                }) =>
                {
                    value.split(' ').filter(|word| node_ids.contains(word)).collect()
                }
                _ => continue,
            };
            let undefined = referred.into_iter().filter(|&id| !ids.contains_key(id));
            references.extend(undefined.map(|id| (id.to_owned(), span)));
        }
        Ok(())
    })?;
    for (id, span) in references.iter().filter(|(id, _)| !ids.contains_key(id)) {
        let message = format!("this refers to `{id}`, which is the id of no element");
        problems.push(Problem::error(Code::BadOutput, *span, message));
    }
    Ok(())
}
