//! `sample`, `solve --points` and `train --snapshots`.

use super::*;

#[test]
fn the_model_does_not_depend_on_how_snapshots_are_split() {
    let folder = slab();
    folder.succeeds(
        "set -e
        tinyeki sample slab.toml -n 200 -o points.csv
        tinyeki solve slab.toml --points points.csv -o all.csv
        tinyeki train slab.toml --snapshots all.csv -o whole.eki
        tail -n +2 all.csv | sort -t, -k4 | split -n r/3 --filter='(head -n 1 all.csv; cat) > $FILE.part'
        cat xaa.part xab.part > joined.csv
        tinyeki train slab.toml --snapshots xac.part joined.csv xaa.part -o split.eki",
    );
    assert!(folder.read("whole.eki") == folder.read("split.eki"));
    assert_finds_truth(
        &folder
            .succeeds("tinyeki estimate split.eki log.csv --json")
            .json()[0],
        3,
    );
}

#[test]
fn another_program_s_snapshots_train_a_model_despite_a_failed_solve() {
    let folder = slab();
    let points = folder
        .succeeds("tinyeki sample slab.toml -n 200 --times-to times.csv")
        .rows();
    let times = folder.succeeds("cat times.csv").rows().concat();
    let mut text = String::from("% far near time peak k\nNaN NaN 60 50 5e-5\n");
    for (point, &time) in points
        .iter()
        .flat_map(|point| times.iter().map(move |time| (point, time)))
    {
        let [near, far] = exact([point[0], point[1], 0.0], time);
        text += &format!("{far} {near} {time} {} {}\n", point[1], point[0]);
    }
    folder.write("other.txt", text);
    let run = folder.succeeds("tinyeki train slab.toml --snapshots other.txt -o other.eki");
    assert!(run.stderr.contains("dropped 1 of 201 solves"), "{run:?}");
    assert_finds_truth(
        &folder
            .succeeds("tinyeki estimate other.eki log.csv --json")
            .json()[0],
        3,
    );
}

#[test]
fn a_station_has_no_times_for_snapshots() {
    let folder = Folder::default();
    folder.succeeds("tinyeki init soil -o soil.toml");
    folder.refuses(
        "tinyeki sample soil.toml --times-to times.csv",
        "measured series",
    );
    assert_eq!(folder.names(), ["soil.toml"]);
}
