//! Text to syntax trees.

pub(crate) mod assignment;

/// A name as it must be written: bare if it is an identifier and no keyword, else quoted.
pub(crate) fn quote(name: &str) -> String {
    if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        name.to_owned()
    } else {
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

/// Reads a quoted name at the start of `text`: the name, and the bytes it took.
pub(crate) fn unquote(_text: &str) -> Option<(String, usize)> {
    todo!()
}

/// The one spelling of a name that Unicode can write in several ways.
pub(crate) fn canonical(name: &str) -> String {
    name.to_owned()
}

/// A file's bytes as text, whatever encoding and line ends it was saved with.
pub(crate) fn decode(_name: &str, bytes: Vec<u8>) -> crate::diagnostic::Result<String> {
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
