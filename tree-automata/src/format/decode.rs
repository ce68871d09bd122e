//! Turns the bytes of a file into text.

use crate::ParseError;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>, ParseError> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(ParseError::at("", 0, "the file is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            return str::from_utf8(bytes).map(Into::into).map_err(|error| {
                let (valid, rest) = bytes.split_at(error.valid_up_to());
                let message =
                    format!("the byte {:#04x} is not UTF-8; save the file as UTF-8", rest[0]);
                ParseError::at(&String::from_utf8_lossy(valid), valid.len(), message)
            });
        }
    };
    let (units, rest) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        text.push(
            decoded.map_err(|_| ParseError::at(&text, text.len(), "this is not valid UTF-16"))?,
        );
    }
    match rest {
        [] => Ok(text.into()),
        _ => Err(ParseError::at(&text, text.len(), "the UTF-16 text ends in half a character")),
    }
}
