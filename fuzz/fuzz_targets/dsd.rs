//! The reader of Visual DSD files.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| crnc_fuzz::read(text, crnc::Format::Dsd));
