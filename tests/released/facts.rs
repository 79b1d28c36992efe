//! Compares this build with the release. Both are described as facts, one a line, and the release's
//! are kept in `fixtures/released`.

use std::path::Path;

use serde_json::{Value, json};

pub fn released(name: &str) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/released").join(name);
    std::fs::read_to_string(path).unwrap().lines().map(String::from).collect()
}

/// Fails if a released fact is no longer true. It leaves this build's facts in `target/tmp/released`,
/// from where a new release copies them.
#[track_caller]
pub fn assert_kept(name: &str, facts: &[String]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), facts.join("\n") + "\n").unwrap();

    let released = released(name);
    assert!(!released.is_empty(), "{name} has no facts");
    let lost = lost(&released, facts);
    assert!(lost.is_empty(), "true of the release, but not of this build:\n{}", lost.join("\n"));
}

pub fn lost<'a>(released: &'a [String], facts: &[String]) -> Vec<&'a str> {
    released.iter().filter(|fact| !facts.contains(fact)).map(String::as_str).collect()
}

/// The path and type of every field, such as `.channels[].gain_db is a number`.
pub fn json_types(json: &Value) -> Vec<String> {
    let fact = |(path, value): (String, &Value)| {
        let kind = match value {
            Value::Null => "null",
            Value::Bool(_) => "a boolean",
            Value::Number(number) if number.is_f64() => "a number",
            Value::Number(_) => "an integer",
            Value::String(_) => "a string",
            Value::Array(_) => "an array",
            Value::Object(_) => "an object",
        };
        format!("{path} is {kind}")
    };
    sorted(fields("", json).into_iter().map(fact).collect())
}

/// The path and value of every field that holds no others, such as `.channels[].channel = "left"`.
pub fn json_values(json: &Value) -> Vec<String> {
    let leaves = fields("", json).into_iter().filter(|(_, value)| !value.is_array() && !value.is_object());
    sorted(leaves.map(|(path, value)| format!("{path} = {value}")).collect())
}

/// Everything inside `json`, at any depth. The items of an array share one path.
fn fields<'a>(path: &str, json: &'a Value) -> Vec<(String, &'a Value)> {
    let children = match json {
        Value::Array(items) => items.iter().map(|item| (format!("{path}[]"), item)).collect(),
        Value::Object(entries) => entries.iter().map(|(key, item)| (format!("{path}.{key}"), item)).collect(),
        _ => Vec::new(),
    };
    let deeper: Vec<_> = children.iter().flat_map(|(path, child)| fields(path, child)).collect();
    [children, deeper].concat()
}

fn sorted(mut facts: Vec<String>) -> Vec<String> {
    facts.sort();
    facts.dedup();
    facts
}

/// Says of each fact what it is about.
pub fn about(subject: &str, facts: Vec<String>) -> Vec<String> {
    facts.iter().map(|fact| format!("{subject}: {fact}")).collect()
}

#[test]
fn a_field_that_goes_or_changes_type_is_noticed_and_a_new_one_is_not() {
    let released = json_types(&json!({ "rate": 48000, "bands": [{ "q": 0.7 }] }));
    let lost_in = |json: Value| lost(&released, &json_types(&json));
    assert!(lost_in(json!({ "rate": 44100, "bands": [{ "q": 2.0, "on": true }], "name": "" })).is_empty());
    assert_eq!(lost_in(json!({ "rate": 48000, "bands": [{ "width": 0.7 }] })), [".bands[].q is a number"]);
    assert_eq!(lost_in(json!({ "rate": 48000, "bands": [{ "q": "0.7" }] })), [".bands[].q is a number"]);
    assert_eq!(lost_in(json!({ "rate": 48000.0, "bands": [{ "q": 0.7 }] })), [".rate is an integer"]);
}

#[test]
fn a_changed_value_is_noticed() {
    let released = json_values(&json!({ "room": { "max_cut_db": 18.0 } }));
    let changed = json_values(&json!({ "room": { "max_cut_db": 12.0 } }));
    assert_eq!(lost(&released, &changed), [".room.max_cut_db = 18.0"]);
}
