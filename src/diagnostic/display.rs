//! Draws a diagnostic the way compilers do: the reason, the place, the line and a caret.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Location, Severity};

impl Diagnostic {
    /// The text of `Display`, with terminal colours.
    pub(crate) fn coloured(&self) -> String {
        self.draw(&Renderer::styled())
    }

    fn draw(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.code()));
        let mut kind = AnnotationKind::Primary;
        for label in self.primary.iter().chain(&self.related) {
            let place = &label.location;
            let message = Some(&label.message).filter(|message| !message.is_empty());
            let mark = kind.span(label.marked.clone()).label(message.map(String::as_str));
            let snippet = Snippet::source(&label.excerpt).path(&place.file).line_start(place.line);
            group = group.element(snippet.annotation(mark));
            kind = AnnotationKind::Context;
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        // The renderer counts columns in the excerpt, which for a long line starts past column 1.
        self.primary.iter().chain(&self.related).fold(renderer.render(&[group]), |text, label| {
            let column = label.excerpt[..label.marked.start].chars().count() + 1;
            let counted = Location { column, ..label.location.clone() };
            text.replacen(&format!("{counted}\n"), &format!("{}\n", label.location), 1)
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.draw(&Renderer::plain()))
    }
}
