//! What the project's mappings make of a declaration, and by which clause.

use super::stand_ins::Mended;
use crate::{
    Conversion, Language,
    api::{self, reading::Purpose},
    cli::lsp::{markdown, protocol::first_error, rules::with_open_files, workspace::Site},
    diagnostic::Result,
    express::{
        Context,
        model::{Model, Subject, Tags, code::Meaning},
    },
    graph::NodeId,
    workbench::{explain::work_by_rule, reference::clause_order},
};

const MOST_LINES: usize = 8;

/// The result of each mapping, for the context schema that was last asked about.
#[derive(Default)]
pub(super) struct Mapped(Option<(usize, Result<Results>)>);

struct Results {
    mended: Mended,
    conversions: Vec<Result<Conversion>>,
}

impl Mapped {
    pub fn paragraphs(
        &mut self,
        site: &Site,
        model: &Model,
        context: usize,
        meaning: &Meaning,
    ) -> Vec<String> {
        let Some(subject) = subject(model, meaning) else { return Vec::new() };
        self.0.take_if(|(known, _)| *known != context);
        let (_, results) =
            self.0.get_or_insert_with(|| (context, apply(site, model.schema_name(context))));
        let Ok(Results { mended, conversions }) = results else { return Vec::new() };
        let path = Tags::new(model).path(subject).1;
        let Some(node) = node_at(&mended.model, &path).filter(|_| !mended.stands_in_for(&path))
        else {
            return Vec::new();
        };
        let of_one = |conversion: &Result<Conversion>| match conversion {
            Ok(conversion) => work(conversion, node),
            Err(error) => {
                vec![markdown::prose(&format!("The mapping fails: {}", first_error(error)))]
            }
        };
        conversions.iter().flat_map(|it| [vec!["---".into()], of_one(it)].concat()).collect()
    }
}

/// None for what is local to an algorithm, which no mapping sees.
fn subject(model: &Model, meaning: &Meaning) -> Option<Subject> {
    let (subject, owner) = match *meaning {
        Meaning::Schema(index) => return Some(Subject::Schema(index)),
        Meaning::Declaration(id) => (Subject::Declaration(id), id),
        Meaning::Attributes(ref all) => (Subject::Attribute(*all.first()?), all[0].entity),
        Meaning::Item(item) => (Subject::Item(item), item.enumeration),
        _ => return None,
    };
    (owner < model.globals).then_some(subject)
}

fn apply(site: &Site, context: &str) -> Result<Results> {
    let mended = Mended::read(site, Context::Named(context), Purpose::Convert)?;
    let choices = site.surroundings.mappings.iter();
    let mappings = choices.map(|it| with_open_files(site, None, || it.load(Language::Express)));
    let of_express = mappings
        .filter(|it| it.as_ref().is_ok_and(|it| it.source() == Language::Express) || it.is_err());
    let conversions = of_express.map(|mapping| mapping?.apply(&mended.model)).collect();
    Ok(Results { mended, conversions })
}

fn node_at(model: &api::model::Model, path: &str) -> Option<NodeId> {
    let graphs = model.schemas.as_ref()?;
    let nodes = &graphs.plain.nodes;
    match Tags::new(&graphs.model).referenced(path)? {
        Subject::Schema(index) => Some(nodes.schemas[index]),
        Subject::Declaration(id) => Some(nodes.declarations[id]),
        Subject::Attribute(id) => Some(nodes.attribute(id)),
        Subject::Item(item) => Some(nodes.item(item)),
        Subject::Rule(..) => None,
    }
}

fn work(conversion: &Conversion, node: NodeId) -> Vec<String> {
    let Some(run) = &conversion.run else { return Vec::new() };
    let (engine, mapping) = (&run.mapping.engine, markdown::prose(run.mapping.name()));
    let mut by_rule = Vec::from_iter(work_by_rule(conversion, run, node));
    if by_rule.is_empty() {
        return vec![format!("**{mapping}** neither maps it nor sets it aside.")];
    }
    by_rule.sort_by_cached_key(|(rule, _)| clause_order(&engine.rule(*rule).clause));
    let section = |(rule, mut lines): (_, Vec<String>)| {
        let label = engine.rule(rule);
        let clause = if label.clause.is_empty() {
            String::new()
        } else {
            format!(", clause {}", label.clause)
        };
        lines.dedup();
        if lines.len() > MOST_LINES {
            let more = format!("… and {} more", lines.len() - MOST_LINES);
            lines.splice(MOST_LINES.., [more]);
        }
        let heading = markdown::prose(&format!("{clause}, rule {}:", label.name));
        format!("**{mapping}**{heading}\n{}", markdown::code("text", &lines.join("\n")))
    };
    by_rule.into_iter().map(section).collect()
}
