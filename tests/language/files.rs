//! Files as people save them, and files that use others.

use crate::common::{crnc_in, crnc_with, root, snapshot};
use crate::{check, folder};

const CLEAN: &str = "# Über alles\ninput TNFα, \"IL-6\"\ndecide TNFα >= 2 \"IL-6\" # twice\n  + 0.5 µM\n";

#[test]
fn every_way_of_saving_gives_the_same_predicate() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let saved = [
        marked.clone().into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace('\n', "\u{2028}").into_bytes(),
        CLEAN.trim_end().replace(' ', "\t").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
    ];
    for bytes in saved {
        let folder = folder([("SAVED.PRED", &bytes)]);
        assert_eq!(
            crnc_in(folder.path(), &["check", "SAVED.PRED", "--json"], b"").json(0),
            check(CLEAN),
            "{bytes:?}"
        );
    }
}

#[test]
fn other_encodings_are_refused_by_name() {
    let files: [&[u8]; 6] = [
        b"# note\nx >= 1 \xb5M",
        b"\xff\xfe\0\0x\0\0\0",
        b"\xff\xfex\0\x00\xd8",
        b"\x1f\x8b\x08\0",
        b"{\\rtf1 x > 1}",
        b"x > 1 and y > 2\0",
    ];
    let messages = files.map(|bytes| {
        let run = crnc_with(&["check", "-"], bytes);
        run.expect(2);
        run.stderr
    });
    snapshot("language", "encodings", &messages.concat());
}

#[test]
fn a_used_file_is_found_from_its_user_and_read_once() {
    let folder = folder([
        (
            "lab/main.pred",
            "use \"lib/left.pred\" use \"lib/right.pred\" const k = 9 decide left(x) and right(x) and x != k",
        ),
        ("lab/lib/left.pred", "use \"../base.pred\" def left(t) = t > k + control"),
        ("lab/lib/right.pred", "use \"../lib/../base.pred\" def right(t) = t < 10k"),
        ("lab/base.pred", "input control, x const k = 2"),
    ]);
    let result = crnc_in(folder.path(), &["check", "lab/main.pred", "--json"], b"").json(0);
    assert_eq!(result["predicate"], "x > 2 + control and x < 20 and x != 9");
    assert_eq!(result["inputs"], serde_json::json!(["control", "x"]));
}

#[test]
fn every_example_compiles_without_a_warning() {
    for entry in std::fs::read_dir(root().join("examples")).unwrap() {
        let run = crnc_in(&root(), &["compile", entry.unwrap().path().to_str().unwrap()], b"");
        run.expect(0);
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}
