//! Tells JSON from other text, mends its common faults, and words the rest.

use std::borrow::Cow;

use crate::read::note::{Error, shortened};

/// Starts each record of a JSON text sequence (RFC 7464).
const RECORD_SEPARATOR: char = '\x1E';

/// Whether a text starts as a list of records or rows does, and no CSV header.
pub(in crate::read) fn is_json(text: &str) -> bool {
    let list = text.trim_start().strip_prefix('[').map(str::trim_start);
    text.starts_with(RECORD_SEPARATOR) || list.is_some_and(|rest| rest.starts_with(['{', '[', ']']))
}

/// Web maps keep a layer in a script, as `var layer = {…};`.
pub(in crate::read) fn without_script(text: Cow<'_, str>) -> Cow<'_, str> {
    let declared =
        ["var ", "let ", "const "].iter().find_map(|it| text.trim_start().strip_prefix(it));
    let is_name =
        |name: &str| name.trim().chars().all(|it| it.is_alphanumeric() || "_$".contains(it));
    match declared.and_then(|rest| rest.split_once('=')).map(|(name, json)| (name, json.trim())) {
        Some((name, json)) if is_name(name) && json.starts_with(['{', '[']) => {
            json.trim_end_matches(';').to_owned().into()
        }
        _ => text,
    }
}

pub(in crate::read) fn mended(json: Cow<'_, str>) -> Cow<'_, str> {
    let is_sequence = json.starts_with(RECORD_SEPARATOR);
    nan_as_null(if is_sequence { json.replace(RECORD_SEPARATOR, " ").into() } else { json })
}

/// Python writes `NaN` and `Infinity`, which JSON lacks, for a missing number.
fn nan_as_null(json: Cow<'_, str>) -> Cow<'_, str> {
    const WORDS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    if !WORDS[..2].iter().any(|word| json.contains(word)) {
        return json;
    }
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (at, byte) in json.bytes().enumerate() {
        if is_in_string {
            is_in_string = is_escaped || byte != b'"';
            is_escaped = !is_escaped && byte == b'\\';
        } else if byte == b'"' {
            is_in_string = true;
        } else if at >= copied
            && let Some(word) =
                WORDS.iter().find(|w| json.as_bytes()[at..].starts_with(w.as_bytes()))
        {
            mended.extend([&json[copied..at], "null"]);
            copied = at + word.len();
        }
    }
    mended.push_str(&json[copied..]);
    mended.into()
}

/// Explains why JSON could not be read as `format`.
pub(in crate::read) fn fault(file: &str, format: &str, error: &serde_json::Error) -> Error {
    let cause = shortened(error);
    let state = if error.is_eof() { "is cut short".into() } else { format!("is not {format}") };
    Error::new(file, format!("the file {state}: {cause}. Export it again"))
}
