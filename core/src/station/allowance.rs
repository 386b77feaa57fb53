//! How far the errors of a station's series can move its estimate.
//!
//! Each error is given as the variance of a white noise on the readings that would move it as far. With
//! `n` readings, and the sensor's [gain](super::response) `H` at the best fit, there are three:
//!
//! - **Bends.** A straight line misses a wave by `e`, a twelfth of its second difference, at every row.
//!   That does not average out, so it counts as `n |H|² e²`, shared among a few directions.
//! - **Slow noise.** The series' noise `σ²` reaches the readings as `σ² |H|²` at the weather's frequency.
//! - **Dilution.** That noise adds `n σ² G` to the squared residual, where `G` is the mean of `|H|²` over
//!   all frequencies. The fit therefore leans toward parameters that pass less of it (Fuller, 1987). With the
//!   slope `2 g` of that term and the information `I` on a parameter, the bias is `g / I`, which counts as `g² / I`.

use core::f32::consts::{PI, TAU};

use super::logbook::Logbook;
use super::measuring::scaled;
use super::response::{Gain, gains};
use super::series::Series;
use super::texture::Texture;
use crate::arithmetic::{
    self, at_least_one, bounded, copy, larger, nth_row_mut, scale, smaller, square, tail, tail_mut,
};
use crate::elementary::sqrt;
use crate::evidence::{Evidence, Watch};
use crate::limits::TILE;
use crate::model::format::float;
use crate::model::{Between, Model};
use crate::result::Warning;
use crate::row::weight;

/// A neighbour lies this far from the best fit, in the surrogate's inputs: a hundredth of a prior's width.
const STEP: f32 = 0.02;
/// The middle of the rows' highest band of frequencies, in radians a row, and each band's width over its middle.
const FIRST_BAND: f32 = 0.5 * PI;
const BAND_WIDTH: f32 = 1.5;
/// `G` is summed over the bands with these middles. The first is for a curve alone. Through noisy rows that
/// ends far more steeply than a line does, and a sensor of flux at its face feels about such a band.
const BANDS: [f32; 7] = [
    3.0 * FIRST_BAND,
    FIRST_BAND,
    FIRST_BAND / 4.0,
    FIRST_BAND / 16.0,
    FIRST_BAND / 64.0,
    FIRST_BAND / 256.0,
    FIRST_BAND / 1024.0,
];
/// A bias of `b` standard deviations lies within a 95% interval whose variance has grown by `b² / 3.84`.
/// This leaves some room for the noise beside it.
const BIAS_SHARE: f32 = 1.0 / 3.0;
/// The bias is toward a slower process, of which the readings tell more. At the truth they tell less, so
/// the true bias is larger. A bias of this size in the inputs, a fifth of `D` in the soil, is doubled.
const NEAR: f32 = 0.125;
/// Noise may make up all of the information, but no more than this share is counted.
const MOST_DILUTED: f32 = 0.9;

/// The series that widens the intervals most, and why.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) enum Blame {
    #[default]
    None,
    Coarse(u8),
    Noisy(u8),
}

impl Blame {
    pub fn warning(self) -> Option<Warning> {
        match self {
            Self::None => None,
            Self::Coarse(series) => Some(Warning::Coarse { series }),
            Self::Noisy(series) => Some(Warning::NoisySeries { series }),
        }
    }
}

/// A variance for a reading of weight 1, in units of the model's scale.
#[derive(Default)]
pub(crate) struct Allowance {
    pub variance: f32,
    pub blame: Blame,
    largest: f32,
}

impl Allowance {
    #[inline(never)]
    fn add(&mut self, variance: f32, blame: Blame) {
        let variance = larger(variance, 0.0);
        self.variance += variance;
        if variance > self.largest {
            (self.largest, self.blame) = (variance, blame);
        }
    }
}

/// The best fit as the first member, and a neighbour along each of the first three parameters.
pub(crate) struct Neighbours<'n, 'a> {
    pub model: &'n Model<'a>,
    pub noise_sd: Option<f32>,
    pub evidence: &'n Evidence<'a>,
    /// A row for each of the factor's columns.
    pub outputs: &'n [[f32; TILE]],
}

impl Neighbours<'_, '_> {
    /// Moves the later members away from the first, toward the middle of the prior.
    pub fn place(model: &Model, inputs: &mut [[f32; TILE]]) {
        for (member, row) in (1..).zip(inputs).take(model.inputs()) {
            if let Some(input) = row.get_mut(member) {
                *input -= STEP.copysign(*input);
            }
        }
    }

    /// The squared distance of a neighbour's readings from the best fit's, which the offsets cannot close.
    fn information(&self, member: usize) -> f32 {
        let change = |row: &[f32; TILE]| row.get(member).map_or(0.0, |it| it - row[0]);
        let mut information = 0.0;
        for index in self.model.offsets()..self.outputs.len() {
            let (row, later) = (
                self.evidence.factor.row(index),
                self.outputs.get(index..).unwrap_or_default(),
            );
            let mut changes = later.iter().map(change);
            let first = changes.next().unwrap_or(0.0);
            let sum = changes
                .zip(tail(row, 1))
                .fold(first, |sum, (change, cell)| sum + change * cell);
            information += self.evidence.factor.diagonal(index) * square(sum);
        }
        // The readings of a parameter that drifts have mostly left the factor.
        let prior = self.evidence.drifting.prior();
        let tracked = prior.map_or(0.0, |it| {
            arithmetic::at(it.sensitivities, member.wrapping_sub(1))
        });
        larger(square(STEP) * tracked, information)
    }
}

/// A series' sums over the sensors, each by its share of the readings and by their weight.
#[derive(Default)]
struct Passed {
    /// `|H|²` at the frequency of the bends, and at that of the weather.
    of_bends: f32,
    of_weather: f32,
    /// For the best fit, `G`. For each neighbour, half the change of `G`, and the `G` of its change of `H`.
    of_noise: [[f32; 2]; TILE],
}

impl Logbook<'_> {
    /// `residual` is the variance of the residual.
    #[inline(never)]
    pub fn allowance(&self, at: &Neighbours, residual: f32) -> Allowance {
        let (count, rows) = (
            at.evidence.record.tally.weight.value,
            at_least_one(self.clocks.rows),
        );
        let (mut allowance, mut dilution) = (Allowance::default(), [[0.0; 2]; TILE]);
        let mut noisiest = (0.0, Blame::None);
        for (number, (series, texture)) in (0..=u8::MAX).zip(self.series.iter().zip(self.textures))
        {
            let (index, series, texture) = (
                usize::from(number),
                Series::read(series),
                Texture::read(texture),
            );
            let (steps, bends) = (texture.true_steps() / rows, texture.true_bends() / rows);
            // For one wave, these are its `x`. Its power is about a tenth of its squared span.
            let of_bends = bounded(bends / steps, square(TAU / rows), 4.0);
            let of_weather = 10.0 * steps / square(series.greatest - series.least);
            let passed = self.passed(
                at,
                index,
                [of_bends, bounded(of_weather, square(TAU / rows), 4.0)],
            );

            let between = self.station.between(index);
            let missed = square(missed_share(between, of_bends)) * bends;
            allowance.add(
                BIAS_SHARE * count * missed * passed.of_bends,
                Blame::Coarse(number),
            );

            // What looks like noise may be real, and is if it does not show in the residual.
            let [[gain, _], ..] = passed.of_noise;
            let noise = self.noise(index, &series, &texture, residual / gain);
            let sensors = at
                .evidence
                .watches
                .iter()
                .filter(|it| Watch::read(it).count > 0.0)
                .count();
            let per_row = smaller(count / rows, sensors as f32);
            allowance.add(noise * per_row * passed.of_weather, Blame::Noisy(number));
            for (sum, part) in dilution
                .as_flattened_mut()
                .iter_mut()
                .zip(passed.of_noise.as_flattened())
            {
                *sum += count * noise * part;
            }
            if noise * gain > noisiest.0 {
                noisiest = (noise * gain, Blame::Noisy(number));
            }
        }
        for (member, &[slope, of_noise]) in
            dilution.iter().enumerate().skip(1).take(at.model.inputs())
        {
            // The part of the information that is noise tells nothing.
            let information = at.information(member);
            let sound = 1.0 - bounded(of_noise / information, 0.0, MOST_DILUTED);
            let bias = slope / (sound * larger(information, of_noise));
            let growth = 1.0 + square(STEP * bias / NEAR);
            let variance = BIAS_SHARE * square(growth * bias) * larger(information, of_noise);
            allowance.add(variance, noisiest.1);
        }
        allowance
    }

    /// `turns` are the squared frequencies of the bends and of the weather, in radians a row.
    #[inline(never)]
    fn passed(&self, at: &Neighbours, series: usize, turns: [f32; 2]) -> Passed {
        let (model, watches) = (at.model, at.evidence.watches.iter().map(Watch::read));
        let (middles, mut room) = (bands(self.station.between(series)), [0.0; 2 + BANDS.len()]);
        [room[0], room[1]] = turns.map(sqrt);
        let frequencies = nth_row_mut(&mut room, 2 + middles.len(), 0);
        copy(tail_mut(frequencies, 2), middles);
        scale(
            frequencies,
            1.0 / larger(self.clocks.spacing, self.station.step()),
        );
        let coefficients = at.outputs.get(model.offsets()..).unwrap_or_default();
        let (mut passed, all) = (
            Passed::default(),
            watches.clone().map(|it| it.count).sum::<f32>(),
        );
        for (sensor, watch) in watches.enumerate().filter(|(_, it)| it.count > 0.0) {
            let mut found = [Gain::default(); 2 + BANDS.len()];
            gains(
                &self.station,
                (sensor, series),
                coefficients,
                frequencies,
                &mut found,
            );
            let slope = model.whiten(sensor, watch.value / model.scale).slope;
            let share = watch.count / all
                * square(slope)
                * weight::of(model, at.noise_sd, sensor, watch.value);
            let [of_bends, of_weather, of_bands @ ..] = &found;
            passed.of_bends += share * of_bends.product(0, 0);
            passed.of_weather += share * of_weather.product(0, 0);
            for (gain, &middle) in of_bands.iter().zip(middles) {
                let width = share * band_share(middle);
                for (member, [with_best, own]) in passed.of_noise.iter_mut().enumerate() {
                    *with_best += width * gain.product(0, member);
                    *own += width * gain.product(member, member);
                }
            }
        }
        passed
    }

    /// The variance that the series' noise leaves in a sensor's sum of the basis, for the first member.
    #[inline(never)]
    pub fn passed_noise(&self, sensor: usize, coefficients: &[[f32; TILE]]) -> f32 {
        let (spacing, mut variance) = (larger(self.clocks.spacing, self.station.step()), 0.0);
        for (index, (series, texture)) in self.series.iter().zip(self.textures).enumerate() {
            let noise = self.noise(
                index,
                &Series::read(series),
                &Texture::read(texture),
                f32::MAX,
            );
            for &band in bands(self.station.between(index)) {
                let found = &mut [Gain::default()];
                gains(
                    &self.station,
                    (sensor, index),
                    coefficients,
                    &[band / spacing],
                    found,
                );
                variance += noise * band_share(band) * found[0].product(0, 0);
            }
        }
        variance
    }

    /// The variance of a series' noise: as stated, or else as much as it could be, up to `most`.
    #[inline(never)]
    fn noise(&self, index: usize, series: &Series, texture: &Texture, most: f32) -> f32 {
        // Rain and a heater look like noise. They jump, or else they rest at 0.
        let is_fitful = self.station.between(index).jumps()
            || series.least == scaled(0.0, self.station.range(index));
        match self.stated_noise(index, series.latest) {
            0.0 if is_fitful => 0.0,
            0.0 => smaller(most, texture.noise() / at_least_one(self.clocks.rows)),
            stated => stated,
        }
    }

    /// The variance of a series' noise at this value as the problem states it, on the series' scale.
    fn stated_noise(&self, series: usize, value: f32) -> f32 {
        let (Some([_, sd, relative, resolution]), [lower, upper]) =
            (self.station.traits.get(series), self.station.range(series))
        else {
            return 0.0;
        };
        let half = 0.5 * (upper - lower);
        let part = |size: f32| square(size / half);
        part(float(sd))
            + part(float(relative) * (lower + half * (1.0 + value)))
            + part(float(resolution)) / 12.0
    }
}

/// The middles of the bands of a series' noise.
fn bands(between: Between) -> &'static [f32] {
    match (between, &BANDS) {
        (Between::Smooth, all) => all,
        (_, [_, of_any @ ..]) => of_any,
    }
}

/// A band's share of the noise's variance.
fn band_share(middle: f32) -> f32 {
    BAND_WIDTH / PI * smaller(middle, FIRST_BAND)
}

/// What a way to draw a series misses of a wave with this `x`, over the wave's second difference.
fn missed_share(between: Between, x: f32) -> f32 {
    match between {
        Between::Hold => 0.0,
        Between::Linear => 1.0 / 12.0,
        // The error of Adams and Moulton's rule is 19/720 of the fourth difference. Overtones double that.
        Between::Smooth => 2.0 * 19.0 / 720.0 * x,
        // The mean is right, and only its slope is missed.
        Between::Mean => 1.0 / 24.0,
    }
}
