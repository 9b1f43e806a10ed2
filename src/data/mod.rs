//! The project's data files: the folders of mappings and dialects, and the RON inside them.

mod entries;
mod folder;
pub(crate) mod jinja;
mod ron;
mod unsaved;

pub(crate) use entries::Entries;
pub(crate) use folder::{
    Folder, MANIFEST, Shelf, built_in_text, parse_versioned, write_new_folder,
};
pub(crate) use ron::{Text, parse_raw, parse_ron, span_of_raw};
pub(crate) use unsaved::with_unsaved;
