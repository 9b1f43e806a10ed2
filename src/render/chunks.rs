//! `chunked("template", name=list)` renders a template for a long list on all cores: once for each
//! slice of the list, with the results in order. The text is the same as from one `include`.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use minijinja::{
    Environment, Error, ErrorKind, Output, Value,
    value::{Kwargs, Object, ObjectRepr},
};

use crate::stack;

/// Items per slice. It does not depend on the machine, so neither does the output.
const SLICE: usize = 128;

/// The work is done when this is printed, so that the text goes straight to the output.
#[derive(Debug)]
pub(super) struct Chunks {
    template: String,
    name: String,
    items: Vec<Value>,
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
    let mut all = named
        .args()
        .map(|name| Ok((name.to_owned(), named.get::<Value>(name)?)))
        .collect::<Result<Vec<_>, Error>>()?;
    if all.is_empty() {
        return Err(Error::new(
            ErrorKind::MissingArgument,
            "write chunked(\"template\", name=list)",
        ));
    }
    let (name, list) = all.remove(0);
    Ok(Value::from_object(Chunks {
        template,
        name,
        items: list.try_iter()?.collect(),
        others: all,
    }))
}

impl Chunks {
    fn slice(&self, index: usize, environment: &Environment) -> Result<String, Error> {
        let items = self.items.chunks(SLICE).nth(index).unwrap_or_default().to_vec();
        let variables = self
            .others
            .iter()
            .map(|(name, value)| (&**name, value.clone()))
            .chain([(&*self.name, items.into())]);
        environment.get_template(&self.template)?.render(Value::from_pairs(variables))
    }

    pub fn print(&self, environment: &Environment, out: &mut Output) -> Result<(), Error> {
        thread_local!(static IS_INSIDE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
        // A slice has fuel of its own, so only this keeps a template from calling itself for ever.
        if IS_INSIDE.replace(true) {
            return Err(Error::new(
                ErrorKind::InvalidOperation,
                "a chunked template cannot use chunked(…) itself",
            ));
        }
        let (count, next) = (self.items.len().div_ceil(SLICE), AtomicUsize::new(0));
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
        let outcome = thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 1..if count > 1 { stack::cores().min(count) } else { 0 } {
                let sender = sender.clone();
                // If a thread cannot start, this one does its share.
                _ = stack::spawn(scope, move || {
                    IS_INSIDE.set(true);
                    std::iter::from_fn(claim)
                        .for_each(|index| _ = sender.send((index, self.slice(index, environment))));
                    Ok(())
                });
            }
            drop(sender);
            let mut done: Vec<_> = (0..count).map(|_| None).collect();
            let outcome = (0..count).try_for_each(|wanted| {
                while done[wanted].is_none() {
                    let own = || claim().map(|index| (index, self.slice(index, environment)));
                    let (index, text) = receiver
                        .try_recv()
                        .ok()
                        .or_else(own)
                        .or_else(|| receiver.recv().ok())
                        .ok_or(ErrorKind::WriteFailure)?;
                    done[index] = Some(text);
                }
                Ok(out.write_str(&done[wanted].take().unwrap_or(Ok(String::new()))?)?)
            });
            next.store(count, Ordering::Relaxed);
            outcome
        });
        IS_INSIDE.set(false);
        outcome
    }
}
