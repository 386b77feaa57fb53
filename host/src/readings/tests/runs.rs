//! Several runs in one file, and one estimate from several runs.

use std::path::PathBuf;

use super::*;

fn write(folder: &tempfile::TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn times(source: &Source) -> Result<Vec<f64>> {
    let mut times = Vec::new();
    read(source, &expected(), &Options::default(), &mut |reading| {
        times.push(reading.time);
        Ok(())
    })?;
    Ok(times)
}

fn runs_of(text: &str) -> Vec<Result<Vec<f64>>> {
    let folder = tempfile::tempdir().unwrap();
    let source = Source::File(write(&folder, "log.csv", text));
    let runs = source.each_run(&expected(), &Options::default());
    runs.iter().map(times).collect()
}

#[test]
fn a_run_begins_where_the_elapsed_time_starts_again() {
    for text in [
        "time,near\n1,5\n3,5\n2.5,5\n0,5\n4,5\n",
        "time,near\r\n1,5\r\n3,5\r\n2.5,5\r\n\r\ntime,near\r\n0,5\r\n4,5",
    ] {
        assert_eq!(runs_of(text), [Ok(vec![1.0, 3.0, 2.5]), Ok(vec![0.0, 4.0])]);
    }
    let beside_clock =
        "Time,Seconds,near\n10:00:00,0,5\n10:00:09,9,5\n11:00:00,0,5\n11:00:08,8,5\n";
    assert_eq!(
        runs_of(beside_clock),
        [Ok(vec![0.0, 9.0]), Ok(vec![0.0, 8.0])]
    );
    let error = runs_of("time,near\n10:00,5\n").remove(0).unwrap_err();
    assert!(error.to_string().contains("needs elapsed time"), "{error}");
}

#[test]
fn a_run_deep_in_a_long_file_keeps_its_line_numbers() {
    let run = String::from_iter((0..100).map(|time| format!("{time},1.25\r\n")));
    let runs = runs_of(&format!("time,near\r\n{}1e8,1\r\n", run.repeat(100)));
    assert_eq!(runs.len(), 100);
    assert!(
        runs.iter()
            .all(|run| *run == Ok((0..100).map(f64::from).collect()))
    );

    let folder = tempfile::tempdir().unwrap();
    let source = Source::File(write(
        &folder,
        "log.csv",
        &format!("time,near\r\n{}", run.repeat(100)),
    ));
    let last = source.each_run(&expected(), &Options::default()).remove(99);
    let refuse = &mut |_| Err(crate::Error::new("no"));
    let error = read(&last, &expected(), &Options::default(), refuse).unwrap_err();
    assert!(error.to_string().contains("line 9902,"), "{error}");
}

#[test]
fn runs_together_keep_their_own_time_zero() {
    let folder = tempfile::tempdir().unwrap();
    let one = write(
        &folder,
        "1.csv",
        "time,near\n2024-03-01 10:00,1\n2024-03-01 10:01,2\n",
    );
    let other = write(
        &folder,
        "2.csv",
        "time,near\n2024-03-08 12:00,1\n2024-03-08 12:02,2\n",
    );
    let by_name = Source::PerSensor(vec![
        ("near".into(), one.clone()),
        ("near".into(), other.clone()),
    ]);
    for sources in [vec![Source::File(one), Source::File(other)], vec![by_name]] {
        assert_eq!(
            times(&Source::together(sources)),
            Ok(vec![0.0, 60.0, 0.0, 120.0])
        );
    }
}
