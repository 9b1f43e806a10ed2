//! The rule engine: `load` reads rule files, `compile` checks them against the metamodels, and
//! `run` applies them to a graph. It knows no kind of node by name.

mod compile;
mod description;
mod evaluate;
mod fault;
mod foreign;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod inspection;
mod load;
mod matcher;
mod operations;
mod origin;
mod program;
mod question;
mod run;
mod syntax;
mod terms;
mod trace;
mod value;

use std::path::PathBuf;

use self::{inspection::Inspection, load::RuleSet, program::Program, value::Value};
use crate::{
    data::Folder,
    diagnostic::{Code, Diagnostic, Error, Result},
    graph::{FieldId, Graph, KindSet},
    source::{Problems, Sources},
    system::threads::with_large_stack,
};

pub(crate) use description::{Description, describe};
#[cfg(feature = "cli")]
pub(crate) use inspection::{Miss, NearMiss};
pub(crate) use program::RuleLabel;
pub(crate) use question::{Answer as RuleAnswer, Entry, Origin as EntryOrigin, Question, Sort};
pub(crate) use syntax::Setting;
pub(crate) use trace::{Fate, Provenance, Remark, RuleId, Trace};

/// A mapping's rules, checked and ready to run.
pub(crate) struct Engine {
    pub description: Description,
    /// The rule files.
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    program: Program,
    /// What it was loaded from, since an option can call for further rule files.
    origin: (Folder, Vec<PathBuf>),
    subfolders: Vec<String>,
}

impl Engine {
    /// `chosen` holds values of options, which decide what subfolders are read.
    pub fn load(base: Folder, overlays: &[PathBuf], chosen: &[(&str, &str)]) -> Result<Self> {
        Self::load_for(base, overlays, chosen, None)
    }

    /// With `inspected`, it keeps the parts of expressions, and compiles the one given there.
    fn load_for(
        base: Folder,
        overlays: &[PathBuf],
        chosen: &[(&str, &str)],
        inspected: Option<Option<&str>>,
    ) -> Result<Self> {
        with_large_stack(|| {
            let (mut sources, mut problems) = (Sources::default(), Problems::default());
            let description = describe(base.clone(), overlays, &mut sources)?;
            let subfolders = description.subfolders(chosen);
            let set = RuleSet::load(&description, &subfolders, &mut sources, &mut problems)?;
            let inspection = inspected.map(|it| Inspection::of(it, &mut sources)).transpose()?;
            // Without a file that could not be read, its definitions would seem to be missing.
            let program = match set.is_complete {
                true => compile::compile(
                    &set,
                    &description,
                    &sources,
                    inspection.as_ref(),
                    &mut problems,
                ),
                false => Program::default(),
            };
            let warnings = problems.finish(&sources)?;
            let origin = (base, overlays.to_vec());
            Ok(Engine { description, sources, warnings, program, origin, subfolders })
        })
    }

    /// The engine for these values of options, if that is not this one.
    pub fn reloaded_for(&self, chosen: &[(&str, &str)]) -> Result<Option<Self>> {
        let (base, overlays) = &self.origin;
        let differs = self.description.subfolders(chosen) != self.subfolders;
        differs.then(|| Self::load(base.clone(), overlays, chosen)).transpose()
    }

    /// In order of their names; a [`RuleId`] is a position here.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &RuleLabel> {
        self.program.rules.iter().map(|rule| &rule.label)
    }

    /// The kinds and the fields of the source that the rules name.
    pub fn vocabulary(&self) -> &(KindSet, rustc_hash::FxHashSet<FieldId>) {
        &self.program.vocabulary
    }

    pub fn rule(&self, id: RuleId) -> &RuleLabel {
        &self.program.rules[id].label
    }

    fn option_values<'a>(&self, options: &'a [String]) -> Vec<Value<'a>> {
        let value = |((_, setting), text): (&(_, Setting), &'a String)| match setting {
            Setting::Flag { .. } => Value::Flag(text == "true"),
            _ => Value::Str(text),
        };
        self.description.options.iter().zip(options).map(value).collect()
    }

    fn check_language(&self, source: &Graph) -> Result<()> {
        let Description { name, source: expected, .. } = &self.description;
        if source.metamodel.language == expected.language {
            return Ok(());
        }
        let [expected, found] = [expected, source.metamodel].map(|one| one.title());
        let message = format!("the mapping `{name}` reads {expected}, but the input is {found}");
        Err(Error::new(Code::WrongInput, message))
    }

    /// `options` holds a value for each of the mapping's options.
    pub fn run(
        &self,
        source: &Graph,
        options: &[String],
        is_timed: bool,
    ) -> Result<(Graph, Trace)> {
        self.check_language(source)?;
        let target = self.description.target;
        with_large_stack(|| {
            run::run(&self.program, &self.option_values(options), source, target, is_timed).map_err(
                |failure| {
                    let place = failure.source.and_then(|node| {
                        source.sources.label(source.span(node), "while mapping this")
                    });
                    failure.problem.located(&self.sources).with_label(place).into()
                },
            )
        })
    }
}
