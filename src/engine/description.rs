//! What the manifests of a mapping's folders say together.

use std::path::PathBuf;

use super::syntax::{Manifest, Setting};
use crate::{
    data::{Folder, MANIFEST, Shelf, Text},
    diagnostic::{Code, Diagnostic, Result, did_you_mean},
    graph::{Language, Metamodel},
    source::{Problem, Sources},
};

/// What the manifests say, the later ones overriding the earlier.
pub(crate) struct Description {
    pub name: String,
    pub doc: String,
    pub is_abstract: bool,
    pub source: &'static Metamodel,
    pub target: &'static Metamodel,
    pub dialect: Option<String>,
    pub options: Vec<(String, Setting)>,
    /// The most basic first.
    pub folders: Vec<Folder>,
}

impl Description {
    /// The subfolders that are read with these values of options, and the defaults of the others.
    pub fn subfolders(&self, chosen: &[(&str, &str)]) -> Vec<String> {
        let added = |(name, setting): &(String, Setting)| {
            let Setting::Choice { values, adds, .. } = setting else { return None };
            let given = chosen.iter().rev().find(|(option, _)| option == name);
            adds.get(given.map_or(&*values[0], |(_, value)| value)).cloned()
        };
        self.options.iter().filter_map(added).collect()
    }
}

pub(crate) fn describe(
    base: Folder,
    overlays: &[PathBuf],
    sources: &mut Sources,
) -> Result<Description> {
    let name = base.name();
    let mut layers = Vec::new();
    let lineage = |folder, sources: &mut Sources| {
        Shelf::Mappings.lineage(folder, sources, |manifest: &Manifest| manifest.extends.clone())
    };
    layers.extend(
        lineage(base, sources)?.into_iter().map(|(folder, manifest)| (folder, Some(manifest))),
    );
    for path in overlays {
        let folder = Shelf::Mappings.find(path).unwrap_or_else(|| Folder::Disk(path.clone()));
        if !folder.has(MANIFEST) {
            layers.push((folder, None));
            continue;
        }
        // What an overlay extends is laid only if it is not there yet.
        let mut added = lineage(folder, sources)?;
        let own = added.pop();
        added.retain(|(folder, _)| !layers.iter().any(|(laid, _)| laid.name() == folder.name()));
        layers.extend(
            added.into_iter().chain(own).map(|(folder, manifest)| (folder, Some(manifest))),
        );
    }
    let manifests = || layers.iter().filter_map(|(_, manifest)| manifest.as_ref());
    let named = |field: &str, pick: fn(&Manifest) -> Option<&Text>| -> Result<&Text> {
        let Some(first) = manifests().find_map(pick) else {
            let message =
                format!("{} gives no `{field}` and extends nothing", layers[0].0.shown(MANIFEST));
            return Err(Diagnostic::error(Code::BadManifest, message).into());
        };
        let Some(other) = manifests().filter_map(pick).find(|other| other.value != first.value)
        else {
            return Ok(first);
        };
        let message = format!("the `{field}` differs from that of the mapping beneath");
        let problem = Problem::error(Code::BadManifest, other.span, message);
        Err(problem.also(first.span, "given here").located(sources).into())
    };
    let source = named("source", |manifest| manifest.source.as_ref())?;
    let target = named("target", |manifest| manifest.target.as_ref())?;
    let folders: Vec<_> = layers.iter().map(|(folder, _)| folder.clone()).collect();
    let unknown = |name: &Text, help: &str| {
        let help = did_you_mean(name, Language::ALL.map(Language::name)).unwrap_or(help.into());
        let message = format!("there is no metamodel `{name}`");
        Problem::error(Code::BadManifest, name.span, message).help(help).located(sources)
    };
    let source = Language::named(source)
        .and_then(Metamodel::built_in)
        .ok_or_else(|| unknown(source, "only `express` and `uml` can be read"))?;
    let target = Metamodel::in_folders(target, &folders)?
        .ok_or_else(|| unknown(target, &format!("describe it in metamodels/{target}.ron")))?;
    let mut options: Vec<(String, Setting)> = Vec::new();
    for (name, setting) in manifests().flat_map(|manifest| manifest.options.iter()) {
        if matches!(setting, Setting::Choice { values, .. } if values.is_empty()) {
            let problem = Problem::error(
                Code::BadManifest,
                name.span,
                format!("the option `{name}` has no values"),
            );
            return Err(problem.located(sources).into());
        }
        if let Setting::Choice { values, adds, .. } = setting
            && let Some(stray) = adds.keys().find(|value| !values.contains(value))
        {
            let message = format!("the option `{name}` has no value `{stray}` to add rules for");
            let help = did_you_mean(stray, values.iter().map(String::as_str));
            let problem = Problem::error(Code::BadManifest, name.span, message).help(help);
            return Err(problem.located(sources).into());
        }
        match options.iter_mut().find(|(known, _)| *known == name.value) {
            Some((_, known)) => *known = setting.clone(),
            None => options.push((name.value.clone(), setting.clone())),
        }
    }
    Ok(Description {
        name,
        is_abstract: manifests().next_back().is_some_and(|manifest| manifest.is_abstract),
        doc: manifests().rev().find_map(|manifest| manifest.doc.clone()).unwrap_or_default(),
        source,
        target,
        dialect: manifests()
            .rev()
            .find_map(|manifest| Some(manifest.dialect.as_ref()?.value.clone())),
        options,
        folders,
    })
}
