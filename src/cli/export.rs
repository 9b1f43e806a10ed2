//! `express-xmi export`

use std::path::PathBuf;

use clap::Args;

use super::{console::Console, list::is_mapping};
use crate::{
    Dialect, Mapping, Result,
    data::{Folder, write_new_folder},
};

/// Write a built-in mapping or dialect into a folder, to edit it
#[derive(Args)]
#[command(
    after_help = "Example:\n  express-xmi export part25 my-rules\n  express-xmi convert shop.exp --mapping my-rules"
)]
pub(super) struct Export {
    /// The mapping or dialect
    name: PathBuf,
    /// The folder to fill. No file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Export {
    pub fn run(&self, console: &Console) -> Result<()> {
        let (flag, files) = match is_mapping(&self.name)? {
            true => {
                ("--mapping", with_bases(&Mapping::load(&self.name)?.engine.description.folders)?)
            }
            false => ("--dialect", Dialect::load(&self.name)?.templates.flattened()?),
        };
        write_new_folder(&self.folder, &files)?;
        console.say(format_args!(
            "{} files written; use them with {flag} {}",
            files.len(),
            self.folder.display()
        ));
        Ok(())
    }
}

/// Each mapping that is extended goes in a subfolder of its name, where `extends` looks first.
fn with_bases(lineage: &[Folder]) -> Result<Vec<(String, String)>> {
    let (mut files, mut prefix) = (Vec::new(), String::new());
    for (depth, folder) in lineage.iter().rev().enumerate() {
        if depth > 0 {
            prefix += &format!("{}/", folder.name());
        }
        for name in folder.files()? {
            files.push((format!("{prefix}{name}"), folder.read(&name)?));
        }
    }
    Ok(files)
}
