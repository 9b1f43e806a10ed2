//! `express-xmi list`

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use clap::Args;

use super::console::print;
use crate::{
    Dialect, Mapping, Result, data::Shelf, engine, render::Manifest, source::Sources,
    workbench::reference::clause_order,
};

/// List the built-in mappings and dialects, or the details of one
#[derive(Args)]
pub(super) struct List {
    /// A mapping or a dialect, whose options, rules or variables are shown
    #[arg(value_name = "NAME|DIR")]
    name: Option<PathBuf>,
}

impl List {
    pub fn run(&self) -> Result<()> {
        print(match &self.name {
            None => overview()?,
            Some(name) if is_mapping(name)? => mapping(&Mapping::load(name)?),
            Some(name) => dialect(&Dialect::load(name)?),
        })
    }
}

/// Whether `name` is a mapping rather than a dialect. It is an error if it is neither.
pub(super) fn is_mapping(name: &Path) -> Result<bool> {
    let is_dialect =
        |text: String| text.lines().any(|line| line.trim_start().starts_with("Dialect"));
    match Shelf::Mappings.find(name) {
        Some(folder) => Ok(!folder.read(crate::data::MANIFEST).is_ok_and(is_dialect)),
        None if Dialect::folder(name).is_some() => Ok(false),
        None => Err(Shelf::neither(name)),
    }
}

fn overview() -> Result<String> {
    let mut text = "Mappings (--mapping)\n".to_owned();
    for folder in Shelf::Mappings.folders() {
        let engine::Description { name, doc, source, target, options, is_abstract: false, .. } =
            engine::describe(folder, &[], &mut Sources::default())?
        else {
            continue;
        };
        _ = writeln!(text, "  {name:17}{} to {}. {doc}", source.title(), target.title());
        options.iter().for_each(|(name, setting)| {
            _ = writeln!(text, "{:21}--set {name}={}", "", setting.values().join("|"))
        });
    }
    text += "\nDialects (--dialect)\n";
    for folder in Shelf::Dialects.folders() {
        let (name, (manifest, ..)) = (folder.name(), Manifest::load(folder)?);
        if manifest.entry.is_some() {
            _ = write!(text, "  {name:17}{}\n{}", manifest.doc, aliases(&manifest, 21));
        }
    }
    Ok(text + "\nThe first value of an option is its default. `express-xmi list NAME` shows more.\n")
}

fn aliases(manifest: &Manifest, indent: usize) -> String {
    let extensions: Vec<_> =
        manifest.extensions.iter().map(|extension| format!(".{extension}")).collect();
    let lists = [("tools", &manifest.tools), ("extensions", &extensions)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty());
    let lines = lists.map(|(title, names)| format!("{title}: {}", names.join(", ")));
    let diagrams = manifest.diagrams.is_some().then(|| "takes --diagrams".to_owned());
    lines.chain(diagrams).map(|line| format!("{:indent$}{line}\n", "")).collect()
}

fn mapping(mapping: &Mapping) -> String {
    let description = &mapping.engine.description;
    let mut text = format!("{}: {}\n", description.name, description.doc);
    mapping.default_dialect().inspect(|dialect| _ = writeln!(text, "  dialect: {dialect}"));
    for ((name, setting), (_, value)) in description.options.iter().zip(mapping.options()) {
        let values = Some(setting.values().join("|")).filter(|values| !values.is_empty());
        _ = writeln!(
            text,
            "  --set {name}={}\n      {}",
            values.as_deref().unwrap_or(value),
            setting.doc()
        );
    }
    let mut rules: Vec<_> = mapping.engine.rules().collect();
    rules.sort_by_cached_key(|rule| (clause_order(&rule.clause), rule.title.clone(), rule.span));
    for clause in rules.chunk_by(|a, b| (&a.clause, &a.title) == (&b.clause, &b.title)) {
        _ = writeln!(text, "\n{}", format!("{} {}", clause[0].clause, clause[0].title).trim());
        clause.iter().for_each(|rule| _ = writeln!(text, "  {}: {}", rule.name, rule.doc));
    }
    text
}

fn dialect(dialect: &Dialect) -> String {
    let manifest = &dialect.templates.manifest;
    let vars = manifest.vars.iter().map(|(name, value)| {
        let doc = manifest.var_docs.get(name).map_or(String::new(), |doc| format!("      {doc}\n"));
        format!("  --var {name}={}\n{doc}", serde_json::to_string(value).unwrap_or_default())
    });
    format!(
        "{}: {}\n{}{}",
        dialect.name(),
        manifest.doc,
        aliases(manifest, 2),
        vars.collect::<String>()
    )
}
