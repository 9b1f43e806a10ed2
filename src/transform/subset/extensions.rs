//! Closes extensible types. The first base lists everything, and an extension is defined on it,
//! with a rule that admits only its own share.

use rustc_hash::FxHashSet;

use super::{naming::Naming, selection::Selection, source::Source};
use crate::graph::NodeId;

pub(super) struct Extensions<'s> {
    pub source: &'s Source<'s>,
    pub selection: &'s Selection<'s>,
    pub naming: &'s Naming<'s>,
}

impl Extensions<'_> {
    /// The members or items of a select or an enumeration, with those of its relatives, each once.
    pub fn listed(&self, constructed: NodeId) -> Vec<NodeId> {
        let (source, lists) = (self.source, self.selection.lists_of(constructed));
        let all = |edge| lists.iter().flat_map(move |&list| source.many(list, edge)).copied();
        // A select that came to list one of these would list itself.
        let mut seen: FxHashSet<_> = lists.iter().copied().collect();
        let members = all("members").filter(|&it| self.selection.keeps(it) && seen.insert(it));
        let mut names = FxHashSet::default();
        let items = all("items").filter(|&it| names.insert(source.name(it).to_ascii_lowercase()));
        members.chain(items).collect()
    }

    /// What an extension is now defined on.
    pub fn underlying(&self, extension: NodeId) -> Option<NodeId> {
        self.source.bases(extension).find(|&base| self.selection.keeps(base))
    }

    /// The rule that sets an extension apart from its underlying type, if they differ.
    pub fn restriction(&self, extension: NodeId) -> Option<String> {
        let (base, own) = (self.underlying(extension)?, self.values(extension));
        if own.len() == self.values(base).len() {
            return None;
        } else if self.source.is(extension, "Select") {
            return Some(is_one_of("SELF", &own, self.naming));
        }
        let host = self.naming.of(self.source.bases(extension).last()?);
        let items: Vec<_> =
            own.iter().map(|&it| format!("{host}.{}", self.source.name(it))).collect();
        Some(format!("SELF IN [{}]", items.join(", ")))
    }

    /// What it lists, with each select replaced by its members, as TYPEOF may not give those.
    fn values(&self, constructed: NodeId) -> Vec<NodeId> {
        let (mut all, mut seen, mut next) = (self.listed(constructed), FxHashSet::default(), 0);
        while let Some(&member) = all.get(next) {
            if let Some(select) = self.source.select_under(member).filter(|&it| seen.insert(it)) {
                all.extend(self.listed(select));
            }
            next += 1;
        }
        all.retain(|&it| self.source.select_under(it).is_none() && seen.insert(it));
        all
    }
}

/// The test that `value` has one of `types`.
pub(super) fn is_one_of(value: &str, types: &[NodeId], naming: &Naming) -> String {
    let names: Vec<_> = types.iter().map(|&it| naming.quoted(it)).collect();
    match &names[..] {
        [] => "FALSE".into(),
        [name] => format!("{name} IN TYPEOF({value})"),
        _ => format!("SIZEOF([{}] * TYPEOF({value})) > 0", names.join(", ")),
    }
}
