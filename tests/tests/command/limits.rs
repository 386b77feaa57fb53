//! Input past each limit that the manual states is refused, under caps on memory and time.

use super::*;

/// 16 MiB of data, heap and thread stacks included, and a minute of processor time.
pub const CAPS: &str = "export RAYON_NUM_THREADS=1; ulimit -d 16384 -t 60";

/// Room for the largest model file or problem file, and five seconds.
const QUICK: &str = "export RAYON_NUM_THREADS=1; ulimit -d 262144 -t 5";

#[test]
fn readings() {
    let folder = slab();
    folder.write("line.csv", format!("time,near\n1,{}", "7".repeat(32 << 20)));
    folder.write("deep.csv", "title\n".repeat(5000) + &log());
    folder.write(
        "wide.csv",
        "a,".repeat(100_000) + "\n" + &"1,".repeat(100_000),
    );
    folder.write("heavy.csv", ("a".repeat(500_000) + "\n").repeat(100));
    for (file, cause) in [
        ("line.csv", "limit of 1 MiB"),
        ("deep.csv", "limit of 1000 rows"),
        ("wide.csv", "limit of 16384"),
        ("heavy.csv", "limit of 1000 rows"),
        ("/dev/zero", "binary data"),
    ] {
        folder.refuses(&format!("{CAPS}; tinyeki estimate slab.eki {file}"), cause);
    }
    let endless = format!("{CAPS}; yes 1,2,3 | tinyeki estimate slab.eki -");
    folder.refuses(&endless, "limit of 2 GiB");
}

#[test]
fn snapshots() {
    let folder = Folder::default();
    folder.write(
        "wide.toml",
        "parameters.k.normal = [0, 1]\ndomain.interval = [0, 1]\nsensors.grid = [254]\ntime.at = [1]",
    );
    // Rows of 256 numbers, two more than the limit holds. Its 1 GiB of them fit under the cap.
    folder.refuses(
        "export RAYON_NUM_THREADS=1; ulimit -d 1200000 -t 60
        { echo k,time,$(seq -s, -f s%g 0 253); yes 1$(printf ',1%.0s' {1..255}) | head -n 524290; } |
            tinyeki train wide.toml --snapshots - -o wide.eki",
        "limit of 134217728 numbers",
    );
}

#[test]
fn problem_files() {
    let folder = Folder::default();
    let lines = |count: usize, line: &str| -> String {
        let numbered = |index: usize| line.replace('#', &index.to_string()) + "\n";
        (0..count).map(numbered).collect()
    };
    let added = |text: &str| format!("{PROBLEM}\n{text}");
    let under = |section: &str, text: &str| PROBLEM.replace(section, &format!("{section}\n{text}"));
    let source = |text: &str| under("[equation]", &format!("source = '{text}'"));
    let field = |keys: &str| added(&format!("[fields]\nf = {{ sd = 1, {keys} }}"));
    let schedules = |text: &str| added(&format!("[schedules]\n{text}"));
    let times = format!("at = [{}]", "1,".repeat(400_000));
    let stripes = "parameters.k.uniform = [1, 2]\ndomain.rectangle = [[0, 1], [0, 1]]
        equation.conductivity = 'k + step(sin(200 * x))'\nsensors.grid = [2, 2]\ntime.at = [1]";
    for (text, limit) in [
        (added(&"#".repeat(32 << 20)), "1 MiB"),
        (
            under("[parameters]", &lines(20_000, "p#.normal = [0, 1]")),
            "32",
        ),
        (field("length = 1, terms = 4000000000"), "32"),
        (field("length = 1e-9, terms = 3"), "100"),
        (under("[sensors]", &lines(20_000, "s#.at = [0]")), "255"),
        (under("[sensors]", "grid = [4000000000]"), "255"),
        (PROBLEM.replace("range = [0, 3600]", &times), "10000"),
        (
            schedules("s = { steps = [[0, 1], [1e-9, 0]], period = 2e-9 }"),
            "10000",
        ),
        (source("step(sin(1e9 * t))"), "10000"),
        (
            added(&format!("[constants]\n{}", lines(50_000, "c# = 1"))),
            "1000",
        ),
        (schedules(&lines(20_000, "s#.steps = [[0, 1]]")), "100"),
        (PROBLEM.replace("near", &"n".repeat(500_000)), "100 bytes"),
        (PROBLEM.replace("m2/s", &"m".repeat(500_000)), "100 bytes"),
        (source(&"x+".repeat(400_000)), "2000 bytes"),
        (source(&"(".repeat(1999)), "32 levels"),
        (source("step(sin(1e4 * x))"), "500"),
        (stripes.to_owned(), "20"),
        (under("[equation]", "loss = -1"), "exp(30)"),
    ] {
        folder.write("big.toml", text);
        let script = format!("{QUICK}; tinyeki train big.toml -o big.eki");
        folder.refuses(&script, &format!("limit of {limit}"));
    }
}

#[test]
fn options_and_endless_files() {
    let folder = slab();
    folder.succeeds("truncate -s 1G long.elf");
    folder.succeeds("cp slab.eki long.eki; truncate -s 1G long.eki");
    for (arguments, cause) in [
        ("sample slab.toml -n 4000000000", "to 65536 points"),
        ("train slab.toml --solves 65537 -o out.eki", "65536"),
        (
            "train slab.toml --solves 4000000000 -o out.eki",
            "limit of 50000000",
        ),
        ("estimate slab.eki log.csv --members 1025", "1024"),
        ("train /dev/zero -o out.eki", "limit of 1 MiB"),
        ("inspect /dev/zero", "not a"),
        ("inspect long.eki", "limit of 64 MiB"),
        (
            "estimate slab.eki log.csv --device qemu --firmware long.elf",
            "not a firmware",
        ),
    ] {
        folder.refuses(&format!("{QUICK}; tinyeki {arguments}"), cause);
    }
}
