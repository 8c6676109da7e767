//! Applies the edits of the JSON output.

use serde_json::Value;

pub fn applied(text: &str, edit: &Value) -> String {
    let offset = |end: &str| {
        let [line, column] = ["line", "column"].map(|key| edit["range"][end][key].as_u64().unwrap() as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    [&text[..offset("start")], edit["new_text"].as_str().unwrap(), &text[offset("end")..]].concat()
}
