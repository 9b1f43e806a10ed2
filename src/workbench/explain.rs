//! Tells what the rules did with one source construct, and why others did not apply.

use std::{collections::BTreeMap, fmt::Write};

use super::outline;
use crate::{
    Conversion,
    api::conversion::Run,
    diagnostic::{Code, Diagnostic, Result, abridged, did_you_mean},
    engine::{Engine, Miss, NearMiss, RuleId},
    graph::{Graph, KindSet, NodeId},
    source::Span,
};

const MOST_SUBJECTS: usize = 10;
const MOST_LINES: usize = 40;

pub(crate) fn explain(conversion: &Conversion, name: &str) -> Result<String> {
    let (source, target) = (&*conversion.source, &*conversion.target);
    let Some(run) = &conversion.run else { return Ok(String::new()) };
    let (mut subjects, mut text) = (source.search(name, KindSet::ALL), String::new());
    if subjects.is_empty() && target.search(name, KindSet::ALL).is_empty() {
        subjects = inherited(source, name);
        if let Some(ancestor) =
            subjects.first().and_then(|&one| source.name(source.container(one)?))
        {
            _ = writeln!(text, "`{name}` is inherited from `{ancestor}`.\n");
        }
    }
    let made = if subjects.is_empty() { target.search(name, KindSet::ALL) } else { Vec::new() };
    for &node in made.iter().take(MOST_SUBJECTS) {
        let provenance = run.trace.provenances[node.index()];
        _ = writeln!(
            text,
            "{}\n  is made by {}\n",
            outline::line(target, node),
            heading(&run.mapping.engine, provenance.rule)
        );
        subjects.extend(provenance.source.filter(|node| !subjects.contains(node)));
    }
    if subjects.is_empty() && made.is_empty() {
        let names = [source, target].into_iter().flat_map(|graph| {
            graph
                .nodes()
                .iter()
                .flat_map(|&node| [graph.id(node), graph.name(node).unwrap_or_default()])
        });
        let message = format!("neither the input nor the result has anything called `{name}`");
        return Err(Diagnostic::error(Code::UndefinedName, message)
            .with_help(did_you_mean(name, names))
            .into());
    }
    let probing = run.mapping.for_inspection(None)?;
    for &node in subjects.iter().take(MOST_SUBJECTS) {
        text += &source_lines(source, node);
        text += &super::uses::uses(conversion, node);
        text += &work_done(conversion, run, node);
        text += &near_misses(source, run, &probing.engine, node);
    }
    if subjects.len().max(made.len()) > MOST_SUBJECTS {
        _ = writeln!(
            text,
            "Only the first {MOST_SUBJECTS} are shown. Add the name of the container, as in `entity.attribute`."
        );
    }
    Ok(format!("{}\n", text.trim_end()))
}

fn place(engine: &Engine, span: Span) -> String {
    engine
        .sources
        .location(span)
        .map(|place| format!("{}:{}", place.file, place.line))
        .unwrap_or_default()
}

fn heading(engine: &Engine, rule: RuleId) -> String {
    let label = engine.rule(rule);
    let clause =
        if label.clause.is_empty() { String::new() } else { format!(", clause {}", label.clause) };
    format!("rule `{}`{clause} ({})", label.name, place(engine, label.span))
}

fn limited(lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = lines.len().saturating_sub(MOST_LINES);
    let shown = lines.take(MOST_LINES).chain((more > 0).then(|| format!("… and {more} more")));
    shown.map(|line| format!("    {}\n", abridged(&line, 400))).collect()
}

fn source_lines(source: &Graph, node: NodeId) -> String {
    let Some(place) = source.sources.location(source.span(node)) else {
        return format!("{}\n\n", source.describe(node));
    };
    let lines: Vec<_> = source.sources.indented_text(source.span(node)).lines().collect();
    let numbered =
        lines.iter().enumerate().map(|(at, line)| format!("{:>5} | {line}", place.line + at));
    format!("{} at {place}\n{}\n", source.describe(node), limited(numbered))
}

/// What each rule has done with `node`, a line for each thing.
pub(crate) fn work_by_rule(
    conversion: &Conversion,
    run: &Run,
    node: NodeId,
) -> BTreeMap<RuleId, Vec<String>> {
    let (trace, source, target) = (&run.trace, &conversion.source, &conversion.target);
    let mut by_rule = BTreeMap::<RuleId, Vec<String>>::new();
    let usages = trace
        .usages
        .iter()
        .filter(|usage| usage.source == node)
        .map(|usage| (usage.rule, usage.target));
    let made = trace
        .provenances
        .iter()
        .zip(0..)
        .filter(|(from, _)| from.source == Some(node))
        .map(|(from, at)| (from.rule, Some(NodeId::new(at))));
    let mut all: Vec<_> = usages.chain(made).collect();
    all.sort_unstable();
    all.dedup();
    for (rule, made) in all {
        by_rule
            .entry(rule)
            .or_default()
            .push(made.map_or("takes it into account".into(), |made| outline::line(target, made)));
    }
    for &(rule, made) in trace
        .additions
        .iter()
        .filter(|(_, made)| trace.provenances[made.index()].source == Some(node))
    {
        by_rule
            .entry(rule)
            .or_default()
            .push(format!("adds to or changes {}", outline::line(target, made)));
    }
    for remark in trace
        .set_aside
        .iter()
        .filter(|remark| source.containers(node).any(|outer| outer == remark.source))
    {
        let what = if remark.source == node { "it".into() } else { source.describe(remark.source) };
        by_rule.entry(remark.rule).or_default().push(format!("sets {what} aside: {}", remark.text));
    }
    for note in trace.notes.iter().filter(|note| note.source == node) {
        by_rule.entry(note.rule).or_default().push(format!("notes: {}", note.text));
    }
    by_rule
}

fn work_done(conversion: &Conversion, run: &Run, node: NodeId) -> String {
    let by_rule = work_by_rule(conversion, run, node);
    if by_rule.is_empty() {
        return "  No rule maps it or sets it aside.\n\n".into();
    }
    let engine = &run.mapping.engine;
    let section = |(rule, mut lines): (RuleId, Vec<String>)| {
        lines.dedup();
        format!(
            "  By {}\n  {}\n{}{}\n",
            heading(engine, rule),
            engine.rule(rule).doc,
            limited(lines.into_iter()),
            definitions(engine, rule)
        )
    };
    by_rule.into_iter().map(section).collect()
}

/// The definitions that a rule uses at any remove: a line for each folder, and for each replacement.
fn definitions(engine: &Engine, rule: RuleId) -> String {
    let (mut by_folder, mut replacements) = (BTreeMap::<_, Vec<_>>::new(), String::new());
    for (name, span, replaces) in engine.definitions_of(rule) {
        by_folder.entry(engine.folder_of(span)).or_default().push(name);
        if let Some(old) = replaces {
            let [new, old] = [span, old].map(|it| place(engine, it));
            _ = writeln!(replacements, "  `{name}` at {new} replaces the one at {old}");
        }
    }
    let line = |(folder, names): (_, Vec<&str>)| {
        format!("  With definitions from {folder}: {}\n", abridged(&names.join(", "), 300))
    };
    by_folder.into_iter().map(line).collect::<String>() + &replacements
}

fn near_misses(source: &Graph, run: &Run, engine: &Engine, node: NodeId) -> String {
    let quoted = |span| {
        let written = engine.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
        // The place of a pattern is that of its quoted arguments.
        if written.starts_with('"') {
            format!("the pattern ({written})")
        } else {
            format!("`{written}`")
        }
    };
    let (mut displaced, mut failing) = (String::new(), String::new());
    for NearMiss { rule, reason, values } in engine.near_misses(source, &run.mapping.values, node) {
        let name = &engine.rule(rule).name;
        _ = match reason {
            Miss::GivesWayTo(winner) => {
                writeln!(displaced, "    {name} gives way to {}", heading(engine, winner))
            }
            Miss::Fails(span) => {
                writeln!(failing, "    {name}: {} fails ({})", quoted(span), place(engine, span))
            }
            Miss::MustNotMatch(span) => {
                writeln!(
                    failing,
                    "    {name}: {} must not match, but does ({})",
                    quoted(span),
                    place(engine, span)
                )
            }
        };
        for (depth, line) in values {
            _ = writeln!(failing, "{:1$}{2}", "", 8 + 2 * depth, abridged(&line, 160));
        }
    }
    let sections = [
        ("Rules that match, but give way", displaced),
        ("Rules for its kind that do not match", failing),
    ];
    let sections = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
    sections.map(|(title, lines)| format!("  {title}\n{lines}\n")).collect()
}

/// For `owner.feature`: the features of that name in the nearest ancestor that has any.
fn inherited(graph: &Graph, name: &str) -> Vec<NodeId> {
    let Some((owner, feature)) = name.rsplit_once('.') else { return Vec::new() };
    let upwards: Vec<_> = ["supertypes", "generalizations.parent"]
        .iter()
        .filter_map(|path| graph.path(path))
        .collect();
    let features = graph.search(feature, KindSet::ALL);
    let of = |ancestor| {
        features.iter().copied().filter(move |&one| graph.container(one) == Some(ancestor))
    };
    let ancestors = graph.reachable(&graph.search(owner, KindSet::ALL), &upwards);
    ancestors
        .into_iter()
        .map(|ancestor| of(ancestor).collect::<Vec<_>>())
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}
