//! A study's file: TOML whose keys are the settings' names.

use std::ffi::OsStr;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::domain::words::plain;
use crate::job::{Error, Kind, Request, Setting};
use crate::read::Files;
use crate::report::public::Wording;

/// Far above any study that was typed or saved.
const MOST_BYTES: u64 = 1 << 20;

/// A key with its values, as the command line would have them.
#[derive(Clone)]
struct Entry {
    setting: &'static Setting,
    values: Vec<std::ffi::OsString>,
}

pub(super) struct StudyFile {
    /// The settings that are no part of a question, such as the title.
    pub common: Request,
    pub scenarios: Vec<(String, Request)>,
}

struct Parser<'a> {
    name: &'a Path,
    text: &'a str,
    faults: Vec<(usize, String)>,
}

pub(super) fn read(name: &Path, files: &Files) -> Result<StudyFile, Error> {
    let fail =
        |cause: &dyn std::fmt::Display| Error::new(format_args!("{}: {cause}", name.display()));
    let mut bytes = Vec::new();
    let read = files.open(name).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| fail(&error))? as u64 > MOST_BYTES {
        return Err(fail(&"it has over 1 MB, so it is no study; give the TOML file"));
    }
    let text = str::from_utf8(&bytes).map_err(|_| fail(&"a study is text in UTF-8; save it so"))?;
    let mut parser = Parser { name, text: text.trim_start_matches('\u{feff}'), faults: Vec::new() };
    let study = parser.study();
    parser.faults.sort();
    let lines = parser.faults.iter().map(|(at, cause)| {
        let line = parser.text.bytes().take(*at).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}, line {line}: {cause}", name.display())
    });
    match study.filter(|_| parser.faults.is_empty()) {
        Some(study) => Ok(study),
        None => Err(Error::new(lines.collect::<Vec<_>>().join("\n"))),
    }
}

impl Parser<'_> {
    fn fault<T>(&mut self, at: usize, cause: impl Into<String>) -> Option<T> {
        self.faults.push((at, cause.into()));
        None
    }

    fn study(&mut self) -> Option<StudyFile> {
        let top = match DeTable::parse(self.text) {
            Ok(top) => top.into_inner(),
            Err(error) => {
                let cause = format!(
                    "{}. Text goes between quotes, and a path with \\ between single ones",
                    error.message()
                );
                return self.fault(error.span().map_or(0, |span| span.start), cause);
            }
        };
        let shared = self.entries(&top, "scenario");
        let mut scenarios: Vec<(String, Request)> = Vec::new();
        let misplaced = "each scenario begins with a line [[scenario]]";
        let tables = match top.get("scenario").map(|it| (it.span().start, it.get_ref().as_array()))
        {
            Some((_, Some(tables))) => &tables[..],
            Some((at, None)) => return self.fault(at, misplaced),
            None => &[],
        };
        for table in tables {
            let at = table.span().start;
            let Some(table) = table.get_ref().as_table() else { return self.fault(at, misplaced) };
            let name = match table.get("name").map(|name| self.text_of(name)) {
                Some(name) => name.unwrap_or_default(),
                None => format!("Scenario {}", scenarios.len() + 1),
            };
            if scenarios.iter().any(|(earlier, _)| *earlier == name) {
                self.fault::<()>(
                    at,
                    format!("two scenarios are named '{}'; rename one", plain(&name)),
                );
            }
            let own = self.entries(table, "name");
            let is_kept =
                |it: &&Entry| own.iter().all(|own| !std::ptr::eq(own.setting, it.setting));
            scenarios.push((name, request(shared.iter().filter(is_kept).chain(&own))));
        }
        if scenarios.is_empty() {
            scenarios.push(("Scenario 1".into(), request(shared.iter())));
        }
        let common = request(shared.iter().filter(|entry| !entry.setting.shapes_answer()));
        Some(StudyFile { common, scenarios })
    }

    /// All but the key `other`.
    fn entries(&mut self, table: &DeTable<'_>, other: &str) -> Vec<Entry> {
        let mut pairs: Vec<_> = table.iter().filter(|(key, _)| key.get_ref() != other).collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&Spanned<_>, _)| {
            self.entry(key.span().start, key.get_ref() as &std::borrow::Cow<'_, str>, value, other)
        };
        pairs.into_iter().filter_map(entry).collect()
    }

    fn entry(
        &mut self,
        at: usize,
        key: &str,
        value: &Spanned<DeValue<'_>>,
        other: &str,
    ) -> Option<Entry> {
        let Some(setting) = Setting::named(key) else {
            let names = Setting::all().iter().map(Setting::name).chain([other.to_owned()]);
            let nearest =
                names.min_by_key(|name| strsim::damerau_levenshtein(name, &key.to_lowercase()))?;
            return self.fault(
                at,
                format!("there is no key '{}'; the nearest is '{nearest}'", plain(key)),
            );
        };
        // A file from someone else must not choose what is overwritten.
        if setting.kind() == Kind::Output || matches!(key, "json" | "explain") {
            return self.fault(
                at,
                format!("a study does not say what to write; give --{key} to evac study"),
            );
        }
        let items = match value.get_ref().as_array() {
            Some(items) if setting.is_repeatable() || items.is_empty() => &items[..],
            Some(_) => return self.fault(at, format!("{key} takes one value, and no list")),
            None => std::slice::from_ref(value),
        };
        let mut values = Vec::new();
        for item in items {
            let text = self.text_of(item)?;
            let value = match names_file(setting, text.as_ref()) {
                true => self.name.parent().unwrap_or(Path::new("")).join(&text).into_os_string(),
                false => text.into(),
            };
            if let Err(cause) = (setting.fill)(&mut Default::default(), &value) {
                return self.fault(item.span().start, format!("invalid value for {key}: {cause}"));
            }
            values.push(value);
        }
        Some(Entry { setting, values })
    }

    fn text_of(&mut self, value: &Spanned<DeValue<'_>>) -> Option<String> {
        match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Array(_) | DeValue::Table(_) => {
                self.fault(value.span().start, "expected text, a number, true or false")
            }
            _ => Some(self.text.get(value.span())?.replace('_', "")),
        }
    }
}

fn names_file(setting: &Setting, value: &OsStr) -> bool {
    let is_wording = || value.to_str().and_then(Wording::named).is_none();
    !value.is_empty()
        && (setting.kind() == Kind::Input || (setting.name() == "lang" && is_wording()))
}

/// Every value has been tried.
fn request<'a>(entries: impl Iterator<Item = &'a Entry>) -> Request {
    let mut request = Request::plan();
    for Entry { setting, values } in entries {
        values.iter().for_each(|value| _ = request.set(&setting.name(), value));
    }
    request.is_check = request.has("plan") || request.has("nearest");
    request
}

impl Request {
    /// This request as the text of a study that lies at `name`.
    ///
    /// # Errors
    /// If a value is not text in UTF-8.
    pub fn to_study(&self, name: &Path) -> Result<String, Error> {
        Ok(format!("{}\n[[scenario]]\nname = \"Scenario 1\"\n", self.keys(name)?))
    }

    fn keys(&self, study: &Path) -> Result<String, Error> {
        let mut text = String::new();
        for setting in Setting::all()
            .iter()
            .filter(|it| it.shapes_answer() || matches!(&*it.name(), "title" | "verify"))
        {
            let own = self.written.iter().filter(|(own, _)| std::ptr::eq(*own, setting));
            let values = own.map(|(_, value)| {
                let path = names_file(setting, value).then(|| seen_from(study, Path::new(value)));
                let value = path.as_ref().map_or(&**value, |path| path.as_os_str()).to_str();
                let value = value.ok_or_else(|| {
                    Error::new(format_args!(
                        "--{}: a study holds only names in UTF-8; rename the file",
                        setting.name()
                    ))
                })?;
                Ok(if setting.kind() == Kind::Flag { value.into() } else { quoted(value) })
            });
            let values = values.collect::<Result<Vec<String>, Error>>()?.join(", ");
            text += &match setting.is_repeatable() {
                _ if values.is_empty() => continue,
                true => format!("{} = [{values}]\n", setting.name()),
                false => format!("{} = {values}\n", setting.name()),
            };
        }
        Ok(text)
    }
}

/// TOML's strings are JSON's, but that one more character needs an escape.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// The way from the folder of `study` to `file`. Links are followed where there is a disk, since `..` does so.
fn seen_from(study: &Path, file: &Path) -> PathBuf {
    let folder = |name: &Path| {
        let folder = Path::new(".").join(name.parent().unwrap_or(name));
        folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
    };
    let (from, to) = (folder(study), folder(file).join(file.file_name().unwrap_or_default()));
    let common = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if common == 0 {
        return to;
    }
    let up = from.components().skip(common).map(|_| Component::ParentDir);
    up.chain(to.components().skip(common)).collect()
}
