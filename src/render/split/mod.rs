//! Makes several files of one XMI document. The templates write the whole as ever, so the files
//! hold the same elements under the same ids, and a dialect needs no template for it.

mod layout;
mod links;
mod names;

use std::borrow::Cow;

use minijinja::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use self::{layout::Layout, links::Links};
use super::{
    Subject, Syntax, Templates,
    manifest::Splitting,
    verify::ID_KEYS,
    view::{NodeList, Target},
};
use crate::{
    data::{Text, jinja},
    diagnostic::{Code, Diagnostic, Error, Result},
    graph::NodeId,
    source::Problem,
    system::threads,
};

/// The file for what is in no other. Each further one has a node at its top.
const SHARED: usize = 0;

type Attributes<'a> = [(&'a str, Cow<'a, str>)];

/// The name and the value of the one that is an id.
fn id_in<'a>(attributes: &'a Attributes) -> Option<(&'a str, &'a str)> {
    attributes.iter().find(|(key, _)| ID_KEYS.contains(key)).map(|(key, id)| (*key, &**id))
}

/// A document, and what it takes to cut it.
pub(crate) struct Split<'t> {
    templates: &'t Templates,
    text: String,
    target: Target,
    tops: Vec<NodeId>,
    /// The nodes that are written as XML attributes which hold ids.
    tags: Vec<NodeId>,
}

/// The files of a [`Split`], whose texts are yet to be made.
pub(crate) struct Files<'s> {
    split: &'s Split<'s>,
    layout: Layout<'s>,
    /// By file.
    names: Vec<String>,
    /// Those that hold anything.
    used: Vec<usize>,
}

impl Templates {
    /// An error unless the manifest says how to split.
    pub fn splitting(&self) -> Result<&Splitting> {
        let Splitting { files, .. } = &self.manifest.split;
        if files.is_some() && self.manifest.syntax == Some(Syntax::Xml) {
            return Ok(&self.manifest.split);
        }
        let message = format!("the dialect `{}` cannot be split into files", self.name());
        let help = "--split takes a dialect of XMI, such as xmi-1.2, xmi-2.5 or eclipse, \
                    or one of XML whose manifest has `split`";
        Err(Diagnostic::error(Code::Usage, message).with_help(help.to_owned()).into())
    }

    pub fn split(&self, subject: &Subject) -> Result<Split<'_>> {
        let Splitting { files, tags, .. } = self.splitting()?;
        let (tops, tags) = (self.nodes(files, subject)?, self.nodes(tags, subject)?);
        let (text, target) = self.spell(subject)?;
        if u32::try_from(text.len()).is_err() {
            return Err(Error::new(Code::Limit, "no more than 4 GiB of XMI can be split"));
        }
        Ok(Split { templates: self, text, target, tops, tags })
    }

    /// What an expression of the manifest gives, each node once.
    fn nodes(&self, expression: &Option<Text>, subject: &Subject) -> Result<Vec<NodeId>> {
        let Some(expression) = expression else { return Ok(Vec::new()) };
        let (environment, _) = self.environment_for(subject);
        let evaluate = || environment.compile_expression(expression)?.eval(Value::UNDEFINED);
        let list = threads::with_large_stack(evaluate).and_then(|value| NodeList::of(&value));
        let fault = |reason: &str| {
            let name = self.name();
            let message = format!("the `split` in the manifest of `{name}` fails: {reason}");
            Error::new(Code::Template, message)
        };
        let mut seen = FxHashSet::default();
        match list.map_err(|error| fault(&jinja::reason(&error)))? {
            None => Ok(Vec::new()),
            Some(list) if !list.side.is_target() => Err(fault("it gives nodes of the source")),
            Some(list) => Ok(list.ids.iter().copied().filter(|&node| seen.insert(node)).collect()),
        }
    }
}

impl Split<'_> {
    pub fn files(&self) -> Result<Files<'_>> {
        let layout = Layout::of(&self.text, &self.target.0, &self.tops);
        let layout = layout.map_err(|problem| self.fault(problem))?;
        let graph = &self.target.0.graph;
        let extension = self.templates.manifest.split.extension.as_deref().unwrap_or("xmi");
        let titles = self.tops.iter().map(|&top| graph.name(top).unwrap_or(graph.id(top)));
        let names = names::of_files(titles, extension);
        let used = (0..names.len()).filter(|&file| layout.fills(file)).collect();
        Ok(Files { split: self, layout, names, used })
    }

    fn fault(&self, problem: Problem) -> Error {
        let (name, cause) = (self.templates.name(), problem.located(&Default::default()));
        let message = format!("what `{name}` writes cannot be split: {}", cause.message());
        Error::new(Code::BadOutput, message)
    }
}

impl Files<'_> {
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.used.iter().map(|&file| &*self.names[file])
    }

    /// Makes the texts on all cores, and gives each to `save` with its name, on this thread.
    pub fn write(&self, mut save: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
        let (side, mut tags) = (&self.split.target.0, FxHashMap::<_, Vec<_>>::default());
        for &tag in &self.split.tags {
            if let Some((holder, name)) = side.graph.container(tag).zip(side.graph.name(tag)) {
                tags.entry(side.id(holder)).or_default().push(name);
            }
        }
        let manifest = &self.split.templates.manifest;
        let links = Links::new(manifest, tags, &self.layout, &self.names);
        threads::in_order(
            (self.used.len(), self.used.len()),
            (&mut (), || ()),
            |(), index| {
                let file = self.used[index];
                (file, links.across_files(&self.layout.text_of(file), file))
            },
            |(file, text)| {
                save(&self.names[file], &text.map_err(|problem| self.split.fault(problem))?)
            },
        )
    }
}
