//! One self-contained schema, cut from several: a long form (ISO 10303-11, annex G), or a part of one.
//!
//! `selection` and `focus` find the declarations, `naming` gives them one scope, and `writer` copies
//! them, with `extensions` closed and `supertypes` pruned.

mod extensions;
mod focus;
mod naming;
mod selection;
mod supertypes;
mod writer;

use self::{naming::Naming, selection::Selection};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean},
    express::{
        Graphs,
        model::{DeclarationId, Lookup, Model},
        syntax::lexer::is_free_name,
    },
    graph::Graph,
    system::threads::with_large_stack,
};

/// What to cut.
#[derive(Debug, Clone)]
pub(crate) struct Subset {
    /// The declarations to hold. Without any, the long form of the context.
    pub focus: Vec<String>,
    /// Whether a focus leaves out the select members and inverses that nothing else needs.
    pub prunes: bool,
    /// The name of the new schema.
    pub name: Option<String>,
}

impl Subset {
    /// The new schema, and the warnings.
    pub fn cut(&self, source: &Graphs) -> Result<(Graph, Vec<Diagnostic>)> {
        let model = &source.model;
        let name = self.schema_name(model)?;
        let named = self.focus.iter().map(|name| find(model, name)).collect::<Result<Vec<_>>>()?;
        let (cut, problems) = with_large_stack(|| {
            let selection = match named.is_empty() {
                true => Selection::of_context(model),
                false => Selection::around(model, &named, self.prunes),
            };
            writer::write(&source.plain, &selection, &Naming::new(&selection, name))
        });
        Ok((cut, problems.finish(&model.sources)?))
    }

    fn schema_name(&self, model: &Model) -> Result<String> {
        match &self.name {
            None if model.schemas.len() > 1 => Ok(format!("{}_lf", model.schema_name(0))),
            None => Ok(model.schema_name(0).to_owned()),
            Some(name) if is_free_name(name) => Ok(name.to_owned()),
            Some(name) => Err(Error::new(Code::Usage, format!("`{name}` cannot name a schema"))),
        }
    }
}

/// What the context means by `name` or `schema.name`; or else the one declaration that is called so.
fn find(model: &Model, name: &str) -> Result<DeclarationId> {
    let (schema, own) =
        name.split_once('.').map_or((Some(0), name), |(it, own)| (model.schema_named(it), own));
    if let Some(Lookup::Found(id)) = schema.map(|schema| model.lookup_text(schema, own)) {
        return Ok(id);
    }
    let mut found = Vec::from_iter(
        (0..model.globals).filter(|&it| model.name_of(it).eq_ignore_ascii_case(name)),
    );
    if found.iter().any(|&it| model.interfaced()[it]) {
        found.retain(|&it| model.interfaced()[it]);
    }
    let (code, message, help) = match found[..] {
        [one] => return Ok(one),
        [] => (
            Code::UndefinedName,
            format!("no schema declares `{name}`"),
            did_you_mean(name, (0..model.globals).map(|it| model.name_of(it))),
        ),
        [first, second, ..] => {
            let [first, second] = [first, second].map(|it| model.qualified_name(it));
            let help = format!("say which, as in `{first}` or `{second}`");
            (Code::AmbiguousName, format!("several schemas declare `{name}`"), Some(help))
        }
    };
    Err(Diagnostic::error(code, message).with_help(help).into())
}
