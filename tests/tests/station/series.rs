//! Series that are coarse, noisy or faulty, over many truths. The rows go straight to the core, as on a board.

use std::ops::Range;

use tinyeki::model::ModelFile;
use tinyeki_core::{Estimator, ParameterEstimate, Settings, Status, Warning};
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;
use tinyeki_tests::streambed::{DAY, Row, SPACING, add_noise};
use tinyeki_tests::waves::{CALM, FAIR, Probe, SOIL, STREAMBED, Weather, add_series_noise};

const TRUTHS: u32 = 200;
const HOUR: f64 = 3600.0;
/// That of a good thermistor, in kelvin.
const NOISE: f64 = 0.02;

/// An estimate, and the truth behind it.
struct Found {
    truth: Vec<f64>,
    parameters: Vec<ParameterEstimate>,
    status: Status,
    warnings: Vec<Warning>,
}

impl Found {
    /// Each truth's distance from the middle of its interval, in half-widths.
    fn misses(&self) -> impl Iterator<Item = f64> {
        self.truth.iter().zip(&self.parameters).map(|(truth, it)| {
            let (lower, upper) = (f64::from(it.lower), f64::from(it.upper));
            (2.0 * truth - lower - upper).abs() / (upper - lower)
        })
    }
}

struct Trials(Vec<Found>);

impl Trials {
    /// The estimates for each window of `days`, on the log that `log` makes of each truth and seed.
    /// The model is a `soil`, or a `streambed` whose flow is at most `fastest`.
    fn new(
        file: &ModelFile,
        fastest: f64,
        days: f64,
        log: impl Fn([f64; 2], u64) -> Vec<Row>,
    ) -> Self {
        let (model, settings, mut all) = (file.model(), Settings::default(), Vec::new());
        let workspace = &mut vec![0.0; model.workspace_len(&settings)];
        let (least, unknowns): (f64, _) = if fastest == 0.0 { (1e-7, 1) } else { (3e-7, 2) };
        for seed in 0..TRUTHS {
            // Multiples of these two numbers fill a square evenly.
            let [first, second] =
                [0.754_877_67, 0.569_840_29].map(|it| (it * f64::from(1000 + seed)).fract());
            let truth = [
                least * (2e-6 / least).powf(first),
                fastest * (2.0 * second - 1.0),
            ];
            let (rows, mut before) = (log(truth, seed.into()), 0.0);
            let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
            let window = |row: &Row| (row[0] / (days * DAY)).floor();
            for rows in rows.chunk_by(|a, b| window(a) == window(b)) {
                for row in rows {
                    let [time, top, bottom, upper, lower] = row.map(|value| value as f32);
                    estimator.measure(time - before, &[top, bottom]).unwrap();
                    estimator.observe_now(0, upper).unwrap();
                    estimator.observe_now(1, lower).unwrap();
                    before = time;
                }
                let found = estimator.run().unwrap();
                all.push(Found {
                    truth: truth[..unknowns].to_vec(),
                    parameters: found.parameters().collect(),
                    status: found.summary().status,
                    warnings: found.warnings().collect(),
                });
                estimator.forget(0.0).unwrap();
            }
        }
        Self(all)
    }

    fn share(&self, is_so: impl Fn(&Found) -> bool) -> f64 {
        self.0.iter().filter(|found| is_so(found)).count() as f64 / self.0.len() as f64
    }

    fn warned(&self, is_it: impl Fn(&Warning) -> bool) -> f64 {
        self.share(|found| found.warnings.iter().any(&is_it))
    }

    /// The median error of `D`, and the median half-width of its interval, over the truth.
    fn error_and_width(&self) -> [f64; 2] {
        let sizes: [fn(&ParameterEstimate, f64) -> f64; 2] = [
            |it, truth| (f64::from(it.mean) - truth).abs(),
            |it, _| 0.5 * f64::from(it.upper - it.lower),
        ];
        sizes.map(|size| {
            let share = |it: &Found| size(&it.parameters[0], it.truth[0]) / it.truth[0];
            let mut shares: Vec<f64> = self.0.iter().map(share).collect();
            shares.sort_by(f64::total_cmp);
            shares[shares.len() / 2]
        })
    }

    /// At least `held` of the intervals hold the truth, and at most `wrong` of the estimates converge
    /// and miss by two half-widths. No warning excuses that here.
    #[track_caller]
    fn assert_honest(&self, name: &str, held: f64, wrong: f64) {
        let misses: Vec<f64> = self.0.iter().flat_map(Found::misses).collect();
        let holding =
            misses.iter().filter(|&&miss| miss <= 1.0).count() as f64 / misses.len() as f64;
        let missing =
            self.share(|it| it.status == Status::Converged && it.misses().any(|miss| miss > 2.0));
        let [error, width] = self.error_and_width();
        println!(
            "{name}: {holding:.3} hold, {missing:.3} wrong, error {error:.4}, half-width {width:.4}"
        );
        assert!(holding >= held && missing <= wrong, "{name}");
    }
}

/// A problem's model, with these keys on each of its series.
fn trained(name: &str, keys: &str, (old, new): (&str, &str)) -> ModelFile {
    let folder = Folder::default();
    let text = models::text(name).replace("{ range", &format!("{{ {keys} range"));
    folder.write("problem.toml", text.replace(old, new));
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    ModelFile::from_bytes(folder.read("model.eki")).unwrap()
}

fn with_keys(name: &str, keys: &str) -> ModelFile {
    trained(name, keys, ("", ""))
}

/// Five days, with this noise on the sensors.
fn log(
    depths: [f64; 4],
    weather: Weather,
    spacing: f64,
    noise: f64,
) -> impl Fn([f64; 2], u64) -> Vec<Row> {
    move |truth, seed| {
        let mut rows = Probe::new(depths, truth, weather, seed).rows(5.0, spacing);
        add_noise(&mut rows, noise, seed);
        rows
    }
}

/// Fair days in the soil with noise on all four thermometers, which `spoil` then changes.
fn spoilt_soil(days: f64, spoil: impl Fn(&mut [Row], u64)) -> Trials {
    Trials::new(&models::built_in("soil-exact"), 0.0, days, |truth, seed| {
        let mut rows = log(SOIL, FAIR, SPACING, NOISE)(truth, seed);
        add_series_noise(&mut rows, NOISE, seed);
        spoil(&mut rows, seed);
        rows
    })
}

/// The rows of each day that lie in this stretch of it.
fn each_day(rows: &mut [Row], stretch: Range<f64>) -> impl Iterator<Item = &mut Row> {
    (rows.iter_mut()).filter(move |row| stretch.contains(&(row[0] % DAY)))
}

/// An hour from 2 to 20.
fn some_hour(seed: u64) -> f64 {
    HOUR * (2 + seed % 19) as f64
}

#[test]
fn coarse_rows_give_honest_intervals_and_a_curve_gives_narrower_ones() {
    let lines = models::built_in("streambed-exact");
    let curves = with_keys("streambed-exact", "between = 'smooth',");
    for (hours, held) in [(1.0, 0.85), (3.0, 0.8)] {
        let log = log(STREAMBED, FAIR, hours * HOUR, NOISE);
        let [lines, curves] = [&lines, &curves].map(|model| Trials::new(model, 1e-5, 5.0, &log));
        lines.assert_honest(&format!("lines, {hours} h"), held, 0.02);
        curves.assert_honest(&format!("smooth, {hours} h"), held, 0.02);
        assert!(curves.error_and_width()[1] < 0.8 * lines.error_and_width()[1]);
        assert!(lines.warned(|it| matches!(it, Warning::Coarse { series: 0 })) > 0.5);
    }
}

#[test]
fn hourly_means_give_the_truth() {
    let model = with_keys("soil-exact", "between = 'mean',");
    let trials = Trials::new(&model, 0.0, 5.0, |truth, seed| {
        let (probe, mut rows) = (
            Probe::new(SOIL, truth, FAIR, seed),
            log(SOIL, FAIR, HOUR, NOISE)(truth, seed),
        );
        for row in &mut rows {
            let means = probe.row(row[0], HOUR);
            row[1..3].copy_from_slice(&means[1..3]);
        }
        rows
    });
    trials.assert_honest("hourly means", 0.88, 0.01);
    assert!(trials.error_and_width()[0] < 0.01);
}

#[test]
fn a_calm_spell_with_noisy_series_gives_honest_intervals() {
    let stated = with_keys("soil-exact", "noise = { sd = 0.05 },");
    for (name, model) in [
        ("not stated", models::built_in("soil-exact")),
        ("stated", stated),
    ] {
        let trials = Trials::new(&model, 0.0, 5.0, |truth, seed| {
            let mut rows = log(SOIL, CALM, SPACING, 0.05)(truth, seed);
            add_series_noise(&mut rows, 0.05, seed);
            rows
        });
        trials.assert_honest(&format!("calm, {name}"), 0.88, 0.01);
    }
}

fn is_a_fault(warning: &Warning) -> bool {
    use Warning::{Dropout, Frozen, Gap, Reversed};
    matches!(warning, Dropout { .. } | Frozen { .. } | Gap | Reversed)
}

#[test]
fn sound_series_get_no_warning() {
    let rounded = |rows: &mut [Row], _| {
        let values = rows.iter_mut().flat_map(|row| &mut row[1..]);
        values.for_each(|it| *it = (*it * 16.0).round() / 16.0);
    };
    let plain = spoilt_soil(1.0, |_, _| ());
    plain.assert_honest("sound days", 0.9, 0.01);
    assert_eq!(plain.warned(is_a_fault), 0.0);
    assert!(spoilt_soil(1.0, rounded).warned(is_a_fault) < 0.01);
}

#[test]
fn a_series_that_drops_out_each_day_is_named_and_left_out() {
    for (series, value, rows) in [(1, 0.0, 12.0), (0, 0.0, 12.0), (1, 40.0, 1.0)] {
        let trials = spoilt_soil(1.0, |log, seed| {
            let stretch = some_hour(seed)..some_hour(seed) + rows * SPACING;
            each_day(log, stretch).for_each(|row| row[1 + usize::from(series)] = value);
        });
        trials.assert_honest(
            &format!("series {series} reads {value} in {rows} rows"),
            0.88,
            0.01,
        );
        assert!(trials.error_and_width()[0] < 0.02);
        for (index, found) in (0..).zip(&trials.0) {
            let time = (some_hour(index / 5) + DAY * (index % 5) as f64) as f32;
            assert!(
                found.warnings.contains(&Warning::Dropout { series, time }),
                "{index}: {:?}",
                found.warnings
            );
        }
    }
}

#[test]
fn a_row_of_zeros_each_day_is_named_and_left_out() {
    let trials = spoilt_soil(1.0, |rows, seed| {
        each_day(rows, some_hour(seed)..some_hour(seed) + 1.0).for_each(|row| row[1..].fill(0.0));
    });
    trials.assert_honest("a row of zeros", 0.88, 0.01);
    assert!(trials.error_and_width()[0] < 0.02);
    for named in [0, 1] {
        assert_eq!(
            trials.warned(|it| matches!(*it, Warning::Dropout { series, .. } if series == named)),
            1.0
        );
    }
}

#[test]
fn a_series_that_sticks_for_good_is_named_with_its_time() {
    for series in [0, 1] {
        let trials = spoilt_soil(5.0, |rows, _| {
            let column = 1 + usize::from(series);
            let value = rows[300][column];
            rows[300..].iter_mut().for_each(|row| row[column] = value);
        });
        let time = 300.0 * SPACING as f32;
        assert_eq!(
            trials.warned(|it| *it == Warning::Frozen { series, time }),
            1.0
        );
    }
}

#[test]
fn a_probe_that_is_wired_in_reverse_is_named() {
    let (model, log) = (
        models::built_in("streambed-exact"),
        log(STREAMBED, FAIR, SPACING, NOISE),
    );
    let right = Trials::new(&model, 1e-5, 5.0, &log);
    assert_eq!(right.warned(is_a_fault), 0.0);
    let reversed = Trials::new(&model, 1e-5, 5.0, |truth, seed| {
        let reverse = |[time, top, bottom, upper, lower]: Row| [time, bottom, top, lower, upper];
        log(truth, seed).into_iter().map(reverse).collect()
    });
    assert_eq!(reversed.warned(|it| *it == Warning::Reversed), 1.0);
}

#[test]
fn a_prior_too_wide_for_its_flash_gives_wider_intervals() {
    let model = trained("streambed-exact", "", ("[-1e-5, 1e-5]", "[-1e-4, 1e-4]"));
    // The model is at its worst where the flow is slow.
    for fastest in [1e-5, 1e-4] {
        let trials = Trials::new(&model, fastest, 5.0, log(STREAMBED, FAIR, SPACING, NOISE));
        trials.assert_honest(&format!("flows up to {fastest:e}"), 0.88, 0.01);
    }
}
