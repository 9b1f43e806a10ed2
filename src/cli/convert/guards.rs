//! What `convert` makes sure of before it writes.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::tools::Tools;
use crate::{
    Conversion, Input, Language, Model,
    api::reading::Purpose,
    data::{Folder, MANIFEST},
    diagnostic::{Code, Diagnostic, Error, Result},
    graph::{express, uml},
    source::identity,
};

pub(in crate::cli) fn refuse_to_overwrite(
    output: Option<&Path>,
    report: Option<&Path>,
    model: &Model,
    tools: &Tools,
) -> Result<()> {
    refuse_to_overwrite_any(output.as_slice(), report, model, tools)
}

pub(super) fn refuse_to_overwrite_any(
    outputs: &[impl AsRef<Path>],
    report: Option<&Path>,
    model: &Model,
    tools: &Tools,
) -> Result<()> {
    let refuse = |message: String| Err(Error::new(Code::Usage, message));
    let outputs = outputs.iter().map(AsRef::as_ref);
    if report.map(identity).is_some_and(|report| outputs.clone().any(|one| identity(one) == report))
    {
        return refuse("--output and --report name the same file".into());
    }
    let existing = outputs.chain(report).filter(|path| path.is_file());
    let existing: FxHashMap<_, _> = existing.map(|path| (identity(path), path)).collect();
    if existing.is_empty() {
        return Ok(());
    }
    let inputs =
        model.graph.sources.files().iter().map(|file| (file.path().to_owned(), "an input"));
    let rules = tools
        .folders()
        .flat_map(rule_files)
        .map(|file| (file, "a rule file or a manifest of this run"));
    let templates = templates(tools).map(|file| (file, "a template of this run"));
    for (file, what) in inputs.chain(rules).chain(templates) {
        if let Some(path) = existing.get(&identity(&file)) {
            return refuse(format!("{} is {what}, and would be overwritten", path.display()));
        }
    }
    Ok(())
}

fn files_in(folder: &Folder) -> impl Iterator<Item = (String, PathBuf)> {
    let names = folder.on_disk().and_then(|_| folder.files().ok()).unwrap_or_default();
    names.into_iter().map(|name| (name.clone(), PathBuf::from(folder.shown(&name))))
}

fn rule_files(folder: &Folder) -> Vec<PathBuf> {
    files_in(folder).filter(|(name, _)| name.ends_with(".ron")).map(|(_, path)| path).collect()
}

/// A dialect's folder may hold earlier output too. A template is named by the manifest or by
/// another template, in quotes.
fn templates(tools: &Tools) -> impl Iterator<Item = PathBuf> {
    let folders = &tools.dialect.templates.folders;
    let own: Vec<_> = folders.iter().flat_map(files_in).collect();
    let mut pending = vec![MANIFEST.to_owned()];
    let mut used = pending.clone();
    let all: Vec<_> = folders
        .iter()
        .filter(|_| !own.is_empty())
        .flat_map(|folder| folder.files().unwrap_or_default())
        .collect();
    while let Some(name) = pending.pop() {
        for text in folders.iter().filter_map(|folder| folder.read(&name).ok()) {
            for named in
                all.iter().filter(|other| text.split(['"', '\'']).any(|quoted| quoted == *other))
            {
                if !used.contains(named) {
                    used.push(named.clone());
                    pending.push(named.clone());
                }
            }
        }
    }
    own.into_iter().filter(move |(name, _)| used.contains(name)).map(|(_, path)| path)
}

/// A schema without declarations is never what somebody with a class model wanted.
pub(super) fn refuse_empty_schema(conversion: &Conversion) -> Result<()> {
    let Conversion { source, target, .. } = conversion;
    if (source.metamodel.language, conversion.language()) != (Language::Uml, Language::Express)
        || target.nodes().iter().any(|&node| target.is(node, express::Declaration))
    {
        return Ok(());
    }
    let is_class = |node| source.is(node, uml::Class) && !source.flag(node, uml::STAND_IN);
    let Some(&class) = source.nodes().iter().find(|&&node| is_class(node)) else { return Ok(()) };
    let set_aside = conversion.report().set_aside;
    let reason =
        set_aside.into_iter().find(|it| it.id == source.id(class)).and_then(|it| it.reason);
    let mut message = "the model has classes, but the schema would be empty".to_owned();
    message
        .extend(reason.map(|why| format!(": {} is set aside, as {why}", source.describe(class))));
    let help = "name the package that holds the classes with --schema, or try another --mapping";
    Err(Diagnostic::error(Code::BadOutput, message).with_help(help.to_owned()).into())
}

/// A model can say things that EXPRESS cannot, and its code is only text. A schema that parses is
/// written all the same, since it may be easier to mend there.
pub(in crate::cli) fn doubts_about(
    express: &str,
    output: Option<&Path>,
) -> Result<Vec<Diagnostic>> {
    let name = output.map_or("<output>".into(), |path| path.display().to_string());
    let error = match Input::new().text(name, express).run(Purpose::Skim, drop) {
        Ok(reading) => return Ok(reading.warnings),
        Err(error) => error,
    };
    let faults = error.diagnostics().iter().cloned();
    if !error.has(Code::Syntax) && !error.has(Code::WrongInput) {
        return Ok(faults.map(Diagnostic::into_warning).collect());
    }
    let verdict = Diagnostic::error(
        Code::BadOutput,
        "the model gives EXPRESS that does not parse, so nothing was written",
    );
    let help = "mend the code or the tag in the model that those lines come from".to_owned();
    Err(Error::all(faults.chain([verdict.with_help(help)]).collect()))
}
