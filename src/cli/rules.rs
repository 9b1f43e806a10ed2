//! `express-xmi rules`

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::{
    arguments::{Adjustments, MappingChoice, Search},
    console::{Console, Form, print, print_as},
    project::Defaults,
};
use crate::{
    Language, Mapping,
    data::Shelf,
    diagnostic::{Code, Diagnostic, Error, Result, quoted_list},
    graph::Metamodel,
    workbench::{coverage::Coverage, examples, overlay, reference},
};

#[derive(Subcommand)]
pub(super) enum Rules {
    /// Check every name and expression in the rules against the metamodels
    Check(Subject),
    /// Run the examples in the mapping's `examples` folder; for an overlay, show what it changes in those beneath
    Test {
        #[command(flatten)]
        subject: Subject,
        /// Rewrite what the examples expect to what the rules give
        #[arg(long)]
        update: bool,
    },
    /// Count matches and time per rule, and list what no rule accounts for
    Coverage {
        #[command(flatten)]
        subject: Subject,
        /// Each is converted on its own [default: the project's, together]
        #[arg(value_name = "INPUT")]
        inputs: Vec<PathBuf>,
        /// The form of the output
        #[arg(long, default_value = "text")]
        format: Form,
        #[command(flatten)]
        search: Search,
    },
    /// Print the kinds and fields that rules can use, as Markdown
    Metamodel {
        /// `express`, `uml`, `changes`, or a mapping, for the metamodel that it makes
        #[arg(value_name = "NAME|DIR")]
        name: String,
    },
}

#[derive(Args)]
pub(super) struct Subject {
    /// A built-in mapping or a folder [default: the project's]
    #[arg(value_name = "NAME|DIR")]
    name: Option<PathBuf>,
    #[command(flatten)]
    adjustments: Adjustments,
    #[arg(skip)]
    projects: MappingChoice,
    /// The project's inputs, whose language picks a mapping if nothing names one.
    #[arg(skip)]
    search: Search,
}

impl Subject {
    fn load(&self) -> Result<Mapping> {
        self.load_for(&self.search)
    }

    fn load_for(&self, search: &Search) -> Result<Mapping> {
        let own =
            MappingChoice { mapping: self.name.clone(), adjustments: self.adjustments.clone() };
        let choice = own.over(&self.projects);
        let Some(name) = &choice.mapping else {
            return choice.load(search.input(&[])?.language()?);
        };
        if name.is_dir() && Shelf::Mappings.find(name).is_none() {
            let shown = name.display();
            let message = format!(
                "{shown} has no manifest.ron; if it is an overlay, name what it lies on: `part25 --rules {shown}`"
            );
            return Err(Error::new(Code::BadManifest, message));
        }
        choice.adjustments.load(name)
    }
}

impl Rules {
    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        match self {
            Rules::Check(subject) | Rules::Test { subject, .. } if subject.name.is_none() => {
                Some(Defaults { search: &mut subject.search, mapping: Some(&mut subject.projects) })
            }
            Rules::Coverage { subject, inputs, search, .. } if inputs.is_empty() => {
                Some(Defaults { search, mapping: Some(&mut subject.projects) })
            }
            _ => None,
        }
    }

    pub fn run(&self, console: &Console) -> Result<()> {
        match self {
            Rules::Check(subject) => {
                let mapping = subject.load()?;
                let mut warnings = mapping.warnings().to_vec();
                for variant in mapping.with_each_subfolder() {
                    let is_new = |it: &&Diagnostic| {
                        !warnings.iter().any(|known| known.to_string() == it.to_string())
                    };
                    let new = Vec::from_iter(variant?.warnings().iter().filter(is_new).cloned());
                    warnings.extend(new);
                }
                console.warn(&warnings)?;
                console.say(format_args!(
                    "{}: {} rules, no errors",
                    mapping.name(),
                    mapping.engine.rules().len()
                ));
                Ok(())
            }
            Rules::Test { subject, update } => test(&subject.load()?, *update, console),
            Rules::Coverage { subject, inputs, format, search } => {
                let each = inputs.chunks(1).chain(inputs.is_empty().then_some(&[][..]));
                let models = each.map(|paths| search.input(paths)?.read());
                print_as(*format, &Coverage::measure(&subject.load_for(search)?, models)?)
            }
            Rules::Metamodel { name } => {
                let built_in = Language::named(name).and_then(Metamodel::built_in);
                let built_in = built_in.or_else(|| (name == "changes").then(Metamodel::changes));
                let made = || Mapping::load(name).map(|mapping| mapping.engine.description.target);
                print(reference::markdown(built_in.map_or_else(made, Ok)?, name))
            }
        }
    }
}

fn test(mapping: &Mapping, updates: bool, console: &Console) -> Result<()> {
    let examples::Outcome { passed, updated, failures, rules_without_example } =
        examples::run(mapping, updates)?;
    for (error, diff) in &failures {
        console.show(error.diagnostics());
        print(diff)?;
    }
    let lack = match (&rules_without_example[..], passed + updated + failures.len()) {
        ([], 0) => Some("there is no example to run".to_owned()),
        ([], _) => None,
        (names, _) => Some(format!("rules without an example: {}", quoted_list(names))),
    };
    let lack = lack.map(|message| Diagnostic::error(Code::NoExample, message).into_warning());
    let verdict = console.warn(&[mapping.warnings(), lack.as_slice()].concat());
    let mut tally = format!("examples: {passed} passed, {} failed", failures.len());
    if updates {
        tally += &format!(", {updated} updated");
    }
    let mut has_failed = !failures.is_empty();
    if let Some(overlay::Effect { unchanged, changes, failures }) =
        overlay::effect_of_topmost(mapping)?
    {
        changes.iter().try_for_each(|change| print(format!("changed: {change}\n")))?;
        failures.iter().for_each(|error| console.show(error.diagnostics()));
        tally += &format!(
            "; beneath: {unchanged} unchanged, {} changed, {} failed",
            changes.len(),
            failures.len()
        );
        has_failed |= !failures.is_empty();
    }
    if has_failed {
        return Err(Error::new(Code::ExampleFailed, tally));
    }
    console.say(tally);
    verdict
}
