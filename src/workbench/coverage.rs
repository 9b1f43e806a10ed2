//! How much each rule does on given inputs, and what no rule accounts for.

use std::fmt;

use serde::Serialize;

use crate::{Mapping, Model, ReportEntry, Result};

#[derive(Serialize)]
pub(crate) struct Coverage {
    rules: Vec<RuleCoverage>,
    never_fired: Vec<String>,
    pub unaccounted: Vec<ReportEntry>,
}

#[derive(Serialize)]
struct RuleCoverage {
    rule: String,
    clause: String,
    matches: usize,
    milliseconds: f64,
}

impl Coverage {
    pub fn measure(mapping: &Mapping, models: impl Iterator<Item = Result<Model>>) -> Result<Self> {
        let blank = mapping.engine.rules().map(|rule| RuleCoverage {
            rule: rule.name.clone(),
            clause: rule.clause.clone(),
            matches: 0,
            milliseconds: 0.0,
        });
        let (mut rules, mut unaccounted) = (blank.collect::<Vec<_>>(), Vec::new());
        for model in models {
            let conversion = mapping.run(&model?, true)?;
            for (total, effort) in
                rules.iter_mut().zip(conversion.run.iter().flat_map(|run| &run.trace.efforts))
            {
                total.matches += effort.matches;
                total.milliseconds += effort.time.as_secs_f64() * 1000.0;
            }
            unaccounted.extend(conversion.report().unaccounted);
        }
        rules.sort_by_cached_key(|rule| super::reference::clause_order(&rule.clause));
        let never_fired =
            rules.iter().filter(|rule| rule.matches == 0).map(|rule| rule.rule.clone()).collect();
        Ok(Self { rules, never_fired, unaccounted })
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.rules.iter().map(|rule| rule.rule.len()).max().unwrap_or(0);
        let clause_width = self.rules.iter().map(|rule| rule.clause.len()).fold(6, usize::max);
        writeln!(f, "{:clause_width$}  {:width$} {:>9} {:>9}", "clause", "rule", "matches", "ms")?;
        for RuleCoverage { rule, clause, matches, milliseconds } in &self.rules {
            writeln!(f, "{clause:clause_width$}  {rule:width$} {matches:9} {milliseconds:9.2}")?;
        }
        writeln!(f, "\nRules that never fired: {}", self.never_fired.len())?;
        self.never_fired.iter().try_for_each(|rule| writeln!(f, "  {rule}"))?;
        writeln!(f, "Constructs that no rule accounts for: {}", self.unaccounted.len())?;
        self.unaccounted.iter().try_for_each(|entry| {
            let place =
                entry.location.as_ref().map(|place| format!(" at {place}")).unwrap_or_default();
            writeln!(f, "  {} {}{place}", entry.kind, entry.id)
        })
    }
}
