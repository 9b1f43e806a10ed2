//! Gives each remark a home in the new schema, warns of those that have none, and adds those that
//! say where the schema came from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use crate::{
    diagnostic::Code,
    graph::{NodeId, express as ex},
};

impl Writer<'_> {
    /// Those of a subject come before those that it takes over.
    pub(super) fn add_remarks(&mut self) {
        let source = self.graph;
        let (own, others): (Vec<_>, Vec<_>) = (source.all(ex::Remark))
            .filter_map(|remark| Some((remark, source.one(remark, ex::SUBJECT)?)))
            .partition(|(_, subject)| self.copies.contains_key(subject));
        for (remark, subject) in own {
            let home = *self.successors.get(&subject).unwrap_or(&self.copies[&subject]);
            self.add_remark(remark, home, None);
        }
        let (hosts, givers) = (self.hosts(), self.givers());
        let mut lost = Vec::new();
        for (remark, subject) in others {
            match hosts.get(&subject).and_then(|host| self.copies.get(host)) {
                Some(&home) => self.add_remark(remark, home, Some(subject)),
                None => lost.extend(self.is_missed(subject, &givers).then_some(remark)),
            }
        }
        self.warn_of_lost(&lost);
    }

    /// `former` is its subject, if that has gone into `home`.
    fn add_remark(&mut self, remark: NodeId, home: NodeId, former: Option<NodeId>) {
        let graph = self.graph;
        let copy = self.builder.add(ex::Remark, graph.id(remark), graph.span(remark));
        self.builder.set(copy, ex::SUBJECT, home);
        for field in [ex::TEXT, ex::TAG, ex::PURPOSE, ex::PART, ex::FULL_TAG, ex::SUBJECT_PATH] {
            self.builder.set(copy, field, graph.text(remark, field));
        }
        for field in [ex::TAGGED, ex::TAIL] {
            self.builder.set(copy, field, graph.flag(remark, field));
        }
        // Two tail remarks cannot share a line.
        self.builder.set(copy, ex::TRAILING, graph.flag(remark, ex::TRAILING) && former.is_none());
        self.builder.set(copy, ex::POSITION, graph.integer(remark, ex::POSITION));
        let follows = graph.one(remark, ex::FOLLOWS).and_then(|it| self.copies.get(&it));
        self.builder.set(copy, ex::FOLLOWS, follows.copied());
        self.builder.set(copy, ex::SUBJECT_PATH, self.lost_path(remark).as_deref());
        if let Some(former) = former.and_then(|it| self.nodes.declaration_at(it)) {
            let text = graph.text(remark, ex::TEXT).unwrap_or_default();
            self.builder.set(
                copy,
                ex::TEXT,
                &*format!("Of {}: {text}", self.model.name_of(former)),
            );
        }
    }

    /// The subject's name by way of a subtype, if its tag goes that way and the subtype is gone.
    /// The subject then counts as renamed, so that its tag is written anew.
    fn lost_path(&self, remark: NodeId) -> Option<String> {
        let through = self.graph.text(remark, ex::FULL_TAG)?.split('.').nth(1)?;
        let mut steps: Vec<_> = self.graph.text(remark, ex::SUBJECT_PATH)?.split('.').collect();
        (steps.len() > 2 && !self.taken.contains(&through.to_ascii_lowercase())).then(|| {
            steps[1] = through;
            steps.join(".")
        })
    }

    /// By each subtype constraint, extension and repeated item that lives on in another: that one.
    fn hosts(&self) -> FxHashMap<NodeId, NodeId> {
        let (model, nodes, mut hosts) = (self.model, self.nodes, FxHashMap::default());
        let node = |id: usize| nodes.declarations[id];
        for &host in &self.naming.declarations {
            hosts
                .extend(model.backlinks(host).constraints.iter().map(|&it| (node(it), node(host))));
            if model.constructed(host).is_none_or(|it| it.based_on.is_some()) {
                continue;
            }
            let mut firsts = FxHashMap::default();
            for list in model.relatives(host, self.selection.all()) {
                // A base comes before its extensions, so it has its host by now.
                let above = model.based_on(list).and_then(|it| hosts.get(&node(it))).copied();
                hosts.insert(
                    node(list),
                    above.filter(|_| !self.selection.keeps(list)).unwrap_or(node(list)),
                );
                for (&item, name) in
                    self.graph.many(node(list), ex::ITEMS).iter().zip(model.listed(list))
                {
                    hosts.insert(item, *firsts.entry(name.symbol).or_insert(item));
                }
            }
        }
        hosts
    }

    /// The schemas that the new one is made of.
    fn givers(&self) -> FxHashSet<NodeId> {
        let schemas = &self.nodes.schemas[..self.model.schemas.len()];
        match self.selection.is_focused {
            true => self
                .naming
                .declarations
                .iter()
                .map(|&it| schemas[self.model.schema_of(it)])
                .collect(),
            false => schemas.iter().copied().collect(),
        }
    }

    /// What is not interfaced, or not in focus, is left out by request, and so are its remarks.
    fn is_missed(&self, subject: NodeId, givers: &FxHashSet<NodeId>) -> bool {
        let mut outwards = self.graph.containers(subject);
        match outwards.find_map(|it| self.nodes.declaration_at(it)) {
            Some(owner) => !self.selection.is_focused && self.model.interfaced()[owner],
            None => self.graph.containers(subject).any(|it| givers.contains(&it)),
        }
    }

    fn warn_of_lost(&mut self, lost: &[NodeId]) {
        let message = match lost.len() {
            0 => return,
            1 => "this remark has no place in the new schema, and is left out".to_owned(),
            count => format!(
                "{count} remarks have no place in the new schema, and are left out; this is the first"
            ),
        };
        let help =
            "what is gone is an interface, a merged schema, or a declaration that nothing needs";
        self.warn(Code::LostRemark, self.graph.span(lost[0]), message, help);
    }

    /// The first edition has no version identifiers, so annex G lists them here, in a fixed form.
    pub(super) fn name_origins(&mut self) {
        let source = self.graph;
        let schemas = &self.nodes.schemas[..self.model.schemas.len()];
        if schemas.len() == 1 && source.text(schemas[0], ex::VERSION).is_none() {
            return;
        }
        let line = |&schema: &NodeId| {
            let version = source.text(schema, ex::VERSION);
            let version =
                version.map(|it| format!(" schema_version_id = '{}'", it.replace('\'', "''")));
            format!(
                "  schema = {}{};",
                source.name(schema).unwrap_or_default(),
                version.unwrap_or_default()
            )
        };
        let mut lines: Vec<_> = schemas.iter().map(line).collect();
        lines.sort_by_key(|line| line.to_ascii_lowercase());
        self.explain(self.schema, &format!("Original 2003 schemas:\n{}", lines.join("\n")));
    }

    pub(super) fn explain(&mut self, subject: NodeId, text: &str) {
        let remark = self.add_new(ex::Remark);
        self.builder.set(remark, ex::SUBJECT, subject);
        self.builder.set(remark, ex::TEXT, text);
    }
}
