//! EXPRESS in: text or XML is parsed (`library`, `parser`, `xml`), its names are resolved
//! (`resolve`) and checked (`check`), and the result becomes a graph (`build`). Rules and
//! algorithms are typed and checked (`types`, `code`) only for a job that needs them.

mod graph;
mod library;
pub(crate) mod model;
mod on_demand;
pub(crate) mod syntax;
mod used;

use std::sync::Arc;

use self::{
    model::{check, code},
    syntax::{ast, lexer, names, parser},
};
use crate::{
    graph::Graph,
    source::{Problems, Sources},
};

pub(crate) use library::{Context, Library, Loaded, Origin, schema_names};
pub(crate) use on_demand::{LazyCode, code_edges, code_kinds};
pub(crate) use syntax::xml::is_root_of_schemas;
pub(crate) use used::used_by;

impl Loaded {
    /// Resolves and checks the declarations. Gives their graph if it is wanted and they are sound.
    pub fn analyse(
        &self,
        sources: &Arc<Sources>,
        problems: &mut Problems,
        wants_graph: bool,
    ) -> Option<Graph> {
        let valid = self.valid(sources, problems, false)?;
        wants_graph.then(|| graph::build(self, &valid, None, sources))
    }

    /// Checks the declarations and, if they are sound, their code.
    pub fn check(&self, sources: &Sources, problems: &mut Problems) {
        if let Some(valid) = self.valid(sources, problems, true) {
            code::check(&valid.with_locals(problems), problems);
        }
    }

    pub fn valid<'a>(
        &'a self,
        sources: &'a Sources,
        problems: &mut Problems,
        types_follow: bool,
    ) -> Option<check::Valid<'a>> {
        let resolved = model::Resolved::new(self, sources, problems)?;
        let valid = check::check(resolved, problems, types_follow)?;
        model::Tags::new(&valid).warn(problems);
        Some(valid)
    }

    /// How many schemas, entities and other declarations there are.
    pub fn census(&self) -> [usize; 3] {
        let declarations = || self.schemas.iter().flat_map(|schema| &schema.declarations);
        let entities = declarations()
            .filter(|declaration| matches!(declaration.body, ast::Body::Entity(_)))
            .count();
        [self.schemas.len(), entities, declarations().count() - entities]
    }
}

/// Parses `text` and counts its declarations, for the benchmarks.
pub fn count_declarations(text: &str) -> usize {
    let schemas = parser::parse(text, 1, &mut names::Names::default(), &mut Problems::default());
    schemas.iter().map(|schema| schema.declarations.len()).sum()
}

/// Lexes `text` and counts its tokens, for the benchmarks.
pub fn count_tokens(text: &str) -> usize {
    lexer::tokens(text).count()
}
