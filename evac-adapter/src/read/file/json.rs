//! What the readers of JSON share.

use std::borrow::Cow;

use crate::read::note::Error;

/// Python writes `NaN` and `Infinity`, which JSON lacks, for a missing number.
pub(super) fn nan_as_null(json: Cow<'_, str>) -> Cow<'_, str> {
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
    // The parser quotes the offending text, which may be of any length.
    let cause: String = error.to_string().chars().take(200).filter(|c| !c.is_control()).collect();
    let state = if error.is_eof() { "is cut short".into() } else { format!("is not {format}") };
    Error::new(file, format!("the file {state}: {cause}. Export it again"))
}
