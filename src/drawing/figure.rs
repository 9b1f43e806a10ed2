//! One diagram as the layout sees it: sizes, and which boxes each line joins.

use rustc_hash::FxHashMap;

use super::text;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    graph::{Graph, NodeId, uml},
    layout::{self, Fork, Labels, Layout, Line, Size},
};

/// The time of a layout grows much faster than these.
const MOST_BOXES: usize = 300;
const MOST_LINES: usize = 600;

pub(super) struct Figure {
    sizes: Vec<Size>,
    lines: Vec<Line>,
    /// By line: whether the layout has its finish first.
    is_turned: Vec<bool>,
}

pub(super) struct Label<'g> {
    /// 0 for the start of its line, and 1 for the finish.
    pub end: usize,
    pub is_role: bool,
    pub text: &'g str,
}

impl<'g> Label<'g> {
    pub fn of(graph: &'g Graph, node: NodeId) -> Self {
        Self {
            end: usize::from(graph.text(node, uml::AT) == Some("finish")),
            is_role: graph.text(node, uml::SAYS) == Some("role"),
            text: graph.text(node, uml::VALUE).unwrap_or_default(),
        }
    }
}

impl Figure {
    pub fn of(graph: &Graph, diagram: NodeId) -> Result<Self> {
        let [boxes, lines] =
            [uml::BOXES, uml::DIAGRAM_LINES].map(|it| graph.follow(diagram, it.id));
        let name = graph.name(diagram).unwrap_or_default();
        if boxes.len() > MOST_BOXES || lines.len() > MOST_LINES {
            let message = format!(
                "the diagram `{name}` has {} boxes and {} lines, and at most {MOST_BOXES} and {MOST_LINES} are laid out",
                boxes.len(),
                lines.len()
            );
            let help = "draw less with --focus, a smaller --depth or --diagram-rules, or give --dialect dot".to_owned();
            return Err(Diagnostic::error(Code::Limit, message).with_help(help).into());
        }
        let text = |node, field| graph.text(node, field).unwrap_or_default();
        let size = |&node| text::box_size(text(node, uml::HEADING), text(node, uml::ROWS));
        let mut figure = Self {
            sizes: boxes.iter().map(size).collect(),
            lines: Vec::new(),
            is_turned: Vec::new(),
        };
        let mut styles = FxHashMap::default();
        for &node in lines {
            let place = |end| boxes.iter().position(|&it| Some(it) == graph.one(node, end));
            let Some((start, finish)) = place(uml::START).zip(place(uml::FINISH)) else {
                let message =
                    format!("{} leads to a box that is not on `{name}`", graph.describe(node));
                return Err(Error::new(Code::BadRule, message));
            };
            let (mut ends, mut labels, mut texts) =
                ([start, finish], [Labels::default(); 2], [[""; 2]; 2]);
            for &label in graph.follow(node, uml::LABELS.id) {
                let Label { end, is_role, text } = Label::of(graph, label);
                let side = if is_role { &mut labels[end].right } else { &mut labels[end].left };
                (*side, texts[end][usize::from(is_role)]) =
                    (text::label_size(text, is_role).width, text);
            }
            let is_turned = text(node, uml::ABOVE) == "finish";
            let fork = graph.text(node, uml::FORK).map(|end| {
                let (end, next) = (usize::from(end == "finish"), styles.len());
                let style = *styles.entry((texts[end], text(node, uml::ARROW))).or_insert(next);
                Fork { end: end ^ usize::from(is_turned), style }
            });
            if is_turned {
                ends.reverse();
                labels.reverse();
            }
            figure.lines.push(Line {
                ends,
                labels,
                is_hierarchy: graph.flag(node, uml::HIERARCHY),
                fork,
            });
            figure.is_turned.push(is_turned);
        }
        Ok(figure)
    }

    /// Each route runs from its line's start.
    pub fn arrange(&self) -> Layout {
        let mut layout = layout::arrange(&self.sizes, &self.lines);
        let turned = layout.routes.iter_mut().zip(&self.is_turned).filter(|(_, it)| **it);
        turned.for_each(|(route, _)| route.reverse());
        layout
    }
}
