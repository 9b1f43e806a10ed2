//! Works out the inherited and the reverse fields of a sound metamodel, and gives each name an index.

use super::{
    Edge, Field, FieldId, Kind, KindId, KindSet, Language, Metamodel, Place, Shape,
    file::{FieldFile, MetamodelFile},
};

impl Metamodel {
    /// `fixed` are the names of fields that get the first ids, as their constants expect. Kinds
    /// need no such care, since a mapping can add them only at the end.
    pub(super) fn new(name: &str, file: MetamodelFile, fixed: &[&'static str]) -> Self {
        // A metamodel is loaded once and lives as long as the process.
        let file: &'static MetamodelFile = Box::leak(Box::new(file));
        let kind_ids = (0..).zip(file.kinds.iter()).map(|(at, (name, _))| (&**name, KindId(at)));
        let mut metamodel = Metamodel {
            language: Language::named(name).unwrap_or(Language::Other),
            name: name.to_owned(),
            doc: &file.doc,
            focus: file.focus.as_ref(),
            kinds: Vec::new(),
            kind_ids: kind_ids.collect(),
            field_ids: (0..=u8::MAX).zip(fixed).map(|(at, name)| (*name, FieldId(at))).collect(),
            name_field: None,
        };
        let mut declared = Vec::new();
        for (kind, (_, kind_file)) in (0..).map(KindId).zip(file.kinds.iter()) {
            for (name, field) in kind_file.fields.iter() {
                metamodel.declare(kind, name, field, &mut declared);
            }
        }
        metamodel.name_field = metamodel.field_id("name");
        let mut ancestries: Vec<KindSet> = Vec::new();
        for (at, (name, kind)) in file.kinds.iter().enumerate() {
            let parents =
                || kind.is.iter().map(|parent| usize::from(metamodel.kind_ids[&**parent].0));
            let ancestry =
                parents().fold(KindSet(1 << at), |all, parent| all.or(ancestries[parent]));
            let inherited = |field: &&Field| ancestry.contains(field.declared_by);
            let fields: Vec<_> = declared.iter().filter(inherited).cloned().collect();
            let mut places = [Place::ABSENT; 256];
            for (slot, field) in (0..=u8::MAX).zip(&fields) {
                places[usize::from(field.id.0)] = Place::new(slot, field.shape);
            }
            let kind = Kind {
                name: name.value.clone(),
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
        let next = FieldId(self.field_ids.len() as u8);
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
}
