use super::*;
use crate::Result;
use crate::table::Remarks;

fn columns() -> Columns {
    Columns::new(["k", "c"], ["a", "b"], "s")
}

fn with_files<T>(texts: &[&str], read: impl FnOnce(&[std::path::PathBuf]) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..texts.len())
        .map(|index| folder.path().join(format!("{index}.csv")))
        .collect();
    paths
        .iter()
        .zip(texts)
        .for_each(|(path, text)| std::fs::write(path, text).unwrap());
    read(&paths)
}

fn read(texts: &[&str]) -> Result<(Snapshots, Remarks)> {
    with_files(texts, |paths| columns().read_snapshots(paths))
}

const CLEAN: &str = "k,c,time,a,b\n1,5,60,11,12\n1,5,120,13,14\n2,4,60,21,22\n2,4,120,23,24\n";

fn clean() -> Snapshots {
    Snapshots {
        points: vec![vec![1.0, 5.0], vec![2.0, 4.0]],
        times: vec![60.0, 120.0],
        readings: vec![vec![11.0, 12.0, 13.0, 14.0], vec![21.0, 22.0, 23.0, 24.0]],
    }
}

#[test]
fn order_split_and_repeats_do_not_matter() {
    let cases: [&[&str]; 5] = [
        &[CLEAN],
        &[CLEAN, CLEAN],
        &[
            "k,c,time,a,b\n2,4,120,23,24\n1,5,60,11,12\nk,c,time,a,b\n2,4,60,21,22\n1,5,120.00000000000001,13,14\n",
        ],
        &[
            "job;B;A;t [min];c;k\n7;24;23;2;4;2\n7;12;11;1;5;1\n",
            "% k c time a b\n2 4 60 21 22\n1 5 120 13 14\n",
            "k,c,time,a,b\n",
        ],
        &["k,c,time,a,b\n1,5,60,NaN,NaN\n", CLEAN],
    ];
    for files in cases {
        let (snapshots, remarks) = read(files).unwrap();
        assert_eq!(
            (snapshots, remarks.warnings),
            (clean(), vec![]),
            "{files:?}"
        );
    }
}

#[test]
fn failed_and_incomplete_solves_are_dropped_with_a_warning() {
    for (rows, warning) in [
        (
            "3,3,60,1,NaN\n3,3,120,1,1\n",
            "dropped 1 of 3 solves that failed",
        ),
        ("3,3,60,1,\n3,3,120,inf,1\n", "k=3.0,c=3.0"),
        (
            "3,3,60,1,1\n",
            "dropped 1 of 3 solves that lack some of the times",
        ),
        ("3,3,60,1", "cut short"),
        ("NaN,NaN,NaN,NaN,NaN\n", "1 row without finite parameters"),
        ("1,5,60,11.5,12\n", "repeated with other readings"),
    ] {
        let (snapshots, remarks) = read(&[&format!("{CLEAN}{rows}")]).unwrap();
        assert_eq!(snapshots, clean());
        assert!(remarks.warnings.concat().contains(warning), "{remarks:?}");
    }
}

#[test]
fn errors_name_the_cause() {
    for (text, cause) in [
        ("k,c,time,a\n1,1,1,1\n", "0.csv: no column for `b`"),
        ("k,time,a,b\n1,1,1,1\n", "no column for `c`"),
        ("k,c,a,b\n1,1,1,1\n", "no time column"),
        (
            "k,c,time,a,b\n1,1,1,1,1\n2,2,2,1,1\n3,3,3,1,1\n",
            "do not share their times",
        ),
        ("k,c,time,a,b\n1,1,1,nan,1\n", "all 1 solves"),
        ("k,c,time,a,b\n1,x,1,1,1\n", "line 2, column 2"),
        ("k,c,time,a,b\n", "no snapshots"),
    ] {
        let error = read(&[text]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn awkward_names_stay_text_and_all_bits_come_back() {
    let columns = Columns::new(
        ["#k", "=1+1"],
        ["say \"a\", b", "-x", "@y (z)", "+;\nw"],
        "",
    );
    let (point, times) = (vec![1.234, -1e-300], vec![0.1 + 0.2]);
    let readings = vec![std::f64::consts::PI, 1e300, 5e-324, 123_456.789];
    let mut text = Vec::new();
    columns.write_snapshots_header(&mut text).unwrap();
    columns
        .write_solve(&mut text, &point, &times, &readings)
        .unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(
        text.starts_with(r##""#k","'=1+1",time,"say ""a"", b",'-x,"'@y (z)","'+;"##),
        "{text}"
    );
    let (snapshots, _) = with_files(&[&text], |paths| columns.read_snapshots(paths)).unwrap();
    assert_eq!(
        snapshots,
        Snapshots {
            points: vec![point],
            times,
            readings: vec![readings]
        }
    );
}

#[test]
fn points_keep_their_order_and_follow_the_header() {
    let points = |columns: Columns, text| {
        with_files(&[text], |paths| columns.read_points(&paths[0])).map(|read| read.0)
    };
    assert_eq!(
        points(columns(), ",c,k\n0,5,2\n1,4,1\n").unwrap(),
        [[2.0, 5.0], [1.0, 4.0]]
    );
    assert_eq!(
        points(Columns::new(["alpha"], ["a"], ""), "alpha\n0,5\n0,25\n").unwrap(),
        [[0.5], [0.25]]
    );
    for (text, cause) in [
        ("k\n1\n", "no column for `c`"),
        ("k,c\n1,inf\n", "infinite"),
        ("k,c\n1,y\n1,2\n", "line 2"),
        ("k,c\n", "no points"),
    ] {
        let error = points(columns(), text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
