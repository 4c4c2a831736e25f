//! Text: read as editors save it, and made fit for a message.

/// Why a file is not text.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("line {line} is not valid UTF-8 (byte 0x{byte:02X}); save the file as UTF-8")]
    NotUtf8 { line: usize, byte: u8 },
    #[error("the file is not text, or is not valid UTF-16; save it as UTF-8")]
    BrokenUtf16,
    #[error("the file is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("line {line} holds a NUL character, so this is not a text file")]
    Nul { line: usize },
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(Error::Utf32),
        // These files start with ASCII, so a zero byte tells UTF-16 even without a mark.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes)?,
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    match text.find('\0') {
        Some(at) => Err(Error::Nul { line: line_at(text.as_bytes(), at) }),
        None => Ok(text),
    }
}

fn utf8(bytes: &[u8]) -> Result<String, Error> {
    std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let at = error.valid_up_to();
        Error::NotUtf8 { line: line_at(bytes, at), byte: bytes.get(at).copied().unwrap_or_default() }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(Error::BrokenUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| Error::BrokenUtf16)
}

fn line_at(bytes: &[u8], at: usize) -> usize {
    1 + bytes.iter().take(at).filter(|&&byte| byte == b'\n').count()
}

/// Text from outside, made fit for one line of a message, a log or a terminal.
pub fn printable(text: &str, max_chars: usize) -> String {
    let mut shown: String = text.chars().take(max_chars).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(max_chars).is_some() {
        shown.push('…');
    }
    shown
}

/// An error and its causes on one line.
pub fn with_causes(error: &dyn std::error::Error) -> String {
    let mut line = error.to_string();
    let mut cause = error.source();
    while let Some(error) = cause {
        let text = error.to_string();
        if !line.contains(&text) {
            line = format!("{line}: {text}");
        }
        cause = error.source();
    }
    line
}

/// A string without its quotes, and any other value as JSON.
pub fn spelt(value: &serde_json::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        assert_eq!(decode(b"a: 1\nb: caf\xE9\n"), Err(Error::NotUtf8 { line: 2, byte: 0xE9 }));
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn every_saved_form_gives_the_same_text(text in "[a-z][a-zé𝄞: \n]{0,40}", mark: bool, crlf: bool) {
            let saved = if crlf { text.replace('\n', "\r\n") } else { text.clone() };
            let saved = if mark { format!("\u{feff}{saved}") } else { saved };
            let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.as_bytes(), &little, &big] {
                prop_assert_eq!(decode(bytes), Ok(text.clone()));
            }
        }
    }
}
