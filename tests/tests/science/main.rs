//! From an estimate to a paper: derived quantities, fitted curves, comparisons and plans.
//!
//! `TINYEKI_TRIALS=5` runs five times as many truths, and `--nocapture` shows the figures.

mod compare;
mod derived;
mod fitted;
mod plan;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use tinyeki::{ModelFile, Problem};

/// A body that cools as `start · exp(−rate · t)`. The virtual sensor reads the heat that it loses.
const COOLING: &str = r#"
[parameters]
rate = { log-uniform = [0.02, 2], unit = "1/s" }
start = { uniform = [20, 80], unit = "K" }
[constants]
mass = { value = 2, sd = 0.1 }
share = { value = 0.5, range = [0.2, 0.8] }
[equation]
loss = "rate"
initial = "start"
[sensors]
power = { gain = "1000 * mass * rate", unit = "W", virtual = true }
probe = { unit = "K" }
[time]
range = [0, 10]
unit = "s"
[derived]
tau = { value = "1 / rate", unit = "s" }
pace = { value = "start / tau", unit = "K/s" }
heat = "share * mass * start"
"#;

fn cooling() -> &'static ModelFile {
    static MODEL: std::sync::LazyLock<ModelFile> = std::sync::LazyLock::new(|| trained(COOLING));
    &MODEL
}

fn trained(text: &str) -> ModelFile {
    let problem = Problem::parse(text, "problem.toml").unwrap();
    problem.train().unwrap().file
}

/// The number of truths for a figure that CI holds on `usual` ones.
fn trials(usual: u64) -> u64 {
    usual * std::env::var("TINYEKI_TRIALS").map_or(1, |it| it.parse().unwrap())
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    fn between(&mut self, lower: f64, upper: f64) -> f64 {
        self.0.random_range(lower..upper)
    }

    fn log_between(&mut self, lower: f64, upper: f64) -> f64 {
        self.between(lower.ln(), upper.ln()).exp()
    }
}

fn share(all: impl IntoIterator<Item = bool>) -> f64 {
    let all = Vec::from_iter(all);
    all.iter().filter(|&&it| it).count() as f64 / all.len() as f64
}

fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let squares = Vec::from_iter(values.into_iter().map(|it| it * it));
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}
