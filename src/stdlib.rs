//! The prelude and the example protocols, built into the binary.

/// The definitions that every predicate may use. Each is one line, under a comment of one line.
pub(crate) const PRELUDE: &str = include_str!("../stdlib/prelude.pred");

macro_rules! protocols {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../stdlib/protocols/", $name, ".crn")))),*]
    };
}

const PROTOCOLS: &[(&str, &str)] = protocols![
    "approximate-majority",
    "cartesian-product",
    "distracted-epidemic",
    "four-state-majority",
    "leader-majority",
    "long-skip",
    "many-pitfalls",
    "narrow-targets",
    "random-walk-broadcast",
    "round-inflation",
    "vote-amplifier",
    "wide-targets",
];

/// A definition of the prelude, or an example protocol.
pub(crate) struct Entry {
    pub name: &'static str,
    /// The name, with a definition's parameters.
    pub heading: &'static str,
    /// Its opening comment.
    pub summary: String,
    pub text: &'static str,
}

impl Entry {
    fn new(heading: &'static str, text: &'static str) -> Self {
        let comment: Vec<_> = text.lines().map_while(|line| line.strip_prefix("# ")).collect();
        Self { name: heading.split('(').next().unwrap_or(heading), heading, summary: comment.join(" "), text }
    }
}

pub(crate) fn definitions() -> impl Iterator<Item = Entry> {
    let mut rest = PRELUDE;
    std::iter::from_fn(move || {
        let definition = rest.find("\ndef ")?;
        let (start, end) =
            (rest[..definition].rfind('#')?, definition + 1 + rest[definition + 1..].find('\n')?);
        let (heading, _) = rest[definition + "\ndef ".len()..].split_once(" = ")?;
        let entry = Entry::new(heading, &rest[start..=end]);
        rest = &rest[end..];
        Some(entry)
    })
}

pub(crate) fn protocols() -> impl Iterator<Item = Entry> {
    PROTOCOLS.iter().map(|(name, text)| Entry::new(name, text))
}
