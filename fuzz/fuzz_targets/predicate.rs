//! The predicate language, and the compiler behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = crnc::Options::default();
    options.self_check = false;
    options.max_reactions = 200;
    match crnc::compile(text, &options) {
        Ok(compiled) => crnc_fuzz::write_and_read_back(&compiled.protocol),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
