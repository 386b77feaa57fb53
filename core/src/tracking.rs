//! The loop around the inversion that follows drifting unknowns. It runs as the rows come, so no
//! result depends on when the caller asks for an estimate.
//!
//! At first the rows gather in the factor, and an inversion *looks* at them now and then. Once its
//! posterior is narrow, the model is linear across it. The factor is then *folded* into the belief,
//! which is the prior of each later inversion, and new rows go straight there. When the belief grows
//! wide again, as after a gap or between an experiment's rounds, they gather in the factor once more.

use crate::arithmetic::{
    add_scaled, at, bounded, clear, copy, larger, nth_row_mut, put, scale, smaller, square,
    tail_mut, take,
};
use crate::eki::{Data, Posterior, QUANTILE};
use crate::elementary::sqrt;
use crate::estimator::{Estimator, Stage, surrogate};
use crate::evidence::{Evidence, STEP};
use crate::station::History;
use crate::wander::{self, Elapsed, FREE};
use crate::workspace::constants;

// Variances and distances here are in the surrogate's inputs, which span 2 across a prior. Over a
// distance `d` the model leaves its tangent by about `d² / 2` of the readings' spread.

/// The tangent is laid afresh once the mean has moved so far, which keeps that error near the
/// surrogate's own.
const MOVED: f32 = 0.02;
/// A posterior is narrow if that error is below half the noise, or if its variance is below this.
/// Uncertain constants leave about so much, however exact the readings.
const NARROW: f32 = 0.1 * 0.1;
/// A belief is wide again at this many times that variance, so that the two phases do not flicker.
const WIDE: f32 = 4.0;
/// The factor gets a look each time a parameter has gained this variance, half of [`NARROW`] in sd,
const LOOK: f32 = 0.05 * 0.05;
/// and is folded at this one even if it is not narrow. Its drift has gone along tangents, and their
/// errors add up.
const OVERDUE: f32 = 0.3 * 0.3;
/// The noise and the checks on it rest on about so many readings, which give its size to 2%.
const RECENT: f32 = 1024.0;
/// What their sums are multiplied by, once they hold more.
const FADING: f32 = 0.9;
/// A belief remembers at least so many readings, however exact they are.
const LEAST_MEMORY: f32 = 4.0 * RECENT;

/// The variance below which a posterior is narrow, under noise of the variance `noise`.
fn narrow(noise: f32) -> f32 {
    larger(sqrt(noise), NARROW)
}

// Each method returns early, with `None`, where the model has no use for it.
impl Estimator<'_> {
    /// Follows a station to the row that it has just taken.
    pub(crate) fn track_row(&mut self, time: f32) {
        self.track(Elapsed {
            time,
            of_sensor: None,
        });
    }

    /// Follows an experiment to a reading that it is about to take.
    #[inline(never)]
    pub(crate) fn track_reading(&mut self, sensor: u8, time: f32) -> Option<()> {
        if time < at(self.evidence.drifting.clocks()?.1, sensor.into()) {
            self.end_round();
        }
        let (clocks, sensors) = self.evidence.drifting.clocks()?;
        let elapsed = Elapsed {
            time: larger(time - *clocks.now, 0.0),
            of_sensor: Some((sensor, time - at(sensors, sensor.into()))),
        };
        *clocks.now = larger(time, *clocks.now);
        put(sensors, sensor.into(), time);
        self.track(elapsed);
        self.note_spacing()
    }

    /// Learns the usual time between readings, as each comes. One gap does not change it much.
    #[inline(never)]
    pub(crate) fn note_spacing(&mut self) -> Option<()> {
        let (clocks, _) = self.evidence.drifting.clocks()?;
        let waited = core::mem::take(clocks.waited);
        if waited > 0.0 && self.evidence.record.tally.count > 1 {
            let most = if *clocks.spacing > 0.0 {
                2.0 * *clocks.spacing
            } else {
                waited
            };
            *clocks.spacing = smaller(waited, most);
        }
        Some(())
    }

    /// Lets an unknown time pass, as between an experiment's rounds. Only the constant unknowns keep
    /// what is known of them.
    #[inline(never)]
    pub(crate) fn end_round(&mut self) -> Option<()> {
        let (clocks, sensors) = self.evidence.drifting.clocks()?;
        clear(sensors);
        *clocks.now = 0.0;
        if self.look().is_some() {
            self.fold();
        }
        self.track_row(f32::MAX);
        *self.evidence.drifting.clocks()?.0.waited = 0.0;
        Some(())
    }

    #[inline(never)]
    fn track(&mut self, elapsed: Elapsed) -> Option<()> {
        let (clocks, _) = self.evidence.drifting.clocks()?;
        *clocks.waited = smaller(*clocks.waited + elapsed.time, f32::MAX);
        self.stage.resume(self.scratch);
        self.steer();
        let noise = self.noise();
        let history = History::new(&self.model, self.lasting, &mut self.course);
        let scratch = tail_mut(self.scratch, Evidence::carries_len(&self.model));
        wander::pass(
            &self.model,
            &mut self.evidence,
            history,
            (elapsed, noise),
            scratch,
        );
        self.follow_mean(noise)
    }

    fn noise(&mut self) -> f32 {
        wander::noise(&self.model, self.settings.noise_sd, &mut self.evidence)
    }

    /// The start-up columns follow an offset's drift only by way of the factor.
    fn needs_factor(&mut self) -> bool {
        let mut offsets = self.model.walks().skip(self.model.inputs());
        offsets.any(|walk| walk.sd > 0.0)
            && History::new(&self.model, self.lasting, &mut self.course)
                .is_some_and(|it| it.is_starting())
    }

    /// Looks at the factor if that is due, and folds it if it can.
    fn steer(&mut self) -> Option<()> {
        let mut tracker = self.evidence.drifting.tracker()?;
        if core::mem::replace(tracker.phase.is_begun, 1.0) == 0.0 {
            tracker.belief.reset();
            return self.lay_tangent();
        }
        let drifted = *tracker.phase.drifted;
        if drifted > *tracker.phase.drifted_at_look + LOOK
            && (self.look()? || drifted > OVERDUE)
            && !self.needs_factor()
        {
            self.fold();
        }
        Some(())
    }

    /// Inverts the factor's rows, if it has any, and lays the tangent at the answer. Returns whether
    /// the posterior is narrow.
    #[inline(never)]
    fn look(&mut self) -> Option<bool> {
        let rows = Some(*self.evidence.drifting.tracker()?.phase.rows).filter(|&it| it > 0.0)?;
        self.stage.resume(self.scratch);
        while !matches!(self.stage, Stage::Judging) {
            self.step().ok()?;
        }
        let (narrow, model) = (narrow(self.noise()), &self.model);
        let tracker = self.evidence.drifting.tracker()?;
        // Fewer rows than this leave too few innovations to tell the noise by.
        let mut is_narrow = self.outcome.fit.settled && rows > 2.0 * model.columns() as f32;
        let answer = Posterior::new(model, self.scratch)?.numbers;
        for (index, &[mean, _, lower, upper, _]) in answer.iter().enumerate() {
            put(tracker.tangent.point, index, model.input(index, mean));
            // The interval covers any rival.
            let sd = (model.input(index, upper) - model.input(index, lower)) / (2.0 * QUANTILE);
            is_narrow &= index >= model.inputs() || square(sd) < narrow;
        }
        *tracker.phase.drifted_at_look = *tracker.phase.drifted;
        *tracker.phase.error = self.outcome.noise.surrogate;
        self.stage.resume(self.scratch);
        self.lay_tangent().map(|()| is_narrow)
    }

    /// Moves the factor's rows through the tangent into the belief.
    #[inline(never)]
    fn fold(&mut self) -> Option<()> {
        let (noise, model, evidence) = (self.noise(), &self.model, &mut self.evidence);
        let (mut tracker, row) = (evidence.drifting.tracker()?, tail_mut(self.row, 1));
        for index in 0..model.columns() {
            let weight = evidence.factor.write_row(index, row);
            tracker.tangent.linearise(row, tracker.belief.next_row());
            let (left, residual) = tracker.belief.absorb(weight);
            evidence.record.tally.floor.add(left * square(residual));
        }
        evidence.factor.reset(0, 0.0);
        let phase = tracker.phase;
        (
            *phase.is_linear,
            *phase.rows,
            *phase.drifted,
            *phase.drifted_at_look,
        ) = (1.0, 0.0, 0.0, 0.0);
        // Those rows knew no arrears, so they tell of the parameters as the readings have shown them.
        // The present ones differ from that by the variance of a walk over half the settling time.
        let time = 0.5 * model.settling(tracker.tangent.point);
        let scratch = tail_mut(self.scratch, Evidence::carries_len(model));
        for (index, walk) in model
            .walks()
            .enumerate()
            .filter(|(_, walk)| walk.is_felt_late)
        {
            let variance = smaller(walk.rate() * time, FREE) / noise;
            tracker.belief.wander(index, variance, 1.0, scratch);
        }
        Some(())
    }

    /// While rows go into the belief, keeps the tangent at its mean, and sees that it is still narrow.
    #[inline(never)]
    fn follow_mean(&mut self, noise: f32) -> Option<()> {
        self.evidence
            .drifting
            .tracker()
            .filter(|it| it.is_linear())?;
        let mut is_wide = self.needs_factor();
        let (model, mut tracker) = (&self.model, self.evidence.drifting.tracker()?);
        let tally = &mut self.evidence.record.tally;
        if tally.weight.value > RECENT {
            // The surrogate's error does not average out, so more readings than this tell no more.
            let useful = (2 * model.inputs() + 1) as f32 * noise / *tracker.phase.error;
            let share = (1.0 - FADING) * RECENT / larger(useful, LEAST_MEMORY);
            tracker.belief.factor.scale(1.0 - share);
            tally.scale(FADING);
            scale(tracker.sensitivities, FADING);
        }

        let scratch = &mut tail_mut(self.scratch, Evidence::carries_len(model));
        let posterior = tracker.belief.posterior(noise, scratch);
        let vector = take(scratch, model.tracked() + 1);
        for (index, walk) in model.walks().enumerate().take(model.inputs()) {
            let unit = nth_row_mut(vector, model.tracked(), 0);
            clear(unit);
            put(unit, index, 1.0);
            is_wide |= walk.sd > 0.0 && posterior.spread(unit) > WIDE * narrow(noise);
        }
        *tracker.phase.is_linear = u8::from(!is_wide).into();
        posterior.solve(vector);
        let mut moves = tracker.tangent.point.iter().zip(&*vector);
        moves.find(|&(old, new)| (new - old).abs() > MOVED)?;
        copy(tracker.tangent.point, vector);
        self.turn_tangent()
    }

    /// Lays the tangent afresh, and turns the belief with it.
    #[inline(never)]
    fn turn_tangent(&mut self) -> Option<()> {
        let (first, slopes) = (
            Evidence::carries_len(&self.model),
            self.evidence.drifting.tracker()?.tangent.slopes,
        );
        copy(tail_mut(self.scratch, first), slopes);
        self.lay_tangent();
        let (mut tracker, scratch) = (
            self.evidence.drifting.tracker()?,
            &mut tail_mut(self.scratch, first),
        );
        let (lost, shares) = (
            take(scratch, tracker.tangent.slopes.len()),
            take(scratch, self.model.tracked()),
        );
        add_scaled(lost, -1.0, tracker.tangent.slopes);
        for (index, walk) in self.model.walks().enumerate().take(self.model.inputs()) {
            if walk.sd > 0.0 {
                tracker.tangent.make_up(index, lost, shares);
                tracker
                    .belief
                    .turn(index, shares, tracker.tangent.point, scratch);
            }
        }
        Some(())
    }

    #[inline(never)]
    fn lay_tangent(&mut self) -> Option<()> {
        let (model, mut tracker) = (&self.model, self.evidence.drifting.tracker()?);
        for (index, input) in tracker.tangent.point.iter_mut().enumerate() {
            if model.is_bounded(index) {
                *input = bounded(*input, STEP - 1.0, 1.0 - STEP);
            }
        }
        let evaluate = &mut |inputs: &mut [f32], outputs: &mut [f32], members| {
            Data::outputs(
                (model, constants(model, self.lasting)),
                &mut surrogate,
                inputs,
                outputs,
                members,
            );
        };
        // The words before these keep the earlier slopes.
        let first = Evidence::carries_len(model) + tracker.tangent.slopes.len();
        tracker.tangent.lay(evaluate, tail_mut(self.scratch, first));
        Some(())
    }
}
