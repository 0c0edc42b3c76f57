//! Files as editors save them.

use crate::diagnostic::{Diagnostic, Result};

/// How files that are not text begin, and what they are.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"PK\x03\x04", "a zip archive, or a Word or Excel document"),
    (b"\xd0\xcf\x11\xe0", "a Word or Excel document"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "in Rich Text Format"),
];

/// A file's bytes as text, whatever encoding and line ends it was saved with.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    let refuse =
        |cause: String| Diagnostic::error(format!("{name} {cause}")).help("save it as plain text in UTF-8");
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(refuse(format!("is {kind}")).into());
    }
    let mut text = match utf16_order(&bytes) {
        Some(unit) => {
            let (pairs, rest) = bytes.as_chunks();
            let text =
                char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<_, _>>();
            text.ok()
                .filter(|_| rest.is_empty())
                .ok_or_else(|| refuse("is damaged UTF-16, or not text".into()))?
        }
        None => String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = 1 + good.iter().filter(|&&byte| byte == b'\n').count();
            refuse(format!("is not in UTF-8 or UTF-16: line {line} has the byte 0x{:02X}", bad[0]))
                .note("it may be in an older encoding, such as Latin-1 or Windows-1252")
        })?,
    };
    if text.contains('\0') {
        return Err(refuse("is not text: it has a NUL character".into()).into());
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// How to read two bytes, if this is UTF-16: by its mark, or else by where its zero bytes fall.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let is_little = match bytes {
        [0xff, 0xfe, ..] => true,
        [0xfe, 0xff, ..] => false,
        _ => {
            let head = &bytes[..bytes.len().min(200)];
            let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
            if 4 * zeros(0).max(zeros(1)) <= head.len() {
                return None;
            }
            zeros(1) > zeros(0)
        }
    };
    Some(if is_little { u16::from_le_bytes } else { u16::from_be_bytes })
}
