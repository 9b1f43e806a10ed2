//! `express-xmi diff`

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments::{MappingChoice, Search, assignment},
    console::{Console, Form, print_as},
    project::Defaults,
};
use crate::{
    Model,
    diagnostic::{Code, Diagnostic, Error, Result},
    workbench::diff,
};

const EXAMPLES: &str = "\
Examples:
  express-xmi diff shop.exp --to-rules my-overlay        what an overlay changes
  express-xmi diff shop.exp --to-set ocl=false           what an option changes
  express-xmi diff shop.exp --to-mapping part25-proposal
  express-xmi diff old.exp new.exp --format json         two versions of a schema";

/// Show how the result changes with other rules, other options or another version of the input
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Diff {
    /// A file or a folder; `-` is standard input [default: the project's]
    input: Option<PathBuf>,
    /// The input of the new side [default: the same]
    new_input: Option<PathBuf>,
    #[command(flatten)]
    mapping: MappingChoice,
    /// Use this mapping on the new side, in place of --mapping, --rules and --set
    #[arg(long, value_name = "NAME|DIR")]
    to_mapping: Option<PathBuf>,
    /// Also lay these rules over the new side
    #[arg(long, value_name = "DIR")]
    to_rules: Vec<PathBuf>,
    /// Also set this option on the new side
    #[arg(long, value_name = "OPTION=VALUE", value_parser = assignment)]
    to_set: Vec<(String, String)>,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Form,
    /// Fail if the results differ
    #[arg(long)]
    exit_code: bool,
    #[command(flatten)]
    search: Search,
}

impl Diff {
    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        let defaults = Defaults { search: &mut self.search, mapping: Some(&mut self.mapping) };
        self.input.is_none().then_some(defaults)
    }

    pub fn run(&self, console: &Console) -> Result<()> {
        if self.new_input.is_none()
            && self.to_mapping.is_none()
            && self.to_rules.is_empty()
            && self.to_set.is_empty()
        {
            let help = "give a second input, --to-mapping, --to-rules or --to-set".to_owned();
            return Err(Diagnostic::error(Code::Usage, "there is nothing to compare with")
                .with_help(help)
                .into());
        }
        let read = |path: &Option<PathBuf>| -> Result<Model> {
            let model = self.search.input(path.as_slice())?.read()?;
            console.warn(model.warnings()).map(|()| model)
        };
        let old = read(&self.input)?;
        let new = if self.new_input.is_some() { read(&self.new_input)? } else { old.clone() };
        let mut choice = match &self.to_mapping {
            Some(name) => {
                MappingChoice { mapping: Some(name.clone()), adjustments: Default::default() }
            }
            None => self.mapping.clone(),
        };
        choice.adjustments.overlays.extend_from_slice(&self.to_rules);
        choice.adjustments.options.extend_from_slice(&self.to_set);
        let before = self.mapping.load(old.language())?.apply(&old)?;
        let diff = diff::Diff::between(&before, &choice.load(new.language())?.apply(&new)?);
        let printed = print_as(self.format, &diff);
        // A pipe that is closed early must not hide the verdict.
        let is_printed = printed.as_ref().err().is_none_or(|error| error.has(Code::ClosedPipe));
        if is_printed && self.exit_code && !diff.is_empty() {
            return Err(Error::new(
                Code::Different,
                "the results differ, and --exit-code is given",
            ));
        }
        printed
    }
}
