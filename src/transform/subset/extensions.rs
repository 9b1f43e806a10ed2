//! Closes extensible types (annex G.5.3). The first base lists everything, and an extension is
//! defined on it, with a rule that admits only its own share.

use super::{naming::Naming, selection::Selection};
use crate::express::model::DeclarationId;

impl Selection<'_> {
    /// What an extension is now defined on.
    pub fn underlying(&self, extension: DeclarationId) -> Option<DeclarationId> {
        self.model.bases(extension).find(|&base| self.keeps(base))
    }

    /// The rule that sets an extension apart from its underlying type, if they differ.
    pub fn restriction(&self, extension: DeclarationId, naming: &Naming) -> Option<String> {
        let (model, base) = (self.model, self.underlying(extension)?);
        if model.is_select(extension) {
            // TYPEOF may not give the selects between.
            let [own, all] = [extension, base].map(|it| model.choices(it, self.all()));
            return (own.len() < all.len()).then(|| is_one_of("SELF", &own, naming));
        }
        let [own, all] = [extension, base].map(|it| model.items(it, self.all()));
        let host = naming.of(model.bases(extension).last()?);
        let items =
            Vec::from_iter(own.iter().map(|&it| format!("{host}.{}", model.text(model.item(it)))));
        (own.len() < all.len()).then(|| format!("SELF IN [{}]", items.join(", ")))
    }
}

/// The test that `value` has one of `types`.
pub(super) fn is_one_of(value: &str, types: &[DeclarationId], naming: &Naming) -> String {
    let names: Vec<_> = types.iter().map(|&it| naming.quoted(it)).collect();
    match &names[..] {
        [] => format!("NOT EXISTS({value})"),
        [name] => format!("{name} IN TYPEOF({value})"),
        _ => format!("SIZEOF([{}] * TYPEOF({value})) > 0", names.join(", ")),
    }
}
