//! Records that stand in no list of their own: keyed by their ids, or within other records.

use serde_json::{Map, Value};

type Record = Map<String, Value>;

fn is_record(value: &Value) -> bool {
    value
        .as_object()
        .is_some_and(|record| record.values().filter(|it| !it.is_object()).count() >= 2)
}

/// As a list, the records of the largest object whose members are all records. A key is the `id` of a
/// record that has none.
pub(super) fn keyed(json: &str, wanted: Option<&str>) -> Option<String> {
    let root: Value = serde_json::from_str(json).ok()?;
    let (mut open, mut best) = (vec![("", root.as_object()?)], None::<&Record>);
    while let Some((key, object)) = open.pop() {
        let is_wanted = wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(key));
        if is_wanted && object.values().all(is_record) && object.len() > best.map_or(0, Record::len)
        {
            best = Some(object);
        }
        open.extend(
            object.iter().filter_map(|(key, value)| Some((key.as_str(), value.as_object()?))),
        );
    }
    let with_id = |(key, record): (&String, &Value)| {
        let mut record = record.as_object().cloned().unwrap_or_default();
        if !record.keys().any(|it| it.eq_ignore_ascii_case("id")) {
            record.insert("id".into(), key.as_str().into());
        }
        Value::Object(record)
    };
    Some(Value::Array(best?.iter().map(with_id).collect()).to_string())
}

/// As one list, the records that those of `list` hold under `wanted`, at any depth.
pub(super) fn within(list: &str, wanted: &str) -> Option<String> {
    let (mut open, mut found) = (vec![serde_json::from_str(list).ok()?], Vec::new());
    while let Some(value) = open.pop() {
        match value {
            Value::Array(items) => open.extend(items.into_iter().rev()),
            Value::Object(record) => {
                for (key, value) in record {
                    match value {
                        Value::Array(items) if key.eq_ignore_ascii_case(wanted) => {
                            found.extend(items)
                        }
                        other => open.push(other),
                    }
                }
            }
            _ => {}
        }
    }
    (!found.is_empty() && found.iter().all(Value::is_object))
        .then(|| Value::Array(found).to_string())
}

/// Whether a member of a record is a list of further records.
pub(super) fn is_list_of_records(value: &Value) -> bool {
    value[0].as_object().is_some_and(|first| first.len() >= 3)
}
