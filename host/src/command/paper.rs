//! The options of `tinyeki train --method paper`

use std::path::PathBuf;

use super::estimate::MethodName;
use crate::paper::{Choices, Shapes};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "With --method paper")]
pub struct PaperOptions {
    /// How the kernels get their shapes [default: stochastic]
    #[arg(long, value_name = "RULE")]
    shapes: Option<Rule>,
    /// The shape, or the mean of the shapes [default: by cross-validation]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    shape: Option<f64>,
    /// The number of POD modes [default: those with 99.99% of the energy]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    modes: Option<usize>,
    /// The number of time and parameter modes of each POD mode [default: by energy too]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    time_modes: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    /// A chi-squared draw for each, around the choice of stochastic LOOCV
    Stochastic,
    /// The paper's baseline: one for all, by exact LOOCV
    Constant,
}

impl PaperOptions {
    /// The paper's choices, or none for the default method.
    pub fn choices(&self, method: MethodName, snapshots: &[PathBuf]) -> Result<Option<Choices>> {
        let is_used = self.shapes.is_some()
            || self.shape.is_some()
            || self.modes.or(self.time_modes).is_some();
        match method {
            MethodName::Default if is_used => {
                Err(Error::new("--shapes, --shape, --modes and --time-modes belong to the paper's method").remedy("add --method paper"))
            }
            MethodName::Default => Ok(None),
            MethodName::Paper if !snapshots.is_empty() => {
                Err(Error::new("the paper's method needs whole fields, and snapshots hold only the sensors' readings")
                    .remedy("leave out --snapshots or --method paper"))
            }
            MethodName::Paper => {
                let mut choices = Choices::default();
                if let Some(Rule::Constant) = self.shapes {
                    choices.shapes = Shapes::Constant;
                }
                (choices.shape, choices.modes, choices.time_modes) = (self.shape, self.modes, self.time_modes);
                Ok(Some(choices))
            }
        }
    }
}
