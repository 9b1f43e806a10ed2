//! Metamodels: the kinds of node that a graph may hold, and their fields.
//! They are data, in `rules/metamodels`; this file turns their names into indices.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::{
    data::{Entries, built_in_text, parse_ron},
    diagnostic::Code,
};

/// The language of a model, which is the name of its metamodel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// EXPRESS schemas.
    Express,
    /// UML models of any version, and SysML models.
    Uml,
}

impl Language {
    pub(crate) const ALL: [Language; 2] = [Language::Express, Language::Uml];

    /// The name that manifests use: `express` or `uml`.
    pub fn name(self) -> &'static str {
        match self {
            Language::Express => "express",
            Language::Uml => "uml",
        }
    }

    /// The name that messages use.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Language::Express => "EXPRESS",
            Language::Uml => "UML",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.name() == name)
    }

    pub(crate) fn metamodel(self) -> &'static Metamodel {
        static LOADED: [OnceLock<Metamodel>; 2] = [OnceLock::new(), OnceLock::new()];
        LOADED[self as usize].get_or_init(|| {
            let text = built_in_text(&format!("metamodels/{}.ron", self.name()));
            let file =
                parse_ron(text, 0, Code::BadManifest).expect("built-in metamodels are valid");
            Metamodel::new(self, file)
        })
    }
}

#[derive(Deserialize)]
#[serde(rename = "Metamodel", deny_unknown_fields)]
struct MetamodelFile {
    doc: String,
    #[serde(default)]
    focus: Option<FocusPaths>,
    kinds: Entries<KindFile, String>,
}

/// What `--focus` means for a metamodel, as paths of edges such as `a.b`.
#[derive(Deserialize)]
#[serde(rename = "Focus", deny_unknown_fields)]
pub(crate) struct FocusPaths {
    /// The kind of node that is named, and kept or left out.
    pub subject: String,
    /// Each leads from a subject to its neighbours.
    pub neighbours: Vec<String>,
    /// Leads to the subjects that are kept at any depth.
    pub ancestors: String,
    /// Kinds that are kept with all their parts once anything refers to them.
    pub whole: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename = "Kind", deny_unknown_fields)]
struct KindFile {
    doc: String,
    #[serde(default)]
    is: Vec<String>,
    #[serde(default, rename = "abstract")]
    is_abstract: bool,
    #[serde(default)]
    construct: bool,
    #[serde(default)]
    within: Option<String>,
    #[serde(default)]
    fields: Entries<FieldFile, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
enum FieldFile {
    Flag {
        doc: String,
        #[serde(default)]
        default: bool,
    },
    Integer {
        doc: String,
    },
    Text {
        doc: String,
        #[serde(default)]
        values: Vec<String>,
        #[serde(default)]
        default: Option<String>,
        #[serde(default)]
        required: bool,
    },
    One {
        doc: String,
        to: String,
        #[serde(default)]
        required: bool,
        #[serde(default)]
        reverse: Option<String>,
    },
    Many {
        doc: String,
        to: String,
        #[serde(default)]
        required: bool,
        #[serde(default)]
        reverse: Option<String>,
        #[serde(default)]
        exclusive: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct KindId(pub u8);

/// A field's name. Kinds that are not related may each have their own field of one name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FieldId(u8);

/// A set of kinds, one bit each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct KindSet(u64);

impl KindSet {
    pub const ALL: KindSet = KindSet(u64::MAX);

    pub fn only(kind: KindId) -> KindSet {
        KindSet(1 << kind.0)
    }

    pub fn contains(self, kind: KindId) -> bool {
        self.0 >> kind.0 & 1 == 1
    }

    pub fn and(self, other: KindSet) -> KindSet {
        KindSet(self.0 & other.0)
    }

    pub fn or(self, other: KindSet) -> KindSet {
        KindSet(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

pub(crate) struct Kind {
    pub name: String,
    pub doc: String,
    pub parents: Vec<String>,
    pub is_abstract: bool,
    /// Whether a mapping must account for each node of this kind.
    pub is_construct: bool,
    /// The edge to the node that contains this one.
    pub within: Option<FieldId>,
    /// This kind and all that specialise it.
    pub family: KindSet,
    /// Own and inherited. A field's position here is its slot in a node.
    pub fields: Vec<Field>,
    places: [Place; 256],
}

impl Kind {
    #[inline]
    pub(super) fn place(&self, id: FieldId) -> Place {
        self.places[usize::from(id.0)]
    }

    pub fn field(&self, id: FieldId) -> Option<(usize, &Field)> {
        let slot = usize::from(self.place(id).slot);
        Some((slot, self.fields.get(slot)?))
    }
}

/// Where and how a node keeps one field: all that reading it needs, in one small table.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub slot: u8,
    pub form: Form,
    pub opposite: Option<FieldId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Absent,
    Flag {
        default: bool,
    },
    Integer,
    Text,
    /// A text that has a default, or one of a few values.
    Choice,
    One,
    Many,
}

impl Place {
    const ABSENT: Place = Place { slot: u8::MAX, form: Form::Absent, opposite: None };

    fn new(slot: u8, shape: Shape) -> Self {
        let (form, opposite) = match shape {
            Shape::Flag { default } => (Form::Flag { default }, None),
            Shape::Integer => (Form::Integer, None),
            Shape::Text { values: [], default: None } => (Form::Text, None),
            Shape::Text { .. } => (Form::Choice, None),
            Shape::Edge(edge) => (if edge.many { Form::Many } else { Form::One }, edge.opposite),
        };
        Place { slot, form, opposite }
    }
}

#[derive(Clone)]
pub(crate) struct Field {
    pub id: FieldId,
    pub name: &'static str,
    pub doc: &'static str,
    pub declared_by: KindId,
    pub required: bool,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Flag { default: bool },
    Integer,
    Text { values: &'static [String], default: Option<&'static str> },
    Edge(Edge),
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub to: KindId,
    pub many: bool,
    /// The same edge as seen from its other end.
    pub opposite: Option<FieldId>,
    /// Reverse edges are only read; the graph keeps them from the forward ones.
    pub is_reverse: bool,
}

pub(crate) struct Metamodel {
    pub language: Language,
    pub doc: &'static str,
    pub focus: Option<&'static FocusPaths>,
    pub kinds: Vec<Kind>,
    kind_ids: FxHashMap<&'static str, KindId>,
    field_ids: FxHashMap<&'static str, FieldId>,
}

impl Metamodel {
    fn new(language: Language, file: MetamodelFile) -> Self {
        // A metamodel is loaded once and lives as long as the process.
        let file: &'static MetamodelFile = Box::leak(Box::new(file));
        let kind_ids = (0..).zip(file.kinds.iter()).map(|(at, (name, _))| (&**name, KindId(at)));
        let mut metamodel = Metamodel {
            language,
            doc: &file.doc,
            focus: file.focus.as_ref(),
            kinds: Vec::new(),
            kind_ids: kind_ids.collect(),
            field_ids: FxHashMap::default(),
        };
        let mut declared = Vec::new();
        for (kind, (_, kind_file)) in (0..).map(KindId).zip(file.kinds.iter()) {
            for (name, field) in kind_file.fields.iter() {
                metamodel.declare(kind, name, field, &mut declared);
            }
        }
        let mut ancestries: Vec<KindSet> = Vec::new();
        for (at, (name, kind)) in file.kinds.iter().enumerate() {
            let parents =
                || kind.is.iter().map(|parent| usize::from(metamodel.kind_ids[&**parent].0));
            let ancestry =
                parents().fold(KindSet(1 << at), |all, parent| all.or(ancestries[parent]));
            let inherited = |field: &&Field| ancestry.contains(field.declared_by);
            let fields: Vec<_> = declared.iter().filter(inherited).cloned().collect();
            let mut places = [Place::ABSENT; 256];
            for (slot, field) in (0..).zip(&fields) {
                let earlier = std::mem::replace(
                    &mut places[usize::from(field.id.0)],
                    Place::new(slot, field.shape),
                );
                debug_assert!(
                    earlier.form == Form::Absent,
                    "{name} has two fields `{}`",
                    field.name
                );
            }
            let kind = Kind {
                name: name.clone(),
                doc: kind.doc.clone(),
                parents: kind.is.clone(),
                is_abstract: kind.is_abstract,
                is_construct: kind.construct
                    || parents().any(|at| metamodel.kinds[at].is_construct),
                within: (kind.within.as_ref().map(|edge| metamodel.field_ids[&**edge]))
                    .or_else(|| parents().find_map(|at| metamodel.kinds[at].within)),
                family: KindSet::default(),
                fields,
                places,
            };
            metamodel.kinds.push(kind);
            ancestries.push(ancestry);
            for (ancestor, kind) in (0..).map(KindId).zip(&mut metamodel.kinds) {
                if ancestry.contains(ancestor) {
                    kind.family.0 |= 1 << at;
                }
            }
        }
        metamodel
    }

    fn intern(&mut self, field: &'static str) -> FieldId {
        let next = FieldId(
            u8::try_from(self.field_ids.len()).expect("metamodels have few names of fields"),
        );
        *self.field_ids.entry(field).or_insert(next)
    }

    /// Adds a field to `declared`, and the reverse of it if it names one.
    fn declare(
        &mut self,
        kind: KindId,
        name: &'static str,
        file: &'static FieldFile,
        declared: &mut Vec<Field>,
    ) {
        let id = self.intern(name);
        let (doc, required, shape) = match file {
            FieldFile::Flag { doc, default } => (doc, false, Shape::Flag { default: *default }),
            FieldFile::Integer { doc } => (doc, false, Shape::Integer),
            FieldFile::Text { doc, values, default, required } => {
                (doc, *required, Shape::Text { values, default: default.as_deref() })
            }
            FieldFile::One { doc, to, required, reverse }
            | FieldFile::Many { doc, to, required, reverse, .. } => {
                let to = self.kind_ids[&**to];
                let opposite = reverse.as_deref().map(|name_there| {
                    let many = !matches!(file, FieldFile::Many { exclusive: true, .. });
                    let shape =
                        Shape::Edge(Edge { to: kind, many, opposite: Some(id), is_reverse: true });
                    let id = self.intern(name_there);
                    declared.push(Field {
                        id,
                        name: name_there,
                        doc: "",
                        declared_by: to,
                        required: false,
                        shape,
                    });
                    id
                });
                let many = matches!(file, FieldFile::Many { .. });
                (doc, *required, Shape::Edge(Edge { to, many, opposite, is_reverse: false }))
            }
        };
        declared.push(Field { id, name, doc, declared_by: kind, required, shape });
    }

    pub fn kind(&self, id: KindId) -> &Kind {
        &self.kinds[usize::from(id.0)]
    }

    pub fn kind_id(&self, name: &str) -> Option<KindId> {
        self.kind_ids.get(name).copied()
    }

    pub fn field_id(&self, name: &str) -> Option<FieldId> {
        self.field_ids.get(name).copied()
    }

    /// The kind called `name` and all that specialise it.
    pub fn family(&self, name: &str) -> Option<KindSet> {
        self.kind_id(name).map(|id| self.kind(id).family)
    }

    pub fn kinds_in(&self, set: KindSet) -> impl Iterator<Item = &Kind> {
        (0..)
            .zip(&self.kinds)
            .filter(move |(at, _)| set.contains(KindId(*at)))
            .map(|(_, kind)| kind)
    }

    pub fn kinds_where(&self, accept: impl Fn(KindId) -> bool) -> KindSet {
        let accepted = (0..self.kinds.len() as u8).map(KindId).filter(|&kind| accept(kind));
        accepted.map(KindSet::only).fold(KindSet::default(), KindSet::or)
    }

    pub fn field_names(&self, kinds: KindSet) -> impl Iterator<Item = &str> {
        self.kinds_in(kinds).flat_map(|kind| kind.fields.iter().map(|field| field.name))
    }

    pub fn kind_names(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().map(|kind| &*kind.name)
    }
}
