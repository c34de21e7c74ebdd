//! How a file stores its text, so that saving changes only what was edited.

use tinsl_compiler::source::decode;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    units: Units,
    has_mark: bool,
    line_end: LineEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Units {
    #[default]
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
    /// Some legacy code page. Read as Latin-1, every byte survives a save.
    Bytes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl Encoding {
    /// The text, with `\n` for every line end, and how it was stored.
    pub fn read(bytes: &[u8]) -> (String, Self) {
        let (units, has_mark) = match bytes {
            [0xFF, 0xFE, ..] => (Units::Utf16 { is_big_endian: false }, true),
            [0xFE, 0xFF, ..] => (Units::Utf16 { is_big_endian: true }, true),
            [1..=255, 0, ..] => (Units::Utf16 { is_big_endian: false }, false),
            [0, 1..=255, ..] => (Units::Utf16 { is_big_endian: true }, false),
            [0xEF, 0xBB, 0xBF, ..] => (Units::Utf8, true),
            _ if str::from_utf8(bytes).is_ok() => (Units::Utf8, false),
            _ => (Units::Bytes, false),
        };
        let text = match units {
            Units::Bytes => {
                decode(bytes.iter().map(|&byte| char::from(byte)).collect::<String>().as_bytes())
            }
            _ => decode(bytes),
        };
        let codes: Vec<u16> = match units {
            Units::Utf16 { is_big_endian } => {
                let code = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                bytes.as_chunks().0.iter().copied().map(code).collect()
            }
            _ => bytes.iter().copied().map(u16::from).collect(),
        };
        let count = |wanted: &[u16]| codes.windows(wanted.len()).filter(|it| *it == wanted).count();
        let pairs = count(&[13, 10]);
        let votes = [
            (count(&[13]) - pairs, LineEnd::Cr),
            (pairs, LineEnd::CrLf),
            (count(&[10]) - pairs, LineEnd::Lf),
        ];
        let line_end =
            votes.into_iter().max_by_key(|(votes, _)| *votes).map_or(LineEnd::Lf, |it| it.1);
        (text, Self { units, has_mark, line_end })
    }

    /// The bytes for `text`, or a character that a legacy code page cannot hold.
    pub fn write(self, text: &str) -> Result<Vec<u8>, char> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let line_end = match self.line_end {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        };
        let text = format!("{mark}{}", text.replace('\n', line_end));
        match self.units {
            Units::Utf8 => Ok(text.into_bytes()),
            Units::Utf16 { is_big_endian } => {
                let bytes = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(text.encode_utf16().flat_map(bytes).collect())
            }
            Units::Bytes => text.chars().map(|it| u8::try_from(it).map_err(|_| it)).collect(),
        }
    }
}
