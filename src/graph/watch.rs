//! Tells which nodes of a graph had certain fields read.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use super::{FieldId, Graph, NodeId};

pub(super) struct Watch {
    fields: Vec<FieldId>,
    /// By node.
    was_read: Vec<AtomicBool>,
}

impl Watch {
    #[cold]
    pub fn note(&self, node: NodeId, field: FieldId) {
        if self.fields.contains(&field) {
            self.was_read[node.index()].store(true, Relaxed);
        }
    }
}

impl Graph {
    /// The result of `work`, and by node whether it read one of `fields` there.
    pub fn watched<T>(
        &mut self,
        fields: &[FieldId],
        work: impl FnOnce(&Self) -> T,
    ) -> (T, Vec<bool>) {
        let was_read = (0..self.len()).map(|_| AtomicBool::new(false)).collect();
        let watch = Arc::new(Watch { fields: fields.to_vec(), was_read });
        self.watch = Some(watch.clone());
        let result = work(self);
        self.watch = None;
        (result, watch.was_read.iter().map(|it| it.load(Relaxed)).collect())
    }
}
