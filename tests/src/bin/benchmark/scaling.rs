//! How time and memory grow with the readings, the members and the training solves.

use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::{Figure, NOISE_SHARES, Subject, Target, Unit};
use tinyeki_tests::models;

use crate::files::Files;
use crate::process::{self, Cost};
use crate::training::train;

const ABOUT_TENFOLD: Target = Target::AtMost(12.0);

/// A column of figures for each kind of work.
pub fn columns() -> [(&'static str, Vec<Figure>); 3] {
    [
        ("Readings in a `rod` log", tenfold(300_000, long_log)),
        (
            "Members, for 2000 `source` files",
            tenfold(100, large_ensemble),
        ),
        (
            "Solves to train `source`",
            tenfold(2048, |folder, solves| {
                train(folder, "source", &format!("--solves {solves}"))
            }),
        ),
    ]
}

fn tenfold(size: usize, work: impl Fn(&Folder, usize) -> Cost) -> Vec<Figure> {
    let [small, large] = [size, 10 * size].map(|size| work(&Folder::default(), size));
    vec![
        Figure::new("Size", size as f64, Unit::Count),
        Figure::new("Time", small.cpu_seconds, Unit::Seconds),
        Figure::new("… at ten times the size", large.cpu_seconds, Unit::Seconds),
        Figure::new(
            "… over the first",
            large.cpu_seconds / small.cpu_seconds,
            Unit::Ratio,
        )
        .against(ABOUT_TENFOLD),
        Figure::new("Memory", small.peak_bytes, Unit::Bytes),
        Figure::new("… at ten times the size", large.peak_bytes, Unit::Bytes),
    ]
}

fn long_log(folder: &Folder, readings: usize) -> Cost {
    let file = models::built_in("rod");
    let mut subject = Subject::new("rod", 1);
    let (rows, (_, end)) = (
        readings / subject.problem.sensors().len(),
        subject.problem.times().span(),
    );
    subject.times = (1..=rows)
        .map(|row| end * row as f64 / rows as f64)
        .collect();
    // Only the cost matters here, and the model fills a million rows sooner than the solver.
    let truth = &mut subject.truths[0];
    truth.readings = file
        .predict(&truth.point, &subject.times)
        .expect("the model covers the times");
    folder.write("model.eki", file.bytes());
    process::tinyeki(
        folder,
        1,
        &Files::write(folder, &subject, NOISE_SHARES[1], 1).arguments(),
    )
}

fn large_ensemble(folder: &Folder, members: usize) -> Cost {
    let files = Files::write(folder, &Subject::new("source", 100), NOISE_SHARES[1], 2000);
    folder.write("model.eki", models::built_in("source").bytes());
    process::tinyeki(
        folder,
        1,
        &format!("{} --members {members}", files.arguments()),
    )
}
