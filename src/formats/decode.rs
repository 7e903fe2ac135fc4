//! Bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// Malformed sequences become U+FFFD, which is no part of any number.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let refuse = |message: &str| Err(Error::Parse { line: 1, column: 1, message: message.into() });
    if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = bytes {
        return refuse("this is UTF-32; save it as UTF-8");
    }
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return Ok(encoding.decode_without_bom_handling(&bytes[mark..]).0);
    }
    let encoding = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse("this is a workbook or an archive, not text; save the sheet as CSV");
        }
        [0x1f, 0x8b, ..] => return refuse("this is compressed; pipe it through `gzip -d`"),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            return refuse("this is numpy's binary format; use `savetxt` with `fmt=\"%d\"`");
        }
        [1..=255, 0, ..] | [_, _, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] | [_, _, 0, 1..=255, ..] => UTF_16BE,
        _ => match str::from_utf8(bytes) {
            Ok(text) => return Ok(text.into()),
            Err(_) => WINDOWS_1252,
        },
    };
    Ok(encoding.decode_without_bom_handling(bytes).0)
}
