//! The command line. Each command has a file of its own.

mod arguments;
mod baseline;
mod build;
mod changes;
mod check;
mod choice;
mod console;
mod convert;
mod diff;
mod draw;
mod eval;
mod explain;
mod export;
mod files;
mod format;
mod grouping;
mod init;
mod list;
mod lsp;
mod phases;
mod project;
mod rules;
mod sarif;
mod shared;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, error::ErrorKind};

use self::{
    console::Console,
    project::{Defaults, Project},
};
use crate::{
    diagnostic::{Code, Error, Result},
    system::{interrupt, pool, threads::with_large_stack},
};

const EXAMPLES: &str = "\
Examples:
  express-xmi init                                              start a project here
  express-xmi build                                             make all its outputs
  express-xmi convert ap242.exp -o ap242.xmi                    Part 25, as XMI 1.2
  express-xmi convert ap242.exp --mapping uml2 -o ap242.uml     UML 2, for Papyrus
  express-xmi convert ap242.exp --focus product -o product.svg  one class and its neighbours
  express-xmi convert model.xmi -o model.exp                    SysML to EXPRESS, by Part 16
  express-xmi check root.exp -I modules                         find mistakes
  express-xmi changes old.exp new.exp                           compare two editions
  express-xmi export part25 my-rules                            a copy of the rules to edit

Exit status: 0 done; 1 bad input, rules or templates, or a failed check; 2 wrong usage.";

const NOTHING_NAMED: &str = "\
nothing is named to read, and no express-xmi.ron is in this folder or above it

  tip: name it, or start a project with `express-xmi init`";

/// Converts EXPRESS schemas to UML XMI, and SysML or UML XMI to EXPRESS, by rules that you can edit
#[derive(Parser)]
#[command(name = "express-xmi", bin_name = "express-xmi", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Build(build::Build),
    Convert(convert::Convert),
    Check(check::Check),
    Format(format::Format),
    List(list::List),
    Export(export::Export),
    Explain(explain::Explain),
    Eval(eval::Eval),
    Diff(diff::Diff),
    Changes(changes::Changes),
    /// Check, test and measure the rules of a mapping
    #[command(subcommand)]
    Rules(rules::Rules),
    /// Serve an editor on standard input and output, by the Language Server Protocol
    Lsp {
        /// Changes nothing; some editors add it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man {
        /// Print the page of this command instead
        command: Option<String>,
    },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Arguments { mut command, mut console } = Arguments::parse();
    if command.defaults().is_some() && Project::find_here().is_none() {
        refuse(ErrorKind::MissingRequiredArgument, NOTHING_NAMED);
    }
    if console.is_sarif() && !command.is_silent() {
        let message = "SARIF is one document on standard output, so it goes only with check, \
            rules check, build, and convert or format to a file, and not with --watch";
        refuse(ErrorKind::ArgumentConflict, message);
    }
    interrupt::handle_signals();
    pool::start();
    // Once here, so that no phase needs to set up a stack of its own.
    let outcome = with_large_stack(|| run(&mut command, &mut console));
    // Whoever closed the pipe has read all that they want.
    let failure = |outcome: Result<()>| outcome.err().filter(|it| !it.has(Code::ClosedPipe));
    let shown = |error: &Error| console.show_chosen(error.diagnostics());
    let error = failure(outcome).inspect(shown);
    match error.or(failure(console.finish()).inspect(shown)) {
        Some(error) => ExitCode::from(if error.has(Code::Usage) { 2 } else { 1 }),
        None => ExitCode::SUCCESS,
    }
}

/// Ends the process as for any wrong argument, with the usage of the command that was given.
fn refuse(kind: ErrorKind, message: &str) -> ! {
    let mut command = Arguments::command();
    let mut matches = &command.get_matches_mut();
    while let Some((name, inner)) = matches.subcommand() {
        command = command.find_subcommand(name).cloned().unwrap_or(command);
        matches = inner;
    }
    command.error(kind, message).exit()
}

/// Only a command that names no input looks for a project.
fn run(command: &mut Command, console: &mut Console) -> Result<()> {
    let renews_baseline = matches!(command, Command::Check(it) if it.write_baseline.is_some());
    if !renews_baseline {
        *console = console.with_baseline()?;
    }
    let Some(defaults) = command.defaults() else { return command.run(console) };
    let mut project = defaults.fill()?;
    project.baseline.take_if(|_| renews_baseline);
    *console = console.for_project(&project)?;
    command.run(console).map_err(|error| project.locate(&error, None))
}

impl Command {
    fn run(&self, console: &Console) -> Result<()> {
        match self {
            Command::Init(command) => command.run(console),
            Command::Build(command) => command.run(console),
            Command::Convert(command) => command.run(console),
            Command::Check(command) => command.run(console),
            Command::Format(command) => command.run(console),
            Command::List(command) => command.run(),
            Command::Export(command) => command.run(console),
            Command::Explain(command) => command.run(console),
            Command::Eval(command) => command.run(console),
            Command::Diff(command) => command.run(console),
            Command::Changes(command) => command.run(console),
            Command::Rules(command) => command.run(console),
            Command::Lsp { .. } => lsp::serve(),
            Command::Completions { shell } => completions(*shell),
            Command::Man { command } => manual(command.as_deref()),
        }
    }

    /// What it would take from a project, if it names no input.
    fn defaults(&mut self) -> Option<Defaults<'_>> {
        match self {
            Command::Convert(command) => command.defaults(),
            Command::Check(command) => command.defaults(),
            Command::Format(command) => command.defaults(),
            Command::Explain(command) => command.defaults(),
            Command::Eval(command) => command.defaults(),
            Command::Diff(command) => command.defaults(),
            Command::Rules(command) => command.defaults(),
            _ => None,
        }
    }

    /// Whether it ends, and prints no data.
    fn is_silent(&self) -> bool {
        match self {
            Command::Check(command) => command.write_baseline.as_deref() != Some("-".as_ref()),
            Command::Rules(rules::Rules::Check(_)) => true,
            Command::Build(command) => !command.watch,
            Command::Convert(command) => command.is_silent(),
            Command::Format(command) => command.is_silent(),
            _ => false,
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "express-xmi", &mut script);
    console::print(script)
}

fn manual(name: Option<&str>) -> Result<()> {
    let mut root = Arguments::command().disable_help_subcommand(true);
    root.build();
    let command = match name {
        Some(name) => root
            .find_subcommand(name)
            .cloned()
            .ok_or_else(|| Error::new(Code::Usage, format!("there is no command `{name}`")))?,
        None => root,
    };
    let mut page = Vec::new();
    clap_mangen::Man::new(command)
        .render(&mut page)
        .map_err(|cause| Error::io("write", "the page", &cause))?;
    console::print(page)
}
