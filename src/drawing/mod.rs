//! Lays out the diagrams that rules have chosen, and adds them to their model. It decides nothing
//! of what is drawn, and names only the kinds that make up a diagram.

mod figure;
mod labels;
mod text;

use self::figure::Figure;
use crate::{
    diagnostic::{Code, Error, Result},
    graph::{Builder, Graph, NodeId, Value, uml},
    layout::{Layout, Point, Size},
    source::Span,
    system::threads::map_in_order,
};

/// Keeps the ids of diagrams apart from those of the model.
const ID_PREFIX: &str = "_--";

/// `chosen` has the diagrams. `element` gives the node of `model` that one of its nodes shows.
pub(crate) fn add(
    model: &Graph,
    chosen: &Graph,
    element: impl Fn(NodeId) -> Option<NodeId>,
) -> Result<Graph> {
    let diagrams = Vec::from_iter(chosen.nodes_of(chosen.family(uml::Diagram)));
    let laid_out =
        map_in_order(diagrams.clone(), |diagram| Ok(Figure::of(chosen, diagram)?.arrange()));
    let mut canvas = Canvas { graph: model.reopened(), chosen, first: model.len() };
    canvas.copy(model, &element)?;
    for (diagram, layout) in diagrams.into_iter().zip(laid_out) {
        let is_package = |&node: &NodeId| model.is(node, uml::Package);
        let owner = element(diagram).and_then(|it| model.containers(it).find(is_package));
        canvas.graph.set(canvas.copy_of(diagram), uml::OWNER, owner);
        let layout: Result<Layout> = layout;
        canvas.draw(diagram, &layout?);
    }
    let added = chosen.nodes().iter().map(|&node| canvas.copy_of(node));
    let points = (model.len() + chosen.len()..canvas.graph.graph().len()).map(NodeId::new);
    let order = model.nodes().iter().copied().chain(added).chain(points).collect();
    Ok(canvas.graph.finish_in_order(order))
}

struct Canvas<'g> {
    graph: Builder,
    chosen: &'g Graph,
    /// The index of the first copy.
    first: usize,
}

impl Canvas<'_> {
    fn copy_of(&self, node: NodeId) -> NodeId {
        NodeId::new(self.first + node.index())
    }

    fn copy(&mut self, model: &Graph, element: impl Fn(NodeId) -> Option<NodeId>) -> Result<()> {
        let (chosen, kinds) =
            (self.chosen, [uml::Diagram, uml::DiagramBox, uml::DiagramLine, uml::DiagramLabel]);
        for node in (0..chosen.len()).map(NodeId::new) {
            let shown = element(node).filter(|&it| model.is(it, uml::Element));
            if !kinds.contains(&chosen.kind_id(node)) || shown.is_none() {
                let message = format!(
                    "the rules of diagrams make {}, but may only make a diagram, a box, a line or a label, from an element",
                    chosen.describe(node)
                );
                return Err(Error::new(Code::BadRule, message));
            }
            let id = format!("{ID_PREFIX}{}", chosen.id(node));
            let copy = self.graph.add(chosen.kind_id(node), &id, Span::default());
            self.graph.set(copy, uml::ELEMENT, shown);
        }
        for &node in chosen.nodes() {
            let kind = model.metamodel.kind(chosen.kind_id(node));
            for (name, value) in chosen.settings(node) {
                // The rules' own metamodel may have more fields.
                let Some(field) = kind.fields.iter().find(|field| field.name == name) else {
                    continue;
                };
                let value = match value {
                    Value::Node(far) => Value::Node(self.copy_of(far)),
                    other => other,
                };
                self.graph.set_field(self.copy_of(node), field.id, value);
            }
        }
        Ok(())
    }

    fn draw(&mut self, diagram: NodeId, layout: &Layout) {
        let chosen = self.chosen;
        self.place(self.copy_of(diagram), Point::default(), Some(layout.size));
        for (&node, &(corner, size)) in
            chosen.follow(diagram, uml::BOXES.id).iter().zip(&layout.boxes)
        {
            self.place(self.copy_of(node), corner, Some(size));
        }
        for (&line, route) in
            chosen.follow(diagram, uml::DIAGRAM_LINES.id).iter().zip(&layout.routes)
        {
            for (index, &point) in route.iter().enumerate() {
                let id = format!("{ID_PREFIX}{}--{index}", chosen.id(line));
                let node = self.graph.add(uml::DiagramPoint, &id, Span::default());
                self.graph.set(node, uml::ROUTE, self.copy_of(line));
                self.place(node, point, None);
            }
            chosen.follow(line, uml::LABELS.id).iter().for_each(|&it| self.write(it, route));
        }
    }

    fn write(&mut self, label: NodeId, route: &[Point]) {
        let figure::Label { end, is_role, text } = figure::Label::of(self.chosen, label);
        let last_stretch = route.last_chunk().map(|&[next, end]| [end, next]);
        let Some(stretch) = [route.first_chunk().copied(), last_stretch][end] else { return };
        let (node, size) = (self.copy_of(label), text::label_size(text, is_role));
        let placed = labels::place(stretch, size, is_role);
        self.place(node, placed.corner, Some(size));
        self.graph.set(node, uml::LINE_ANGLE, placed.line_angle);
        self.graph.set(node, uml::ANGLE, placed.angle);
        self.graph.set(node, uml::DISTANCE, placed.distance);
    }

    fn place(&mut self, node: NodeId, corner: Point, size: Option<Size>) {
        self.graph.set(node, uml::X, corner.x);
        self.graph.set(node, uml::Y, corner.y);
        self.graph.set(node, uml::WIDTH, size.map(|it| it.width));
        self.graph.set(node, uml::HEIGHT, size.map(|it| it.height));
    }
}
