//! What a schema has from others: ISO 10303-11, clause 11.

use fixedbitset::FixedBitSet;

use super::{Closure, DeclarationId, Declarations, How, Model};

impl Model {
    /// What the context declares or interfaces, explicitly or implicitly. A library has everything.
    pub fn interfaced(&self) -> &Declarations {
        self.interfaced.get_or_init(|| {
            if self.schemas.len() > 1 && !self.is_library {
                return self.interfaced_by(0);
            }
            let mut all = Declarations::with_capacity(self.count());
            all.insert_range(..self.globals);
            all
        })
    }

    /// 11.4. Subtypes, the members of a select, and what only a string names stay behind.
    fn interfaced_by(&self, schema: usize) -> Declarations {
        let mut closure = Closure::new(self);
        closure.keep_all(self.names_in(schema).into_iter().map(|it| it.declaration));
        closure.grow(|closure, how, used| match how {
            How::Needs | How::DrawsOn | How::Holds | How::IsListedIn | How::IsConstrainedBy => true,
            How::IsRuledBy => closure.has_entities_of(used.owner()),
            How::Quotes | How::Lists | How::Divides | How::Joins | How::IsExtendedBy => false,
        });
        closure.declarations().clone()
    }

    /// What a schema declares, or has by an unbroken chain of USE (11.1, 11.3). Only an instance
    /// that is of such an entity can stand alone.
    pub fn used_by(&self, schema: usize) -> Declarations {
        let mut used = Declarations::with_capacity(self.count());
        used.extend(self.names_in(schema).iter().filter(|it| it.is_used).map(|it| it.declaration));
        used
    }

    /// The schemas that are written to be used with others, which may add subtypes to them: all
    /// but those that neither interface nor are interfaced, as a long form.
    pub fn open_schemas(&self) -> FixedBitSet {
        let mut open = FixedBitSet::with_capacity(self.schemas.len());
        for (at, schema) in self.schemas.iter().enumerate() {
            open.set(at, self.is_library || !schema.interfaces.is_empty());
        }
        let interfaces = self.schemas.iter().chain(&self.unreached).flat_map(|it| &it.interfaces);
        open.extend(interfaces.filter_map(|it| self.schema_named(self.text(it.schema))));
        open
    }

    /// `schema.name`
    pub fn qualified_name(&self, id: DeclarationId) -> String {
        format!("{}.{}", self.schema_name(self.schema_of(id)), self.name_of(id))
    }
}
