//! The core is a one-way pipeline: each module imports from earlier stages only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The folders and files of `src`, from the first stage to the last.
const STAGES: &str = "limits error crc view arithmetic elementary factor time_update settings result \
    model row evidence experiment station wander eki diagnosis estimate workspace estimator \
    calibration tracking logging prediction inspection state interface \
    radio protocol";

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|it| it.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The first names of the paths that start with `prefix`, outside comments and unit tests.
fn named_after(prefix: &str, file: &Path) -> BTreeSet<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text
        .split("#[cfg(test)]\nmod tests")
        .next()
        .unwrap()
        .lines();
    let code: String = code
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let first_name = |path: &str| {
        let name = path
            .trim()
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .next();
        name.unwrap().to_owned()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split('}').next().unwrap().split(',').map(first_name)),
            None => names.extend([first_name(rest)]),
        }
    }
    names.remove("");
    names
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn each_stage_imports_from_earlier_ones_only() {
    let place = |stage: &str| STAGES.split_whitespace().position(|it| it == stage);
    let mut faults = Vec::new();
    for file in files(&source()).iter().filter(|it| !it.ends_with("lib.rs")) {
        let top = file.strip_prefix(source()).unwrap().iter().next().unwrap();
        let stage = top.to_str().unwrap().trim_end_matches(".rs");
        for import in named_after("crate::", file) {
            if !matches!((place(&import), place(stage)), (Some(from), Some(to)) if from <= to) {
                faults.push(format!("{} imports `crate::{import}`", file.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    let siblings = |file: &PathBuf| {
        let sibling = |name: String| match file.with_file_name(name + ".rs") {
            path if path.exists() => path,
            // What a folder's own file holds or passes on depends on all its other files.
            _ => file.clone(),
        };
        named_after("super::", file)
            .into_iter()
            .map(sibling)
            .collect::<Vec<_>>()
    };
    let mut left: BTreeMap<_, _> = (files(&source()).iter())
        .map(|file| (file.clone(), siblings(file)))
        .collect();
    while let Some(free) = left
        .keys()
        .find(|file| left[*file].iter().all(|it| !left.contains_key(it)))
    {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "{:#?}", left.keys());
}
