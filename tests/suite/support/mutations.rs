//! Invariant 5, by experiment: a file that differs in one XML attribute or element must give another
//! output, report or message. Nothing here knows how the reader works.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    hash::BuildHasher,
    ops::Range,
    path::Path,
};

use express_xmi::{Dialect, Input, Mapping};
use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};
use roxmltree::{Document, Node, ParsingOptions};

use super::ok;

/// What UML 1.4 and 2.5 assume of a feature that a file leaves out, beside the flags.
const DEFAULTS: [(&str, &str); 9] = [
    ("visibility", "public"),
    ("aggregation", "none"),
    ("direction", "in"),
    ("concurrency", "sequential"),
    ("changeability", "changeable"),
    ("changeable", "none"),
    ("ordering", "unordered"),
    ("ownerScope", "instance"),
    ("targetScope", "instance"),
];

/// An XML attribute, or an element.
#[derive(Clone)]
struct Site<'x> {
    /// The element itself, or the one that has the attribute.
    element: Node<'x, 'x>,
    feature: &'x str,
    value: &'x str,
    whole: Range<usize>,
    value_range: Option<Range<usize>>,
    is_attribute: bool,
}

#[derive(Clone, Default, PartialEq)]
struct Outcome {
    /// A hash of it.
    output: u64,
    /// The messages, and all of the report that tells of a loss.
    told: String,
    /// The ids of what is set aside, and the names of the features that are counted as unread.
    lost: BTreeSet<String>,
}

/// A range of the file, and what takes its place.
type Edit = (Range<usize>, Option<String>);

const MAPPINGS: [&str; 2] = ["uml2-to-express", "part16"];

pub struct Trial<'a> {
    /// A scratch copy of the file, beside those that it refers to.
    pub path: &'a Path,
    /// How many kinds of attribute or element to try, one of each.
    pub most: usize,
    pub seed: u8,
}

impl Trial<'_> {
    /// How many edits were made, and each that went unnoticed.
    pub fn run(&self) -> (usize, Vec<String>) {
        let original = std::fs::read(self.path).unwrap();
        // One byte for each character, whatever the encoding.
        let text = String::from_iter(
            original.iter().map(|&it| if it.is_ascii() { it as char } else { '?' }),
        );
        let options = ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = Document::parse_with_options(&text, options).unwrap();
        let mappings = MAPPINGS.map(|name| ok(Mapping::load(name)));
        let dialect = ok(Dialect::load("express"));
        let mut known = HashMap::new();
        let mut edited = |edit: Edit, view: usize| -> Outcome {
            let outcome = known.entry((edit, view)).or_insert_with_key(|((range, new), _)| {
                // Blanks keep every later line where it was.
                let blanks = || text[range.clone()].replace(|it| it != '\n', " ");
                let parts =
                    [&text[..range.start], &new.clone().unwrap_or_else(blanks), &text[range.end..]];
                std::fs::write(self.path, parts.concat()).unwrap();
                outcome(self.path, &mappings[view], &dialect)
            });
            outcome.clone()
        };
        let (mut count, mut unnoticed) = (0, Vec::new());
        for site in self.sample(&document) {
            let removal = (!site.is_implied()).then(|| ("removing", (site.whole.clone(), None)));
            let change =
                site.value_range.clone().map(|it| ("changing", (it, Some(site.other_value()))));
            for (verb, edit) in removal.into_iter().chain(change) {
                count += 1;
                let is_blind = |view: &usize| {
                    let before = edited((0..0, None), *view);
                    assert_ne!(before.output, 0, "{}", before.told);
                    // What is within something that is told of as lost needs no word of its own.
                    if site.is_within(&before.lost) || edited(edit.clone(), *view) != before {
                        return false;
                    }
                    let around =
                        site.element.ancestors().filter(Node::is_element).map(|it| it.range());
                    let mut removals = std::iter::once(site.whole.clone())
                        .chain(around)
                        .map(|it| edited((it, None), *view));
                    removals.find(|it| *it != before).is_none_or(|it| it.output != before.output)
                };
                if let Some(view) = (0..MAPPINGS.len()).find(is_blind) {
                    let line = document.text_pos_at(site.whole.start).row;
                    unnoticed.push(format!(
                        "{} misses {verb} {} `{:.40}` at line {line}",
                        MAPPINGS[view],
                        site.kind(),
                        site.value
                    ));
                }
            }
        }
        std::fs::write(self.path, original).unwrap();
        (count, unnoticed)
    }

    fn sample<'x>(&self, document: &'x Document<'x>) -> Vec<Site<'x>> {
        let mut kinds: BTreeMap<String, Vec<Site>> = BTreeMap::new();
        let elements = document.root_element().descendants().filter(Node::is_element);
        for site in elements.flat_map(sites_of).filter(Site::has_meaning) {
            kinds.entry(site.kind()).or_default().push(site);
        }
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[self.seed; 32]);
        let mut pick = |of: usize| random.next_u32() as usize % of;
        let mut sites =
            Vec::from_iter(kinds.into_values().map(|mut it| it.swap_remove(pick(it.len()))));
        while sites.len() > self.most {
            sites.swap_remove(pick(sites.len()));
        }
        sites
    }
}

fn outcome(path: &Path, mapping: &Mapping, dialect: &Dialect) -> Outcome {
    let attempt = || -> express_xmi::Result<Outcome> {
        let model = Input::new().path(path).read()?;
        let conversion = mapping.apply(&model)?;
        let report = conversion.report();
        let messages = model.warnings().iter().chain(conversion.warnings()).map(|it| it.message());
        let unread = report.unread.iter().map(|it| it.kind.rsplit('.').next().unwrap().to_owned());
        let lost = report.set_aside.iter().map(|it| it.id.clone()).chain(unread).collect();
        let entries = [report.set_aside, report.unaccounted, report.notes].concat();
        let told = format!(
            "{:?}{:?}{:?}",
            Vec::from_iter(messages),
            Vec::from_iter(entries.iter().map(|it| (&it.name, &it.reason))),
            Vec::from_iter(report.unread.iter().map(|it| (&it.kind, it.count))),
        );
        Ok(Outcome {
            output: rustc_hash::FxBuildHasher.hash_one(dialect.render(&conversion)?),
            told,
            lost,
        })
    };
    attempt().unwrap_or_else(|error| Outcome { told: error.to_string(), ..Outcome::default() })
}

fn sites_of<'x>(element: Node<'x, 'x>) -> impl Iterator<Item = Site<'x>> {
    let text = element.first_child().filter(|it| it.is_text() && it.next_sibling().is_none());
    let text = text.filter(|it| !it.text().unwrap().trim().is_empty());
    let itself = Site {
        element,
        feature: element.tag_name().name(),
        value: text.and_then(|it| it.text()).unwrap_or_default(),
        whole: element.range(),
        value_range: text.map(|it| it.range()),
        is_attribute: false,
    };
    let attributes = element.attributes().map(move |it| Site {
        element,
        feature: &element.document().input_text()[it.range_qname()],
        value: it.value(),
        whole: it.range(),
        value_range: Some(it.range_value()),
        is_attribute: true,
    });
    attributes.chain([itself])
}

impl Site<'_> {
    fn kind(&self) -> String {
        let name = |node: Node| {
            let metaclass =
                node.attributes().find(|it| it.name() == "type" && it.namespace().is_some());
            metaclass.map_or(node.tag_name().name(), |it| it.value()).to_owned()
        };
        let holder = self.element.parent_element().map(name).unwrap_or_default();
        let own = if self.is_attribute { format!(" @{}", self.feature) } else { String::new() };
        format!("{holder}/{}{own}", name(self.element))
    }

    fn has_meaning(&self) -> bool {
        !(self.is_about_the_file() || self.is_said_twice() || self.is_about_many_of_one())
    }

    fn other_value(&self) -> String {
        match (self.value, self.value.parse::<i64>()) {
            ("true", _) => "false".into(),
            ("false", _) => "true".into(),
            ("public", _) => "private".into(),
            (_, Ok(number)) => (number.abs() + 2).to_string(),
            _ => "somethingElse".into(),
        }
    }

    fn is_within(&self, lost: &BTreeSet<String>) -> bool {
        let mut around = self.element.ancestors().skip(usize::from(!self.is_attribute));
        around.any(|element| {
            let ids = element.attributes().filter(|it| matches!(it.name(), "id" | "xmi.id"));
            let feature = element.tag_name().name().rsplit('.').next().unwrap();
            lost.contains(feature) || ids.into_iter().any(|it| lost.contains(it.value()))
        })
    }

    /// Whether the file says the same without it.
    fn is_implied(&self) -> bool {
        let is_bare = self.element.attributes().len() == 0 && !self.element.has_children();
        let is_empty = self.value.trim().is_empty() && (self.is_attribute || is_bare);
        let feature = self.feature.rsplit('.').next().unwrap();
        is_empty
            || match (feature, self.value) {
                ("isUnique" | "isSubstitutable" | "isNavigable", value) => value == "true",
                // XMI may leave out a type that is the feature's own.
                ("xmi:type" | "xsi:type", _) => true,
                (
                    "lowerValue" | "upperValue" | "multiplicity" | "Multiplicity"
                    | "MultiplicityRange",
                    _,
                ) => {
                    let attributes = self.element.descendants().flat_map(|it| it.attributes());
                    let mut bounds = attributes
                        .filter(|it| matches!(it.name(), "value" | "lower" | "upper"))
                        .peekable();
                    bounds.peek().is_some() && bounds.all(|it| it.value() == "1")
                }
                ("lower" | "upper", "1") => true,
                (flag, "false") => flag.starts_with("is"),
                pair => DEFAULTS.contains(&pair),
            }
    }

    /// XMI writes an association and a containment from both sides, and repeats the type of a value or a reference.
    fn is_said_twice(&self) -> bool {
        let tag = self.element.tag_name().name();
        let is_value_or_reference = tag.ends_with("Value")
            || tag == "specification"
            || self.element.attributes().any(|it| matches!(it.name(), "href" | "idref"));
        [self.feature, tag]
            .iter()
            .any(|it| matches!(*it, "association" | "memberEnd" | "namespace" | "owner"))
            || (matches!(self.feature, "xmi:type" | "xsi:type" | "name") && is_value_or_reference)
            || self.annotates_its_owner()
    }

    fn annotates_its_owner(&self) -> bool {
        let comment = self.element.ancestors().find(|it| it.has_tag_name("ownedComment"));
        let owner = comment.and_then(|it| it.parent()?.attributes().find(|it| it.name() == "id"));
        let is_it = [self.feature, self.element.tag_name().name()].contains(&"annotatedElement");
        let mut values = self.element.attributes().map(|it| it.value());
        is_it && owner.is_some_and(|owner| values.any(|it| it == owner.value()))
    }

    /// One value has no order, and cannot repeat.
    fn is_about_many_of_one(&self) -> bool {
        let attributes = self.element.descendants().flat_map(|it| {
            let is_upper = it.has_tag_name("upperValue");
            it.attributes().filter(move |it| it.name() == if is_upper { "value" } else { "upper" })
        });
        let mut bounds = attributes.map(|it| it.value());
        matches!(self.feature, "isOrdered" | "isUnique")
            && self
                .element
                .attribute("multiplicity")
                .into_iter()
                .chain(&mut bounds)
                .all(|it| it.ends_with('1') && it != "-1")
    }

    fn is_about_the_file(&self) -> bool {
        const FEATURES: [&str; 11] = [
            "extender",
            "extenderID",
            "xmi.extender",
            "xmi:id",
            "xmi.id",
            "xmi:uuid",
            "xmi.uuid",
            "xmi:version",
            "xmi.version",
            "xsi:schemaLocation",
            "timestamp",
        ];
        let is_header = |it: Node| matches!(it.tag_name().name(), "XMI.header" | "Documentation");
        FEATURES.contains(&self.feature) || self.element.ancestors().any(is_header)
    }
}
