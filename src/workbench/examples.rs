//! Runs the examples that are kept beside a mapping's rules.

use rustc_hash::FxHashSet;
use serde::Deserialize;
use similar::TextDiff;

use super::outline;
use crate::{
    Conversion, Input, Mapping,
    data::{Entries, Folder, Text, parse_ron},
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean},
    engine::{Remark, RuleId},
    graph::Graph,
    source::{Problem, Sources, Span},
    system::output::write_file,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Example {
    pub name: Text,
    /// The rules that it shows. Each must match, and only their work is compared.
    #[serde(default)]
    rules: Vec<Text>,
    #[serde(default)]
    options: Entries<Text>,
    /// As `--schema`.
    #[serde(default)]
    schema: Option<Text>,
    source: Text,
    expect: Text,
}

pub(super) struct ExampleFile {
    name: String,
    pub sources: Sources,
    whole: Span,
    pub examples: Vec<Example>,
}

pub(super) fn files_in(folder: &Folder) -> Result<Vec<ExampleFile>> {
    let mut names = folder.files()?;
    names.retain(|name| name.starts_with("examples/") && name.ends_with(".ron"));
    let read = |name: String| {
        let mut sources = Sources::default();
        let whole = sources.add(folder.shown(&name), folder.read(&name)?)?;
        let examples = parse_ron(sources.text(whole), whole.start, Code::RuleSyntax)
            .map_err(|problem| problem.located(&sources))?;
        Ok(ExampleFile { name, sources, whole, examples })
    };
    names.into_iter().map(read).collect()
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub passed: usize,
    pub updated: usize,
    /// Each with a diff of the expected and the actual, where there is one.
    pub failures: Vec<(Error, String)>,
    /// The rules of the tested folder that no example shows.
    pub rules_without_example: Vec<String>,
}

/// Runs the examples of the mapping's topmost folder.
pub(crate) fn run(mapping: &Mapping, updates: bool) -> Result<Outcome> {
    let (mut outcome, mut shown) = (Outcome::default(), FxHashSet::default());
    let Some(folder) = mapping.engine.description.folders.last() else { return Ok(outcome) };
    if updates && folder.on_disk().is_none() {
        return Err(Error::new(
            Code::Usage,
            "a built-in mapping cannot be updated; export it first",
        ));
    }
    for ExampleFile { name: file, sources, whole, examples } in files_in(folder)? {
        let mut changes = Vec::new();
        for example in &examples {
            let expected: String = example
                .expect
                .lines()
                .map(str::trim)
                .filter(|line| !line.is_empty())
                .flat_map(|line| [line, "\n"])
                .collect();
            match result_of(example, mapping, &sources, &mut shown) {
                Ok(actual) if actual == expected => outcome.passed += 1,
                Ok(actual) if updates => changes.push((example.expect.literal, actual)),
                Ok(actual) => {
                    let problem = Problem::error(
                        Code::ExampleFailed,
                        example.name.span,
                        format!("the example `{}` gives something else", example.name),
                    );
                    let diff = TextDiff::from_lines(&expected, &actual)
                        .unified_diff()
                        .header("expected", "actual")
                        .to_string();
                    outcome.failures.push((problem.located(&sources).into(), diff));
                }
                Err(error) => outcome.failures.push((error, String::new())),
            }
        }
        outcome.updated += changes.len();
        if !changes.is_empty() {
            rewrite(folder, &file, sources.text(whole), whole.start, &changes)?;
        }
    }
    let is_own = |span| {
        mapping
            .engine
            .sources
            .file(span)
            .and_then(|file| file.name.strip_prefix(&folder.shown("")))
            // An exported mapping keeps those that it extends in folders inside its own.
            .is_some_and(|name| {
                name.split_once(['/', '\\']).is_none_or(|(inside, _)| {
                    let options = &mapping.engine.description.options;
                    options.iter().any(|(_, setting)| setting.subfolders().contains(&inside))
                })
            })
    };
    let unshown =
        mapping.engine.rules().filter(|rule| is_own(rule.span) && !shown.contains(&rule.name));
    outcome.rules_without_example = unshown.map(|rule| rule.name.clone()).collect();
    Ok(outcome)
}

fn result_of(
    example: &Example,
    mapping: &Mapping,
    sources: &Sources,
    shown: &mut FxHashSet<String>,
) -> Result<String> {
    let fault = |span: Span, message: String, help| {
        Problem::error(Code::ExampleFailed, span, message).help(help).located(sources)
    };
    let conversion = convert(example, mapping, sources)?;
    // With the example's options, it may have further rules.
    let Some((mapping, trace)) = conversion.run.as_ref().map(|run| (&run.mapping, &run.trace))
    else {
        return Ok(String::new());
    };

    let mut chosen = FxHashSet::default();
    for name in &example.rules {
        let id =
            mapping.engine.rules().position(|rule| rule.name == name.value).ok_or_else(|| {
                fault(
                    name.span,
                    format!("there is no rule `{name}`"),
                    did_you_mean(name, mapping.engine.rules().map(|rule| &*rule.name)),
                )
            })?;
        if trace.efforts[id].matches == 0 {
            return Err(fault(
                name.span,
                format!("the rule `{name}` does not match in the example `{}`", example.name),
                None,
            )
            .into());
        }
        chosen.insert(id);
    }
    let is_chosen = |rule: RuleId| example.rules.is_empty() || chosen.contains(&rule);
    shown.extend(
        (0..trace.efforts.len())
            .filter(|&rule| is_chosen(rule) && trace.efforts[rule].matches > 0)
            .map(|rule| mapping.engine.rule(rule).name.clone()),
    );

    Ok(work_of(&conversion, is_chosen))
}

pub(super) fn convert(
    example: &Example,
    mapping: &Mapping,
    sources: &Sources,
) -> Result<Conversion> {
    let in_example = |error: Error| {
        let place = Problem::error(
            Code::ExampleFailed,
            example.name.span,
            format!("the example `{}` cannot run", example.name),
        )
        .located(sources);
        Error::all(
            std::iter::once(place)
                .chain(error.diagnostics().iter().cloned())
                .collect::<Vec<Diagnostic>>(),
        )
    };
    let mapping = example
        .options
        .iter()
        .try_fold(mapping.clone(), |mapping, (name, value)| mapping.with_option(name, value))
        .map_err(in_example)?;
    let input = Input::new().text("<source>", example.source.trim());
    let input = example.schema.iter().fold(input, |input, name| input.schema(&name.value));
    let model = input.read().map_err(in_example)?;
    mapping.apply(&model).map_err(in_example)
}

/// A line for each target, and for each thing set aside or noted, by the rules that are chosen.
pub(super) fn work_of(conversion: &Conversion, is_chosen: impl Fn(RuleId) -> bool) -> String {
    let Some(trace) = conversion.run.as_ref().map(|run| &run.trace) else { return String::new() };
    let (source, target): (&Graph, &Graph) = (&conversion.source, &conversion.target);
    let added_to: FxHashSet<_> = trace
        .additions
        .iter()
        .filter(|(rule, _)| is_chosen(*rule))
        .map(|(_, node)| *node)
        .collect();
    let made = target
        .nodes()
        .iter()
        .filter(|node| is_chosen(trace.provenances[node.index()].rule) || added_to.contains(node));
    let mut lines: Vec<_> = made.map(|&node| outline::line(target, node)).collect();
    for (verb, remarks) in [("set aside", &trace.set_aside), ("note on", &trace.notes)] {
        let mut remarks: Vec<&Remark> =
            remarks.iter().filter(|remark| is_chosen(remark.rule)).collect();
        remarks.sort_by_key(|remark| remark.source);
        lines.extend(remarks.iter().map(|remark| {
            format!(
                "{verb} {} {}: {}",
                source.kind(remark.source).name,
                source.id(remark.source),
                remark.text
            )
        }));
    }
    lines.iter().flat_map(|line| [line.trim(), "\n"]).collect()
}

/// Replaces each `expect` in `changes`, and leaves the rest of the file as it is.
fn rewrite(
    folder: &Folder,
    file: &str,
    text: &str,
    base: u32,
    changes: &[(Span, String)],
) -> Result<()> {
    let mut text = text.to_owned();
    for (literal, actual) in changes.iter().rev() {
        let range = (literal.start - base) as usize..(literal.end - base) as usize;
        let line = text[..range.start].rsplit('\n').next().unwrap_or_default();
        let indent = &line[..line.len() - line.trim_start().len()];
        let hashes = (1..)
            .map(|count| "#".repeat(count))
            .find(|hashes| !actual.contains(&format!("\"{hashes}")))
            .unwrap_or_default();
        let body: String = actual.lines().map(|line| format!("{indent}    {line}\n")).collect();
        text.replace_range(range, &format!("r{hashes}\"\n{body}{indent}\"{hashes}"));
    }
    let path = std::path::PathBuf::from(folder.shown(file));
    write_file(&path, |out| {
        out.write_all(text.as_bytes()).map_err(|cause| Error::io("write", &path, &cause))
    })
}
