//! `tinyeki.h` against the Rust behind it: every code, warning, structure, function and symbol.

#[allow(dead_code)]
#[path = "../../../core/c/src/types.rs"]
mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::process::Command;

use serde::de::DeserializeOwned;
use tinyeki_core::{Error, Status, Warning};

use crate::tools::{c_library, run, script};

const HEADER: &str = include_str!("../../../core/c/include/tinyeki.h");
const FUNCTIONS: &str = include_str!("../../../core/c/src/lib.rs");
const TYPES: &str = include_str!("../../../core/c/src/types.rs");

/// The pieces of `text` that lie between `start` and the next `end`.
fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = text.split(start).skip(1);
    rests.map(move |rest| rest.split_once(end).unwrap().0)
}

/// The items of a list, with no comments.
fn items(list: &str) -> Vec<String> {
    let code = list
        .split("/*")
        .map(|part| part.rsplit("*/").next().unwrap());
    let code: String = code.collect();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let items = lines.flat_map(|line| line.split(',')).map(str::trim);
    items
        .filter(|item| !item.is_empty())
        .map(str::to_owned)
        .collect()
}

fn numbered(list: &str) -> BTreeMap<String, i32> {
    let pair = |item: &String| {
        let (name, number) = item.split_once(" = ").unwrap();
        (name.to_owned(), number.parse().unwrap())
    };
    items(list).iter().map(pair).collect()
}

/// The header's enum that has this constant, without it.
fn enum_beside(constant: &str) -> BTreeMap<String, i32> {
    let mut enums = between(HEADER, "enum {", "}").map(numbered);
    let mut found = enums.find(|it| it.contains_key(constant)).unwrap();
    found.remove(constant);
    found
}

/// `AtLowerBound { .. }` is `TINYEKI_AT_LOWER_BOUND`.
fn constant(name: &str) -> String {
    let mut constant = String::from("TINYEKI");
    for letter in name.chars().take_while(char::is_ascii_alphanumeric) {
        constant.extend(letter.is_ascii_uppercase().then_some('_'));
        constant.push(letter.to_ascii_uppercase());
    }
    constant
}

/// One of each variant, decoded from its number and fields of zero.
pub fn variants<T: DeserializeOwned>() -> Vec<T> {
    let decode = |number| postcard::from_bytes(&[&[number][..], &[0; 64]].concat()).ok();
    let variants: Vec<_> = (0..128).filter_map(decode).collect();
    assert!(variants.len() >= 3);
    variants
}

fn constants<T: DeserializeOwned + Debug>(number: fn(T) -> i32) -> BTreeMap<String, i32> {
    let pair = |variant| (constant(&format!("{variant:?}")), number(variant));
    variants().into_iter().map(pair).collect()
}

#[test]
fn each_warning_and_status_has_its_constant() {
    let warnings = constants::<Warning>(|warning| types::Warning::from(warning).kind);
    assert_eq!(warnings, enum_beside("TINYEKI_OTHER_WARNING"));

    let mut statuses = constants::<Status>(types::status);
    assert_eq!(statuses.remove("TINYEKI_CONVERGED"), Some(0));
    assert_eq!(statuses, enum_beside("TINYEKI_CONVERGED"));
}

#[test]
fn each_error_has_a_code_and_each_code_its_constant() {
    for error in variants::<Error>() {
        let is_forgotten = matches!(error.into(), types::Code::OtherError);
        assert!(!is_forgotten, "{error:?} has no code");
    }
    let codes = numbered(between(TYPES, "enum Code {", "}").next().unwrap());
    let codes = codes.iter().map(|(name, &code)| (constant(name), code));
    assert_eq!(BTreeMap::from_iter(codes), enum_beside("TINYEKI_OK"));
}

/// The C type that a type of the interface stands for.
fn c_type(rust: &str) -> String {
    let inside = |start, end| Some(c_type(rust.strip_prefix(start)?.strip_suffix(end)?));
    if let Some(target) = inside("Option<&", ">").or_else(|| inside("*const ", "")) {
        return format!("const {target} *");
    }
    if let Some(target) = inside("Out<", ">").or_else(|| inside("*mut ", "")) {
        return format!("{target} *");
    }
    if let Some((item, length)) = rust.trim_matches(['[', ']']).split_once("; ") {
        return format!("{}[{length}]", c_type(item));
    }
    match rust {
        "Handle" => "tinyeki_estimator *",
        "Estimator<'static>" => "tinyeki_estimator",
        "u8" => "void",
        "c_char" => "char",
        "bool" => "bool",
        "f32" => "float",
        "i32" => "int32_t",
        "u32" => "uint32_t",
        "usize" => "size_t",
        structure => return constant(structure.trim_start_matches("types::")).to_lowercase(),
    }
    .to_owned()
}

/// The names and C types in a list of Rust fields or arguments.
fn typed(list: &str) -> Vec<(String, String)> {
    let pair = |item: &String| {
        let (name, rust) = item.trim_start_matches("pub ").split_once(": ").unwrap();
        (name.to_owned(), c_type(rust))
    };
    items(list).iter().map(pair).collect()
}

/// The Rust declarations are put into C, where the compiler refuses any that differ from the header.
#[test]
fn the_structures_and_functions_are_those_of_the_rust() {
    let mut c = format!("{HEADER}\n#define CHECK(what) _Static_assert(what, #what)\n");
    for structure in between(TYPES, "#[repr(C)]\npub struct ", "}") {
        let (rust, fields) = structure.split_once(" {").unwrap();
        let (name, fields) = (c_type(rust), typed(fields));
        let declared = fields.iter().map(|(it, of)| format!("typeof({of}) {it};"));
        c += &format!("struct {rust} {{ {} }};\n", declared.collect::<String>());
        c += &format!("CHECK(sizeof(struct {rust}) == sizeof({name}));\n");
        for (it, of) in fields {
            c += &format!("CHECK(offsetof(struct {rust}, {it}) == offsetof({name}, {it}));\n");
            c += &format!(
                "CHECK(__builtin_types_compatible_p(typeof((({name} *)0)->{it}), {of}));\n"
            );
        }
    }
    for function in between(FUNCTIONS, "extern \"C\" fn ", ") -> c_int") {
        let (name, arguments) = function.split_once('(').unwrap();
        let types: Vec<_> = typed(arguments).into_iter().map(|(_, of)| of).collect();
        c += &format!("int {name}({});\n", types.join(", "));
    }
    assert_eq!(
        c.matches("CHECK(sizeof").count(),
        HEADER.matches("typedef struct {").count()
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("check.c"), c).unwrap();
    let arguments = ["-fsyntax-only", "-Werror", "check.c"];
    run(Command::new("gcc").args(arguments).current_dir(&folder));
}

pub fn declared_functions() -> BTreeSet<&'static str> {
    between(HEADER, "\nint ", "(").collect()
}

#[test]
fn the_library_exports_the_functions_of_the_header_and_nothing_else() {
    run(&mut script("install", &["nm", "binutils"]));
    let declared = declared_functions();
    let written: BTreeSet<_> = between(FUNCTIONS, "extern \"C\" fn ", "(").collect();
    assert_eq!(declared, written);
    for target in ["host", "thumbv7em-none-eabihf", "thumbv6m-none-eabi"] {
        let mut nm = Command::new("nm");
        nm.args(["--extern-only", "--just-symbols"])
            .arg(c_library(target));
        // On a chip it needs nothing from outside either, so no HAL can change its arithmetic.
        nm.args((target == "host").then_some("--defined-only"));
        let listed = run(&mut nm);
        assert_eq!(BTreeSet::from_iter(listed.lines()), declared, "{target}");
    }
}
