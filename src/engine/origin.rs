//! How rules name a target: by what it is made from.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use crate::{graph::NodeId, system::threads::lock};

/// An index into the names of the roles. Role 0 has no name: it is a node's main image.
pub(super) type Role = u16;

/// What a target is made from, or per: nothing, a source node, or a text by its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Origin(u32);

impl Origin {
    pub const NONE: Origin = Origin(u32::MAX);
    const TEXT: u32 = 1 << 31;

    pub fn of_node(node: NodeId) -> Self {
        Self(node.index() as u32)
    }

    pub fn node(self) -> Option<NodeId> {
        (self.0 < Self::TEXT).then(|| NodeId::new(self.0 as usize))
    }

    fn text(self) -> Option<usize> {
        (self.0 >= Self::TEXT && self != Self::NONE).then_some((self.0 ^ Self::TEXT) as usize)
    }
}

/// How rules refer to a target.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TargetName {
    pub from: Origin,
    pub per: Origin,
    pub role: Role,
}

/// Numbers the texts that targets are made from or per, for all threads.
#[derive(Default)]
pub(super) struct Texts(Mutex<Table>);

#[derive(Default)]
struct Table {
    texts: Vec<Arc<str>>,
    origins: FxHashMap<Arc<str>, Origin>,
}

impl Texts {
    pub fn origin(&self, text: &str) -> Origin {
        let mut table = lock(&self.0);
        table.origins.get(text).copied().unwrap_or_else(|| {
            let (text, origin) =
                (Arc::<str>::from(text), Origin(Origin::TEXT | table.texts.len() as u32));
            table.origins.insert(text.clone(), origin);
            table.texts.push(text);
            origin
        })
    }

    /// None unless `origin` is a text.
    pub fn text(&self, origin: Origin) -> Option<Arc<str>> {
        origin.text().map(|number| lock(&self.0).texts[number].clone())
    }
}
