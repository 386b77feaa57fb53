//! The figures of a station: `streambed` with exact depths, on logs from a solver of their own.

use serde_json::Value;
use tinyeki::problem::Problem;
use tinyeki::snapshots::draws;

use super::{Figure, Target, Unit, board};
use crate::command::Folder;
use crate::models;
use crate::streambed::{DAY, ROWS_A_DAY, Row, add_noise, csv, rows};

/// The sensors' noise in kelvin, which is about that of a DS18B20.
pub const NOISE: f64 = 0.06;
/// The diffusivity and the velocity, where one truth is enough.
pub const TRUTH: [f64; 2] = [7e-7, 2e-6];

/// A scale of temperature. A baseline of 293 must cost no accuracy.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// What a table calls it.
    pub name: &'static str,
    unit: &'static str,
    /// The temperature at which water freezes.
    baseline: f64,
}

/// The scale of the built-in problem.
pub const CELSIUS: Scale = Scale {
    name: "Degrees Celsius",
    unit: "degC",
    baseline: 0.0,
};
/// The same problem and logs, 273.15 higher.
pub const KELVIN: Scale = Scale {
    name: "Kelvin",
    unit: "K",
    baseline: 273.15,
};

impl Scale {
    /// The problem's text.
    pub fn problem(self) -> String {
        let range = format!("[{}, {}]", self.baseline, self.baseline + 35.0);
        let text = models::text("streambed-exact");
        text.replace("[0, 35]", &range).replace("degC", self.unit)
    }

    /// A logger's file, from rows in degrees Celsius.
    fn csv(self, rows: &[Row]) -> String {
        let mut rows = rows.to_vec();
        (rows.iter_mut().flat_map(|row| &mut row[1..])).for_each(|value| *value += self.baseline);
        csv(&rows)
    }
}

fn truths(count: usize) -> Vec<Vec<f64>> {
    let problem = Problem::parse(&CELSIUS.problem(), "streambed").expect("it is a problem");
    draws(&problem, count, 7)
}

fn with_model(model: &[u8]) -> Folder {
    let folder = Folder::default();
    folder.write("model.eki", model);
    folder
}

fn number(estimate: &Value, parameter: usize, key: &str) -> f64 {
    estimate["parameters"][parameter][key].as_f64().expect(key)
}

/// The largest difference of any reading, over its sensor's swing: the root mean square about its
/// mean. Each row has a time and two measured series before its readings.
pub fn largest_error(found: &[Vec<f64>], exact: &[Vec<f64>]) -> f64 {
    assert_eq!(found.len(), exact.len());
    let of_column = |column: usize| {
        let values = exact.iter().map(|row| row[column]);
        let mean = values.clone().sum::<f64>() / exact.len() as f64;
        let squares: f64 = values.clone().map(|value| (value - mean).powi(2)).sum();
        let misses = (found.iter().zip(values)).map(|(row, value)| (row[column] - value).abs());
        misses.fold(0.0, f64::max) / (squares / exact.len() as f64).sqrt()
    };
    (3..exact[0].len()).map(of_column).fold(0.0, f64::max)
}

/// The [`largest_error`] of `model.eki` against `problem.toml` at these values, on `log.csv`.
pub fn model_error(folder: &Folder, at: &str) -> f64 {
    let [solved, predicted] = ["solve problem.toml", "predict model.eki"].map(|command| {
        let command = format!("tinyeki {command} --at {at} --measured log.csv");
        folder.succeeds(&command).rows()
    });
    largest_error(&predicted, &solved)
}

/// Ten days, in which every seventh row is missing and the rest come up to four minutes late.
fn uneven_log(scale: Scale) -> String {
    let log = rows(10, 2, |_| TRUTH);
    let kept = log.iter().enumerate().filter(|(index, _)| index % 7 != 3);
    let late = |(index, &[time, top, bottom, ..]): (usize, &Row)| {
        [time + (index * index % 241) as f64, top, bottom, 0.0, 0.0]
    };
    scale.csv(&kept.map(late).collect::<Vec<_>>())
}

/// The model's size, and its error on an uneven log at so many draws from the prior.
pub fn accuracy(model: &[u8], scale: Scale, count: usize) -> Vec<Figure> {
    let folder = with_model(model);
    folder.write("problem.toml", scale.problem());
    folder.write("log.csv", uneven_log(scale));
    let error = |truth: &Vec<f64>| model_error(&folder, &format!("D={},v={}", truth[0], truth[1]));
    let mut errors: Vec<f64> = truths(count).iter().map(error).collect();
    errors.sort_by(f64::total_cmp);
    let (name, target) = ("Largest error over the swing", Target::AtMost(2e-3));
    vec![
        Figure::new("Model", model.len() as f64, Unit::Bytes)
            .against(Target::AtMost(32.0 * 1024.0)),
        Figure::new(format!("{name}, median"), errors[count / 2], Unit::Error).against(target),
        Figure::new("… the worst truth", errors[count - 1], Unit::Error).against(target),
    ]
}

/// What an unknown start costs on five-day logs, against a fit that also has the measured series of
/// the three days before.
pub fn unknown_start(model: &[u8], scale: Scale, count: usize) -> Vec<Figure> {
    let (folder, truths) = (with_model(model), truths(count));
    for (seed, truth) in (0..).zip(&truths) {
        let mut log = rows(8, seed, |_| [truth[0], truth[1]]);
        add_noise(&mut log, NOISE, seed);
        folder.write(&format!("long-{seed:05}.csv"), scale.csv(&log));
        folder.write(
            &format!("short-{seed:05}.csv"),
            scale.csv(&log[3 * ROWS_A_DAY..]),
        );
    }
    let [blind, knowing] = ["short-*.csv", "long-*.csv --from 3d"].map(|files| {
        let command = format!("tinyeki estimate model.eki {files} --json");
        folder.succeeds(&command).json()
    });
    let held = blind.iter().zip(&truths).flat_map(|(found, truth)| {
        let interval = |index| number(found, index, "lower")..=number(found, index, "upper");
        [0, 1].map(|index| interval(index).contains(&truth[index]))
    });
    let coverage = held.filter(|&held| held).count() as f64 / (2 * count) as f64;
    let error = |results: &[Value], index: usize| {
        // In units of the better fit's own deviation, so that a few weak logs do not decide.
        let misses = (results.iter().zip(&knowing).zip(&truths)).map(|((found, best), truth)| {
            (number(found, index, "mean") - truth[index]) / number(best, index, "sd")
        });
        misses.map(|miss| miss * miss).sum::<f64>().sqrt()
    };
    let ratios = (0..).zip(["D", "v"]).map(|(index, name)| {
        let ratio = error(&blind, index) / error(&knowing, index);
        let name = format!("Error of `{name}` over that with a known past");
        Figure::new(name, ratio, Unit::Ratio).against(Target::AtMost(1.6))
    });
    let coverage = Figure::new("Intervals that hold the truth", coverage, Unit::Share);
    [coverage.against(Target::AtLeast(0.88))]
        .into_iter()
        .chain(ratios)
        .collect()
}

/// A year whose diffusivity changes each season, in windows of a week.
pub fn seasons(model: &[u8], scale: Scale) -> Figure {
    let season = |time: f64| [5e-7, 8e-7, 1.2e-6, 6.5e-7][(time / (91.25 * DAY)) as usize];
    let (folder, mut year) = (with_model(model), rows(365, 5, |time| [season(time), 1e-6]));
    add_noise(&mut year, NOISE, 5);
    folder.write("log.csv", scale.csv(&year));
    let weeks = (folder.run("tinyeki estimate model.eki log.csv --window 7d --json")).json();
    assert_eq!(weeks.len(), 52);
    let mut worst: f64 = 0.0;
    for (index, week) in (0_u8..).zip(&weeks) {
        let edges = [index, index + 1].map(|edge| 7.0 * DAY * f64::from(edge));
        assert_eq!([&week["from"], &week["to"]], [edges[0], edges[1]]);
        let [start, end] = edges.map(season);
        if start == end {
            assert_eq!(week["status"], "converged");
            worst = worst.max((number(week, 0, "mean") / start - 1.0).abs());
        }
    }
    Figure::new("Error of `D` in a year's worst week", worst, Unit::Share)
        .against(Target::AtMost(0.015))
}

/// What twenty days cost on the emulated Cortex-M4F, with an estimate for each window.
pub fn on_the_board(model: &[u8], scale: Scale) -> Vec<Figure> {
    let (folder, mut log) = (with_model(model), rows(20, 1, |_| TRUTH));
    add_noise(&mut log, NOISE, 1);
    folder.write("log.csv", scale.csv(&log));
    board::build();
    let (mut figures, mut ram_bytes) = (Vec::new(), 0.0_f64);
    let targets = [
        Target::Unmet(10_000.0, 18_000.0),
        Target::Unmet(20_000.0, 23_000.0),
    ];
    for ((days, name), target) in [(5, "five days"), (1, "day")].into_iter().zip(targets) {
        let command =
            format!("tinyeki estimate model.eki log.csv --window {days}d --json --device qemu");
        let windows = folder.succeeds(&command).json();
        let costs = |key: &'static str| {
            (windows.iter()).map(move |it| it["device"][key].as_f64().expect(key))
        };
        let mean = costs("instructions").sum::<f64>() / log.len() as f64;
        let most = costs("instructions").fold(0.0, f64::max) / (days * ROWS_A_DAY) as f64;
        let name = format!("Instructions a row, with an estimate each {name}");
        figures.extend([
            Figure::new(name, mean, Unit::Count).against(target),
            Figure::new("… in the costliest window", most, Unit::Count),
        ]);
        ram_bytes = costs("ram_bytes").fold(ram_bytes, f64::max);
    }
    let ram = Figure::new("RAM: buffers and peak stack", ram_bytes, Unit::Bytes);
    figures.push(ram.against(Target::AtMost(8192.0)));
    figures
}
