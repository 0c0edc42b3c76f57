//! An index of a document's elements, small enough for the largest file that is read.
//!
//! An element is a few offsets into the text; its attributes and content are decoded when asked for.

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::XmlVersion;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::diagnostic::{Diagnostic, Source, Span};
use crate::formats::cursor::Step;
use crate::formats::draft;
use crate::limits;

const MOST_ELEMENTS: usize = 20_000_000;
const MOST_ATTRIBUTES: usize = 100;

struct Node {
    /// The offsets of the start tag's `<`, of the end of its name, and of the end of its attributes.
    start: u32,
    name_end: u32,
    tag_end: u32,
    /// Where the end tag starts, or 0 if there is none.
    content_end: u32,
    /// The first node that is not inside this one.
    next: u32,
}

pub(super) struct Document<'a> {
    source: &'a Arc<Source>,
    /// In document order.
    nodes: Vec<Node>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Arc<Source>) -> Step<Self> {
        let text = source.text.trim_start_matches('\u{feff}');
        let base = source.text.len() - text.len();
        let refuse = |cause: String, at: usize| {
            let at = source.text.floor_char_boundary(at);
            let cause = &cause[..cause.floor_char_boundary(200)];
            Diagnostic::error(format!("this is not valid XML: {cause}")).at(source.span(at..at), "")
        };
        if u32::try_from(source.text.len()).is_err() {
            return Err(refuse("it is too long".into(), 0));
        }
        let mut reader = quick_xml::Reader::from_str(text);
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::new());
        loop {
            let start = base + reader.buffer_position() as usize;
            let event = reader.read_event();
            match event.map_err(|error| refuse(cause(&error), base + reader.error_position() as usize))? {
                ref event @ (Event::Start(ref tag) | Event::Empty(ref tag)) => {
                    if open.is_empty() && !nodes.is_empty() {
                        return Err(refuse("there is a second root element".into(), start));
                    } else if open.len() == limits::NESTING {
                        let message = format!("elements are nested past the limit of {}", limits::NESTING);
                        return Err(Diagnostic::error(message).at(source.span(start..start + 1), ""));
                    }
                    check_attributes(tag.attributes()).map_err(|cause| refuse(cause, start))?;
                    draft::within_limit(nodes.len(), MOST_ELEMENTS, "XML elements")?;
                    open.extend(matches!(event, Event::Start(_)).then_some(nodes.len()));
                    let [name_end, tag_end] =
                        [tag.name().0.len(), tag.len()].map(|length| (start + 1 + length) as u32);
                    nodes.push(Node {
                        start: start as u32,
                        name_end,
                        tag_end,
                        content_end: 0,
                        next: nodes.len() as u32 + 1,
                    });
                }
                Event::End(_) => {
                    let index = open.pop().ok_or_else(|| refuse("this closes nothing".into(), start))?;
                    (nodes[index].content_end, nodes[index].next) = (start as u32, nodes.len() as u32);
                }
                Event::DocType(_) => {
                    return Err(refuse("SBML has no document type declaration".into(), start));
                }
                Event::Eof if nodes.is_empty() => return Err(refuse("there is no element".into(), start)),
                Event::Eof => match open.pop() {
                    Some(index) => {
                        return Err(refuse(
                            "this element is never closed".into(),
                            nodes[index].start as usize,
                        ));
                    }
                    None => return Ok(Self { source, nodes }),
                },
                _ => {}
            }
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }
}

/// The innermost cause, which is the one that says what is wrong.
fn cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), cause)
}

fn check_attributes(attributes: Attributes<'_>) -> Result<(), String> {
    for (index, attribute) in attributes.enumerate() {
        if index == MOST_ATTRIBUTES {
            return Err(format!("an element has more than {MOST_ATTRIBUTES} attributes"));
        }
        let attribute = attribute.map_err(|error| error.to_string())?;
        attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    document: &'a Document<'a>,
    index: u32,
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index as usize]
    }

    fn slice(self, from: u32, to: u32) -> &'a str {
        &self.document.source.text[from as usize..to as usize]
    }

    /// The name, without a namespace's prefix.
    pub fn name(self) -> &'a str {
        let name = self.slice(self.node().start + 1, self.node().name_end);
        name.rsplit_once(':').map_or(name, |(_, local)| local)
    }

    /// Where the name stands.
    pub fn place(self) -> Span {
        self.document.source.span(self.node().start as usize + 1..self.node().name_end as usize)
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place(), "")
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let inside = move |index: u32| (index < self.node().next).then_some(Self { index, ..self });
        std::iter::successors(inside(self.index + 1), move |child| inside(child.node().next))
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    /// The members of each child list of this name, without the list's own notes.
    pub fn list(self, name: &'a str) -> impl Iterator<Item = Self> {
        let members = self.children().filter(move |child| child.name() == name).flat_map(Self::children);
        members.filter(|member| !matches!(member.name(), "notes" | "annotation"))
    }

    /// Each attribute's full name and its value. They were checked when the document was parsed.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
        let mut attributes = Attributes::new(self.slice(self.node().name_end, self.node().tag_end), 0);
        attributes.with_checks(false);
        attributes
            .flatten()
            .filter_map(|it| Some((it.key.0, it.normalized_value(XmlVersion::Implicit1_0).ok()?)))
    }

    pub fn attribute(self, name: &str) -> Option<Cow<'a, str>> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn required(self, name: &str) -> Step<Cow<'a, str>> {
        self.attribute(name).ok_or_else(|| self.error(format!("this <{}> has no `{name}`", self.name())))
    }

    pub fn flag(self, name: &str) -> Option<bool> {
        self.attribute(name).map(|value| matches!(value.trim(), "true" | "1"))
    }

    /// The text inside, trimmed, with a space for each tag in it.
    pub fn text(self) -> Step<Cow<'a, str>> {
        let Node { tag_end, content_end, .. } = *self.node();
        let content = if content_end == 0 { "" } else { self.slice(tag_end + 1, content_end).trim() };
        if !content.contains(['<', '&']) {
            return Ok(content.into());
        }
        let refuse = |cause: &dyn std::fmt::Display| self.error(format!("this is not valid XML: {cause}"));
        let (mut reader, mut text) = (quick_xml::Reader::from_str(content), String::new());
        loop {
            match reader.read_event().map_err(|error| refuse(&error))? {
                Event::Text(part) => text.push_str(&part),
                Event::CData(part) => text.push_str(&part),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", &*name);
                    text.push_str(&quick_xml::escape::unescape(&entity).map_err(|error| refuse(&error))?);
                }
                Event::Start(_) | Event::Empty(_) => text.push(' '),
                Event::Eof => return Ok(text.trim().to_owned().into()),
                _ => {}
            }
        }
    }
}
