//! From parsed schemas to a model. An error in one schema stops only those that need it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{
    library::{Loaded, Stopped},
    model::Model,
    syntax::ast::Schema,
};
use crate::{
    source::{Problem, Problems, Sources, Span},
    system::threads::{self, map_in_order},
};

impl Loaded {
    /// The model of all the schemas, if there is no error. The names in code are only skimmed.
    pub fn into_model(mut self, sources: &Arc<Sources>, problems: &mut Problems) -> Option<Model> {
        self.take_stopped(sources, |schema| schema.has_gaps).is_empty().then_some(())?;
        let model = Model::new(self, sources.clone(), problems);
        model.skim(problems, |_| true);
        (!problems.has_errors()).then_some(model)
    }

    /// The model of the schemas that neither have an error nor need one that has. `errors` has the
    /// places of those that are known already.
    pub fn into_sound_model(
        mut self,
        sources: &Arc<Sources>,
        errors: &[Span],
        problems: &mut Problems,
    ) -> (Model, Vec<Stopped>) {
        let mut stopped = self.take_stopped(sources, |schema| schema.has_gaps);
        loop {
            let mut found = Problems::uncapped();
            let model = Model::new(self, sources.clone(), &mut found);
            let mut errors = [errors, &found.places_of_errors()].concat();
            errors.sort_unstable();
            let is_faulty = |schema: &Schema| {
                let first = errors.partition_point(|it| it.start < schema.span.start);
                errors.get(first).is_some_and(|it| it.start < schema.span.end)
            };
            if !model.schemas.iter().any(is_faulty) {
                problems.append(found);
                return (model, stopped);
            }
            model.skim(&mut found, is_faulty);
            self = model.into_loaded();
            let newly = self.take_stopped(sources, is_faulty);
            // What concerns the others is found again.
            let is_told_now =
                |it: &Problem| newly.iter().any(|one| one.schema.span.contains(it.span()));
            found.into_iter().filter(is_told_now).for_each(|problem| problems.push(problem));
            stopped.extend(newly);
        }
    }

    /// A model of all that could be parsed, whatever its errors, for an editor to find its way in.
    /// `syntax_errors` has their places.
    pub fn into_flawed_model(mut self, sources: &Arc<Sources>, syntax_errors: Vec<Span>) -> Model {
        let found = FxHashSet::from_iter(self.schemas.iter().map(|it| it.name.symbol));
        for schema in &mut self.schemas {
            schema.interfaces.retain(|it| found.contains(&it.schema.symbol));
        }
        let mut model = Model::new(self, sources.clone(), &mut Problems::default());
        model.syntax_errors = syntax_errors;
        model
    }

    /// Checks the declarations, and the code of each schema that is sound. Gives the others.
    pub fn check(self, sources: &Arc<Sources>, problems: &mut Problems) -> Vec<Stopped> {
        let errors = problems.places_of_errors();
        let outcomes = map_in_order(self.into_groups(sources), |group| {
            let mut found = Problems::uncapped();
            let (model, stopped) = group.into_sound_model(sources, &errors, &mut found);
            model.check_code(&mut found);
            threads::discard(model);
            (found, stopped)
        });
        let mut all = Vec::new();
        for (found, stopped) in outcomes {
            problems.append(found);
            all.extend(stopped);
        }
        all
    }
}
