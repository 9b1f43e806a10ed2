//! Gives a thing a new name in all the schemas round it. The result is read again before it is
//! offered, and refused if any name would come to mean something else, or clash with another.

use std::{collections::BTreeMap, ops::Range};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::analysis::{Analysis, Draft};
use crate::{
    Severity,
    api::reading::Purpose,
    cli::lsp::{
        notify,
        protocol::{Answer, Refusal, place_of},
        workspace::Site,
    },
    diagnostic::{Code, Diagnostic},
    express::{
        Context,
        model::{Lookup, Model, Occurrence, Setting, code::Meaning},
        syntax::{
            ast::Name,
            lexer::{Token, is_free_name, tokens_with_gaps},
        },
    },
    source::Span,
};

const MOST_LISTED: usize = 5;

/// By file, in order.
type Edits<'m> = BTreeMap<&'m str, Vec<(Span, String)>>;

pub(super) fn prepare(analysis: &Analysis, offset: usize) -> Answer {
    let (found, _) = subject(analysis, offset)?;
    Ok(json!(place_of(&analysis.model.sources, found.span).map(|(_, range)| range)))
}

fn subject(analysis: &Analysis, offset: usize) -> Result<(&Occurrence, Name), Refusal> {
    let both = analysis.name_at(offset).zip(analysis.given_name_at(offset));
    Ok(both.ok_or_else(|| "there is no name here that a schema declares".to_owned())?)
}

/// A name in a string may run over several literals.
fn spelling(model: &Model, span: Span) -> String {
    model.sources.text(span).replace(|it: char| !it.is_alphanumeric() && it != '_', "")
}

pub(super) fn edits(site: &Site, analysis: &Analysis, offset: usize, new: &str) -> Answer {
    let (model, (found, given)) = (&analysis.model, subject(analysis, offset)?);
    if !is_free_name(new) {
        return Err(format!("`{new}` is a reserved word, or no name in EXPRESS").into());
    }
    // By its spelling, a name that AS has given is renamed apart from the declaration's own.
    let (old, all) = (spelling(model, found.span), model.occurrences(|_| true));
    let (mut edits, mut unsure) = (Edits::new(), Vec::new());
    for one in all.iter().filter(|it| spelling(model, it.span).eq_ignore_ascii_case(&old)) {
        let meant = model.given_names(&one.meaning);
        let count = meant.iter().filter(|it| it.span == given.span).count();
        if count > 0 && count == meant.len() {
            let file = model.sources.file(one.span).filter(|it| !it.is_translated());
            let file = file.ok_or_else(|| {
                format!("{} is in XML, which cannot be edited", place(model, one.span))
            })?;
            let is_upper = one.setting == Setting::String
                && !model.sources.text(one.span).contains(char::is_lowercase);
            let text = if is_upper { new.to_uppercase() } else { new.to_owned() };
            edits.entry(&file.name).or_default().push((one.span, text));
        } else if count > 0 || (meant.is_empty() && one.setting == Setting::Skipped) {
            unsure.push(one.span);
        }
    }
    if !old.eq_ignore_ascii_case(new) {
        refuse_taken(site, model, &found.meaning, new)?;
        let draft = renamed(site, model, &edits);
        refuse_other_meanings(&draft, model, &all, &edits, &unsure)?;
        refuse_new_clashes(site, &draft)?;
        if can_be_quoted(model, &found.meaning) {
            unsure.extend(unexplained_strings(model, &all, &old));
            unsure.sort_unstable();
        }
    }
    if !unsure.is_empty() {
        let places = Vec::from_iter(unsure.iter().take(MOST_LISTED).map(|&it| place(model, it)));
        let more = if unsure.len() > MOST_LISTED {
            format!(" and {} more", unsure.len() - MOST_LISTED)
        } else {
            String::new()
        };
        let message = format!(
            "`{old}` is left as it is where it may also mean something else: {}{more}",
            places.join(", ")
        );
        _ = notify("window/showMessage", json!({ "type": 2, "message": message }));
    }
    let spelt = |(span, text): &(Span, String)| {
        Some(json!({ "range": place_of(&model.sources, *span)?.1, "newText": text }))
    };
    let changes = edits
        .iter()
        .map(|(file, all)| (site.uri_of(file), all.iter().filter_map(spelt).collect::<Value>()));
    Ok(json!({ "changes": serde_json::Map::from_iter(changes) }))
}

fn place(model: &Model, span: Span) -> String {
    model.sources.location(span).map(|it| it.to_string()).unwrap_or_default()
}

fn can_be_quoted(model: &Model, meaning: &Meaning) -> bool {
    match *meaning {
        Meaning::Declaration(id) => model.body(id).is_named_type(),
        _ => matches!(meaning, Meaning::Schema(_) | Meaning::Attributes(_)),
    }
}

/// Where a string has `name` in capitals, and the model cannot tell what for. Code may make the
/// name of a type from it, as from the argument in `is_a(part, 'WHEEL')`.
fn unexplained_strings(model: &Model, all: &[Occurrence], name: &str) -> Vec<Span> {
    let (name, mut found) = (name.to_uppercase(), Vec::new());
    let is_explained = |start: u32| {
        all[..all.partition_point(|it| it.span.start <= start)]
            .last()
            .is_some_and(|it| start < it.span.end)
    };
    for schema in model.schemas.iter().filter(|it| model.sources.text(it.span).contains(&name)) {
        let mut end = 0;
        for (token, text, gap) in tokens_with_gaps(model.sources.text(schema.span)) {
            let mut start = end + gap.len();
            end = start + text.len();
            for part in text.split(['\'', '.']).filter(|_| token == Token::StringLiteral) {
                let span = Span::at(schema.span.start, start..start + part.len());
                found.extend((part == name && !is_explained(span.start)).then_some(span));
                start += part.len() + 1;
            }
        }
    }
    found
}

/// Two things of one name in one scope, which need not show in what any use means.
fn refuse_taken(site: &Site, model: &Model, meaning: &Meaning, new: &str) -> Result<(), Refusal> {
    let is_new = |name: &Name| model.text(*name).eq_ignore_ascii_case(new);
    let is_taken = match *meaning {
        Meaning::Schema(_) => {
            let mut around = site.surroundings.files.iter().flat_map(|it| &it.schemas);
            model.schema_named(new).is_some() || around.any(|it| it.eq_ignore_ascii_case(new))
        }
        Meaning::Declaration(id) => {
            matches!(model.lookup_text(model.scope_of(id), new), Lookup::Found(other) if other != id)
        }
        Meaning::Attributes(ref all) => {
            let owner = model.original(all[0]).entity;
            let heirs = model.ids().filter(|&it| {
                it == owner || (model.entity(it).is_some() && model.is_subtype(it, owner))
            });
            heirs.flat_map(|it| model.attribute_names(it)).any(|it| it.eq_ignore_ascii_case(new))
        }
        // Items of one name in an enumeration and its extensions are one value.
        Meaning::Item(item) => {
            let home = model.home_of_items(item.enumeration);
            let kin = model
                .ids()
                .filter(|&it| model.is_enumeration(it) && model.home_of_items(it) == home);
            kin.flat_map(|it| model.listed(it)).any(is_new)
        }
        Meaning::Variable(id, _) => {
            let mut variables = model.declaration(id).tree.variables.iter();
            variables.any(|it| it.domain.is_some() && is_new(&it.name))
        }
        _ => false,
    };
    if is_taken { Err(format!("the name `{new}` is taken there").into()) } else { Ok(()) }
}

/// The name of the file that `span` is in, and its range there.
fn in_file(model: &Model, span: Span) -> Option<(&str, Range<usize>)> {
    model.sources.original(span).map(|(file, range)| (&*file.name, range))
}

fn renamed<'a>(site: &'a Site, model: &Model, edits: &Edits) -> Draft<'a> {
    let mut draft = Draft::of(site);
    for (&file, edits) in edits {
        let mut text = model.sources.file(edits[0].0).map(|it| it.text.clone()).unwrap_or_default();
        for (span, new) in edits.iter().rev() {
            in_file(model, *span).into_iter().for_each(|(_, range)| text.replace_range(range, new));
        }
        draft.edited.insert(file.into(), text);
    }
    draft
}

/// The checker knows all that shares a scope: labels, local functions, and what a USE brings in.
fn refuse_new_clashes(site: &Site, draft: &Draft) -> Result<(), Refusal> {
    const CLASHES: [Code; 3] = [Code::DuplicateName, Code::DuplicateVariable, Code::BadMember];
    let clashes = |draft: &Draft| {
        let reading = draft.read(Context::Listed, Purpose::Check);
        let mut all = reading.map_or_else(|error| error.diagnostics().to_vec(), |it| it.warnings);
        all.retain(|it| it.severity() == Severity::Error || it.is_any_of(&CLASHES));
        all
    };
    // A message may quote the name, and a column may have moved.
    let key = |it: &Diagnostic| (it.code().to_owned(), it.location().map(|at| at.file.clone()));
    let after = clashes(draft);
    let before = if after.is_empty() { Vec::new() } else { clashes(&Draft::of(site)) };
    let count = |all: &[Diagnostic], one| all.iter().filter(|it| key(it) == key(one)).count();
    let is_old = |one: &Diagnostic| before.iter().any(|it| it.message() == one.message());
    match after.iter().find(|it| !is_old(it) && count(&after, it) > count(&before, it)) {
        Some(clash) => {
            let place = clash.location().map(|it| format!(" at {it}")).unwrap_or_default();
            Err(format!("the name would clash{place}: {}", clash.message()).into())
        }
        None => Ok(()),
    }
}

fn refuse_other_meanings(
    draft: &Draft,
    model: &Model,
    all: &[Occurrence],
    edits: &Edits,
    unsure: &[Span],
) -> Result<(), Refusal> {
    let moved = |span: Span| {
        let (file, range) = in_file(model, span)?;
        let before = edits.get(file).into_iter().flatten().take_while(|it| it.0.start < span.start);
        Some((
            file,
            before.fold(range.start, |at, (old, new)| {
                at + new.len() - (old.end - old.start) as usize
            }),
        ))
    };
    let after = draft.analyse(Context::Listed).model;
    let start = |span| in_file(&after, span).map(|(file, range)| (file, range.start));
    let meant =
        |model: &Model, one: &Occurrence| model.given_names(&one.meaning).first().map(|it| it.span);
    let now = after.occurrences(|_| true);
    let now = FxHashMap::from_iter(
        now.iter().map(|it| (start(it.span), meant(&after, it).and_then(start))),
    );
    let is_changed = |one: &&Occurrence| {
        let was = meant(model, one).filter(|_| one.setting != Setting::Remark);
        was.is_some_and(|was| now.get(&moved(one.span)) != Some(&moved(was)))
            && !unsure.contains(&one.span)
    };
    match all.iter().find(is_changed) {
        Some(one) => {
            let (name, place) = (spelling(model, one.span), place(model, one.span));
            Err(format!("`{name}` at {place} would no longer mean the same").into())
        }
        None => Ok(()),
    }
}
