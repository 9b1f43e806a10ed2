//! Ways out of a finding: the spelling that it suggests, or an interface for a name that another
//! schema declares.

use serde_json::{Value, json};

use super::analysis::Analysis;
use crate::{
    cli::lsp::{findings::Finding, protocol::Range, workspace::Site},
    diagnostic::Code,
    express::model::Lookup,
    source::Span,
};

const MOST_SCHEMAS: usize = 5;

/// `wide` reads all schemas, and is called only for an unknown name.
pub(super) fn all<'a>(site: &Site, findings: &[Value], wide: impl Fn() -> &'a Analysis) -> Value {
    let mut fixes = Vec::new();
    for finding in findings.iter().filter_map(|it| Finding::read(site, it)) {
        if [Code::UndefinedName, Code::DoubtfulName].iter().any(|it| finding.has(*it)) {
            fixes.extend(interfaces(site, wide(), &finding).into_iter().flatten());
        }
        fixes.extend(finding.respelling());
    }
    json!(fixes)
}

fn interfaces(site: &Site, analysis: &Analysis, finding: &Finding) -> Option<Vec<Value>> {
    let (model, text) = (&analysis.model, &site.document.text);
    let index = model.schema_at(analysis.in_sources(finding.range.start))?;
    let (schema, symbol) = (&model.schemas[index], model.names.get(&text[finding.range.clone()])?);
    (model.lookup(index, symbol) == Lookup::Undefined).then_some(())?;
    let last =
        schema.interfaces.last().map_or(schema.version.unwrap_or(schema.name.span), |it| it.span);
    let after = (last.end - analysis.file.start) as usize - 1;
    let end = after + text[after..].find(';')? + 1;
    // A remark on the rest of the line stays with what it describes.
    let rest = text[end..]
        .lines()
        .next()
        .filter(|it| it.trim().is_empty() || it.trim_start().starts_with("--"));
    let end = end + rest.map_or(0, str::len);
    let line = model.sources.indented_text(Span { end: last.start, ..last });
    let indent = if schema.interfaces.is_empty() { "" } else { line };
    let mut declared = Vec::from_iter(model.declared_anywhere(symbol));
    declared.retain(|&id| model.declaration(id).name.symbol == symbol);
    declared.sort_unstable();
    declared.dedup();
    let fixes = declared.into_iter().take(MOST_SCHEMAS).flat_map(|id| {
        let keywords =
            if model.body(id).is_named_type() { &["USE", "REFERENCE"][..] } else { &["REFERENCE"] };
        keywords.iter().map(move |keyword| {
            let foreign = model.schema_name(model.schema_of(id));
            let interface = format!("{keyword} FROM {foreign} ({});", model.name_of(id));
            let added = site.document.with_line_ends(format!("\n{indent}{interface}"));
            finding.fix(format!("Add {interface}"), Range::of(text, end..end), &added)
        })
    });
    Some(fixes.collect())
}
