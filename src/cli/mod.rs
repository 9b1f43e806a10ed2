//! The command line. Each command has a file of its own.

mod arguments;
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
mod format;
mod grouping;
mod list;
mod phases;
#[allow(dead_code)]
mod project;
mod rules;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::Console;
use crate::{
    diagnostic::{Code, Error, Result},
    system::{interrupt, threads::with_large_stack},
};

const EXAMPLES: &str = "\
Examples:
  express-xmi convert ap242.exp -o ap242.xmi                    Part 25, as XMI 1.2
  express-xmi convert ap242.exp --mapping uml2 -o ap242.uml     UML 2, for Papyrus
  express-xmi convert ap242.exp --focus product -o product.svg  one class and its neighbours
  express-xmi convert model.xmi -o model.exp                    SysML to EXPRESS, by Part 16
  express-xmi check root.exp -I modules                         find mistakes
  express-xmi changes old.exp new.exp                           compare two editions
  express-xmi export part25 my-rules                            a copy of the rules to edit

Exit status: 0 done; 1 bad input, rules or templates; 2 wrong usage.";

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
    let Arguments { command, console } = Arguments::parse();
    interrupt::handle_signals();
    // Once here, so that no phase needs to set up a stack of its own.
    let outcome = with_large_stack(|| match command {
        Command::Convert(command) => command.run(&console),
        Command::Check(command) => command.run(&console),
        Command::Format(command) => command.run(&console),
        Command::List(command) => command.run(),
        Command::Export(command) => command.run(&console),
        Command::Explain(command) => command.run(&console),
        Command::Eval(command) => command.run(&console),
        Command::Diff(command) => command.run(&console),
        Command::Changes(command) => command.run(&console),
        Command::Rules(command) => command.run(&console),
        Command::Completions { shell } => completions(shell),
        Command::Man { command } => manual(command.as_deref()),
    });
    match outcome {
        // Whoever closed the pipe has read all that they want.
        Err(error) if !error.has(Code::ClosedPipe) => {
            console.show_chosen(error.diagnostics());
            ExitCode::from(if error.has(Code::Usage) { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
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
