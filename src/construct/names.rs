//! Names for generated species and stages that a chemist can follow, and that are never a user's.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

/// What a species or a stage will be called, such as `B2_0`: a stem, the part of the network that it
/// belongs to, and its place in that part. Parts are numbered at the end, where names need it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    stem: &'static str,
    part: Option<Part>,
    place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    None,
    Number(i128),
    Text(String),
}

/// A group of species and stages that share a number in their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Part(pub u32);

impl From<&'static str> for Label {
    fn from(stem: &'static str) -> Self {
        Self { stem, part: None, place: Place::None }
    }
}

impl Part {
    pub fn label(self, stem: &'static str) -> Label {
        Label { part: Some(self), ..stem.into() }
    }
}

impl Label {
    pub fn at(self, place: impl TryInto<i128>) -> Self {
        Self { place: place.try_into().map_or(Place::None, Place::Number), ..self }
    }

    /// What it shares with labels that differ only in their place.
    pub fn family(&self) -> (&'static str, Option<Part>) {
        (self.stem, self.part)
    }

    pub fn of(self, text: impl Into<String>) -> Self {
        Self { place: Place::Text(text.into()), ..self }
    }
}

/// The numbers of the parts that need one, because they share a stem with some other part.
pub(super) struct Numbering(FxHashMap<Part, usize>);

impl Numbering {
    pub fn of<'a>(labels: impl Iterator<Item = &'a Label> + Clone) -> Self {
        // For each stem, the first part seen with it and whether there is another.
        let mut owners = FxHashMap::default();
        for label in labels.clone() {
            let (first, is_shared) = owners.entry(label.stem).or_insert((label.part, false));
            *is_shared |= *first != label.part;
        }
        let parts: BTreeSet<Part> =
            labels.filter(|label| owners[label.stem].1).filter_map(|label| label.part).collect();
        Self(parts.into_iter().zip(1..).collect())
    }

    /// A label as a name, with `separator` before its part's number.
    pub fn name(&self, label: &Label, separator: &str) -> String {
        let mut name = label.stem.to_owned();
        if let Some(number) = label.part.and_then(|part| self.0.get(&part)) {
            name += &format!("{separator}{number}");
        }
        match &label.place {
            Place::None => name,
            Place::Number(place @ ..0) => format!("{name}_m{}", place.unsigned_abs()),
            Place::Number(place) => format!("{name}_{place}"),
            Place::Text(text) => format!("{name}_{text}"),
        }
    }
}

/// Some inputs, for use inside a generated name: the user's own names where they are short and plain.
pub(super) fn tag(names: &[String], inputs: impl IntoIterator<Item = usize>) -> String {
    let is_plain =
        |name: &str| name.len() <= 16 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let tag = |input: usize| {
        if is_plain(&names[input]) { names[input].clone() } else { format!("in{}", input + 1) }
    };
    let tags: Vec<_> = inputs.into_iter().map(tag).collect();
    if tags.is_empty() { "none".to_owned() } else { tags.join("_") }
}

/// `name`, or the first of `name_1`, `name_2`, ... that is free.
pub(super) fn unused(name: String, is_taken: impl Fn(&str) -> bool) -> String {
    if !is_taken(&name) {
        return name;
    }
    (1u64..).map(|number| format!("{name}_{number}")).find(|name| !is_taken(name)).unwrap_or(name)
}
