//! One self-contained schema, cut from the graph of several: a long form, or a part of one.
//!
//! `selection` finds the declarations, `naming` gives them one scope, and `writer` copies them,
//! with `extensions` closed and `supertypes` pruned.

mod extensions;
mod naming;
mod selection;
mod source;
mod supertypes;
mod writer;

use self::{naming::Naming, selection::Selection, source::Source};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean},
    express::syntax::lexer::{BUILT_IN, Token, tokens},
    graph::{Graph, NodeId},
    system::threads::with_large_stack,
};

/// What to cut.
pub(crate) struct Subset<'a> {
    /// The declarations to hold. Without any, all that the context schema sees.
    pub focus: &'a [String],
    /// Whether a focus leaves out the select members and inverses that nothing else needs.
    pub prunes: bool,
    /// The name of the new schema.
    pub name: Option<&'a str>,
}

impl Subset<'_> {
    /// The new schema, and the warnings. `graph` has its code in it.
    pub fn cut(&self, graph: &Graph) -> Result<(Graph, Vec<Diagnostic>)> {
        let source = Source::new(graph);
        let name = self.schema_name(&source)?;
        let named = self.focus.iter().map(|name| find(&source, name));
        let named = named.collect::<Result<Vec<_>>>()?;
        let (cut, problems) = with_large_stack(|| {
            let selection = match named.is_empty() {
                true => Selection::of_context(&source),
                false => Selection::around(&source, &named, self.prunes),
            };
            writer::write(&source, &selection, &Naming::new(&source, &selection, name))
        });
        Ok((cut, problems.finish(&graph.sources)?))
    }

    fn schema_name(&self, source: &Source) -> Result<String> {
        let Some(name) = self.name else {
            let suffix = if source.schemas.len() > 1 { "_lf" } else { "" };
            return Ok(format!("{}{suffix}", source.name(source.schemas[0])));
        };
        let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && tokens(name).all(|(token, _)| token == Token::Name)
            && !BUILT_IN.iter().any(|word| word.eq_ignore_ascii_case(name));
        match is_name {
            true => Ok(name.to_owned()),
            false => Err(Error::new(Code::Usage, format!("`{name}` cannot name a schema"))),
        }
    }
}

/// The declaration called `name` or `schema.name`, or that the context renames so.
fn find(source: &Source, name: &str) -> Result<NodeId> {
    let graph = source.graph;
    let renamed = (source.along(source.schemas[0], "interfaces.items").into_iter())
        .filter(|&item| source.text(item, "alias").is_some_and(|it| it.eq_ignore_ascii_case(name)))
        .find_map(|item| source.one(item, "declaration"));
    let mut found = graph.search(name, source.family("Declaration"));
    if found.iter().any(|&it| source.flag(it, "visible")) {
        found.retain(|&it| source.flag(it, "visible"));
    }
    let (code, message, help) = match (renamed, &found[..]) {
        (Some(one), _) | (None, &[one]) => return Ok(one),
        (None, []) => (
            Code::UndefinedName,
            format!("no schema declares `{name}`"),
            did_you_mean(name, source.all("Declaration").map(|it| source.name(it))),
        ),
        (None, [first, second, ..]) => {
            let [first, second] = [first, second].map(|&it| graph.names(it).join("."));
            let help = format!("say which, as in `{first}` or `{second}`");
            (Code::AmbiguousName, format!("several schemas declare `{name}`"), Some(help))
        }
    };
    Err(Diagnostic::error(code, message).with_help(help).into())
}
