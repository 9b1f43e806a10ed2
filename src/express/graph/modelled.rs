//! A graph of EXPRESS with its model: the one that it was made from, or else one that is lifted
//! from it when first needed.

use std::sync::{Arc, OnceLock};

use super::{
    Graphs, Parts,
    lift::{Lifted, lift},
};
use crate::{
    express::model::Model,
    graph::{Graph, NodeId, express as ex},
};

pub(crate) struct Modelled {
    pub graph: Arc<Graph>,
    read: Option<Arc<Graphs>>,
    lifted: OnceLock<Lifted>,
    parts: OnceLock<Parts>,
}

impl Modelled {
    pub fn new(graph: Arc<Graph>, read: Option<Arc<Graphs>>) -> Self {
        Self { graph, read, lifted: OnceLock::new(), parts: OnceLock::new() }
    }

    pub fn model(&self) -> &Model {
        self.read.as_ref().map_or_else(|| &self.lifted().model, |read| &read.model)
    }

    pub fn lifted(&self) -> &Lifted {
        self.lifted.get_or_init(|| lift(&self.graph, self.parts()))
    }

    pub fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| Parts::of(&self.graph))
    }

    /// What a schema calls a declaration, if an AS has a bearing on that.
    pub fn name_in(&self, schema: NodeId, declaration: NodeId) -> Option<&str> {
        let items = self.graph.many(declaration, ex::INTERFACED_BY);
        items.iter().find(|&&item| self.graph.text(item, ex::ALIAS).is_some())?;
        let (model, parts) = (self.model(), self.parts());
        let schema = parts.schema_at(schema).filter(|&it| it < model.schemas.len())?;
        Some(model.text(model.name_in(schema, parts.declaration_at(declaration)?)?))
    }
}
