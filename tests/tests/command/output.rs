//! A file is written whole or not at all.

use super::*;

const EARLIER: &[u8] = b"earlier";
/// A command that writes for long enough to be interrupted.
const LONG: &str = "tinyeki predict slab.eki --points points.csv --times $(seq -s, 3600)";

/// Runs `script`, which must fail, and leave `out` and the folder as they were.
#[track_caller]
fn assert_leaves_no_trace(folder: &Folder, script: &str) -> String {
    folder.write("out", EARLIER);
    let before = folder.names();
    let run = folder.run(script);
    assert_ne!(run.status, Some(0), "{script}");
    assert_eq!(
        (folder.read("out"), folder.names()),
        (EARLIER.to_vec(), before),
        "{script}"
    );
    run.stderr
}

#[test]
fn a_full_disk_spares_the_earlier_file() {
    let folder = slab();
    for command in [
        "tinyeki init source -o out",
        "tinyeki train slab.toml --solves 128 -o out",
        "tinyeki sample slab.toml -o out",
        "tinyeki estimate slab.eki log.csv -o out",
        "tinyeki export slab.eki --rust out",
    ] {
        // With the signal ignored, a write fails as it does on a full disk.
        let said =
            assert_leaves_no_trace(&folder, &format!("trap '' XFSZ; ulimit -f 0; {command}"));
        assert!(said.contains("out: cannot write"), "{said}");
    }
    assert_leaves_no_trace(&folder, "ulimit -c 0 -f 1; tinyeki sample slab.toml -o out");
    folder.refuses(
        "tinyeki sample slab.toml > /dev/full",
        "standard output: cannot write",
    );
}

#[test]
fn an_interrupt_or_an_error_spares_the_earlier_file() {
    let folder = slab();
    folder.succeeds("tinyeki sample slab.toml -n 60000 -o points.csv");
    for signal in ["INT", "KILL"] {
        let wait_for_a_draft = "until grep -qs '^pos:.[1-9]' /proc/$!/fdinfo/3; do kill -0 $! || exit 0; sleep 0.01; done";
        // A background job ignores an interrupt, and these tests may themselves run as one.
        let start = format!("env --default-signal=INT {LONG} -o out");
        assert_leaves_no_trace(
            &folder,
            &format!("{start} & {wait_for_a_draft}; kill -{signal} $!; wait $!"),
        );
    }
    folder.write("points.csv", "k,peak\n4e-5,50\n4e-5,500\n");
    assert!(assert_leaves_no_trace(&folder, &format!("{LONG} -o out")).contains("point 2"));
    assert_leaves_no_trace(&folder, "tinyeki estimate slab.eki absent.csv -o out");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = slab();
    let run = folder.succeeds(&format!(
        "tinyeki sample slab.toml -n 60000 -o points.csv; ulimit -t 30; {LONG} | head -n 1"
    ));
    assert_eq!([run.stdout, run.stderr], ["k,peak,time,near,far\n", ""]);
}

#[test]
fn devices_and_descriptors_are_written_in_place() {
    let folder = slab();
    let text = folder.succeeds("tinyeki init rod").stdout;
    for path in ["-", "/dev/stdout", "/dev/fd/1"] {
        let run = folder.succeeds(&format!(
            "echo first > out; tinyeki init rod -o {path} >> out; cat out"
        ));
        assert_eq!(run.stdout, format!("first\n{text}"), "{path}");
    }
    folder.succeeds("tinyeki init rod -o /dev/null && test -c /dev/null");
}

#[test]
fn a_wrong_output_is_refused_before_any_work() {
    let folder = slab();
    folder.refuses("ulimit -t 2; tinyeki init diffusivity -o slow.toml; tinyeki train slow.toml -o absent/slow.eki", "create its folder");
    folder.refuses("tinyeki train slab.toml -o ./slab.toml", "also an input");
    folder.refuses(
        "tinyeki estimate slab.eki log.csv -o log.csv",
        "also an input",
    );
}
