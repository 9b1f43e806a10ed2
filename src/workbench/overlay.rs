//! Shows what an overlay changes in the examples of the rules that it lies on.

use similar::TextDiff;

use super::examples::{ExampleFile, convert, files_in, work_of};
use crate::{Conversion, Error, Mapping, Result};

#[derive(Default)]
pub(crate) struct Effect {
    pub unchanged: usize,
    /// For each example that gives something else: where it is, its name, and the difference.
    pub changes: Vec<String>,
    /// The examples that run without the overlay, and not with it.
    pub failures: Vec<Error>,
}

/// None unless the topmost folder is a user's, and lies on a mapping that runs by itself.
pub(crate) fn effect_of_topmost(mapping: &Mapping) -> Result<Option<Effect>> {
    let [base, between @ .., top] = &mapping.engine.description.folders[..] else {
        return Ok(None);
    };
    let overlays: Vec<_> = between.iter().map(|folder| folder.path().to_owned()).collect();
    let beneath = top.on_disk().and_then(|_| Mapping::in_folder(base.clone(), &overlays, &[]).ok());
    let Some(beneath) = beneath.filter(|beneath| !beneath.engine.description.is_abstract) else {
        return Ok(None);
    };
    // An option that the command sets is no effect of the overlay, but a new default is.
    let defaults = Mapping::with_defaults(mapping.engine.clone());
    let changed = mapping.options().zip(defaults.options()).filter(|(now, default)| now != default);
    let beneath = changed.fold(beneath, |beneath, ((name, value), _)| {
        beneath.clone().with_option(name, value).unwrap_or(beneath)
    });
    let mut effect = Effect::default();
    for folder in &beneath.engine.description.folders {
        for ExampleFile { sources, examples, .. } in files_in(folder)? {
            for example in &examples {
                let Ok(before) =
                    convert(example, &beneath, &sources).map(|done| everything_in(&done))
                else {
                    continue;
                };
                match convert(example, mapping, &sources).map(|done| everything_in(&done)) {
                    Ok(after) if after == before => effect.unchanged += 1,
                    Ok(after) => {
                        let place = sources
                            .location(example.name.span)
                            .map(|place| format!("{}:{}", place.file, place.line));
                        effect.changes.push(format!(
                            "{} ({})\n{}",
                            example.name,
                            place.unwrap_or_default(),
                            difference(&before, &after)
                        ));
                    }
                    Err(error) => effect.failures.push(error),
                }
            }
        }
    }
    Ok(Some(effect))
}

fn everything_in(conversion: &Conversion) -> String {
    let unaccounted = conversion.report().unaccounted.into_iter();
    let unaccounted = unaccounted.map(|entry| format!("unaccounted {} {}\n", entry.kind, entry.id));
    work_of(conversion, |_| true) + &unaccounted.collect::<String>()
}

fn difference(before: &str, after: &str) -> String {
    let diff = TextDiff::from_lines(before, after);
    let changes =
        diff.iter_all_changes().filter(|change| change.tag() != similar::ChangeTag::Equal);
    changes.map(|change| format!("  {} {}", change.tag(), change.value())).collect()
}
