//! Checks the XML that a user's dialect wrote, before it replaces anything.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Manifest, view::Target};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    source::{
        Problem, Problems, Sources,
        xml::{self, Piece},
    },
};

pub(super) const ID_KEYS: [&str; 3] = ["xmi.id", "xmi:id", "id"];
pub(super) const IDREF_KEYS: [&str; 3] = ["xmi.idref", "xmi:idref", "idref"];

/// Follows a scan, to tell what is inside an extension of the root. That is a tool's own record of
/// the model, where ids repeat and references follow the tool's rules.
#[derive(Default)]
pub(super) struct ToolRecords {
    depth: usize,
    is_inside: bool,
    further_name: Option<&'static str>,
}

impl ToolRecords {
    /// It must be given every piece, in order.
    pub fn include(&mut self, piece: &Piece) -> bool {
        match piece {
            Piece::Open { name, .. } => {
                self.depth += 1;
                if self.depth == 2 {
                    self.is_inside = *name == "xmi:Extension" || Some(*name) == self.further_name;
                }
            }
            Piece::Close => self.depth = self.depth.saturating_sub(1),
            Piece::Text(_) => {}
        }
        self.is_inside
    }
}

/// `text` must be well formed, with unique ids and no dangling reference. Each of the manifest's
/// `references` is one if it holds the id of a node.
pub(super) fn verify(
    text: String,
    dialect: &str,
    manifest: &Manifest,
    target: &Target,
) -> Result<String> {
    let mut problems = Problems::default();
    // Offsets begin at 1, as they will in `sources` below.
    find_faults(&text, 1, manifest, target, &mut problems)
        .unwrap_or_else(|problem| problems.push(problem));
    if !problems.has_errors() {
        return Ok(text);
    }
    let mut sources = Sources::default();
    sources.add(format!("<output of {dialect}>"), text)?;
    let faults = problems.finish(&sources).err();
    let verdict = Diagnostic::error(
        Code::BadOutput,
        format!("the dialect `{dialect}` writes faulty XML, so nothing was written"),
    );
    Err(Error::all(
        faults
            .iter()
            .flat_map(|error| error.diagnostics().iter().take(10).cloned())
            .chain([verdict])
            .collect(),
    ))
}

fn find_faults(
    text: &str,
    base: u32,
    manifest: &Manifest,
    target: &Target,
    problems: &mut Problems,
) -> Result<(), Problem> {
    let node_ids: FxHashSet<_> = target.ids().collect();
    let mut ids = FxHashMap::with_capacity_and_hasher(node_ids.len(), Default::default());
    let mut references = Vec::new();
    // XMI 1 has this name for it. `--split` cuts that one as it does the model.
    let mut records = ToolRecords { further_name: Some("XMI.extensions"), ..Default::default() };
    xml::scan(text, base, |piece, span| {
        let is_record = records.include(&piece);
        let Piece::Open { attributes, .. } = piece else { return Ok(()) };
        for (key, value) in attributes {
            let mut refer = |id: &str| {
                references.extend((!ids.contains_key(id)).then(|| (CompactString::from(id), span)))
            };
            match *key {
                // Beside XMI's own attributes, it is a feature like any other.
                "id" if attributes.iter().any(|(other, _)| other.starts_with("xmi:")) => {}
                _ if ID_KEYS.contains(key) => {
                    let first = ids.insert(CompactString::from(&**value), span);
                    if let Some(first) = first.filter(|_| !is_record) {
                        let message = format!("the id `{value}` is used twice");
                        let problem = Problem::error(Code::BadOutput, span, message);
                        problems.push(problem.also(first, "first here"));
                    }
                }
                _ if is_record => {}
                _ if IDREF_KEYS.contains(key) => refer(value),
                "href" => value.strip_prefix('#').into_iter().for_each(refer),
                _ if manifest.holds_ids(key) => {
                    value.split(' ').filter(|word| node_ids.contains(word)).for_each(refer)
                }
                _ => {}
            }
        }
        Ok(())
    })?;
    for (id, span) in references.iter().filter(|(id, _)| !ids.contains_key(id)) {
        let message = format!("this refers to `{id}`, which is the id of no element");
        problems.push(Problem::error(Code::BadOutput, *span, message));
    }
    Ok(())
}
