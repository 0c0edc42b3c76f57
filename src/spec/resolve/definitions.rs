//! What is checked of every declaration, whether or not it is used.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::Resolver;
use super::calls::Callee;
use super::value::Value;
use crate::diagnostic::Diagnostic;
use crate::limits::MOST_ERRORS;
use crate::spec::Formula;
use crate::spec::scope::{FileId, Namespace};
use crate::syntax::tree::Kind;

impl Resolver<'_> {
    /// Numbers the declared inputs, refuses cycles of definitions, and works out the constants.
    pub(super) fn check_declarations(&mut self) {
        let scope = self.scope;
        for (name, place) in &scope.declared {
            self.variable(*name, false);
            if let Some(&index) = scope.lookup(FileId::MAIN, Namespace::Value, *name).first()
                && self.errors.len() < MOST_ERRORS
            {
                self.errors.push(scope.twice(*name, place.clone(), scope.place_of(index)));
            }
        }
        let mut uses = DiGraph::<(), ()>::new();
        scope.definitions.iter().for_each(|_| _ = uses.add_node(()));
        for index in 0..scope.definitions.len() {
            uses.extend_with_edges(
                self.uses_of(index).into_iter().map(|used| (NodeIndex::new(index), NodeIndex::new(used))),
            );
        }
        // Each component comes after those that it uses.
        for component in kosaraju_scc(&uses) {
            let mut members: Vec<usize> = component.iter().map(|node| node.index()).collect();
            members.sort_unstable();
            let (file, definition) = &scope.definitions[members[0]];
            self.frame.file = *file;
            if members.len() > 1 || uses.contains_edge(component[0], component[0]) {
                self.refuse_cycle(&members);
            } else if definition.is_const {
                let value = self.constant_value(members[0]);
                self.constants.insert(members[0], value);
            }
        }
        self.frame.file = FileId::MAIN;
    }

    /// The definitions that one names. Its calls are checked on the way, and in the main file its inputs.
    fn uses_of(&mut self, index: usize) -> Vec<usize> {
        let (file, definition) = &self.scope.definitions[index];
        let parameters: FxHashSet<_> = definition.parameters.iter().map(|name| name.symbol).collect();
        self.frame.file = *file;
        let mut used = Vec::new();
        definition.body.walk(&mut |expr| match &expr.kind {
            Kind::Name(name) if !parameters.contains(name) => {
                match self.definition(Namespace::Value, *name, &expr.at) {
                    Some(None) if *file == FileId::MAIN => _ = self.check_input(*name, &expr.at),
                    found => used.extend(found.flatten()),
                }
            }
            Kind::Call(call) => {
                if let Some(Callee::Defined(index)) = self.callee(call, &expr.at) {
                    used.push(index);
                }
            }
            _ => {}
        });
        used
    }

    fn refuse_cycle(&mut self, members: &[usize]) {
        self.constants.extend(members.iter().map(|&member| (member, None)));
        let name = &self.scope.definitions[members[0]].1.name;
        self.report::<()>(&name.at, |this, place| {
            let error =
                Diagnostic::error(format!("`{}` uses itself", this.scope.show(name.symbol))).at(place, "");
            let others = members[1..].iter().take(3).map(|&member| this.scope.place_of(member));
            others
                .fold(error, |error, place| error.at(place, "through this"))
                .help("a definition is written out where it is used, so it cannot recur; list the cases")
        });
    }

    fn constant_value(&mut self, index: usize) -> Option<Value> {
        let definition = &self.scope.definitions[index].1;
        let value = self.value(&definition.body)?;
        let is_constant = match &value {
            Value::Number(number) => !number.has.input,
            Value::Truth(truth) => matches!(truth.formula, Formula::Constant(_)),
        };
        if is_constant {
            return Some(value);
        }
        let name = self.scope.show(definition.name.symbol);
        let cause = format!("`{name}` is a `const`, so it must be a fixed number or concentration");
        self.refuse(&definition.body.at, cause, format!("write `def {name} = ...` to name any expression"))
    }
}
