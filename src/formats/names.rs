//! Names that other tools accept, one for each species and all distinct.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// What a tool refuses among the names made of a letter and then letters, digits and `_`.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Lists of words, separated by spaces.
    pub reserved: &'static [&'static str],
    pub bad_initials: &'static [char],
}

/// For tools that turn names into variables.
pub(super) const PYTHON_WORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise return try while \
    with yield";

/// The names in use in one file.
pub(super) struct Namer {
    rules: Rules,
    taken: FxHashSet<String>,
    /// The last suffix tried on each stem, so that many alike names take linear time.
    suffixes: FxHashMap<String, usize>,
}

impl Namer {
    /// A namer, and a name for each of `own`. Those that are legal already stay as they are.
    pub fn new(rules: Rules, own: &[String]) -> (Self, Vec<String>) {
        let taken =
            rules.reserved.iter().flat_map(|words| words.split_whitespace()).map(str::to_owned).collect();
        let mut namer = Self { rules, taken, suffixes: FxHashMap::default() };
        let kept: Vec<bool> =
            own.iter().map(|name| namer.is_legal(name) && namer.taken.insert(name.clone())).collect();
        let name = |(name, kept): (&String, bool)| if kept { name.clone() } else { namer.fresh(name) };
        let names = own.iter().zip(kept).map(name).collect();
        (namer, names)
    }

    fn is_legal(&self, name: &str) -> bool {
        name.starts_with(|c: char| c.is_ascii_alphabetic() && !self.rules.bad_initials.contains(&c))
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    /// A legal name, not yet in use, that is as like `wish` as it can be.
    pub fn fresh(&mut self, wish: &str) -> String {
        let mut stem = ascii(wish);
        if !self.is_legal(&stem) {
            stem = format!("s_{stem}").trim_end_matches('_').to_owned();
        }
        let suffix = self.suffixes.entry(stem.clone()).or_default();
        let mut name = stem.clone();
        while self.taken.contains(&name) {
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }
}

/// Greek letters spelt out, accents dropped, and `_` for each run of anything else.
fn ascii(name: &str) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
        sigma sigma tau upsilon phi chi psi omega";
    let mut plain = String::new();
    for c in name.nfkd().filter(|&c| !is_combining_mark(c)) {
        let lower = c.to_lowercase().next().unwrap_or(c);
        let greek = (lower as usize).checked_sub('α' as usize).and_then(|index| GREEK.split(' ').nth(index));
        match greek {
            Some(word) if c == lower => plain.push_str(word),
            Some(word) => plain.extend([&*word[..1].to_uppercase(), &word[1..]]),
            None if c.is_ascii_alphanumeric() => plain.push(c),
            None if plain.is_empty() || plain.ends_with('_') => {}
            None => plain.push('_'),
        }
    }
    plain.trim_end_matches('_').to_owned()
}
