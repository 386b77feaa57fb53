//! Whether intervals hold the truth where the noise is not white, or the problem is a little wrong.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki::estimate::{Engine, Estimate, WarningKind};
use tinyeki::model::ModelFile;
use tinyeki::problem::{Problem, built_in};
use tinyeki::training::{Options, train};
use tinyeki_core::Status;

use super::calibration::share_true;
use super::{Figure, NoiseLevel, Subject, Target, Trial, Truth, Unit};

/// A problem, and the log that is taken of it.
pub struct Setting {
    /// That of a built-in problem, or of a file in `data/problems`.
    pub name: &'static str,
    /// The log's rows, evenly spaced over the problem's range.
    rows: usize,
    /// The noise of a good sensor.
    noise_sd: f64,
    /// A sensor's position as the problem writes it, and the same 1 mm off.
    moved: Option<[&'static str; 2]>,
    spoilers: &'static [Spoiler],
}

/// What is wrong with a log.
#[derive(Clone, Copy)]
enum Spoiler {
    /// Nothing: it has white noise.
    White,
    /// Each error keeps 0.9 of the one before.
    Autoregressive,
    /// Beside white noise there is a wander of half its size, which forgets in a fifth of the log.
    Wander,
    /// A sensor is not where the problem says, under white noise of 0.5.
    Moved,
    /// Readings with noise of 0.01 are rounded to 0.0625.
    Rounded,
    /// Five readings are 85, −127, −9999 or 0, one of them in the first row.
    Spikes,
    /// One sensor is ten times as noisy as the others.
    NoisySensor,
    /// The noise is white, but the readings tell only two ratios of three unknowns.
    Ridge,
    /// The noise is white at 0.5% of the largest reading, which may bound a parameter from one side only.
    OneSided,
    /// The noise is this share of each reading, whether or not the problem says so.
    Relative(f64),
    /// The same, above a floor of 0.3% of the largest reading.
    RelativeAboveFloor(f64),
    /// Kinds on which no rule was tuned: Student's t with three degrees of freedom, errors that keep half
    /// of the one before, and a slow sine as large as the white noise.
    HeavyTails,
    Brief,
    Sine,
}

use Spoiler::{
    Autoregressive, Brief, HeavyTails, Moved, NoisySensor, OneSided, Relative, RelativeAboveFloor,
    Ridge, Rounded, Sine, Spikes, Wander, White,
};

/// The first four have 600 readings each.
pub const SETTINGS: [Setting; 9] = [
    Setting {
        name: "ball",
        rows: 300,
        noise_sd: 0.1,
        moved: Some(["[0.02]", "[0.019]"]),
        spoilers: &[
            White,
            Autoregressive,
            Wander,
            Moved,
            Rounded,
            Spikes,
            NoisySensor,
        ],
    },
    Setting {
        name: "rod",
        rows: 200,
        noise_sd: 0.1,
        moved: Some(["[0.03]", "[0.029]"]),
        spoilers: &[
            White,
            Autoregressive,
            Wander,
            Moved,
            Rounded,
            Spikes,
            NoisySensor,
        ],
    },
    Setting {
        name: "pumping-test",
        rows: 200,
        noise_sd: 0.004,
        moved: None,
        spoilers: &[
            White,
            Autoregressive,
            Wander,
            Spikes,
            NoisySensor,
            HeavyTails,
            Brief,
            Sine,
        ],
    },
    Setting {
        name: "borehole",
        rows: 600,
        noise_sd: 0.1,
        moved: None,
        spoilers: &[
            White,
            Autoregressive,
            Wander,
            Rounded,
            Spikes,
            HeavyTails,
            Brief,
            Sine,
        ],
    },
    Setting {
        name: "plateau",
        rows: 120,
        noise_sd: 0.01,
        moved: None,
        spoilers: &[Rounded],
    },
    Setting {
        name: "ridge",
        rows: 300,
        noise_sd: 0.1,
        moved: None,
        spoilers: &[Ridge],
    },
    Setting {
        name: "uptake",
        rows: 100,
        noise_sd: 0.005,
        moved: None,
        spoilers: &[OneSided],
    },
    Setting {
        name: "tracer",
        rows: 24,
        noise_sd: 0.005,
        moved: None,
        spoilers: &[White, Relative(0.03), RelativeAboveFloor(0.03)],
    },
    Setting {
        name: "decay",
        rows: 10_000,
        noise_sd: 0.005,
        moved: None,
        spoilers: &[Relative(0.2)],
    },
];

impl Setting {
    /// Every figure of this setting, over `count` truths whose readings are the solver's.
    pub fn figures(&self, count: usize) -> Vec<Figure> {
        let (text, file) = self.problem_and_model();
        let subject = self.subject(&text, count);
        let moved = (self.moved).map(|[from, to]| self.subject(&text.replace(from, to), count));
        let estimate_each = |spoiler: Spoiler| {
            let truths = match (spoiler, &moved) {
                (Moved, Some(moved)) => &moved.truths,
                _ => &subject.truths,
            };
            let estimate = |(index, truth): (usize, &Truth)| {
                let trial = self.spoil(spoiler, truth, index);
                subject.estimate(
                    file.model(),
                    &trial,
                    NoiseLevel::Estimated,
                    Engine::Surrogate,
                )
            };
            Outcomes {
                estimates: truths.par_iter().enumerate().map(estimate).collect(),
                truths,
            }
        };
        let white = estimate_each(White);
        let each = self
            .spoilers
            .iter()
            .flat_map(|&spoiler| estimate_each(spoiler).figures(spoiler, &white));
        each.collect()
    }

    fn problem_and_model(&self) -> (String, ModelFile) {
        if let Some(text) = built_in(self.name) {
            return (text.to_owned(), crate::models::built_in(self.name));
        }
        let path = format!(
            "{}/data/problems/{}.toml",
            env!("CARGO_MANIFEST_DIR"),
            self.name
        );
        let text = std::fs::read_to_string(path).expect(self.name);
        let problem = Problem::parse(&text, self.name).expect(self.name);
        let trained = train(&problem, &Options::default(), &|_| ()).expect(self.name);
        (text, trained.file)
    }

    fn subject(&self, text: &str, count: usize) -> Subject {
        let problem = Problem::parse(text, self.name).expect(self.name);
        let (start, end) = problem.times().span();
        let time = |row| end - (end - start) * (self.rows - row) as f64 / self.rows as f64;
        Subject::of_problem(problem, Some((1..=self.rows).map(time).collect()), count)
    }

    /// The same index draws the same white noise, whatever the spoiler.
    fn spoil(&self, spoiler: Spoiler, truth: &Truth, index: usize) -> Trial {
        let (sensors, largest) = (truth.readings.len() / self.rows, truth.largest());
        let white = truth.with_noise(1.0, index as u64).values;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(!(index as u64));
        let memory = match spoiler {
            Autoregressive => 0.9,
            Brief => 0.5,
            _ => (-5.0 / self.rows as f64).exp(),
        };
        let mut draw = || random.sample::<f64, _>(StandardNormal);
        let mut slow: Vec<f64> = (0..sensors).map(|_| draw()).collect();
        let reading = |(place, (exact, white)): (usize, (&f64, f64))| {
            let (sensor, white, sd) = (place % sensors, white - exact, self.noise_sd);
            slow[sensor] = memory * slow[sensor] + (1.0 - memory * memory).sqrt() * draw();
            match spoiler {
                Autoregressive | Brief => exact + sd * slow[sensor],
                OneSided => exact + sd * largest * white,
                Relative(share) => exact * (1.0 + share * white),
                RelativeAboveFloor(share) => exact + white * (share * exact).hypot(0.003 * largest),
                HeavyTails => {
                    let squares: f64 = (0..3).map(|_| draw().powi(2)).sum();
                    exact + sd * white / (squares / 3.0).sqrt()
                }
                Sine => {
                    let phase = (index + 2 * sensor) as f64
                        + 14.0 * (place / sensors) as f64 / self.rows as f64;
                    exact + sd * (white + phase.sin())
                }
                Wander => exact + sd * (white + 0.5 * slow[sensor]),
                Moved => exact + 0.5 * white,
                Rounded => (16.0 * (exact + 0.01 * white)).round() / 16.0,
                NoisySensor if sensor == index % sensors => exact + 10.0 * sd * white,
                White | Spikes | NoisySensor | Ridge => exact + sd * white,
            }
        };
        let mut values: Vec<f64> = truth
            .readings
            .iter()
            .zip(white)
            .enumerate()
            .map(reading)
            .collect();
        let mut places = Vec::new();
        while matches!(spoiler, Spikes) && places.len() < SPIKES as usize {
            let place = random.random_range(
                0..if places.is_empty() {
                    sensors
                } else {
                    values.len()
                },
            );
            let value = [85.0, -127.0, -9999.0, 0.0][random.random_range(0..4)];
            // Where a sensor reads about 0 or 85 anyway, that value is no spike.
            if !places.contains(&place) && (value - values[place]).abs() > 20.0 * self.noise_sd {
                values[place] = value;
                places.push(place);
            }
        }
        Trial {
            values,
            noise_sd: self.noise_sd,
        }
    }
}

const SPIKES: u32 = 5;

/// An estimate for each truth.
struct Outcomes<'t> {
    estimates: Vec<Estimate>,
    truths: &'t [Truth],
}

impl Outcomes<'_> {
    fn figures(&self, spoiler: Spoiler, white: &Self) -> Vec<Figure> {
        use Target::{AtLeast, AtMost, Between};
        let share =
            |name: &str, value, target| Figure::new(name, value, Unit::Share).against(target);
        let ratio =
            |name: &str, value, target| Figure::new(name, value, Unit::Ratio).against(target);
        let mut misses: Vec<f64> = self.misses().flatten().collect();
        misses.sort_by(f64::total_cmp);
        let holds = share_true(misses.iter().map(|&miss| miss <= 1.0));
        let is_silent = |it: &Estimate| {
            let is_usual = |kind: WarningKind| {
                matches!(spoiler, OneSided | Relative(_) | RelativeAboveFloor(_))
                    && kind.name() == "correlated"
            };
            it.status == Status::Converged && it.warning_kinds().all(is_usual)
        };
        let far = self
            .misses()
            .map(|misses| misses.iter().any(|&miss| miss > 2.0));
        let silent = share_true(
            far.zip(&self.estimates)
                .map(|(is_far, it)| is_far && is_silent(it)),
        );
        let spikes = |it: &Estimate| {
            it.warning_kinds()
                .filter(|kind| kind.name() == "spike")
                .count()
        };
        let share_of =
            |test: &dyn Fn(&Estimate) -> bool| share_true(self.estimates.iter().map(test));
        match spoiler {
            White => vec![
                share("white noise: hold the truth", holds, AtLeast(0.9)),
                ratio(
                    "white noise: mean widening",
                    mean(self.estimates.iter().map(|it| it.widening.into())),
                    AtMost(1.1),
                ),
            ],
            Autoregressive => vec![
                share("AR(1) noise: hold the truth", holds, AtLeast(0.86)),
                // What is needed is the width at which 95% of them would hold it.
                ratio(
                    "AR(1) noise: width over what is needed",
                    1.0 / misses[misses.len() * 95 / 100],
                    AtMost(2.0),
                ),
            ],
            Wander => vec![share("slow wander: hold the truth", holds, AtLeast(0.8))],
            Moved => vec![share(
                "sensor 1 mm off: miss by far, in silence",
                silent,
                AtMost(0.1),
            )],
            Rounded => vec![share(
                "rounding: miss by far, in silence",
                silent,
                AtMost(0.1),
            )],
            Ridge => vec![
                share("curved ridge: hold the truth", holds, AtLeast(0.9)),
                share(
                    "curved ridge: miss by far, in silence",
                    silent,
                    AtMost(0.005),
                ),
            ],
            OneSided => vec![
                share("a plateau: hold the truth", holds, AtLeast(0.9)),
                share("a plateau: miss by far, in silence", silent, AtMost(0.01)),
            ],
            Relative(_) => vec![
                share("relative noise: hold the truth", holds, AtLeast(0.85)),
                share(
                    "relative noise: miss by far, in silence",
                    silent,
                    AtMost(0.02),
                ),
            ],
            RelativeAboveFloor(_) => vec![
                share("… above a floor: hold the truth", holds, AtLeast(0.85)),
                share(
                    "… above a floor: miss by far, in silence",
                    silent,
                    AtMost(0.02),
                ),
            ],
            HeavyTails => vec![share("heavy tails: hold the truth", holds, AtLeast(0.86))],
            Brief => vec![share(
                "AR(1) noise of 0.5: hold the truth",
                holds,
                AtLeast(0.86),
            )],
            Sine => vec![share("slow sine: hold the truth", holds, AtLeast(0.8))],
            Spikes => {
                let is_mended = |it: &Estimate| {
                    it.status == Status::Converged
                        && it.rejected == SPIKES
                        && spikes(it) == SPIKES as usize
                };
                let widths =
                    self.estimates
                        .iter()
                        .zip(&white.estimates)
                        .flat_map(|(with, without)| {
                            let pairs = with.parameters.iter().zip(&without.parameters);
                            pairs.map(|(with, without)| f64::from(with.sd / without.sd).ln())
                        });
                vec![
                    share(
                        "five spikes: converged, all left out and named",
                        share_of(&is_mended),
                        AtLeast(0.95),
                    ),
                    share("five spikes: hold the truth", holds, AtLeast(0.9)),
                    ratio(
                        "five spikes: width over that without them",
                        // The geometric mean. Chance widens either one now and then, and an
                        // arithmetic mean of ratios would count only the one.
                        mean(widths).exp(),
                        Between(0.95, 1.05),
                    ),
                ]
            }
            NoisySensor => vec![
                share("noisy sensor: hold the truth", holds, AtLeast(0.86)),
                share(
                    "noisy sensor: false spikes",
                    share_of(&|it| spikes(it) > 0),
                    AtMost(0.05),
                ),
            ],
        }
    }

    /// For each estimate, how many half-widths each truth lies from the centre of its interval.
    fn misses(&self) -> impl Iterator<Item = Vec<f64>> {
        self.estimates
            .iter()
            .zip(self.truths)
            .map(|(estimate, truth)| {
                let pairs = estimate.parameters.iter().zip(&truth.point);
                let miss = pairs.map(|(found, value)| {
                    let (lower, upper) = (f64::from(found.lower), f64::from(found.upper));
                    (2.0 * value - lower - upper).abs() / (upper - lower)
                });
                miss.collect()
            })
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
