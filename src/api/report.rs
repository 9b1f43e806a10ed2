//! What a conversion did with each construct of its source.

use std::{collections::BTreeMap, fmt};

use serde::Serialize;

use crate::{
    api::conversion::Conversion,
    diagnostic::Location,
    engine::{Fate, Remark, RuleId},
    graph::NodeId,
};

/// How many source constructs met each fate. `Display` gives one line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Something in the result stands for them.
    pub mapped: usize,
    /// A rule leaves them out, and says why.
    pub set_aside: usize,
    /// No rule does either.
    pub unaccounted: usize,
    /// How many notes the rules made, such as that a bound is computed.
    pub notes: usize,
    /// How many features of the XMI the reader has no place for, such as a qualifier.
    pub unread: usize,
}

/// Every source construct under its fate. With serde it gives the JSON of `--report`.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name of the mapping.
    pub mapping: String,
    /// The value of each of its options.
    pub options: BTreeMap<String, String>,
    /// The lengths of the lists.
    pub summary: Summary,
    /// What has an image.
    pub mapped: Vec<ReportEntry>,
    /// What was left out on purpose.
    pub set_aside: Vec<ReportEntry>,
    /// What no rule accounts for.
    pub unaccounted: Vec<ReportEntry>,
    /// What was mapped with some loss or change.
    pub notes: Vec<ReportEntry>,
    /// What the XMI has that no rule can see, by kind.
    pub unread: Vec<Unread>,
}

/// Features of one kind that the reader of XMI has no place for.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Unread {
    /// A metaclass and its feature, such as `Property.qualifier`.
    pub kind: String,
    /// How many there are.
    pub count: usize,
    /// Where the first is written.
    #[serde(flatten)]
    pub location: Option<Location>,
}

/// One source construct in a [`Report`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ReportEntry {
    /// Its kind in the metamodel, such as `Entity`.
    pub kind: String,
    /// Its stable id, such as `wheel.hub`.
    pub id: String,
    /// Its name after those of its containers.
    pub name: String,
    /// Where it is written.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// The rule that took care of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// That rule's clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<String>,
    /// Why it was set aside, or the text of a note.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Conversion {
    /// Counts what was mapped and what was set aside.
    pub fn summary(&self) -> Summary {
        let unread = self.source.unread.iter().map(|unread| unread.count).sum();
        let mut summary = Summary { unread, ..Summary::default() };
        let Some(run) = &self.run else { return summary };
        summary.notes = run.trace.notes.len();
        for (_, fate) in &run.fates {
            *match fate {
                Fate::Mapped(_) => &mut summary.mapped,
                Fate::SetAside(_) => &mut summary.set_aside,
                Fate::Unaccounted => &mut summary.unaccounted,
            } += 1;
        }
        summary
    }

    /// Lists each source construct with its place, its rule and its clause.
    pub fn report(&self) -> Report {
        let unread = self.source.unread.iter().map(|unread| Unread {
            kind: unread.kind.clone(),
            count: unread.count,
            location: self.source.sources.location(unread.first),
        });
        let unmapped =
            Report { summary: self.summary(), unread: unread.collect(), ..Report::default() };
        let Some(run) = &self.run else { return unmapped };
        let (source, trace) = (&self.source, &run.trace);
        let entry = |node: NodeId, rule: Option<RuleId>, reason: Option<&str>| {
            let rule = rule.map(|rule| run.mapping.engine.rule(rule));
            ReportEntry {
                kind: source.kind(node).name.clone(),
                id: source.id(node).to_owned(),
                name: source.names(node).join("."),
                location: source.sources.location(source.span(node)),
                rule: rule.map(|rule| rule.name.clone()),
                clause: rule.map(|rule| rule.clause.clone()),
                reason: reason.map(str::to_owned),
            }
        };
        let remarked = |node, remark: &Remark| entry(node, Some(remark.rule), Some(&remark.text));
        let mut report = Report {
            mapping: run.mapping.name().to_owned(),
            options: run
                .mapping
                .options()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            notes: trace.notes.iter().map(|note| remarked(note.source, note)).collect(),
            ..unmapped
        };
        for &(node, fate) in &run.fates {
            match fate {
                Fate::Mapped(usage) => {
                    report.mapped.push(entry(node, Some(trace.usages[usage as usize].rule), None))
                }
                Fate::SetAside(remark) => {
                    report.set_aside.push(remarked(node, &trace.set_aside[remark as usize]))
                }
                Fate::Unaccounted => report.unaccounted.push(entry(node, None, None)),
            }
        }
        report
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} constructs mapped, {} set aside", self.mapped, self.set_aside)?;
        if self.unaccounted > 0 {
            write!(f, ", {} unaccounted for", self.unaccounted)?;
        }
        for (count, noun, rest) in
            [(self.notes, "note", ""), (self.unread, "XMI feature", " not read")]
        {
            if count > 0 {
                write!(f, ", {count} {noun}{}{rest}", if count == 1 { "" } else { "s" })?;
            }
        }
        Ok(())
    }
}
