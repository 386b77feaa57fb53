//! What the evidence holds besides, where a model has a drift. All its words are zero at first.
//!
//! The factor's coefficients are nonlinear in a parameter, so they cannot follow its drift for long.
//! A *tracker* therefore keeps the older readings as a Gaussian [`Belief`] of the unknowns themselves.
//! While that is narrow, each new row goes straight into it, through the model's [`Tangent`].

use super::belief::Belief;
use super::tangent::Tangent;
use crate::arithmetic::{clear, nth_row, put, scale, square, tail, take};
use crate::factor::{self, Factor};
use crate::model::Model;
use crate::view::view;

view! {
    pub(crate) struct Clocks {
        /// The time since the latest reading.
        waited,
        /// The usual time between readings, or zero before the second.
        spacing,
        /// The time of an experiment's latest reading in this round.
        now,
    }
}

view! {
    pub(crate) struct Phase {
        /// 1 once the tangent has been laid and the belief reset.
        is_begun,
        /// 1 while rows go into the belief. The factor is then empty.
        is_linear,
        /// The number of rows in the factor.
        rows,
        /// The variance that the fastest parameter has gained since the first of them,
        drifted,
        /// and what that was at the last inversion.
        drifted_at_look,
        /// The mean square of the surrogate's error in a reading, near that inversion's answer.
        error,
    }
}

/// The tracker's words, then the clocks.
#[derive(Debug)]
pub(crate) struct Drifting<'a> {
    pub words: &'a mut [f32],
    columns: u16,
    /// Zero if no parameter drifts.
    unknowns: u8,
    arrears: u8,
}

pub(crate) struct Tracker<'t> {
    pub phase: Phase<&'t mut f32>,
    /// For each unknown, the squared slopes of the readings that the tally counts, times their weights.
    pub sensitivities: &'t mut [f32],
    pub tangent: Tangent<'t>,
    pub belief: Belief<'t>,
}

/// A belief as an inversion reads it: a Gaussian prior on the inputs, beside the problem's own.
pub(crate) struct GaussianPrior<'g> {
    /// The belief's rows on the unknowns, with the arrears integrated out.
    cells: &'g [f32],
    /// A point near its mean.
    pub centre: &'g [f32],
    /// Those of the [`Tracker`].
    pub sensitivities: &'g [f32],
    /// It holds all the readings, so the model plays no further part.
    pub is_whole: bool,
    /// The mean square of the surrogate's error in a reading, near the centre.
    pub error: f32,
}

impl GaussianPrior<'_> {
    /// Turns a row of inputs for each unknown into residuals, in the units of a reading.
    pub fn residuals(&self, matrix: &mut [f32], members: usize) {
        factor::residuals(self.cells, self.centre.len(), matrix, members);
    }
}

fn tracker_len(columns: usize, unknowns: usize, arrears: usize) -> usize {
    match unknowns {
        0 => 0,
        _ => {
            Phase::WORDS
                + unknowns
                + Tangent::len(unknowns, columns)
                + Belief::len(arrears, unknowns)
        }
    }
}

impl<'a> Drifting<'a> {
    /// Its words: none, unless the model has a drift.
    #[inline(never)]
    pub fn len(model: &Model) -> usize {
        let sensors = if model.is_station() {
            0
        } else {
            model.sensor_count()
        };
        let tracker = tracker_len(model.columns(), model.tracked(), model.arrears());
        usize::from(model.has_drift()) * (tracker + Clocks::WORDS + sensors)
    }

    pub fn new(model: &Model, buffer: &mut &'a mut [f32]) -> Self {
        Self {
            words: take(buffer, Self::len(model)),
            columns: model.columns() as u16,
            unknowns: model.tracked() as u8,
            arrears: model.arrears() as u8,
        }
    }

    fn sizes(&self) -> (usize, usize, usize) {
        (
            self.columns.into(),
            self.unknowns.into(),
            self.arrears.into(),
        )
    }

    /// With the time of each of an experiment's sensors. It is `None` unless the model has a drift.
    #[inline(never)]
    pub fn clocks(&mut self) -> Option<(Clocks<&mut f32>, &mut [f32])> {
        let (columns, unknowns, arrears) = self.sizes();
        let words = self
            .words
            .get_mut(tracker_len(columns, unknowns, arrears)..)?;
        let (clocks, sensors) = words.split_first_chunk_mut()?;
        Some((Clocks::edit(clocks), sensors))
    }

    /// It is `None` unless a parameter drifts.
    #[inline(always)]
    pub fn tracker(&mut self) -> Option<Tracker<'_>> {
        match self.unknowns {
            0 => None,
            _ => self.cut_tracker(),
        }
    }

    #[inline(never)]
    fn cut_tracker(&mut self) -> Option<Tracker<'_>> {
        let (columns, unknowns, arrears) = self.sizes();
        let (phase, mut rest) = self.words.split_first_chunk_mut()?;
        Some(Tracker {
            phase: Phase::edit(phase),
            sensitivities: take(&mut rest, unknowns),
            tangent: Tangent::new(&mut rest, unknowns, columns),
            belief: Belief::new(&mut rest, arrears, unknowns),
        })
    }

    /// It is `None` unless a parameter drifts.
    #[inline(never)]
    pub fn prior(&self) -> Option<GaussianPrior<'_>> {
        let (columns, unknowns, arrears) = self.sizes();
        let (phase, rest) = self.words.split_first_chunk().filter(|_| unknowns > 0)?;
        let (sensitivities, rest) = rest.split_at_checked(unknowns)?;
        let before = Factor::leading_len(arrears, arrears + unknowns + 1);
        let cells = tail(rest, Tangent::len(unknowns, columns) + before);
        let phase = Phase::read(phase);
        Some(GaussianPrior {
            cells: nth_row(cells, Factor::len(unknowns), 0),
            centre: nth_row(rest, unknowns, 0),
            sensitivities,
            is_whole: phase.is_linear != 0.0,
            error: phase.error,
        })
    }

    /// Multiplies the weight of all readings so far.
    pub fn forget(&mut self, factor: f32) {
        match self.tracker() {
            _ if factor == 0.0 => clear(self.words),
            Some(mut tracker) => {
                tracker.belief.factor.scale(factor);
                scale(tracker.sensitivities, factor);
            }
            None => {}
        }
    }
}

impl Tracker<'_> {
    pub fn is_linear(&self) -> bool {
        *self.phase.is_linear != 0.0
    }

    /// Sees a row, and takes it if the factor is not to. It then does what [`Factor::absorb`] does.
    #[inline(never)]
    pub fn absorb(&mut self, row: &mut [f32], sensor: u8, weight: f32) -> Option<f32> {
        let linear = self.belief.next_row();
        self.tangent.linearise(row, linear);
        for (sum, slope) in self.sensitivities.iter_mut().zip(linear) {
            *sum += weight * square(*slope);
        }
        self.belief.note_sensor(sensor.into());
        if !self.is_linear() {
            *self.phase.rows += 1.0;
            return None;
        }
        let (left, residual) = self.belief.absorb(weight);
        put(row, row.len().wrapping_sub(1), residual);
        Some(left)
    }
}
