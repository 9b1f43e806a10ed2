//! Turns references into edges.

use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Read, Reader, element::Target};
use crate::{
    graph::{NodeId, cycles_in, uml},
    source::xml::{Element, Progress},
};

/// The edges that can be set only when all are known.
#[derive(Default)]
struct Relations {
    /// Each association or generalization set, and one of its members. Either side may list it.
    listed: Vec<(NodeId, NodeId)>,
    claimed: Vec<(NodeId, NodeId)>,
    /// Each child or client, and its parent or supplier.
    generalizations: Vec<(NodeId, NodeId)>,
    realizations: Vec<(NodeId, (NodeId, NodeId))>,
}

impl<'a> Reader<'a> {
    pub(super) fn link_all(&mut self) {
        let mut relations = Relations::default();
        for index in 0..self.read.len() {
            self.file = self.read[index].file;
            self.link(self.read[index], &mut relations);
        }
        self.link_from_outside(&mut relations);
        self.link_members(&relations);
        self.link_realizations(&relations);
    }

    fn link(&mut self, read: Read<'a>, relations: &mut Relations) {
        let Read { element, node, parent, .. } = read;
        match self.graph.graph().kind_id(node) {
            uml::Attribute | uml::End => self.link_property(read, relations),
            uml::Parameter => self.link_type(node, element, "type"),
            uml::Instance => self.link_type(node, element, "classifier"),
            uml::Generalization => self.link_generalization(read, relations),
            uml::Realization => relations.realizations.extend(self.realizations(read)),
            uml::Dependency => self.link_dependency(read),
            uml::GeneralizationSet => {
                let members = self.referred(element, "generalization", uml::Generalization);
                relations.listed.extend(members.into_iter().map(|member| (node, member)));
            }
            uml::Constraint => {
                let constrained = self.referred(element, "constrainedElement", uml::Element);
                self.graph.set(node, uml::CONSTRAINED, &constrained[..]);
            }
            uml::Comment => {
                let mut annotated = self.mentioned(element, "annotatedElement", uml::Element);
                annotated.retain(|&far| !self.is(Some(far), uml::Comment));
                self.graph.set(node, uml::OWNER, annotated.first().copied().or(parent));
                (1..annotated.len())
                    .for_each(|_| self.unread.add(element, "annotatedElement", element.span));
            }
            uml::Import => self.link_import(read),
            uml::Association => self.link_association(read, relations),
            uml::Model | uml::Package => self.link_profiles(read),
            _ => {}
        }
    }

    fn link_type(&mut self, node: NodeId, element: &'a Element, feature: &'a str) {
        let classifier = self.referred_one(element, feature, uml::Classifier);
        self.graph.set(node, uml::TYPE, classifier);
    }

    fn link_property(
        &mut self,
        Read { element, node, parent, .. }: Read<'a>,
        relations: &mut Relations,
    ) {
        self.link_type(node, element, "type");
        let redefined = self.referred(element, "redefinedProperty", uml::Property);
        self.graph.set(node, uml::REDEFINES, &redefined[..]);
        let association = match self.is(parent, uml::Association) {
            true => parent,
            false => element.references("association").find_map(|one| self.node_at(&one)),
        };
        let association = association.map(|far| *self.found.associations.get(&far).unwrap_or(&far));
        if let Some(association) = association.filter(|&far| self.is(Some(far), uml::Association)) {
            element.mark("association");
            relations.claimed.push((association, node));
        }
        // A default that is a literal of an enumeration, or another instance, is known by its name.
        let instance = element.child("defaultValue").and_then(|value| {
            let instance = self.node_at(&value.references("instance").next()?)?;
            Some((value, self.graph.graph().name(instance)?.to_owned()))
        });
        if let Some((value, name)) = instance {
            value.progress.set(Progress::Whole);
            self.graph.set(node, uml::DEFAULT, &*name);
        }
    }

    /// One that does not join two classifiers stays unattached.
    fn link_generalization(&mut self, read: Read<'a>, relations: &mut Relations) {
        let Read { element, node, parent, .. } = read;
        let owner = parent.filter(|_| self.is(parent, uml::Classifier));
        let child = self.referred_one(element, "specific", uml::Classifier).or(owner);
        if let Some((child, general)) =
            child.zip(self.referred_one(element, "general", uml::Classifier))
        {
            self.graph.set(node, uml::CHILD, child);
            self.graph.set(node, uml::PARENT, general);
            relations.generalizations.push((child, general));
        }
        let sets = self.mentioned(element, "generalizationSet", uml::GeneralizationSet);
        relations.claimed.extend(sets.into_iter().map(|set| (set, node)));
    }

    /// A file may tell of subtypes and clients that it does not hold. If another file holds
    /// one, that file has its relations too.
    fn link_from_outside(&mut self, relations: &mut Relations) {
        for (index, file) in self.files.iter().enumerate() {
            self.file = index;
            let mut told: Vec<_> = file.names.values().flat_map(|one| &one.relations).collect();
            told.sort_by_key(|relation| relation.id());
            for relation in told {
                let end = |feature| relation.references(feature).next();
                let target = end("target").and_then(|target| self.node_at(&target));
                let (Some(id), Some(source), Some(target)) = (relation.id(), end("source"), target)
                else {
                    continue;
                };
                if self.identified(&source).is_some() || !self.is(Some(target), uml::Classifier) {
                    continue;
                }
                // The model is whole without it, so its stand-in is worth no warning.
                self.found.missing.insert(self.key_of(&source));
                let Some(source) = self.outside_classifier(&source) else { continue };
                let kind = match &*relation.name {
                    "Generalization" => uml::Generalization,
                    "Realization" => uml::Realization,
                    _ => uml::Dependency,
                };
                let node = self.add_node(kind, id, relation.span);
                if kind == uml::Generalization {
                    self.graph.set(node, uml::CHILD, source);
                    self.graph.set(node, uml::PARENT, target);
                    relations.generalizations.push((source, target));
                    continue;
                }
                self.graph.set(node, uml::METACLASS, &*relation.name);
                self.graph.set(node, uml::OWNER, source);
                if kind == uml::Realization {
                    relations.realizations.push((node, (source, target)));
                } else {
                    self.graph.set(node, uml::CLIENT, source);
                    self.graph.set(node, uml::SUPPLIER, target);
                }
            }
        }
    }

    /// Rules may follow realizations upwards as they do generalizations, so none may close a circle.
    fn link_realizations(&mut self, relations: &Relations) {
        if relations.realizations.is_empty() {
            return;
        }
        let realized = relations.realizations.iter().map(|(_, ends)| ends);
        let upwards = DiGraph::from_edges(realized.chain(&relations.generalizations));
        let circles: FxHashMap<_, _> = (cycles_in(&upwards).enumerate())
            .flat_map(|(circle, members)| members.into_iter().map(move |member| (member, circle)))
            .collect();
        for &(node, (client, supplier)) in &relations.realizations {
            if circles.get(&client).is_none_or(|circle| circles.get(&supplier) != Some(circle)) {
                self.graph.set(node, uml::CLIENT, client);
                self.graph.set(node, uml::SUPPLIER, supplier);
            }
        }
    }

    fn link_import(&mut self, Read { element, node, parent, .. }: Read<'a>) {
        for feature in ["importedPackage", "importedElement"] {
            let Some(reference) = element.references(feature).next() else { continue };
            element.mark(feature);
            let is_elsewhere = matches!(reference.target, Target::Href(_));
            match (self.node_at(&reference), parent) {
                (Some(imported), Some(owner)) => {
                    self.graph.set(node, uml::OWNER, owner);
                    self.graph.set(node, uml::ELEMENT, imported);
                    let whole = self.brought_in(feature, imported);
                    return self.found.imports.extend(is_elsewhere.then_some((owner, whole)));
                }
                _ if self.identified(&reference).is_some() => {}
                _ => self.warn_of_missing(&reference, "the import is left out"),
            }
        }
    }

    fn link_association(
        &mut self,
        Read { element, node, .. }: Read<'a>,
        relations: &mut Relations,
    ) {
        let ends = self.referred(element, "memberEnd", uml::Property);
        relations.listed.extend(ends.into_iter().map(|end| (node, end)));
        for end in self.referred(element, "navigableOwnedEnd", uml::Property) {
            if self.is(Some(end), uml::End) {
                self.graph.set(end, uml::NAVIGABLE, true);
            }
        }
        if let Some(&class) = self.mentioned(element, "associationClass", uml::Class).first() {
            self.graph.set(node, uml::CLASS, class);
        }
    }

    /// A property is an end of one association, and a generalization is in a set once.
    fn link_members(&mut self, Relations { listed, claimed, .. }: &Relations) {
        let mut taken = FxHashSet::default();
        for &(whole, member) in listed.iter().chain(claimed) {
            let is_set = self.is(Some(whole), uml::GeneralizationSet);
            if taken.insert((is_set.then_some(whole), member)) {
                let edge = if is_set { uml::GENERALIZATIONS } else { uml::ENDS };
                self.graph.set(whole, edge, member);
            }
        }
    }

    fn link_profiles(&mut self, Read { element, node, .. }: Read<'a>) {
        for application in element.children_named("profileApplication") {
            let profile =
                application.references("appliedProfile").find_map(|one| self.node_at(&one));
            if self.is(profile, uml::Profile) {
                application.progress.set(Progress::Whole);
                self.graph.set(node, uml::APPLIED_PROFILES, profile);
            }
        }
    }
}
