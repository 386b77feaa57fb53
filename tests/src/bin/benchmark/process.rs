//! The time and memory of a program on a given number of cores, by `taskset` and GNU `time`.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use tinyeki_tests::command::{Folder, program};

/// What a finished program took, and what it printed.
pub struct Cost {
    pub wall_seconds: f64,
    /// In the program and in the kernel.
    pub cpu_seconds: f64,
    pub peak_bytes: f64,
    pub stdout: String,
}

/// Runs `tinyeki` in `folder`, with the words of `arguments`.
pub fn tinyeki(folder: &Folder, cores: usize, arguments: &str) -> Cost {
    // Status 1 is an estimate that did not converge, which is a result like any other.
    run(
        folder,
        cores,
        &program(),
        arguments.split_whitespace(),
        &[0, 1],
    )
}

/// Runs a program that must end with one of `statuses`.
pub fn run(
    folder: &Folder,
    cores: usize,
    program: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    statuses: &[i32],
) -> Cost {
    let output = Command::new("taskset")
        .args(["--cpu-list", &first_cores(cores)])
        .args(["time", "--quiet", "--format=%e %U %S %M", "--output=cost"])
        .arg(program)
        .args(arguments)
        // Each side chooses its own threads and vector instructions.
        .env_remove("RAYON_NUM_THREADS")
        .env_remove("OPENBLAS_NUM_THREADS")
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE")
        .current_dir(folder.path())
        .output()
        .expect("taskset is installed");
    assert!(
        output
            .status
            .code()
            .is_some_and(|code| statuses.contains(&code)),
        "{} failed: {}",
        program.display(),
        String::from_utf8_lossy(&output.stderr)
    );
    let report = String::from_utf8_lossy(&folder.read("cost")).into_owned();
    let numbers: Vec<f64> = report
        .split_whitespace()
        .map(|it| it.parse().expect(&report))
        .collect();
    let [wall_seconds, user, system, peak_kib] = numbers[..] else {
        panic!("GNU time reported {report:?}");
    };
    Cost {
        wall_seconds,
        cpu_seconds: user + system,
        peak_bytes: 1024.0 * peak_kib,
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
    }
}

/// The CPU time of this thread so far, to a tick of the scheduler.
pub fn thread_seconds() -> f64 {
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").expect("this is Linux");
    let nanoseconds = figures
        .split(' ')
        .next()
        .and_then(|it| it.parse::<f64>().ok());
    nanoseconds.expect(&figures) / 1e9
}

/// The processor's name.
pub fn machine() -> String {
    field("/proc/cpuinfo", "model name").unwrap_or_else(|| std::env::consts::ARCH.to_owned())
}

/// A list of cores that this process may use, which in a container need not start at 0.
fn first_cores(count: usize) -> String {
    let allowed = field("/proc/self/status", "Cpus_allowed_list").expect("this is Linux");
    let number = |text: &str| text.parse::<usize>().expect(&allowed);
    let cores = allowed.split(',').flat_map(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        number(first)..=number(last)
    });
    let cores: Vec<_> = cores.take(count).map(|core| core.to_string()).collect();
    cores.join(",")
}

fn field(path: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    let (_, value) = fields.find(|(key, _)| key.trim() == name)?;
    Some(value.trim().to_owned())
}
