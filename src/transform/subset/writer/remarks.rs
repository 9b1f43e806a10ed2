//! Gives each remark a home in the new schema, warns of those that have none, and adds those that
//! say where the schema came from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use crate::{diagnostic::Code, graph::NodeId, source::Problem};

impl Writer<'_> {
    /// Those of a subject come before those that it takes over.
    pub(super) fn add_remarks(&mut self) {
        let source = self.source;
        let (own, others): (Vec<_>, Vec<_>) = (source.all("Remark"))
            .filter_map(|remark| Some((remark, source.one(remark, "subject")?)))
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
        let (source, graph) = (self.source, self.source.graph);
        let copy = self.builder.add("Remark", graph.id(remark), graph.span(remark));
        self.builder.set(copy, "subject", home);
        for (field, value) in graph.settings(remark) {
            match field {
                "subject" => {}
                "follows" => self.link(copy, field, source.many(remark, field)),
                "subject_path" if let Some(path) = self.lost_path(remark) => {
                    self.builder.set(copy, field, &*path)
                }
                // Two tail remarks cannot share a line.
                "trailing" if former.is_some() => {}
                _ => self.builder.set(copy, field, value),
            }
        }
        if let Some(former) = former.filter(|&it| source.is(it, "Declaration")) {
            let text = source.text(remark, "text").unwrap_or_default();
            self.builder.set(copy, "text", &*format!("Of {}: {text}", source.name(former)));
        }
    }

    /// The subject's name by way of a subtype, if its tag goes that way and the subtype is gone.
    /// The subject then counts as renamed, so that its tag is written anew.
    fn lost_path(&self, remark: NodeId) -> Option<String> {
        let through = self.source.text(remark, "full_tag")?.split('.').nth(1)?;
        let mut steps: Vec<_> = self.source.text(remark, "subject_path")?.split('.').collect();
        (steps.len() > 2 && !self.taken.contains(&through.to_ascii_lowercase())).then(|| {
            steps[1] = through;
            steps.join(".")
        })
    }

    /// By each subtype constraint, extension and repeated item that lives on in another: that one.
    fn hosts(&self) -> FxHashMap<NodeId, NodeId> {
        let (source, mut hosts) = (self.source, FxHashMap::default());
        for &host in &self.naming.declarations {
            hosts.extend(source.many(host, "subtype_constraints").iter().map(|&it| (it, host)));
            if !source.is(host, "ConstructedType") || source.one(host, "based_on").is_some() {
                continue;
            }
            let mut firsts = FxHashMap::default();
            for list in self.selection.lists_of(host) {
                // A base comes before its extensions, so it has its host by now.
                let above = source.one(list, "based_on").and_then(|it| hosts.get(&it)).copied();
                hosts.insert(list, above.filter(|_| !self.selection.keeps(list)).unwrap_or(list));
                for &item in source.many(list, "items") {
                    let name = source.name(item).to_ascii_lowercase();
                    hosts.insert(item, *firsts.entry(name).or_insert(item));
                }
            }
        }
        hosts
    }

    /// The schemas that the new one is made of.
    fn givers(&self) -> FxHashSet<NodeId> {
        let source = self.source;
        if !self.selection.is_focused {
            return source.schemas.iter().copied().collect();
        }
        self.naming.declarations.iter().filter_map(|&it| source.one(it, "schema")).collect()
    }

    /// What is not interfaced, or not in focus, is left out by request, and so are its remarks.
    fn is_missed(&self, subject: NodeId, givers: &FxHashSet<NodeId>) -> bool {
        let (source, mut outwards) = (self.source, self.source.containers(subject));
        match outwards.find(|&it| source.is(it, "Declaration") || source.is(it, "Schema")) {
            Some(schema) if source.is(schema, "Schema") => givers.contains(&schema),
            owner => {
                !self.selection.is_focused && owner.is_some_and(|it| source.flag(it, "visible"))
            }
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
        let place = self.source.span(lost[0]);
        self.problems
            .push(Problem::warning(Code::LostRemark, place, message).help(help.to_owned()));
    }

    /// The first edition has no version identifiers, so annex G lists them here, in a fixed form.
    pub(super) fn name_origins(&mut self) {
        let source = self.source;
        if source.schemas.len() == 1 && source.text(source.schemas[0], "version").is_none() {
            return;
        }
        let line = |&schema: &NodeId| {
            let version = source.text(schema, "version");
            let version =
                version.map(|it| format!(" schema_version_id = '{}'", it.replace('\'', "''")));
            format!("  schema = {}{};", source.name(schema), version.unwrap_or_default())
        };
        let mut lines: Vec<_> = source.schemas.iter().map(line).collect();
        lines.sort_by_key(|line| line.to_ascii_lowercase());
        self.explain(self.schema, &format!("Original 2003 schemas:\n{}", lines.join("\n")));
    }

    pub(super) fn explain(&mut self, subject: NodeId, text: &str) {
        let remark = self.add_new("Remark");
        self.builder.set(remark, "subject", subject);
        self.builder.set(remark, "text", text);
    }
}
