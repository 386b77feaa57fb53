//! The built-in problems' models with default options, trained once for each build of the command.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::path::PathBuf;
use std::sync::LazyLock;

use tinyeki::model::ModelFile;

use crate::command::{Folder, program, project};

/// Named by the command's hash, so that changed code never meets an old model.
static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    hasher.write(&std::fs::read(program()).expect("the command can be read"));
    let cache = program().with_file_name(format!("models/{:016x}", hasher.finish()));
    std::fs::create_dir_all(&cache).expect("the target folder can be written");
    cache
});

/// A built-in problem. With `-exact` after its name, the copy whose instrument has no tolerances.
///
/// # Panics
/// There is no such problem.
pub fn text(name: &str) -> String {
    match tinyeki::problem::built_in(name) {
        Some(text) => text.to_owned(),
        None => std::fs::read_to_string(project(&format!("tests/data/problems/{name}.toml")))
            .expect(name),
    }
}

/// The model of a problem that [`text`] knows.
///
/// # Panics
/// It cannot be trained.
pub fn built_in(name: &str) -> ModelFile {
    ModelFile::open(built_in_path(name)).expect(name)
}

/// The file that holds [`built_in`], which must be left as it is.
///
/// # Panics
/// It cannot be trained.
pub fn built_in_path(name: &str) -> PathBuf {
    let path = place_of(name);
    // Whoever comes second, in this process or another, waits for the first one's model.
    let lock = File::create(path.with_extension("lock")).expect(name);
    lock.lock().expect(name);
    if !path.exists() {
        let folder = Folder::default();
        folder.write("problem.toml", text(name));
        let path = path.display();
        folder.succeeds(&format!("tinyeki train problem.toml -o '{path}'"));
    }
    path
}

/// Where a built-in problem's model is kept, whether or not it is trained yet.
pub fn place_of(name: &str) -> PathBuf {
    CACHE.join(format!("{name}.eki"))
}
