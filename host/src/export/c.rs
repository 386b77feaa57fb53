//! A model as a C header and source file.

use std::collections::HashSet;

use tinyeki_core::{Model, Role, Settings};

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
    let lists = [Role::Series, Role::Constant].map(|role| optional(model, role, &stem));
    let [other_indices, other_declarations, other_names] =
        [0, 1, 2].map(|part| String::from_iter(lists.iter().map(|list| list[part].as_str())));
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

/* The bytes that tinyeki_save and tinyeki_pack write. */
#define {upper}_STATE_SIZE {state_len}
#define {upper}_MESSAGE_SIZE {message_len}

/* For tinyeki_check_interface: a hash of the names below, their units and their order. */
#define {upper}_INTERFACE {interface:#010x}u

/* The indices for {observe} and tinyeki_get_parameter. */
{sensor_indices}{parameter_indices}{other_indices}
#ifdef __cplusplus
extern \"C\" {{
#endif

extern const unsigned char {stem}[{upper}_SIZE];
extern const char *const {stem}_sensors[{upper}_SENSORS];
extern const char *const {stem}_parameters[{upper}_PARAMETERS];
{other_declarations}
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
        state_len = model.state_len(),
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
{other_names}
const unsigned char {stem}[{upper}_SIZE] = {{
{lines}}};
",
        sensor_names = literals(&sensors),
        parameter_names = literals(&parameters),
        lines = byte_lines(model.as_bytes()),
    );
    vec![(format!("{stem}.h"), header), (format!("{stem}.c"), source)]
}

/// What a list that a model may lack adds: its count and indices, and the declaration and the
/// definition of its names. C has no empty enum or array, so an empty list gets none of it.
fn optional(model: &Model, role: Role, stem: &str) -> [String; 3] {
    let names: Vec<_> = model.quantities(role).map(|it| it.name).collect();
    if names.is_empty() {
        return Default::default();
    }
    let (one, all, meaning) = match role {
        Role::Series => ("SERIES", "SERIES", "values that tinyeki_measure takes"),
        _ => (
            "CONSTANT",
            "CONSTANTS",
            "constants with an sd or a range (tinyeki_set_constant needs a range)",
        ),
    };
    let upper = stem.to_ascii_uppercase();
    let (count, places) = (names.len(), indices(&format!("{upper}_{one}"), &names));
    let array = format!(
        "const char *const {stem}_{}[{upper}_{all}]",
        all.to_lowercase()
    );
    [
        format!(
            "\n/* The number of {meaning}, and their places. */\n\
            #define {upper}_{all} {count}\n{places}"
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
