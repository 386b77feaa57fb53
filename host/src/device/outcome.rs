//! What a board estimated, gathered part by part.

use tinyeki_core::protocol::Response;
use tinyeki_core::{Budget, ParameterEstimate, Summary, Warning};

use super::failure::{Failure, unexpected};

/// What a board estimated.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The status and the fit.
    pub summary: Summary,
    /// The parameters, in the model's order.
    pub parameters: Vec<ParameterEstimate>,
    /// Their values in the best fit. Firmware before release 0.3 gives none.
    pub best: Vec<f32>,
    /// The correlation of the parameters 1 and 0, then 2 and 0, 2 and 1, and so on.
    correlations: Vec<f32>,
    /// Each parameter's budget, with the standard deviation that each constant adds. Firmware of
    /// releases 0.1 and 0.2 gives none.
    pub budgets: Vec<(Budget, Vec<f32>)>,
    /// The model's constants, as their tolerances and the readings together give them.
    pub constants: Vec<ParameterEstimate>,
    /// What the checks on the fit found.
    pub warnings: Vec<Warning>,
    /// What it cost.
    pub usage: Usage,
}

impl Outcome {
    /// An outcome whose other parts are still to come.
    pub(super) fn new(summary: Summary, usage: Usage) -> Self {
        Self {
            summary,
            parameters: Vec::new(),
            best: Vec::new(),
            correlations: Vec::new(),
            budgets: Vec::new(),
            constants: Vec::new(),
            warnings: Vec::new(),
            usage,
        }
    }

    /// Takes a part that came between the summary and the usage.
    pub(super) fn add(&mut self, part: Response) -> Result<(), Failure> {
        match part {
            Response::Details { rejected, widening } => {
                (self.summary.rejected, self.summary.widening) = (rejected, widening);
            }
            Response::Parameter(parameter) => self.parameters.push(parameter),
            Response::Best(value) => self.best.push(value),
            Response::Residual { scatter, swing } => {
                (self.summary.scatter, self.summary.swing) = (scatter, swing);
            }
            Response::Correlation(value) => self.correlations.push(value),
            Response::Budget(budget) => self.budgets.push((budget, Vec::new())),
            Response::FromConstant(sd) => match self.budgets.last_mut() {
                Some((_, sds)) => sds.push(sd),
                None => return Err(unexpected(&part)),
            },
            Response::Constant(constant) => self.constants.push(constant),
            Response::Warning(warning) => self.warnings.push(warning),
            other => return Err(unexpected(&other)),
        }
        Ok(())
    }

    /// As [`tinyeki_core::Estimate::correlation`]. Firmware of release 0.1 gives none.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f32> {
        let (row, column) = (first.max(second), first.min(second));
        self.parameters.get(row)?;
        match row == column {
            true => Some(1.0),
            false => self.correlations.get(row * (row - 1) / 2 + column).copied(),
        }
    }
}

/// What a board measured of an estimate: taking in the readings and running, but not the serial line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The board's name.
    pub board: String,
    /// The instructions executed. Only QEMU counts them, when it was started for this estimate.
    pub instructions: Option<u64>,
    /// The processor's cycles as rp2040js emulates them, when it was started for this estimate.
    pub cycles: Option<u64>,
    /// The time on the board's timer. On the example's three real chips it counts processor cycles.
    pub ticks: u64,
    /// The estimator, the workspace that this model needs, and the peak stack.
    pub ram_bytes: usize,
}
