//! Looks up names that come from data, such as the paths of a metamodel's `Focus`.

use super::{FieldId, Graph, KindSet};

impl Graph {
    /// The kind called `name` and all that specialise it; none if there is no such kind.
    pub fn family_named(&self, name: &str) -> KindSet {
        self.metamodel.family(name).unwrap_or_default()
    }

    /// The kinds and the fields that a path such as `Kind.a.b` names; no kinds if any is unknown.
    pub fn path_from(&self, path: &str) -> (KindSet, Vec<FieldId>) {
        let (kind, fields) = path.split_once('.').unwrap_or_default();
        self.path(fields).map(|fields| (self.family_named(kind), fields)).unwrap_or_default()
    }

    /// The fields that a path such as `a.b` names, if each is a field of some kind.
    pub fn path(&self, path: &str) -> Option<Vec<FieldId>> {
        path.split('.').map(|name| self.metamodel.field_id(name)).collect()
    }
}
