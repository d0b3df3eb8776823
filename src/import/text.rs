//! Bytes into text, however they were saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::Setting;
use crate::error::{Error, Place, quote};
use crate::json;

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    decode_as(bytes, None).map(|(text, _)| text)
}

/// Also tells whether the encoding is a guess. `label` names the encoding of text that is not Unicode.
pub(super) fn decode_as<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
) -> Result<(Cow<'a, str>, bool), Error> {
    json::check_size(bytes.len())?;
    let chosen = label.map(named).transpose()?;
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::new(Place::File, "it is in UTF-32; save it as UTF-8"));
    }
    let (known, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark_length)) => (Some(encoding), &bytes[mark_length..]),
        None => {
            let utf8 = || str::from_utf8(bytes).ok().map(|_| UTF_8);
            (
                unmarked_utf16(bytes)
                    .or_else(utf8)
                    .or(chosen)
                    .or_else(|| declared_in_xml(bytes)),
                bytes,
            )
        }
    };
    if known.is_none() && !bytes.contains(&0) {
        // What a comment says matters to no result.
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let kept = lines.flat_map(|line| match line {
            [b'%' | b'#', .., b'\n'] => b"\n",
            _ => line,
        });
        check_western(&kept.copied().collect::<Vec<_>>())?;
    }
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    if text.contains('\0') {
        return Err(Error::new(
            Place::File,
            "it holds NUL bytes, so it is no text or is damaged; save it again as text",
        ));
    }
    if damaged {
        let line = text
            .split('\u{fffd}')
            .next()
            .unwrap_or_default()
            .split('\n')
            .count();
        let message = format!(
            "the text is not valid {}; save it again as UTF-8",
            encoding.name()
        );
        return Err(Error::new(format!("line {line}"), message));
    }
    Ok((tidy(text), known.is_none()))
}

/// Refuses bytes that Windows-1252 would turn into nonsense.
fn check_western(bytes: &[u8]) -> Result<(), Error> {
    let line = |offset: usize| {
        format!(
            "line {}",
            1 + bytes[..offset]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count()
        )
    };
    // Western words have few accented letters in a row, and other scripts have little else.
    let in_other_script = || {
        bytes
            .windows(4)
            .position(|run| run.iter().all(|byte| !byte.is_ascii()))
    };
    let partly_utf8 = || {
        let first_fault = bytes.utf8_chunks().next()?.valid().len();
        bytes
            .utf8_chunks()
            .any(|chunk| !chunk.valid().is_ascii())
            .then_some(first_fault)
    };
    partly_utf8()
        .or_else(in_other_script)
        .map_or(Ok(()), |offset| {
            let message =
                "the text is in neither UTF-8 nor Windows-1252, or mixes them; save it as UTF-8";
            Err(Setting::Encoding.error(line(offset), message))
        })
}

/// Makes every line end `\n`, and drops the code fence around text copied from a README or a chat.
fn tidy(mut text: Cow<str>) -> Cow<str> {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let fenced = text
        .trim()
        .strip_prefix("```")
        .and_then(|rest| rest.strip_suffix("```"));
    match fenced.and_then(|inner| inner.get(inner.find('\n')?..)) {
        Some(inner) => inner.to_owned().into(),
        None => text,
    }
}

/// A name or cell as it reads: one form for each accented letter, and single spaces only between words.
pub(super) fn clean(text: &str) -> String {
    // Far past the limit on names, and room for a long route.
    const MOST_CHARS: usize = 20_000;
    let is_gap =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{200b}' | '\u{feff}');
    let text = text.trim_start_matches(is_gap);
    let text = text
        .char_indices()
        .nth(MOST_CHARS)
        .map_or(text, |(end, _)| &text[..end]);
    let joined = text
        .split(is_gap)
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    if joined.is_ascii() {
        joined
    } else {
        joined.nfc().collect()
    }
}

/// A keyword, header or unit without case, spaces or punctuation: `Gb/s` is `gbs`.
pub(super) fn squash(text: &str) -> String {
    text.chars()
        .take(200)
        .map(narrow)
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The ASCII form of a full-width character, as East Asian keyboards type them.
pub(super) fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) {
        char::from((c as u32 - 0xfee0) as u8)
    } else {
        c
    }
}

fn named(label: &str) -> Result<&'static Encoding, Error> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let message = format!(
            "none is named {}; use a name such as windows-1251 or shift_jis",
            quote(label)
        );
        Setting::Encoding.error(Setting::Encoding.to_string(), message)
    })
}

/// ASCII in UTF-16 has a zero in every other byte, and each of our formats has some near its start.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| {
        bytes
            .chunks_exact(2)
            .take(512)
            .filter(|pair| pair[side] == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (first, second) if second > 4 * first + 1 => Some(UTF_16LE),
        (first, second) if first > 4 * second + 1 => Some(UTF_16BE),
        _ => None,
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    // An editor that saves in another encoding leaves a Unicode declaration as it was.
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}
