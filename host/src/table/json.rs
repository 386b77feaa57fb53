//! JSON lines, streamed out as tab-separated text: a header, and then a row for each line.
//!
//! Each key makes a column. One inside another object is headed by its own name, or by its whole
//! path, as in `probe.depth`, where two share a name.

use std::collections::HashMap;
use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

use super::remarks::Tally;
use super::row::{MAX_COLUMNS, MAX_LINE_BYTES};
use super::write::{write_clear_number, write_quoted};

/// Whether a text begins with two objects, or is one. A single line of JSON may be a preamble.
pub(super) fn is_json_lines(head: &[u8]) -> bool {
    let lines = head.split(|&byte| byte == b'\n').map(trimmed);
    let mut lines = lines.filter(|line| !line.is_empty());
    lines
        .next()
        .is_some_and(|line| line.starts_with(b"{") && object(line).is_some())
        && lines.next().is_none_or(|line| line.starts_with(b"{"))
}

/// Reads the lines twice from `open`. Returns a warning if some hold no whole object.
pub(super) fn write_as_text<'a>(
    open: impl Fn() -> Box<dyn BufRead + 'a>,
    text: &mut dyn Write,
) -> io::Result<Option<String>> {
    let mut columns: HashMap<String, usize> = HashMap::new();
    let mut paths = Vec::new();
    for_each_line(open(), |fields| {
        for (path, _) in fields {
            if !columns.contains_key(&path) {
                columns.insert(path.clone(), paths.len());
                paths.push(path);
            }
        }
        match paths.len() > MAX_COLUMNS {
            true => Err(io::Error::other(format!(
                "it has more keys than the limit of {MAX_COLUMNS}"
            ))),
            false => Ok(()),
        }
    })?;
    let mut users: HashMap<&str, usize> = HashMap::new();
    for path in &paths {
        *users.entry(own_name(path)).or_default() += 1;
    }
    for path in &paths {
        let name = own_name(path);
        write_quoted(
            text,
            if users[name] > 1 { path.as_str() } else { name }
                .replace(STEP, ".")
                .as_str(),
        )?;
        text.write_all(b"\t")?;
    }
    text.write_all(b"\n")?;
    let broken = for_each_line(open(), |fields| {
        let mut row = vec![Value::Null; paths.len()];
        for (path, value) in fields {
            if let Some(&column) = columns.get(&path) {
                row[column] = value;
            }
        }
        for value in row {
            match value {
                Value::String(words) => write_quoted(text, &words)?,
                Value::Number(number) => write_clear_number(text, &number.to_string())?,
                Value::Bool(value) => write!(text, "{value}")?,
                _ => {}
            }
            text.write_all(b"\t")?;
        }
        text.write_all(b"\n")
    })?;
    Ok(broken.skipped("line", "without a whole JSON object"))
}

/// Stands between the keys of a path, which may hold dots themselves.
const STEP: char = '\0';

fn own_name(path: &str) -> &str {
    path.rsplit(STEP).next().unwrap_or(path)
}

/// Gives `visit` each line's paths and values, and counts the lines that are broken.
fn for_each_line(
    mut lines: impl BufRead,
    mut visit: impl FnMut(Vec<(String, Value)>) -> io::Result<()>,
) -> io::Result<Tally> {
    let (mut line, mut broken) = (Vec::new(), Tally::default());
    for number in 1.. {
        line.clear();
        match (lines.by_ref().take(MAX_LINE_BYTES as u64)).read_until(b'\n', &mut line)? {
            0 => break,
            MAX_LINE_BYTES => {
                let limit = MAX_LINE_BYTES >> 20;
                return Err(io::Error::other(format!(
                    "line {number} is longer than the limit of {limit} MiB"
                )));
            }
            _ => {}
        }
        let mut fields = Vec::new();
        match object(trimmed(&line)) {
            Some(object) => flatten(String::new(), object, &mut fields),
            None if trimmed(&line).is_empty() => {}
            None => broken.add(number),
        }
        visit(fields)?;
    }
    Ok(broken)
}

/// A line without the brackets and commas of an array around its object. A comment is empty.
fn trimmed(line: &[u8]) -> &[u8] {
    match (line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).trim_ascii() {
        [b'#', ..] | [b'/', b'/', ..] => &[],
        line => {
            let line = line.strip_prefix(b"[").unwrap_or(line);
            match line {
                [object @ .., b',' | b']'] => object.trim_ascii(),
                _ => line.trim_ascii(),
            }
        }
    }
}

fn object(line: &[u8]) -> Option<Value> {
    // Python writes `NaN`, which is no JSON.
    let mended = || serde_json::from_str(&String::from_utf8_lossy(line).replace("NaN", "null"));
    (serde_json::from_slice(line).or_else(|_| mended()).ok()).filter(Value::is_object)
}

fn flatten(path: String, value: Value, fields: &mut Vec<(String, Value)>) {
    match value {
        Value::Object(members) => {
            for (key, value) in members {
                let path = if path.is_empty() {
                    key
                } else {
                    format!("{path}{STEP}{key}")
                };
                flatten(path, value, fields);
            }
        }
        Value::Array(items) => {
            for (index, value) in items.into_iter().enumerate() {
                flatten(format!("{path}.{index}"), value, fields);
            }
        }
        Value::Null => {}
        _ => fields.push((path, value)),
    }
}
