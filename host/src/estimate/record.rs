//! An estimate as one flat row: that of a CSV file, and of Python's frame.

use std::io::{self, Write};

use serde_json::{Map, Value};

use super::Estimate;
use crate::table::{text_cell, write_header};

/// These stand before the parameters.
const FIRST: [&str; 3] = ["from", "to", "status"];
/// Sentences hold commas and semicolons themselves.
const BETWEEN_WARNINGS: &str = " | ";

impl Estimate {
    /// The JSON's fields as named cells, each a number or a text, but for the list of `warnings`.
    ///
    /// A window with dates begins with `start`. A parameter `k` has the cells `k`, `k_sd`, `k_lower`,
    /// `k_upper` and so on for each of its figures. Other lists and objects are left out.
    #[doc(hidden)]
    pub fn record_of(json: &Map<String, Value>) -> Map<String, Value> {
        let mut record = Map::new();
        let start = json.get("dates").map(|dates| dates[0].clone());
        record.extend(start.map(|date| ("start".to_owned(), date)));
        let first = FIRST.iter().filter_map(|&key| json.get_key_value(key));
        record.extend(first.map(|(key, value)| (key.clone(), value.clone())));
        let lists = json.values().filter_map(Value::as_array);
        for quantity in lists.flatten().filter_map(Value::as_object) {
            let (Some(Value::String(name)), Some(mean)) =
                (quantity.get("name"), quantity.get("mean"))
            else {
                continue;
            };
            // A parameter may be called `status` or `readings` too.
            match json.contains_key(name) || record.contains_key(name) {
                true => record.insert(format!("{name}_mean"), mean.clone()),
                false => record.insert(name.clone(), mean.clone()),
            };
            add_figures(&mut record, name, quantity);
        }
        let plain = (json.iter()).filter(|(_, value)| !value.is_array() && !value.is_object());
        for (key, value) in plain.chain(json.get_key_value("warnings")) {
            record.entry(key).or_insert_with(|| value.clone());
        }
        record
    }
}

fn add_figures(record: &mut Map<String, Value>, prefix: &str, figures: &Map<String, Value>) {
    for (key, value) in figures.iter().filter(|(key, _)| *key != "mean") {
        let name = format!("{prefix}_{key}");
        match value {
            Value::Object(parts) => add_figures(record, &name, parts),
            Value::Number(_) | Value::Null => drop(record.insert(name, value.clone())),
            _ => {}
        }
    }
}

/// Writes estimates as CSV, under the headings that the first one gives.
#[derive(Debug, Default)]
pub struct Csv {
    headings: Vec<String>,
}

impl Csv {
    /// Writes an estimate's row, after the header if it is the first.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&mut self, out: &mut dyn Write, estimate: &Estimate) -> io::Result<()> {
        // By way of the text, so that an `f32` keeps its few digits.
        let record = Estimate::record_of(&serde_json::from_str(&estimate.to_json())?);
        if self.headings.is_empty() {
            self.headings.extend(record.keys().cloned());
            write_header(out, self.headings.iter().map(String::as_str))?;
        }
        let cell = |heading| match record.get(heading) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text_cell(text),
            Some(Value::Array(sentences)) => {
                let sentences: Vec<_> = sentences.iter().filter_map(Value::as_str).collect();
                text_cell(&sentences.join(BETWEEN_WARNINGS))
            }
            Some(number) => number.to_string(),
        };
        let cells: Vec<String> = self.headings.iter().map(cell).collect();
        writeln!(out, "{}", cells.join(","))
    }
}
