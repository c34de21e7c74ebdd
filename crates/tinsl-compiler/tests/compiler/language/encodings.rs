//! Source files as people save them.

use crate::support::{Program, assert_near, report};

const SOURCE: &str = "// Café\ndef gain .5 // half\n{\n  frag * gain;\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{A0}").into(),
        latin1(text),
        latin1(&text.replace(' ', "\u{A0}")),
    ]
}

#[test]
fn every_encoding_gives_the_same_picture() {
    for bytes in variants(SOURCE) {
        assert_near(Program::new(&bytes).pixel(), [0.1, 0.2, 0.3, 0.4]);
    }
}

#[test]
fn every_encoding_gives_the_same_position() {
    for bytes in variants(&SOURCE.replace("* gain", "* gian")) {
        let compilation = Program::new(&bytes).analyze();
        assert!(report(&compilation).contains("main.tinsl:4:10"), "{}", report(&compilation));
        assert_eq!(compilation.diagnostics.len(), 1);
    }
}

#[test]
fn invisible_characters_and_other_scripts_work() {
    assert_near(
        Program::new("def größe\u{200B} .5 def 色 1. {\u{2003}vec4(größe * 色);\u{FEFF}}").pixel(),
        [0.5; 4],
    );
}

#[test]
fn curly_quotes_of_a_legacy_code_page_are_named() {
    let compilation = Program::new(b"{ \x93gold\x944; }").analyze();
    assert!(report(&compilation).contains("curly quotes"), "{}", report(&compilation));
    assert_eq!(compilation.diagnostics.len(), 1);
}
