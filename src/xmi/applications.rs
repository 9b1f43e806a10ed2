//! Reads the stereotypes that are applied, with their tags. UML 2 applies one by an element of its
//! own; UML 1, and some tools, by the features `stereotype` and `taggedValue` of what bears it.

use rustc_hash::FxHashSet;

use super::{
    Read, Reader, element::Target, namespaces::PROFILE, outside::legible_name, properties::lines,
};
use crate::{
    graph::{NodeId, uml},
    source::{
        Span,
        xml::{Element, Progress},
    },
};

impl<'a> Reader<'a> {
    pub(super) fn apply_stereotypes(&mut self) {
        let mut applied = FxHashSet::default();
        for (file, element) in std::mem::take(&mut self.found.applications) {
            self.file = file;
            applied.extend(self.apply_by_element(element));
        }
        for index in 0..self.read.len() {
            let Read { file, element, node, .. } = self.read[index];
            if element.progress.get() == Progress::Opened
                && element.features().any(|feature| feature == "stereotype")
                && !(self.is(Some(node), uml::Association)
                    && element.metaclass() == "AssociationClass")
            {
                self.file = file;
                self.apply_by_features(element, node, &mut applied);
            }
        }
    }

    /// Gives what bears the stereotype, and its name in lower case.
    fn apply_by_element(&mut self, element: &'a Element) -> Option<(NodeId, String)> {
        let base = element.base_feature()?;
        let bases = || element.features().filter(|feature| feature.starts_with("base_"));
        let bearer =
            bases().flat_map(|base| element.references(base)).find_map(|one| self.node_at(&one))?;
        bases().for_each(|base| element.mark(base));
        element.progress.set(Progress::Opened);
        let (prefix, name) = element.name.split_once(':')?;
        let uri = element.attribute(PROFILE);
        let is_its_profile = |profile: &Element| {
            profile.peek("name") == Some(prefix) || (uri.is_some() && profile.peek("URI") == uri)
        };
        let stereotype = self.stereotype_named(name, is_its_profile).unwrap_or_else(|| {
            self.outside_stereotype(
                name,
                base.trim_start_matches("base_"),
                (prefix, uri),
                element.span,
            )
        });
        let application = self.add_application(bearer, stereotype, element.id(), element.span);
        let mut seen = FxHashSet::default();
        for feature in element.features().filter(|feature| seen.insert(*feature)) {
            if !feature.contains(':') && !feature.starts_with("base_") && feature != PROFILE {
                self.add_tag(application, feature, element, [feature, feature]);
            }
        }
        Some((bearer, name.to_lowercase()))
    }

    fn apply_by_features(
        &mut self,
        element: &'a Element,
        bearer: NodeId,
        applied: &mut FxHashSet<(NodeId, String)>,
    ) {
        let mut stereotypes = self.stereotypes_of(element);
        let name_of = |node| self.graph.graph().name(node).unwrap_or_default().to_lowercase();
        stereotypes.retain(|&stereotype| applied.insert((bearer, name_of(stereotype))));
        let applications: Vec<_> = (stereotypes.into_iter())
            .map(|stereotype| {
                (stereotype, self.add_application(bearer, stereotype, None, element.span))
            })
            .collect();
        for tag in element.children_named("taggedValue") {
            let definition = tag.references("type").find_map(|one| self.node_at(&one));
            let owner = definition.and_then(|definition| self.found.tag_owners.get(&definition));
            // A tag that no stereotype defines belongs to the only one that there is.
            let application = applications.iter().find(|(stereotype, _)| {
                owner.map_or(applications.len() == 1, |owner| owner == stereotype)
            });
            if let Some((&(_, application), name)) = application.zip(tag.given_name()) {
                tag.progress.set(Progress::Opened);
                tag.mark("type");
                self.add_tag(application, name, tag, ["value", "referenceValue"]);
            }
        }
    }

    /// One that is in none of the files is known by its name, beside the reference or at its end.
    fn stereotypes_of(&mut self, element: &'a Element) -> Vec<NodeId> {
        element.mark("stereotype");
        let nested = element.children_named("stereotype");
        let listed = element.listed_references("stereotype");
        let mut stereotypes = Vec::new();
        for (reference, written) in (listed.map(|one| (Some(one), None)))
            .chain(nested.map(|one| (one.as_reference(), Some(one))))
        {
            let span = written.map_or(element.span, |one| one.span);
            let held = reference.and_then(|one| self.node_at(&one));
            let href = reference.filter(|one| matches!(one.target, Target::Href(_)));
            let name = written.and_then(Element::given_name).map(str::to_owned);
            match (held, name.or_else(|| legible_name(&href?))) {
                (Some(held), _) if self.is(Some(held), uml::Stereotype) => stereotypes.push(held),
                (None, Some(name)) => {
                    written
                        .filter(|_| reference.is_none())
                        .inspect(|one| one.progress.set(Progress::Opened));
                    stereotypes.push(self.stereotype_named(&name, |_| true).unwrap_or_else(|| {
                        self.outside_stereotype(&name, "Element", ("", None), span)
                    }));
                }
                _ if reference.is_some() => self.unread.add(element, "stereotype", span),
                _ => {}
            }
        }
        stereotypes
    }

    fn stereotype_named(
        &self,
        name: &str,
        is_its_holder: impl Fn(&Element) -> bool,
    ) -> Option<NodeId> {
        let candidates = self.found.stereotypes.get(name)?;
        candidates.iter().find(|(_, holder)| is_its_holder(holder)).map(|(node, _)| *node)
    }

    /// One whose profile is not among the files.
    fn outside_stereotype(
        &mut self,
        name: &str,
        base: &str,
        (prefix, uri): (&str, Option<&str>),
        span: Span,
    ) -> NodeId {
        let id = format!("_profile.{prefix}.{name}");
        self.outside_node(&id, |reader| {
            let node = reader.add_node(uml::Stereotype, &id, span);
            reader.graph.set(node, uml::NAME, name);
            reader.graph.set(node, uml::BASE, base);
            reader.graph.set(node, uml::PREFIX, Some(prefix).filter(|prefix| !prefix.is_empty()));
            reader.graph.set(node, uml::URI, uri);
            node
        })
    }

    fn add_application(
        &mut self,
        bearer: NodeId,
        stereotype: NodeId,
        id: Option<&str>,
        span: Span,
    ) -> NodeId {
        let graph = self.graph.graph();
        let name = graph.name(stereotype).unwrap_or_default().to_owned();
        let id = id.map_or_else(|| format!("{}-{name}", graph.id(bearer)), str::to_owned);
        let node = self.add_node(uml::Application, &id, span);
        self.graph.set(node, uml::NAME, &*name);
        self.graph.set(node, uml::ELEMENT, bearer);
        self.graph.set(node, uml::STEREOTYPE, stereotype);
        node
    }

    /// Only the profile could say whether a value is text or a list of ids, so it is both.
    fn add_tag(
        &mut self,
        application: NodeId,
        name: &str,
        element: &'a Element,
        [as_text, as_references]: [&'a str; 2],
    ) {
        let id = format!("{}-{name}", self.graph.graph().id(application));
        let tag = self.add_node(uml::Tag, &id, element.span);
        let elements_in = |feature| -> Option<Vec<_>> {
            let elements: Option<Vec<_>> =
                element.references(feature).map(|one| self.node_at(&one)).collect();
            elements.filter(|elements| !elements.is_empty()).inspect(|_| element.mark(feature))
        };
        let elements = elements_in(as_references).or_else(|| elements_in(as_text));
        let value = lines(element.texts_of(as_text)).filter(|text| !text.is_empty());
        self.graph.set(tag, uml::NAME, name);
        self.graph.set(tag, uml::APPLICATION, application);
        self.graph.set(tag, uml::VALUE, value.as_deref());
        self.graph.set(tag, uml::ELEMENTS, elements.as_deref());
    }
}
