//! Decides which packages the user chose, and which belong to those.

use rustc_hash::FxHashMap;

use super::{Reader, nodes::Place};
use crate::{
    diagnostic::{Code, one_of},
    graph::{NodeId, uml},
    source::{Problem, Span, xml::Element},
};

pub(super) struct Package<'a> {
    pub node: NodeId,
    pub element: &'a Element,
    /// An index into the packages.
    owner: Option<usize>,
    file: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn enter_package(
        &mut self,
        node: NodeId,
        element: &'a Element,
        outer: Place,
    ) -> Place {
        self.found.packages.push(Package { node, element, owner: outer.package, file: self.file });
        Place { parent: Some(node), package: Some(self.found.packages.len() - 1) }
    }

    pub(super) fn choose_packages(&mut self, wanted: Option<&str>) {
        let (graph, packages) = (self.graph.graph(), &self.found.packages);
        let places: FxHashMap<_, _> =
            packages.iter().map(|package| package.node).zip(0..).collect();
        let imports: Vec<(usize, usize)> = (self.found.imports.iter())
            .filter_map(|(from, to)| Some((*places.get(from)?, *places.get(to)?)))
            .filter(|&(_, to)| !self.is(Some(packages[to].node), uml::Profile))
            .collect();
        let is_chosen = |package: &Package| match wanted {
            Some(name) => {
                graph.name(package.node).is_some_and(|own| own.eq_ignore_ascii_case(name))
            }
            None => {
                package.owner.is_none()
                    && self.files[package.file].is_input
                    && !self.is(Some(package.node), uml::Profile)
            }
        };
        let chosen: Vec<_> = (0..packages.len()).filter(|&at| is_chosen(&packages[at])).collect();
        if chosen.is_empty() {
            let names = packages.iter().filter_map(|package| graph.name(package.node));
            return self.problems.push(match wanted {
                Some(name) => {
                    let message = format!("--schema names `{name}`, but there is no such package");
                    Problem::error(Code::MissingSchema, Span::default(), message)
                        .help(one_of(name, names))
                }
                None => {
                    let message = match packages.is_empty() {
                        true => "this file holds no UML package or model",
                        false => "this file holds only a profile; give a model that applies it",
                    };
                    Problem::error(Code::WrongInput, self.files[0].root.span, message)
                }
            });
        }
        // Of several files, those that no other imports are the roots.
        let mut is_imported = vec![false; self.files.len()];
        imports.iter().for_each(|&(_, to)| is_imported[packages[to].file] = true);
        let mut roots = chosen.clone();
        roots.retain(|&at| wanted.is_some() || !is_imported[packages[at].file]);
        let is_primary = reached(&chosen, packages, &imports);
        for (package, is_primary) in packages.iter().zip(is_primary) {
            self.graph.set(package.node, uml::PRIMARY, is_primary);
        }
        for at in if roots.is_empty() { chosen } else { roots } {
            self.graph.set(packages[at].node, uml::PACKAGE_CONTEXT, true);
        }
    }
}

/// By package: whether it is one of `chosen`, or is inside or imported by one that is reached.
fn reached(chosen: &[usize], packages: &[Package], imports: &[(usize, usize)]) -> Vec<bool> {
    let held = packages.iter().enumerate().filter_map(|(at, package)| Some((package.owner?, at)));
    let mut next = vec![Vec::new(); packages.len()];
    held.chain(imports.iter().copied()).for_each(|(from, to)| next[from].push(to));
    let (mut is_reached, mut pending) = (vec![false; packages.len()], chosen.to_vec());
    while let Some(at) = pending.pop() {
        is_reached[at] = true;
        pending.append(&mut next[at]);
    }
    is_reached
}
