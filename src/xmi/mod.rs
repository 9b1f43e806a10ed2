use crate::{
    graph::Graph,
    source::{Problems, Sources, Span},
};
use std::sync::Arc;
pub(crate) fn read(
    sources: Sources,
    _: &[Span],
    _: Option<&str>,
    _: &mut Problems,
) -> (Arc<Sources>, Option<Graph>) {
    (Arc::new(sources), None)
}
