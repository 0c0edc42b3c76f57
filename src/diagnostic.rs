//! Errors and warnings as data, and the one place that renders them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{self, termcolor::Buffer};

use crate::limits::FileSize;

/// The result of anything that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

/// A named text that messages can point into.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    pub fn check_size(name: &str, bytes: u64, limit: FileSize) -> Result<()> {
        if bytes <= limit.bytes {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "{name} is larger than the limit of {} MB for {}",
            limit.bytes / 1_000_000,
            limit.kind
        ))
        .into())
    }

    /// The place at these byte offsets.
    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        Span { source: Arc::clone(self), range }
    }

    pub fn whole(self: &Arc<Self>) -> Span {
        self.span(0..self.text.len())
    }
}

/// A stretch of a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// A part of this span, by offsets into [`Self::text`].
    pub fn part(&self, part: Range<usize>) -> Self {
        self.source.span(self.range.start + part.start..self.range.start + part.end)
    }
}

/// One error or warning: its cause, its places and how to fix it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    is_error: bool,
    message: String,
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { is_error: true, message: message.into(), labels: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(message) }
    }

    /// Points at a place. The first one is the primary place.
    pub(crate) fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    /// Adds the fix.
    pub(crate) fn help(mut self, fix: impl fmt::Display) -> Self {
        self.notes.push(format!("help: {fix}"));
        self
    }

    pub(crate) fn note(mut self, note: impl fmt::Display) -> Self {
        self.notes.push(format!("note: {note}"));
        self
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.is_error
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let mut files = SimpleFiles::new();
        let mut excerpts: Vec<(&Arc<Source>, Excerpt, usize)> = Vec::new();
        let mut labels = Vec::new();
        for (span, text) in &self.labels {
            let known = excerpts.iter().position(|(source, excerpt, _)| {
                Arc::ptr_eq(source, &span.source) && excerpt.holds(&span.range)
            });
            let index = known.unwrap_or_else(|| {
                let excerpt = Excerpt::around(span);
                let file = files.add(excerpt.name.clone(), excerpt.text.clone());
                excerpts.push((&span.source, excerpt, file));
                excerpts.len() - 1
            });
            let (_, excerpt, file) = &excerpts[index];
            let style = if labels.is_empty() {
                codespan::LabelStyle::Primary
            } else {
                codespan::LabelStyle::Secondary
            };
            labels.push(codespan::Label::new(style, *file, excerpt.locate(&span.range)).with_message(text));
        }
        let severity = if self.is_error { codespan::Severity::Error } else { codespan::Severity::Warning };
        let diagnostic = codespan::Diagnostic::new(severity)
            .with_message(&self.message)
            .with_labels(labels)
            .with_notes(self.notes.clone());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        let text = match term::emit_to_write_style(&mut buffer, &term::Config::default(), &files, &diagnostic)
        {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("error: {}", self.message),
        };
        format!("{}\n", text.trim_end())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// The part of a source that a message shows: all of it, or a window on a very long line.
struct Excerpt {
    name: String,
    text: String,
    /// The bytes of the source that are shown.
    window: Range<usize>,
    /// Where the window starts in `text`.
    offset: usize,
}

impl Excerpt {
    const LONGEST_LINE: usize = 240;
    const MARGIN: usize = 50;

    fn around(span: &Span) -> Self {
        let Source { name, text } = &*span.source;
        let start = text.floor_char_boundary(span.range.start);
        let end = text.ceil_char_boundary(span.range.end.max(start));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at);
        if text[line_start..line_end].lines().all(|line| line.len() <= Self::LONGEST_LINE) {
            return Self { name: name.clone(), text: text.clone(), window: 0..text.len(), offset: 0 };
        }
        let from = text.floor_char_boundary(start.saturating_sub(Self::MARGIN).max(line_start));
        let to = text.ceil_char_boundary((end.min(start + Self::MARGIN) + Self::MARGIN).min(line_end));
        // Blank lines keep the line number true; the name carries the true column.
        let mut shown = "\n".repeat(text[..from].matches('\n').count());
        let mut name = name.clone();
        if from > line_start {
            shown.push('…');
            name = format!("{name} (from column {})", text[line_start..from].chars().count() + 1);
        }
        let offset = shown.len();
        shown.push_str(&text[from..to]);
        if to < line_end {
            shown.push('…');
        }
        Self { name, text: shown, window: from..to, offset }
    }

    fn holds(&self, range: &Range<usize>) -> bool {
        self.window.start <= range.start && range.end <= self.window.end
    }

    fn locate(&self, range: &Range<usize>) -> Range<usize> {
        let place =
            |at: usize| at.clamp(self.window.start, self.window.end) - self.window.start + self.offset;
        place(range.start)..place(range.end)
    }
}

/// Why an input was refused: one or more independent diagnostics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Vec<Diagnostic>);

impl Error {
    /// Everything that was found, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|diagnostic| diagnostic.fmt(f))
    }
}

impl std::error::Error for Error {}

/// The known name that `name` is most likely a misspelling of.
fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let wanted = name.to_lowercase();
    let allowed = wanted.chars().count().div_ceil(3);
    known
        .into_iter()
        .filter(|candidate| name.len() <= LONGEST && candidate.len().abs_diff(name.len()) <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed && distance < wanted.chars().count())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
