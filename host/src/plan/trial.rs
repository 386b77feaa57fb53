//! Estimates from made-up readings.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki_core::{Model, Settings};

use crate::Result;
use crate::estimate::{Estimate, Estimation, Row};
use crate::measured::Log;
use crate::model::stated_noise;
use crate::problem::Noise;
use crate::simulate::Simulator;

/// An instrument, and the truth that it is to measure.
pub(crate) struct Trials<'t> {
    pub model: Model<'t>,
    /// Its `noise_sd` may be absent if the model states a noise.
    pub settings: Settings,
    /// The value of each parameter.
    pub point: &'t [f64],
    pub times: &'t [f64],
    /// A station's measured series at those times.
    pub log: Option<&'t Log>,
}

impl Trials<'_> {
    /// An estimate for each of some `draws` of the noise: its seed, and a factor of 1 or −1 on it.
    pub fn run(&self, set: &[(String, f64)], draws: &[(u64, f64)]) -> Result<Vec<Estimate>> {
        let simulator = Simulator::of_model(self.model).with_constants(set)?;
        let exact = match self.log {
            Some(log) => simulator.readings_along(self.point, log)?.0,
            None => simulator.readings(self.point, self.times)?,
        };
        let estimation = Estimation::new(self.model, self.settings, Default::default())?;
        let estimation = estimation.with_constants(set)?;
        let estimate = |&(seed, sign): &(u64, f64)| {
            let rows = self.rows(&exact, seed, sign);
            Ok(estimation.of_rows("the plan", &rows, |_| Ok(()))?.0)
        };
        draws.par_iter().map(estimate).collect()
    }

    fn rows(&self, exact: &[f64], seed: u64, sign: f64) -> Vec<Row> {
        let mut noises: Vec<Noise> = stated_noise(&self.model).collect();
        noises.resize(self.model.sensors_read(), Noise::default());
        if let Some(sd) = self.settings.noise_sd {
            noises.iter_mut().for_each(|noise| noise.sd = sd.into());
        }
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let row = |(index, (&time, exact)): (usize, (&f64, &[f64]))| {
            let noisy = |(exact, noise): (&f64, &Noise)| {
                (exact + sign * noise.at(*exact) * random.sample::<f64, _>(StandardNormal)) as f32
            };
            let values = self.log.map_or(&[][..], |log| log.row(index));
            Row {
                time,
                values: values.iter().map(|&it| it as f32).collect(),
                readings: exact.iter().zip(&noises).map(noisy).enumerate().collect(),
            }
        };
        let all = (self.times.iter()).zip(exact.chunks(self.model.sensors().count()));
        let mut rows: Vec<Row> = all.enumerate().map(row).collect();
        rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        rows
    }
}
