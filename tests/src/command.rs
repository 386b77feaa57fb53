//! Runs the built `tinyeki` command in a temporary folder, as a user would.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A path from the top of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// The `tinyeki` command that cargo built beside the running test or benchmark.
///
/// `cargo test --workspace` builds it. With `--test NAME` alone it may be stale: add `--test help`.
///
/// # Panics
/// It is not built.
pub fn program() -> PathBuf {
    let running = std::env::current_exe().expect("the running program has a path");
    let name = format!("tinyeki{}", std::env::consts::EXE_SUFFIX);
    let mut candidates = running
        .ancestors()
        .skip(1)
        .take(2)
        .map(|folder| folder.join(&name));
    candidates
        .find(|path| path.is_file())
        .expect("the command is not built: pass --workspace to cargo")
}

/// A temporary working folder. Its methods panic on any fault of the test's own making.
pub struct Folder(TempDir);

/// What a finished command left.
#[derive(Debug)]
pub struct Run {
    /// The exit status, unless a signal ended it.
    pub status: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error.
    pub stderr: String,
}

impl Default for Folder {
    fn default() -> Self {
        Self(TempDir::new().expect("a temporary folder can be made"))
    }
}

impl Folder {
    /// The folder's path.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), contents).expect(name);
    }

    /// Reads a file.
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).expect(name)
    }

    /// The names of its files, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path())
            .expect("the folder exists")
            .flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    /// Runs a bash script here, with `tinyeki` on its path and the project's folder in `$SRC`.
    pub fn run(&self, script: &str) -> Run {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let folders = [program().with_file_name("")]
            .into_iter()
            .chain(std::env::split_paths(&inherited));
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", script])
            .env(
                "PATH",
                std::env::join_paths(folders).expect("the folders came from a path"),
            )
            .env("SRC", project(""))
            .current_dir(self.path())
            .stdin(Stdio::null())
            .output()
            .expect("bash is installed");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Runs a script that must succeed.
    #[track_caller]
    pub fn succeeds(&self, script: &str) -> Run {
        let run = self.run(script);
        assert_eq!(
            run.status,
            Some(0),
            "{script}\n{}{}",
            run.stdout,
            run.stderr
        );
        run
    }

    /// Runs a script that must exit with status 2, print no result, and name `cause`.
    #[track_caller]
    pub fn refuses(&self, script: &str, cause: &str) {
        let run = self.run(script);
        assert!(
            run.status == Some(2) && run.stdout.is_empty() && run.stderr.contains(cause),
            "{script}\nshould name {cause:?}: {run:#?}"
        );
    }
}

impl Run {
    /// Standard output as one JSON value a line.
    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).expect(line))
            .collect()
    }

    /// The numbers of the CSV on standard output, by row, without the header.
    #[track_caller]
    pub fn rows(&self) -> Vec<Vec<f64>> {
        let numbers = |line: &str| {
            line.split(',')
                .map(|cell| cell.parse().expect(line))
                .collect()
        };
        self.stdout.lines().skip(1).map(numbers).collect()
    }
}
