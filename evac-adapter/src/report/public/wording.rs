//! Every word of the residents' page, from one file for each language.

use std::collections::BTreeMap;

use toml::Spanned;
use toml::de::{DeString, DeTable};

use crate::domain::words::plain;

const LANGUAGES: [(&str, &str); 4] = [
    ("en", include_str!("wording/en.toml")),
    ("ja", include_str!("wording/ja.toml")),
    ("es", include_str!("wording/es.toml")),
    ("pt", include_str!("wording/pt.toml")),
];

/// A phrase for each key of the English file.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Wording(BTreeMap<String, String>);

impl Wording {
    /// Wordings are small, so a larger file is some other file.
    pub const MOST_BYTES: usize = 100_000;

    /// One of our own languages.
    pub fn named(code: &str) -> Option<Self> {
        let (_, text) = LANGUAGES.iter().find(|(known, _)| known.eq_ignore_ascii_case(code))?;
        let phrases = DeTable::parse(text).ok()?.into_inner().into_iter();
        let phrase = |(key, value): (Spanned<DeString>, Spanned<toml::de::DeValue>)| {
            Some((key.get_ref().to_string(), value.get_ref().as_str()?.to_owned()))
        };
        phrases.map(phrase).collect::<Option<_>>().map(Self)
    }

    pub fn english() -> Self {
        Self::named("en").expect("a test reads each of our own files")
    }

    /// A user's own file. If its `lang` is one of ours, that fills in what it leaves out. The error
    /// has the line, the cause and the remedy.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        if bytes.len() > Self::MOST_BYTES {
            return Err("this is too large to be a file of wording".into());
        }
        let text = str::from_utf8(bytes).map_err(|_| "this is not UTF-8; save it as that")?;
        let text = text.trim_start_matches('\u{feff}');
        let fault = |at: usize, cause: &str| {
            let line = 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count();
            format!("line {line}: {}", plain(cause))
        };
        let table = DeTable::parse(text).map_err(|error| {
            let cause = format!("{}; write each line as key = \"text\"", error.message());
            fault(error.span().map_or(0, |span| span.start), &cause)
        })?;

        let (english, mut own) = (Self::english(), BTreeMap::new());
        for (key, value) in table.get_ref() {
            let phrase = english.admit(key.get_ref(), value.get_ref().as_str());
            let phrase = phrase.map_err(|cause| fault(key.span().start, &cause))?;
            own.insert(key.get_ref().to_string(), phrase.to_owned());
        }
        let lang = own.get("lang").ok_or("it names no language; add a line like lang = \"fr\"")?;
        let base = Self::named(lang.split('-').next().unwrap_or_default());
        let mut phrases = base.map_or_else(|| [("dir".into(), "ltr".into())].into(), |it| it.0);
        phrases.extend(own);
        let lacking = english.0.into_keys().filter(|key| !phrases.contains_key(key));
        match lacking.collect::<Vec<_>>().join(", ") {
            keys if keys.is_empty() => Ok(Self(phrases)),
            keys => Err(format!("it lacks these keys: {keys}; add a line for each")),
        }
    }

    /// Another language's phrase, if it can stand in for the one that this has under `key`.
    fn admit<'a>(&self, key: &str, phrase: Option<&'a str>) -> Result<&'a str, String> {
        let Some(model) = self.0.get(key) else {
            let nearest = self.0.keys().min_by_key(|known| strsim::levenshtein(known, key));
            return Err(format!(
                "there is no key {key}; the nearest is {}",
                nearest.map_or("", |it| it)
            ));
        };
        let phrase = phrase.filter(|it| !it.trim().is_empty());
        let phrase = phrase.ok_or_else(|| format!("{key} needs some text in quotes"))?;
        match (blanks(model), blanks(phrase)) {
            _ if key == "dir" && !["ltr", "rtl"].contains(&phrase) => {
                Err("dir must be \"ltr\" or \"rtl\"".into())
            }
            (needed, found) if needed == found => Ok(phrase),
            _ => Err(format!("{key} must have the same words in braces as \"{model}\"")),
        }
    }

    /// The phrase for a key of the English file.
    pub(super) fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }
}

/// The words in braces, which the page fills in, in order of the alphabet.
fn blanks(phrase: &str) -> Vec<&str> {
    let opened = phrase.split('{').skip(1);
    let mut words: Vec<_> = opened.map(|rest| rest.split_once('}').map_or("", |it| it.0)).collect();
    words.sort_unstable();
    words
}

#[cfg(test)]
mod tests {
    use super::{LANGUAGES, Wording};

    #[test]
    fn each_of_our_languages_is_complete() {
        for (code, text) in LANGUAGES {
            let unknown = text.replace(&format!("lang = \"{code}\""), "lang = \"xx\"");
            assert_eq!(Wording::parse(unknown.as_bytes()).unwrap().get("lang"), "xx");
        }
    }
}
