//! `chunked("template", name=list)` renders a template for a long list on all cores: once for each
//! slice of the list, with the results in order.

use std::{cell::Cell, fmt, sync::Arc};

use minijinja::{
    Environment, Error, ErrorKind, Output, Value,
    value::{Kwargs, Object, ObjectRepr},
};

use super::{
    direct::{self, Shortcut},
    escape::Escaper,
    view::NodeList,
};
use crate::system::threads;

/// Items per slice. It does not depend on the machine, so neither does the output.
const SLICE: usize = 128;

/// Fewer items than this do not repay the making of a shortcut.
const WORTH_A_SHORTCUT: usize = 48;

thread_local! {
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// The work is done when this is printed, so that the text goes straight to the output.
#[derive(Debug)]
pub(super) struct Chunks {
    template: String,
    name: String,
    list: Option<Arc<NodeList>>,
    others: Vec<(String, Value)>,
}

impl Object for Chunks {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<chunked(…) can only be printed>")
    }
}

pub(super) fn chunked(template: String, named: Kwargs) -> Result<Value, Error> {
    // A slice has fuel of its own, so only this keeps a template from calling itself for ever.
    if IS_INSIDE.get() {
        return Err(Error::new(
            ErrorKind::InvalidOperation,
            "a chunked template cannot use chunked(…) itself",
        ));
    }
    let mut all = named
        .args()
        .map(|name| Ok((name.to_owned(), named.get::<Value>(name)?)))
        .collect::<Result<Vec<_>, Error>>()?;
    if all.is_empty() {
        return Err(Error::new(
            ErrorKind::MissingArgument,
            "write chunked(\"template\", name=nodes)",
        ));
    }
    let (name, list) = all.remove(0);
    Ok(Value::from_object(Chunks { template, name, list: NodeList::of(&list)?, others: all }))
}

impl Chunks {
    fn variables(&self, slice: Value) -> Vec<(&str, Value)> {
        std::iter::once((&*self.name, slice))
            .chain(self.others.iter().map(|(name, value)| (&**name, value.clone())))
            .collect()
    }

    pub fn print(
        &self,
        environment: &Environment,
        escaper: &Escaper,
        takes_shortcuts: bool,
        out: &mut Output,
    ) -> Result<(), Error> {
        let Some(NodeList { side, ids }) = self.list.as_deref() else { return Ok(()) };
        let compile =
            || direct::compile(&self.template, &self.variables(().into()), side, environment);
        let shortcut: Option<Shortcut> =
            (takes_shortcuts && ids.len() >= WORTH_A_SHORTCUT).then(compile).flatten();
        let render = |slice: &[_]| {
            let mut text =
                String::with_capacity(if shortcut.is_some() { slice.len() * 1600 } else { 0 });
            if shortcut
                .as_ref()
                .and_then(|shortcut| shortcut.render(slice, side, escaper, &mut text))
                .is_some()
            {
                return Ok(text);
            }
            IS_INSIDE.set(true);
            let variables = Value::from_pairs(self.variables(side.nodes(slice.iter().copied())));
            let rendered = environment
                .get_template(&self.template)
                .and_then(|template| template.render(variables));
            IS_INSIDE.set(false);
            rendered
        };
        let slices: Vec<_> = ids.chunks(SLICE).collect();
        threads::in_order(
            (slices.len(), slices.len()),
            (&mut (), || ()),
            |(), index| render(slices[index]),
            |text| Ok(out.write_str(&text?)?),
        )
    }
}
