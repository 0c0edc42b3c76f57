//! The layout that the text formats share: paragraphs of lines, and reactions under their stages.

use super::cursor::Step;
use super::directive;
use crate::network::{Protocol, ReactionId};

/// The text with an escape for each character that would end a line in some tool, or cannot stand in XML.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}') {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}

#[derive(Default)]
pub(super) struct Text(String);

impl Text {
    /// Adds lines, each after `prefix`, and with a blank line before them. No lines add nothing.
    pub fn paragraph(&mut self, prefix: &str, lines: impl IntoIterator<Item = String>) {
        for (index, line) in lines.into_iter().enumerate() {
            let gap = if index == 0 && !self.0.is_empty() { "\n" } else { "" };
            self.0.extend([gap, prefix, line.trim_end(), "\n"]);
        }
    }

    /// Adds a paragraph for each stage, headed by its directive after the comment sign `mark`.
    pub fn reactions(
        &mut self,
        protocol: &Protocol,
        mark: &str,
        mut line: impl FnMut(ReactionId) -> Step<String>,
    ) -> Step<()> {
        for (stage, reactions) in directive::sections(protocol) {
            let heading =
                stage.map(|stage| Ok(format!("{mark} stage {}", directive::show_title(&stage.name))));
            let lines = heading.into_iter().chain(reactions.into_iter().map(&mut line));
            self.paragraph("", lines.collect::<Step<Vec<_>>>()?);
        }
        Ok(())
    }

    pub fn finish(self) -> String {
        self.0
    }
}
