//! The diagnosis from end to end: the residuals at the posterior's centre, and each check on them.

use super::findings::Findings;
use super::residuals::{Residuals, SURROGATE_MARGIN};
use super::widening::NEGLIGIBLE;
use crate::arithmetic::{at_least_one, bounded, column_squares, is_finite, larger, take};
use crate::eki::{Answer, Data, Outcome};
use crate::elementary::sqrt;
use crate::limits::TILE;
use crate::model::{Model, prior};
use crate::row::Rows;
use crate::station::{Hooks, Logbook, Neighbours};
use crate::wander;

/// A fit is poor if more readings are left out than this many,
const SPIKES_ANYWAY: u32 = 2;
/// and one in this many. So much is no longer a few spikes, but a failing sensor or a wrong model.
const READINGS_PER_SPIKE: u32 = 12;

/// A series gets a warning if it makes the intervals twice as wide. One that is as noisy as the sensors,
/// which is usual, does not.
const NOTEWORTHY: f32 = 2.0 * 2.0;

/// The words of scratch that [`examine`] needs.
pub(crate) fn scratch_len(model: &Model) -> usize {
    TILE * (model.input_rows() + model.columns()) + model.columns()
}

/// Fills `findings`, which start as the default. `buffer` is for [`Rows`].
#[inline(never)]
pub(crate) fn examine(
    findings: &mut Findings,
    data: &mut Data,
    outcome: &Outcome,
    answer: &Answer,
    logbook: Option<(&Logbook, &Hooks)>,
    buffer: &mut [f32],
    mut scratch: &mut [f32],
) {
    let (model, settings, evidence) = (data.model, data.settings, data.evidence);
    let (noise, fit, record) = (&outcome.noise, &outcome.fit, &evidence.record);
    let inputs = take(&mut scratch, TILE * model.input_rows());
    let outputs = take(&mut scratch, TILE * model.columns());
    let coefficients = take(&mut scratch, model.columns());

    for (index, ([mean, ..], inputs)) in answer.0.iter().zip(inputs.as_chunks_mut().0).enumerate() {
        *inputs = [prior::input(model.is_bounded(index) && !outcome.is_in_inputs, *mean); TILE];
    }
    if logbook.is_some() {
        Neighbours::place(model, inputs.as_chunks_mut().0);
    }
    data.evaluate(inputs, outputs, TILE);
    let neighbours = Neighbours {
        model,
        noise_sd: settings.noise_sd,
        evidence,
        outputs: outputs.as_chunks().0,
    };
    let allowance =
        logbook.map(|(it, hooks)| (hooks.allowance)(it, &neighbours, noise.residual(fit)));
    for (coefficient, [output, ..]) in coefficients.iter_mut().zip(outputs.as_chunks::<TILE>().0) {
        *coefficient = *output;
    }
    evidence.factor.residuals(0, outputs, TILE);
    let misfit = column_squares(outputs, TILE, 0);
    let (squares, count) = (noise.floor + misfit, at_least_one(noise.count));
    // What the mean adds to the mean squared residual. That of a curved ridge lies beside it.
    let beside = (misfit - fit.misfit) / count;

    findings.widening = 1.0;
    // The residual of an unfinished fit says nothing of the sensors or the model.
    if fit.settled || !outcome.is_cut_short {
        let residuals = &mut Residuals {
            rows: Rows {
                model,
                noise_sd: settings.noise_sd,
                buffer,
            },
            evidence,
            noise,
            fit,
            coefficients,
            squares,
            freedom: noise.freedom(fit),
            variance: noise.residual(fit),
            blameless: SURROGATE_MARGIN * sqrt(larger(0.5 * beside, noise.surrogate)),
        };
        let texture = residuals.check_fit(findings);
        let roundest = residuals.check_steady(findings);
        let distances = &residuals.distances();
        residuals.check_spikes(distances, findings);
        // The paper's iteration stops short of the best fit, so its misfit says nothing of the noise.
        if !outcome.is_in_inputs {
            residuals.widen(
                &texture,
                &roundest,
                distances,
                outputs.as_chunks().0,
                findings,
            );
            if let Some(allowance) = allowance {
                // The series' errors weigh only as much as the readings that they are in.
                let kept =
                    wander::kept_share(wander::offset_ratio(model, record, noise.variance(fit)));
                let factor = noise.factor(fit, noise.variance(fit) + kept * allowance.variance);
                if factor > larger(findings.widening, NOTEWORTHY) {
                    findings.on_series = allowance.blame;
                }
                if factor > NEGLIGIBLE {
                    findings.widening = larger(factor, findings.widening);
                }
            }
        }
    }

    let tally = &record.tally;
    findings.is_on_ridge = beside * noise.precision(fit) > 1.0;
    findings.is_riddled = tally.rejected > SPIKES_ANYWAY + tally.count / READINGS_PER_SPIKE;
    findings.is_finished = fit.settled
        && !(outcome.is_cut_short || record.conditions.is_stale)
        && is_finite(squares / noise.count);
    // With `[noise]`, these figures are for a reading of the mean weight.
    let weight = match model.noise {
        [] => 1.0,
        _ => tally.precision.value / noise.count,
    };
    let in_unit = |variance: f32| bounded(sqrt(variance / weight) * model.scale, 0.0, f32::MAX);
    let stated = settings.noise_sd.filter(|_| noise.fixed.is_some());
    findings.noise_sd = stated.unwrap_or(in_unit(noise.variance(fit)));
    findings.rms_residual = in_unit(squares / count);
}
