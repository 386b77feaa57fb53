//! The most work of one step and of one estimate, for a firmware author's time budget.
//!
//! The evaluations are exact limits. The instructions are those of a Cortex-M4F at `opt-level = "s"`:
//! each loop's length times what one round of it takes there, rounded up.

use tinyeki_core::format::{Kernel, TILE};
use tinyeki_core::{Model, Settings};

/// With default settings.
pub(super) struct Work {
    pub step_evaluations: u32,
    pub step_instructions: u64,
    pub estimate_evaluations: u32,
}

impl Work {
    pub fn of(model: &Model<'_>) -> Self {
        let evaluations = model.evaluations(&Settings::default());
        // The least estimate is one step, and one evaluation to judge it.
        let members = evaluations.start() - 1;
        Self {
            step_evaluations: members,
            step_instructions: step_instructions(model, members as usize) as u64,
            estimate_evaluations: *evaluations.end(),
        }
    }
}

/// The longest of the three kinds of step: ranking the scouts, an update, and the judging.
fn step_instructions(model: &Model<'_>, members: usize) -> usize {
    let (payload, inputs, rank) = (model.payload(), model.surrogate_inputs(), model.rank());
    let (parameters, pairs) = (model.unknowns(), members / 2);
    let columns = rank + payload.offsets.len();

    let kernel = match payload.kernel {
        Kernel::InverseQuadratic => 14,
        _ => 100,
    };
    let surrogate = (model.centres() + inputs) * (5 * (rank + inputs) / 2 + kernel) + 500;
    let member = surrogate + columns * (3 * columns + 4 * parameters + 50) + 400 * parameters;

    // The update is solved up to four times, until the noise level agrees with the fit.
    let unknowns = pairs.min(columns) + parameters;
    let solve = (columns + parameters) * (5 * unknowns.pow(2) + 55 * unknowns + 100) + 2000;
    let pattern = 3 * pairs * (8 * parameters.pow(2) + 20 * parameters + 150) + 3000;
    let update = members * member + 4 * solve + pattern + 5000;

    let scouts =
        payload.scouts.len() / (2 * (1 + model.inputs() + usize::from(payload.scout_rank)));
    let ranking = scouts * (2 * rank.pow(2) + 20 * rank + 300) + pattern;

    // Each sensor has a few readings checked, and each spike that is named may be put back.
    let (row, absorb) = (40 * columns + 900, 6 * columns.pow(2));
    let sensors = model.sensors().count();
    let judging = TILE * member + 8 * sensors * row + (6 + sensors) * (row + absorb);
    update.max(ranking).max(judging + 4000 * parameters)
}
