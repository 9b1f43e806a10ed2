//! The texts that an editor has in place of files. Folders on disk give these while they are set,
//! so that all that loads rules is the same with and without an editor.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use crate::source::identity;

thread_local! {
    static TEXTS: RefCell<BTreeMap<PathBuf, String>> = const { RefCell::new(BTreeMap::new()) };
}

/// `texts` are by the identity of their paths.
pub(crate) fn with_unsaved<T>(texts: BTreeMap<PathBuf, String>, work: impl FnOnce() -> T) -> T {
    TEXTS.set(texts);
    let result = work();
    TEXTS.take();
    result
}

pub(super) fn text_at(path: &Path) -> Option<String> {
    TEXTS.with_borrow(|all| {
        all.first_key_value()?;
        all.get(&identity(path.parent()?).join(path.file_name()?)).cloned()
    })
}

/// Those that are not on disk yet.
pub(super) fn new_under(root: &Path) -> Vec<PathBuf> {
    TEXTS.with_borrow(|all| {
        let new = all.keys().filter(|it| !it.exists());
        new.filter_map(|it| Some(root.join(it.strip_prefix(identity(root)).ok()?))).collect()
    })
}
