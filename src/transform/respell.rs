//! The one way to rename: each mention in code that means a renamed thing is spelt anew.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    express::{
        model::{
            DeclarationId, Model,
            code::{Facts, Meaning, Mention},
        },
        syntax::ast::Form,
    },
    source::Span,
};

/// A mention, and where it stands.
pub(super) struct Site<'m> {
    pub mention: &'m Mention,
    pub written: &'m str,
    /// The declaration whose code it is in, which may be a local one.
    pub within: DeclarationId,
    pub follows_dot: bool,
    pub precedes_dot: bool,
}

/// Calls `visit` for each mention in a declaration and in those inside it.
pub(super) fn each_site<'m>(
    model: &'m Model,
    facts: &'m [Facts],
    id: DeclarationId,
    mut visit: impl FnMut(Site<'m>),
) {
    for within in model.with_locals(id) {
        let (tree, mut before, mut after) =
            (&model.declaration(within).tree, FxHashSet::default(), FxHashSet::default());
        for part in &tree.expressions {
            if let Form::Dot(subject, name) = part.form {
                before.insert(tree.at(subject).span);
                after.insert(name.span);
            }
        }
        for mention in &facts[within].mentions {
            let (follows_dot, precedes_dot) =
                (after.contains(&mention.span), before.contains(&mention.span));
            visit(Site {
                mention,
                written: model.sources.text(mention.span),
                within,
                follows_dot,
                precedes_dot,
            });
        }
    }
}

/// New text for places in the code of a model.
pub(super) struct Edits<'m> {
    model: &'m Model,
    all: BTreeMap<Span, String>,
}

impl<'m> Edits<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self { model, all: BTreeMap::new() }
    }

    /// It takes the place of any edits inside `span`.
    pub fn replace(&mut self, span: Span, text: String) {
        let [first, last] = [span.start, span.end].map(|start| Span { start, end: start });
        self.all.extract_if(first..last, |inner, _| span.contains(*inner)).for_each(drop);
        self.all.insert(span, text);
    }

    /// Gives each mention in a declaration the name that `new_name` has for it, if any. A variable
    /// that would hide such a name gives way, to its own with a number from `first_number` on.
    pub fn respell(
        &mut self,
        id: DeclarationId,
        facts: &'m [Facts],
        first_number: usize,
        mut new_name: impl FnMut(&Site<'m>) -> Option<String>,
    ) {
        let (model, mut exposed) = (self.model, FxHashSet::default());
        each_site(model, facts, id, |site| {
            let Some(name) = new_name(&site) else { return };
            if !site.mention.is_quoted && !site.follows_dot {
                exposed.extend(name.split('.').next().map(str::to_ascii_lowercase));
            }
            self.replace(site.mention.span, name);
        });
        if exposed.is_empty() {
            return;
        }
        let mut numbered = FxHashMap::default();
        for owner in model.with_locals(id) {
            for (variable, index) in model.declaration(owner).tree.variables.iter().zip(0..) {
                let name = model.text(variable.name);
                if exposed.contains(&name.to_ascii_lowercase()) {
                    let is_free = |it: &String| {
                        model.names.get(it).is_none() && !exposed.contains(&it.to_ascii_lowercase())
                    };
                    let free =
                        (first_number..).map(|number| format!("{name}_{number}")).find(is_free);
                    self.all.extend(free.clone().map(|free| (variable.name.span, free)));
                    numbered.extend(free.map(|free| ((owner, index), free)));
                }
            }
        }
        each_site(model, facts, id, |Site { mention, .. }| {
            if let Meaning::Variable(owner, index) = mention.meaning {
                self.all.extend(numbered.get(&(owner, index)).map(|it| (mention.span, it.clone())));
            }
        });
    }

    /// The text at `span`, if anything in it changes.
    pub fn apply(&self, span: Span) -> Option<String> {
        let (sources, mut text, mut start) = (&self.model.sources, String::new(), span.start);
        let edits = self.all.range(Span { start, end: start }..);
        for (edit, name) in edits.take_while(|(edit, _)| edit.end <= span.end) {
            if edit.start >= start {
                text.extend([sources.text(Span { start, end: edit.start }), name]);
                start = edit.end;
            }
        }
        (start > span.start).then(|| text + sources.text(Span { start, end: span.end }))
    }
}
