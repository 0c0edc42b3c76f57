//! What the fuzz targets check: a text is refused with a message, or else it survives every format.

use crnc::{Format, Protocol};

pub fn read(text: &str, format: Format) {
    match Protocol::read(text, format) {
        Ok(protocol) => write_and_read_back(&protocol),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

pub fn write_and_read_back(protocol: &Protocol) {
    let reread = |text: &str, format| {
        Protocol::read(text, format).unwrap_or_else(|error| panic!("{text}\ndoes not read back: {error}"))
    };
    let crn = protocol.write(Format::Crn).unwrap();
    for format in [Format::Crn, Format::Json] {
        assert_eq!(reread(&protocol.write(format).unwrap(), format).write(Format::Crn).unwrap(), crn);
    }
    protocol.write(Format::Dot).unwrap();
    // An export may be refused. One that is written gains a start, and may round a constant.
    let essence = |crn: &str| -> Vec<String> {
        let lines = crn.lines().filter(|line| !line.is_empty() && !line.starts_with("#: start"));
        lines.map(|line| line.split(" [k = ").next().unwrap_or(line).to_owned()).collect()
    };
    for format in [Format::Dsd, Format::DsdEditor, Format::Sbml, Format::Nuskell] {
        if let Ok(text) = protocol.write(format) {
            assert_eq!(essence(&reread(&text, format).write(Format::Crn).unwrap()), essence(&crn), "{text}");
        }
    }
}
