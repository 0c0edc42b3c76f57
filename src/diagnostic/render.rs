//! A diagnostic as text, with the lines that it points at.

use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle, Severity};
use codespan_reporting::files::{self, Files, SimpleFile};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Source, Span};

impl Diagnostic {
    pub(crate) fn render(&self, colour: bool) -> String {
        let mut excerpts = Excerpts(Vec::new());
        let mut labels = Vec::new();
        for (span, text) in &self.labels {
            let index = excerpts.0.iter().position(|excerpt| excerpt.holds(span)).unwrap_or_else(|| {
                excerpts.0.push(Excerpt::around(span));
                excerpts.0.len() - 1
            });
            let style = if labels.is_empty() { LabelStyle::Primary } else { LabelStyle::Secondary };
            labels.push(Label::new(style, index, excerpts.0[index].locate(&span.range)).with_message(text));
        }
        let diagnostic =
            codespan::Diagnostic::new(if self.is_error { Severity::Error } else { Severity::Warning })
                .with_message(&self.message)
                .with_labels(labels)
                .with_notes(self.notes.clone());
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        let text =
            match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &diagnostic) {
                Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
                Err(_) => format!("error: {}", self.message),
            };
        format!("{}\n", text.trim_end())
    }
}

/// The part of a source that a message draws on: all of a small one, else a window on one line.
struct Excerpt<'a> {
    source: &'a Arc<Source>,
    file: SimpleFile<&'a str, String>,
    /// The bytes of the source that it has.
    window: Range<usize>,
    /// The bytes of the mark that stands before them.
    lead: usize,
    /// The lines, and the columns of its first line, that come before it.
    skipped: (usize, usize),
}

impl<'a> Excerpt<'a> {
    const LARGEST_SOURCE: usize = 1 << 20;
    const LONGEST_LINE: usize = 240;
    const MARGIN: usize = 50;

    fn around(span: &'a Span) -> Self {
        let (source, text) = (&span.source, &span.source.text);
        let start = text.floor_char_boundary(span.range.start);
        let end = text.ceil_char_boundary(span.range.end.max(start));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at);
        let file = |text: String| SimpleFile::new(source.name.as_str(), text);
        if text.len() <= Self::LARGEST_SOURCE
            && text[line_start..line_end].lines().all(|line| line.len() <= Self::LONGEST_LINE)
        {
            return Self {
                source,
                file: file(text.clone()),
                window: 0..text.len(),
                lead: 0,
                skipped: (0, 0),
            };
        }
        let from = text.floor_char_boundary(start.saturating_sub(Self::MARGIN).max(line_start));
        let to = text.ceil_char_boundary((end.min(start + Self::MARGIN) + Self::MARGIN).min(line_end));
        let [lead, tail] = [from > line_start, to < line_end].map(|is_cut| if is_cut { "…" } else { "" });
        let skipped = (
            text[..from].bytes().filter(|&byte| byte == b'\n').count(),
            text[line_start..from].chars().count().saturating_sub(1),
        );
        Self {
            source,
            file: file(format!("{lead}{}{tail}", &text[from..to])),
            window: from..to,
            lead: lead.len(),
            skipped,
        }
    }

    fn holds(&self, span: &Span) -> bool {
        Arc::ptr_eq(self.source, &span.source)
            && self.window.start <= span.range.start
            && span.range.end <= self.window.end
    }

    fn locate(&self, range: &Range<usize>) -> Range<usize> {
        let place = |at: usize| at.clamp(self.window.start, self.window.end) - self.window.start + self.lead;
        place(range.start)..place(range.end)
    }
}

/// Excerpts as files whose lines and columns are numbered as in their sources.
struct Excerpts<'a>(Vec<Excerpt<'a>>);

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(self.0[id].file.name())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(self.0[id].file.source())
    }

    fn line_index(&'a self, id: usize, byte: usize) -> Result<usize, files::Error> {
        self.0[id].file.line_index((), byte)
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, files::Error> {
        self.0[id].file.line_range((), line)
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].skipped.0 + line + 1)
    }

    fn column_number(&'a self, id: usize, line: usize, byte: usize) -> Result<usize, files::Error> {
        let skipped = if line == 0 { self.0[id].skipped.1 } else { 0 };
        Ok(skipped + self.0[id].file.column_number((), line, byte)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_far_into_a_large_source_keeps_its_line_and_column() {
        let text = format!("{}{}?{}", "é\n".repeat(400_000), "é".repeat(5_000), "y".repeat(5_000));
        let at = text.find('?').unwrap();
        let shown = Diagnostic::error("here").at(Source::new("big", text).span(at..at + 1), "").to_string();
        assert!(shown.contains("big:400001:5001") && shown.contains("é?y") && shown.len() < 400, "{shown}");
    }
}
