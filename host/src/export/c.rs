//! A model as a C header and source file.

use std::collections::HashSet;

use tinyeki_core::{Model, Settings};

use super::byte_lines;

/// The most of a name that goes into an identifier or a file name.
const MAX_IDENTIFIER: usize = 48;

/// The name and the text of a header and of a source file. For the model `rod` they are
/// `rod_model.h` and `rod_model.c`.
pub fn c(model: &Model) -> Vec<(String, String)> {
    let stem = stem(model.name());
    let upper = stem.to_ascii_uppercase();
    let sensors: Vec<_> = model.sensors().collect();
    let parameters: Vec<_> = model.parameters().map(|parameter| parameter.name).collect();
    let [series_indices, series_declaration, series_names] = series(model, &stem);
    let header = format!(
        "\
/* Written by `tinyeki export`. Include it beside tinyeki.h. */
#ifndef {upper}_H
#define {upper}_H

#define {upper}_SIZE {length}
#define {upper}_SENSORS {sensor_count}
#define {upper}_PARAMETERS {parameter_count}

/* The buffer that tinyeki_init needs with the default settings, in bytes. */
#define {upper}_WORKSPACE_WORDS {words}
#define {upper}_BUFFER_SIZE TINYEKI_BUFFER_SIZE({upper}_WORKSPACE_WORDS)

/* The bytes that tinyeki_pack writes. */
#define {upper}_MESSAGE_SIZE {message_len}

/* For tinyeki_check_interface: a hash of the names below, their units and their order. */
#define {upper}_INTERFACE {interface:#010x}u

/* The indices for {observe} and tinyeki_get_parameter. */
{sensor_indices}{parameter_indices}{series_indices}
#ifdef __cplusplus
extern \"C\" {{
#endif

extern const unsigned char {stem}[{upper}_SIZE];
extern const char *const {stem}_sensors[{upper}_SENSORS];
extern const char *const {stem}_parameters[{upper}_PARAMETERS];
{series_declaration}
#ifdef __cplusplus
}}
#endif

#endif
",
        observe = if model.is_station() {
            "tinyeki_observe_now"
        } else {
            "tinyeki_observe"
        },
        length = model.as_bytes().len(),
        message_len = model.message_len(),
        interface = model.interface(),
        sensor_count = sensors.len(),
        parameter_count = parameters.len(),
        words = model.workspace_len(&Settings::default()),
        sensor_indices = indices(&format!("{upper}_SENSOR"), &sensors),
        parameter_indices = indices(&format!("{upper}_PARAMETER"), &parameters),
    );
    let source = format!(
        "\
/* Written by `tinyeki export`. */
#include \"{stem}.h\"

const char *const {stem}_sensors[{upper}_SENSORS] = {{
{sensor_names}}};

const char *const {stem}_parameters[{upper}_PARAMETERS] = {{
{parameter_names}}};
{series_names}
const unsigned char {stem}[{upper}_SIZE] = {{
{lines}}};
",
        sensor_names = literals(&sensors),
        parameter_names = literals(&parameters),
        lines = byte_lines(model.as_bytes()),
    );
    vec![(format!("{stem}.h"), header), (format!("{stem}.c"), source)]
}

/// What a station adds: its series' count and indices, and the declaration and the definition of
/// their names. C has no empty enum or array, so other models get none of it.
fn series(model: &Model, stem: &str) -> [String; 3] {
    if !model.is_station() {
        return Default::default();
    }
    let upper = stem.to_ascii_uppercase();
    let names: Vec<_> = model.measured().map(|series| series.name).collect();
    let (count, places) = (names.len(), indices(&format!("{upper}_SERIES"), &names));
    let array = format!("const char *const {stem}_series[{upper}_SERIES]");
    [
        format!(
            "\n/* The number of values that tinyeki_measure takes, and their places. */\n\
            #define {upper}_SERIES {count}\n{places}"
        ),
        format!("extern {array};\n"),
        format!("\n{array} = {{\n{}}};\n", literals(&names)),
    ]
}

fn stem(name: &str) -> String {
    let name = identifier(name).to_ascii_lowercase();
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        format!("{name}_model")
    } else {
        format!("eki_{name}_model")
    }
}

/// The ASCII letters and digits of a name, with `_` for each run of anything else.
fn identifier(name: &str) -> String {
    let words = name.split(|character: char| !character.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("_").chars().take(MAX_IDENTIFIER).collect()
}

/// An enum of the names' places. Names that become the same identifier get their place appended.
fn indices(prefix: &str, names: &[&str]) -> String {
    let mut taken = HashSet::new();
    let mut text = String::from("enum {\n");
    for (index, name) in names.iter().enumerate() {
        let mut constant = identifier(name).to_ascii_uppercase();
        while !taken.insert(constant.clone()) {
            constant += &format!("_{index}");
        }
        text += &format!("    {prefix}_{constant} = {index},\n");
    }
    text + "};\n"
}

/// One string literal per line. Octal escapes, unlike hexadecimal ones, end after three digits.
fn literals(names: &[&str]) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b" _-.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("\\{byte:03o}")
        }
    };
    let line = |name: &&str| {
        format!(
            "    \"{}\",\n",
            name.bytes().map(escape).collect::<String>()
        )
    };
    names.iter().map(line).collect()
}
