//! The second phase: works out the properties and links of the targets.

use super::{Addition, Run, Subject, Task};
use crate::{
    diagnostic::quoted_list,
    engine::{
        evaluate::{Fault, Outcome},
        program::Assignment,
        value::Value,
    },
    graph::{self, Edge, Field, NodeId, Shape},
};

impl<'a> Run<'a> {
    /// Links can ask for more targets, whose tasks join the end of the queue.
    pub(super) fn fill_all(&mut self) -> Outcome<()> {
        let mut next = 0;
        while let Some(&task) = self.tasks.get(next) {
            self.timed(task.firing.rule, |run| run.fill(task))?;
            next += 1;
        }
        Ok(())
    }

    fn fill(&mut self, Task { firing, subject, fields }: Task<'a>) -> Outcome<()> {
        self.current = firing;
        self.restore_variables();
        match subject {
            Subject::New(target) => {
                let first_link = self.links.len() as u32;
                for assignment in fields {
                    let value = self
                        .assign(target, assignment)
                        .map_err(|fault| fault.at(assignment.value.span))?;
                    self.graph.set_field(target, assignment.field, property(&value));
                }
                self.targets[target.index()].links = first_link..self.links.len() as u32;
            }
            Subject::Add(to) => {
                let (images, mut targets) = (self.evaluator.formula(to)?, Vec::new());
                self.resolve(&images, &mut |target| targets.push(target))
                    .map_err(|fault| fault.at(to.span))?;
                for (target, assignment) in targets
                    .into_iter()
                    .flat_map(|target| fields.iter().map(move |field| (target, field)))
                {
                    let first_link = self.links.len();
                    let value = self
                        .assign(target, assignment)
                        .map_err(|fault| fault.at(assignment.value.span))?;
                    let links = self.links.drain(first_link..).map(|(_, far)| far).collect();
                    self.additions.push(Addition { target, assignment, value, links, firing });
                }
            }
        }
        Ok(())
    }

    /// Gives the checked value of a property, or appends the links of an edge and gives none.
    fn assign(&mut self, target: NodeId, assignment: &'a Assignment) -> Outcome<Value<'a>> {
        let kind = self.graph.graph().kind(target);
        let (_, field) = kind
            .field(assignment.field)
            .ok_or_else(|| Fault::new(format!("a {} has no such field", kind.name)))?;
        let value = self.evaluator.formula(&assignment.value)?;
        match (field.shape, &value) {
            (_, Value::None) | (Shape::Integer, Value::Integer(_)) => Ok(value),
            (Shape::Edge(edge), _) => self.link(field, edge, &value).map(|()| Value::None),
            (Shape::Flag { .. }, _) => Ok(Value::Flag(value.is_true())),
            (Shape::Text { values: [], .. }, Value::Integer(_) | Value::Flag(_)) => {
                Ok(Value::Text(value.to_text(self.evaluator.graph).into()))
            }
            (Shape::Text { values, .. }, _) if let Some(text) = value.as_str() => {
                if !values.is_empty() && !values.iter().any(|allowed| allowed == text) {
                    return Err(Fault::new(format!(
                        "`{}` takes {}, not '{text}'",
                        field.name,
                        quoted_list(values)
                    )));
                }
                Ok(value)
            }
            _ => Err(Fault::new(format!("`{}` cannot take {}", field.name, value.sort()))),
        }
    }

    fn link(&mut self, field: &Field, edge: Edge, images: &Value<'a>) -> Outcome<()> {
        let mut links = std::mem::take(&mut self.links);
        let first = links.len();
        let outcome = self.resolve(images, &mut |far| links.push((field.id, far)));
        self.links = links;
        outcome?;
        let (graph, added) = (self.graph.graph(), &self.links[first..]);
        let expected = graph.metamodel.kind(edge.to);
        if edge.is_reverse || (!edge.many && added.len() > 1) {
            return Err(Fault::new(format!("`{}` cannot take {} images", field.name, added.len())));
        }
        match added.iter().find(|(_, far)| !graph.is(*far, expected.family)) {
            Some(&(_, far)) => Err(Fault::new(format!(
                "`{}` takes a {}, but this is {}",
                field.name,
                expected.name,
                graph.describe(far)
            ))),
            None => Ok(()),
        }
    }

    /// Hands over the target of each image in `images`.
    fn resolve(&mut self, images: &Value<'a>, found: &mut impl FnMut(NodeId)) -> Outcome<()> {
        match *images {
            Value::None => {}
            Value::Image { name, optional } => {
                self.demand(name)?;
                match self.names.get(&name) {
                    Some(&target) => found(target),
                    None if optional => {}
                    None => {
                        return Err(Fault::new(format!("no rule makes {}", self.describe(name))));
                    }
                }
            }
            Value::Nodes(_) | Value::List(_) => {
                images.items().try_for_each(|item| self.resolve(&item, found))?
            }
            _ => return Err(Fault::new(format!("this is {}, not an image", images.sort()))),
        }
        Ok(())
    }
}

/// A value that [`Run::assign`] has checked, as the graph takes it.
pub(super) fn property<'v>(value: &'v Value) -> graph::Value<'v> {
    match *value {
        Value::Flag(flag) => flag.into(),
        Value::Integer(integer) => integer.into(),
        _ => value.as_str().into(),
    }
}
