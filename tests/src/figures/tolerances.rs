//! Whether the built-in instruments' intervals hold when the instruments are off as they say.

use rand::{RngExt, SeedableRng};
use rand_distr::{Open01, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki::problem::Problem;
use tinyeki_core::{Estimate, Estimator, Model, ParameterEstimate, Settings, Status};

use super::calibration::share_true;
use super::{Figure, Target, Unit, board};
use crate::command::Folder;
use crate::instruments::{self, Log, Truth};
use crate::models;

/// A built-in problem, with a simulator of its instrument.
pub struct Instrument {
    /// The built-in problem.
    pub name: &'static str,
    /// The log of a truth, in the weather that a seed gives.
    pub log: fn(&Truth, u64) -> Log,
    /// The standard deviation of the sensors' noise.
    pub noise: f64,
    /// The most that an interval of the first parameter may reach to each side, as a share of it.
    pub half_width: Option<f64>,
}

/// Each with the noise of a good sensor of its kind.
pub const INSTRUMENTS: [Instrument; 7] = [
    Instrument {
        name: "soil",
        log: |truth, seed| instruments::soil(truth, 5.0, seed),
        noise: 0.02,
        half_width: Some(0.15),
    },
    Instrument {
        name: "streambed",
        log: |truth, seed| instruments::streambed(truth, 3.0, seed),
        noise: 0.02,
        half_width: None,
    },
    Instrument {
        name: "wall",
        log: |truth, seed| instruments::wall(truth, 4.0, seed),
        noise: 0.3,
        half_width: None,
    },
    Instrument {
        name: "heat-pulse",
        log: |truth, _| instruments::heat_pulse(truth),
        noise: 0.005,
        half_width: None,
    },
    Instrument {
        name: "slug-test",
        log: |truth, _| instruments::slug_test(truth),
        noise: 0.002,
        half_width: None,
    },
    Instrument {
        name: "sap-flow",
        log: |truth, _| instruments::sap_flow(truth),
        noise: 0.01,
        half_width: None,
    },
    Instrument {
        name: "tracer",
        log: |truth, _| instruments::tracer(truth),
        noise: 0.01,
        half_width: None,
    },
];

/// One estimate, beside its truth.
struct Trial {
    is_converged: bool,
    /// Each parameter but the sensors' offsets.
    parameters: Vec<(ParameterEstimate, f32)>,
    evaluations: u32,
}

impl Instrument {
    /// The one of [`INSTRUMENTS`] with this name.
    pub fn named(name: &str) -> &'static Self {
        INSTRUMENTS.iter().find(|it| it.name == name).expect(name)
    }

    /// Draws the parameters and offsets from their priors, and the constants from their tolerances.
    pub fn truth(&self, seed: u64) -> Truth {
        let problem = Problem::built_in(self.name).expect(self.name);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let parameters = (problem.parameters().iter()).map(|it| (it.name.clone(), it.prior));
        let offsets = (problem.sensors().iter())
            .filter_map(|it| Some((format!("{}.offset", it.name), it.unknown_offset?)));
        let mut truth: Truth = (parameters.chain(offsets))
            .map(|(name, prior)| (name, prior.quantile(generator.sample(Open01))))
            .collect();
        for constant in problem.constants() {
            let error = constant.sd * generator.sample::<f64, _>(StandardNormal);
            truth.insert(constant.name.clone(), constant.value + error);
        }
        truth
    }

    /// Adds noise to the sensors of a log that has so many measured `series`.
    fn add_noise(&self, log: &mut Log, series: usize, seed: u64) {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(!seed);
        for reading in log.iter_mut().flat_map(|row| &mut row[1 + series..]) {
            *reading += self.noise * generator.sample::<f64, _>(StandardNormal);
        }
    }

    /// Sets an estimator's first `constants`, gives it a log with noise, and shows `look` the estimate.
    pub fn estimate<T>(
        &self,
        (model, constants): (&Model, &[f32]),
        (log, seed): (&Log, u64),
        look: impl FnOnce(&Estimate) -> T,
    ) -> T {
        let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
        let estimator =
            &mut Estimator::new(model, &mut workspace, Settings::default()).expect(self.name);
        for (index, &value) in constants.iter().enumerate() {
            estimator.set_constant(index, value).expect(self.name);
        }
        let (mut log, mut last) = (log.clone(), 0.0);
        self.add_noise(&mut log, model.measured().count(), seed);
        for row in &log {
            let (time, (series, readings)) = (row[0], row[1..].split_at(model.measured().count()));
            if model.is_station() {
                let series: Vec<f32> = series.iter().map(|&value| value as f32).collect();
                let elapsed = time - std::mem::replace(&mut last, time);
                estimator.measure(elapsed as f32, &series).expect(self.name);
            }
            for (sensor, &value) in readings.iter().enumerate() {
                match model.is_station() {
                    true => estimator.observe_now(sensor, value as f32),
                    false => estimator.observe(sensor, time as f32, value as f32),
                }
                .expect(self.name);
            }
        }
        look(&estimator.run().expect(self.name))
    }

    fn trial(&self, model: &Model, seed: u64) -> Trial {
        let truth = self.truth(seed);
        let truths = model
            .parameters()
            .take(model.inputs())
            .map(|it| truth[it.name] as f32);
        let log = (self.log)(&truth, seed.wrapping_mul(0x9e37_79b9) + 1);
        self.estimate((model, &[]), (&log, seed), |estimate| Trial {
            is_converged: estimate.summary().status == Status::Converged,
            parameters: estimate.parameters().zip(truths).collect(),
            evaluations: estimate.summary().evaluations,
        })
    }

    /// The figures of a model of this instrument, over so many `truths`.
    pub fn figures(&self, model: &Model, truths: usize) -> Vec<Figure> {
        let trial = |seed| self.trial(model, seed);
        let trials: Vec<Trial> = (0..truths as u64).into_par_iter().map(trial).collect();
        let all = trials.iter().flat_map(|trial| &trial.parameters);
        let held =
            share_true(all.map(|(found, truth)| (found.lower..=found.upper).contains(truth)));
        let is_far = |(found, truth): &(ParameterEstimate, f32)| {
            (truth - 0.5 * (found.lower + found.upper)).abs() > found.upper - found.lower
        };
        let is_wrong = |it: &Trial| it.is_converged && it.parameters.iter().any(is_far);
        let share = |name, value| Figure::new(name, value, Unit::Share);
        let sorted = |figure: fn(&Trial) -> f64| {
            let mut values: Vec<f64> = trials.iter().map(figure).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let widths = sorted(|trial| {
            let (found, truth) = trial.parameters[0];
            f64::from(0.5 * (found.upper - found.lower) / truth)
        });
        let mut widest = share("… the widest", widths[truths - 1]);
        widest.target = self.half_width.map(Target::AtMost);
        vec![
            share("Intervals that hold the truth", held).against(Target::AtLeast(0.9)),
            share("Confidently wrong", share_true(trials.iter().map(is_wrong)))
                .against(Target::AtMost(0.02)),
            share(
                "Converged",
                share_true(trials.iter().map(|it| it.is_converged)),
            )
            .against(Target::AtLeast(0.95)),
            share(
                "Half the first parameter's interval, median",
                widths[truths / 2],
            ),
            widest,
            Figure::new(
                "Evaluations, median",
                sorted(|it| it.evaluations.into())[truths / 2],
                Unit::Count,
            ),
        ]
    }
}

/// What `soil` costs on the emulated Cortex-M4F with its four uncertain depths, over twenty days.
pub fn soil_on_the_board() -> Vec<Figure> {
    let (soil, folder) = (Instrument::named("soil"), Folder::default());
    let mut truth = soil.truth(2);
    // The exact probe's model must fit too.
    let depths = Problem::built_in("soil")
        .expect("it is built in")
        .constants()
        .to_vec();
    truth.extend(depths.into_iter().map(|it| (it.name, it.value)));
    let mut log = instruments::soil(&truth, 20.0, 2);
    soil.add_noise(&mut log, 2, 2);
    let cells =
        |row: &Vec<f64>| row.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
    let rows: String = log.iter().map(cells).collect();
    folder.write(
        "log.csv",
        format!("time,T_1_1_1,T_1_4_1,T_1_2_1,T_1_3_1\n{rows}"),
    );
    board::build();

    let bytes = models::built_in("soil").bytes().len() as f64;
    let mut figures =
        vec![Figure::new("Model", bytes, Unit::Bytes).against(Target::AtMost(24.0 * 1024.0))];
    let mut ram_bytes = 0.0_f64;
    for (days, name) in [(5, "five days"), (1, "day")] {
        let [uncertain, exact] = ["soil", "soil-exact"].map(|name| {
            let model = models::built_in_path(name);
            let options = format!("--window {days}d --json --device qemu");
            let command = format!("tinyeki estimate '{}' log.csv {options}", model.display());
            let windows = folder.succeeds(&command).json();
            let costs = |key: &'static str| {
                (windows.iter()).map(move |it| it["device"][key].as_f64().expect(key))
            };
            ram_bytes = costs("ram_bytes").fold(ram_bytes, f64::max);
            costs("instructions").sum::<f64>() / log.len() as f64
        });
        let name = format!("Instructions a row, with an estimate each {name}");
        let ratio = Figure::new(
            "… over those with exact depths",
            uncertain / exact,
            Unit::Ratio,
        );
        figures.extend([
            Figure::new(name, uncertain, Unit::Count),
            ratio.against(Target::AtMost(2.0)),
        ]);
    }
    let ram = Figure::new("RAM: buffers and peak stack", ram_bytes, Unit::Bytes);
    figures.push(ram.against(Target::AtMost(8192.0)));
    figures
}

/// A column of figures for each instrument, with the costs under `soil`.
pub fn columns(truths: usize) -> Vec<(&'static str, Vec<Figure>)> {
    let column = |it: &Instrument| {
        (
            it.name,
            it.figures(&models::built_in(it.name).model(), truths),
        )
    };
    let mut columns: Vec<_> = INSTRUMENTS.iter().map(column).collect();
    columns[0].1.extend(soil_on_the_board());
    columns
}
