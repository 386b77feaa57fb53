//! The choices for training, and what can be refused before any solve.

use tinyeki_core::format::{Kernel, TILE};

use super::scouts;
use crate::model::LARGEST_FILE;
use crate::problem::{Problem, Times};
use crate::snapshots::design::breaks;
use crate::{Error, Result};

/// Choices for training. None is needed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most bytes of the model file, in place of the problem's.
    pub flash: Option<usize>,
    /// The number of solves to fit: 2048 for up to two parameters, else 4096. With many
    /// sensors it is fewer, to save memory.
    pub solves: Option<usize>,
    /// Seeds the design and the shapes.
    pub seed: u32,
    /// Keeps the problem in the model, so that a report can draw the whole field.
    pub field: bool,
    /// The radial function; by default the inverse quadratic, which is the fastest.
    pub kernel: Option<Kernel>,
    /// The mean relative error at which the model stops growing.
    pub tolerance: Option<f64>,
}

impl Options {
    pub(super) fn budget(&self, problem: &Problem) -> usize {
        self.flash
            .unwrap_or(problem.flash_budget())
            .min(LARGEST_FILE)
    }

    /// Refuses a budget that cannot hold these bytes of mean and basis, which are for these things.
    pub(super) fn afford(&self, problem: &Problem, (basis, things): (usize, String)) -> Result<()> {
        let (budget, sensors) = (self.budget(problem), problem.sensors());
        let names: usize = sensors.iter().map(|sensor| 1 + sensor.name.len()).sum();
        let least = basis + names + 2 * scouts::COUNT * (2 + problem.own_parameters().len());
        if least <= budget {
            return Ok(());
        }
        Err(Error::new(format!(
            "the flash budget of {budget} bytes is too small: the {things} alone take {basis}, and the model over {least}"
        ))
        .remedy(
            "raise ⟨flash⟩ to several times that, or use fewer sensors, a shorter range of times, or a fast-switching heater's mean",
        ))
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        if self
            .tolerance
            .is_some_and(|tolerance| !(1e-5..1.0).contains(&tolerance))
        {
            return Err(Error::new("⟨tolerance⟩ must be at least 1e-5 and below 1"));
        }
        self.afford(problem, least_basis(problem))
            .map_err(|error| error.in_file(problem.origin()))?;
        if self.field && !problem.has_equation() {
            return Err(
                Error::new("⟨field⟩ needs a problem with a domain and an equation")
                    .remedy("leave ⟨field⟩ out: snapshots hold only the sensors' readings"),
            );
        }
        Ok(())
    }
}

/// The fewest bytes that a problem's mean and basis can take, and what they are for. The least rank
/// is a tile, and each stretch between switches has at least four knots.
fn least_basis(problem: &Problem) -> (usize, String) {
    let sensors = problem.sensors().len();
    let knot = 4 + sensors * (4 + 2 * TILE);
    match *problem.times() {
        // A station's bytes are known once it has chosen its filters.
        _ if !problem.measured().is_empty() => (0, "sensors".to_owned()),
        Times::At(ref times) => (
            times.len() * knot,
            format!("{sensors} sensors at {} times", times.len()),
        ),
        Times::Range { start, end } => match breaks(problem, start, end).len() - 2 {
            0 => (12 + 4 * knot, format!("{sensors} sensors")),
            switches => (switches * (12 + 4 * knot), format!("{switches} switches")),
        },
    }
}
