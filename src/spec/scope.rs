//! The files of a program, and which names each of them sees.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Loader;
use crate::diagnostic::{Diagnostic, Error, Result, Source, Span};
use crate::limits::MOST_ERRORS;
use crate::syntax::tree::{Declaration, Definition, Expr, Kind, Name, Symbol, Symbols};
use crate::syntax::{self, abridge, quote};
use crate::{limits, stdlib};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FileId(usize);

impl FileId {
    pub const PRELUDE: Self = Self(0);
    pub const MAIN: Self = Self(1);
}

struct File {
    source: Arc<Source>,
    /// The files that it uses, directly or not.
    sees: FxHashSet<FileId>,
    is_being_read: bool,
}

/// Functions and values have separate names: a function's counts only before `(`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Namespace {
    Function,
    Value,
}

#[derive(Default)]
pub(super) struct Scope {
    pub symbols: Symbols,
    files: Vec<File>,
    pub definitions: Vec<(FileId, Definition)>,
    by_name: FxHashMap<(Namespace, Symbol), Vec<usize>>,
    /// The inputs of `input` lines, in order.
    pub declared: Vec<(Symbol, Span)>,
    /// The only names that may be inputs, unless any may.
    pub allowed: Option<Vec<String>>,
    /// Whether this is one expression of a network file.
    pub is_lone: bool,
    pub decision: Option<Expr>,
    pub has_concentrations: bool,
    errors: Vec<Diagnostic>,
}

impl Scope {
    pub fn of_program(source: &Arc<Source>, loader: &mut dyn Loader) -> Result<Self> {
        let mut scope = Self::with_prelude(loader);
        scope.read(&source.whole(), loader, 0);
        if !scope.declared.is_empty() {
            scope.allowed =
                Some(scope.declared.iter().map(|&(name, _)| scope.symbols.text(name).to_owned()).collect());
        }
        for body in scope.definitions.iter().map(|(_, definition)| &definition.body).chain(&scope.decision) {
            body.walk(&mut |expr| scope.has_concentrations |= matches!(expr.kind, Kind::Concentration));
        }
        if scope.errors.is_empty() && scope.decision.is_none() {
            let end = source.text.trim_end().len();
            let error = Diagnostic::error("there is no predicate to decide").at(source.span(end..end), "");
            scope
                .errors
                .push(error.help("write one such as `x >= 3`; after declarations it is `decide x >= 3`"));
        }
        if scope.errors.is_empty() { Ok(scope) } else { Err(Error(scope.errors)) }
    }

    pub fn of_expression(text: &Span, known: Option<&[String]>) -> Result<Self> {
        let mut scope = Self::with_prelude(&mut NoFiles);
        scope.add_file(&text.source);
        let Ok([Declaration::Bare(expression)]) =
            <[_; 1]>::try_from(syntax::parse(text, &mut scope.symbols)?)
        else {
            let error =
                Diagnostic::error("expected one expression, without declarations").at(text.clone(), "");
            return Err(error.help("write it as in `x > y`").into());
        };
        Ok(Self { decision: Some(expression), allowed: known.map(<[_]>::to_vec), is_lone: true, ..scope })
    }

    fn with_prelude(loader: &mut dyn Loader) -> Self {
        let mut scope = Self::default();
        scope.read(&Source::new("prelude", stdlib::PRELUDE).whole(), loader, 0);
        scope
    }

    pub fn span(&self, file: FileId, at: &Range<usize>) -> Span {
        self.files[file.0].source.span(at.clone())
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0].source.text
    }

    /// A name as messages show it.
    pub fn show(&self, name: Symbol) -> String {
        abridge(&quote(self.symbols.text(name)))
    }

    /// The definitions that a name may mean in `file`: its own, else those of the files that it uses,
    /// else the prelude's. More than one is an ambiguity.
    pub fn lookup(&self, file: FileId, namespace: Namespace, name: Symbol) -> smallvec::SmallVec<[usize; 2]> {
        let named = self.by_name.get(&(namespace, name)).map_or(&[][..], Vec::as_slice);
        let tiers: [&dyn Fn(FileId) -> bool; 3] =
            [&|home| home == file, &|home| self.files[file.0].sees.contains(&home), &|home| {
                home == FileId::PRELUDE
            }];
        let mut found = smallvec::SmallVec::new();
        for is_in_tier in tiers {
            found
                .extend(named.iter().copied().filter(|&index| is_in_tier(self.definitions[index].0)).take(2));
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    /// The names that are defined anywhere, in order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        let definitions = self.definitions.iter().map(|(_, definition)| definition);
        let wanted = definitions.filter(move |definition| namespaces(definition).contains(&namespace));
        wanted.map(|definition| self.symbols.text(definition.name.symbol))
    }

    pub fn place_of(&self, definition: usize) -> Span {
        let (file, definition) = &self.definitions[definition];
        self.span(*file, &definition.name.at)
    }

    fn add_file(&mut self, source: &Arc<Source>) -> FileId {
        self.files.push(File { source: Arc::clone(source), sees: FxHashSet::default(), is_being_read: true });
        FileId(self.files.len() - 1)
    }

    fn read(&mut self, text: &Span, loader: &mut dyn Loader, depth: usize) -> FileId {
        let file = self.add_file(&text.source);
        let declarations = syntax::parse(text, &mut self.symbols).unwrap_or_else(|Error(errors)| {
            self.errors.extend(errors);
            Vec::new()
        });
        let is_alone = declarations.len() == 1;
        let mut inputs = FxHashMap::default();
        for declaration in declarations {
            if self.errors.len() >= MOST_ERRORS {
                break;
            }
            let outcome = match declaration {
                Declaration::Use(path) => self.include(file, &path, loader, depth),
                Declaration::Input(names) => names.iter().try_for_each(|name| {
                    let place = self.span(file, &name.at);
                    if self.declared.len() == limits::TERMS {
                        return Err(Diagnostic::error(format!(
                            "the inputs are past the limit of {} terms",
                            limits::TERMS
                        ))
                        .at(place, "")
                        .help("declare only those that the predicate needs"));
                    }
                    self.declared.push((name.symbol, place.clone()));
                    inputs
                        .insert(name.symbol, place.clone())
                        .map_or(Ok(()), |first| Err(self.twice(name.symbol, first, place)))
                }),
                Declaration::Define(definition) => self.define(file, definition),
                Declaration::Bare(expression) if !is_alone && file == FileId::MAIN => {
                    Err(Diagnostic::error("a predicate among declarations needs `decide`")
                        .at(self.span(file, &expression.at), "")
                        .help("put `decide` before it, at the end of the file"))
                }
                Declaration::Decide(expression) | Declaration::Bare(expression) => {
                    self.decide(file, expression)
                }
            };
            self.errors.extend(outcome.err());
        }
        self.files[file.0].is_being_read = false;
        file
    }

    fn include(&mut self, file: FileId, path: &Name, loader: &mut dyn Loader, depth: usize) -> Step {
        let place = self.span(file, &path.at);
        if depth >= limits::NESTING {
            return Err(syntax::too_deep(place).note("each file that uses another is a level"));
        }
        let source = loader.load(&place.source, self.symbols.text(path.symbol)).map_err(|cause| {
            Diagnostic::error(cause)
                .at(place.clone(), "")
                .help("a path is relative to the file that names it")
        })?;
        let used = match self.files.iter().position(|known| Arc::ptr_eq(&known.source, &source)) {
            Some(known) if self.files[known].is_being_read => {
                let cycle = self.files[known..].iter().filter(|file| file.is_being_read);
                let names: Vec<_> = cycle.map(|file| &*file.source.name).chain([&*source.name]).collect();
                return Err(Diagnostic::error(format!("these files form a cycle: {}", names.join(" uses ")))
                    .at(place, "")
                    .help("move what they share to a file of its own"));
            }
            Some(known) => FileId(known),
            None => self.read(&source.whole(), loader, depth + 1),
        };
        if self.files[file.0].sees.insert(used) {
            let further = self.files[used.0].sees.clone();
            self.files[file.0].sees.extend(further);
        }
        Ok(())
    }

    fn define(&mut self, file: FileId, definition: Definition) -> Step {
        let mut parameters = FxHashMap::default();
        for Name { symbol, at } in &definition.parameters {
            if let Some(first) = parameters.insert(symbol, at) {
                return Err(self.twice(*symbol, self.span(file, first), self.span(file, at)));
            }
        }
        let Name { symbol, at } = &definition.name;
        let keys = || namespaces(&definition).iter().map(|&namespace| (namespace, *symbol));
        let mut earlier = keys().filter_map(|key| self.by_name.get(&key)).flatten();
        if let Some(&first) = earlier.find(|&&index| self.definitions[index].0 == file) {
            return Err(self.twice(*symbol, self.place_of(first), self.span(file, at)));
        }
        keys().for_each(|key| self.by_name.entry(key).or_default().push(self.definitions.len()));
        self.definitions.push((file, definition));
        Ok(())
    }

    fn decide(&mut self, file: FileId, expression: Expr) -> Step {
        let place = self.span(file, &expression.at);
        if file != FileId::MAIN {
            let error = Diagnostic::error("a used file cannot decide anything").at(place, "");
            return Err(error.help("make this a `def`, and use it in the main file's `decide`"));
        }
        match self.decision.replace(expression) {
            None => Ok(()),
            Some(first) => Err(Diagnostic::error("a program has one `decide`")
                .at(place, "a second")
                .at(self.span(file, &first.at), "the first")
                .help("join them with `and` or `or`")),
        }
    }

    pub fn twice(&self, name: Symbol, first: Span, again: Span) -> Diagnostic {
        Diagnostic::error(format!("`{}` is declared twice", self.show(name)))
            .at(again, "again")
            .at(first, "first")
            .help("rename or delete one of them")
    }
}

type Step = std::result::Result<(), Diagnostic>;

/// A `def` without parameters may be written with `()` or without.
fn namespaces(definition: &Definition) -> &'static [Namespace] {
    match (definition.is_const, definition.parameters.is_empty()) {
        (true, _) => &[Namespace::Value],
        (false, true) => &[Namespace::Value, Namespace::Function],
        (false, false) => &[Namespace::Function],
    }
}

/// The loader for text that stands in no folder.
pub(crate) struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &Source, path: &str) -> std::result::Result<Arc<Source>, String> {
        Err(format!("cannot use {path}: this predicate does not come from a file"))
    }
}
