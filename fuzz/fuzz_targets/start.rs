//! A start, as `--input` takes it.
#![no_main]

use std::sync::LazyLock;

use crnc::{Fairness, Format, Protocol};

/// Nothing reacts, so a start of any size is checked at once.
const NETWORK: &str = r#"
#: species x y "a,b=" TNFα F
#: inputs x y "a,b=" TNFα
#: fuel F
#: reference y 10 nM
#: goal x + y >= TNFα
"#;

static PROTOCOL: LazyLock<Protocol> = LazyLock::new(|| Protocol::read(NETWORK, Format::Crn).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = PROTOCOL.verify(text, Fairness::Weak) {
        assert!(!error.to_string().is_empty());
    }
});
