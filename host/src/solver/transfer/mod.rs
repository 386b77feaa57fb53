//! The transfer function `H(z) = (z M + K)⁻¹ f` at the probes, for `z = s^α` along the contour.
//!
//! There are three ways to it: banded solves in one dimension, the modes of each axis on a uniform
//! rectangle, and a small reduced basis on any other rectangle.

mod banded;
mod conjugate_gradient;
mod modes;
mod reduced;
mod spectrum;

use std::sync::Arc;

use faer::Mat;

use super::case::Case;
use super::space::{Load, Probes, System};
use super::time::{Contour, Convolution};
use crate::Result;
use crate::problem::Equation;
use banded::Banded;
use conjugate_gradient::Preconditioner;
pub(super) use modes::ModeMemos;
use modes::Uniform;

/// The method that suits a system.
pub(super) enum Transfer<'a> {
    Banded(Banded<'a>),
    Uniform(Uniform),
    Reduced(Preconditioner<'a>),
}

/// Whether the equation is on a rectangle and has no modes that are products of one for each axis.
fn needs_iteration(equation: &Equation) -> bool {
    let transfers = equation.boundary.iter().filter_map(|it| it.transfer());
    let coefficients = [&equation.capacity, &equation.conductivity, &equation.loss];
    equation.domain.bounds().len() == 2
        && transfers.chain(coefficients).any(|it| it.varies_in_space())
}

fn failure(case: &Case) -> crate::Error {
    case.error("the solver's linear algebra did not converge")
        .remedy("lower the contrast between the largest and the smallest coefficient")
}

impl<'a> Transfer<'a> {
    pub fn new(
        case: &Case,
        equation: &Equation,
        system: &'a System,
        memos: &ModeMemos,
    ) -> Result<Self> {
        let transfer = if equation.domain.bounds().len() == 1 {
            Some(Self::Banded(Banded::new(system)))
        } else if needs_iteration(equation) {
            let layered = equation.conductivity.has_break();
            Preconditioner::new(system, layered, memos).map(Self::Reduced)
        } else {
            Uniform::new(system, memos).map(Self::Uniform)
        };
        transfer.ok_or_else(|| failure(case))
    }

    /// The rate at which the fastest mode grows under a negative loss, or a bound on it; else 0.
    pub fn growth(&self, case: &Case, system: &System, alpha: f64, end: f64) -> Result<f64> {
        let bound = system.greatest_gain();
        // A bound that is too high costs the factor exp(rate · time) in accuracy, so it gets less room.
        let (gain, limit) = match self {
            _ if bound == 0.0 => return Ok(0.0),
            Self::Banded(banded) => (banded.gain(bound), 30.0),
            Self::Uniform(uniform) => (uniform.gain(), 30.0),
            Self::Reduced(_) => (bound, 10.0),
        };
        let rate = gain.powf(alpha.recip());
        if rate * end > limit || (alpha == 0.0 && gain >= 1.0) {
            let cause =
                format!("the negative `loss` lets u grow by more than the limit of exp({limit})");
            return Err(case
                .error(cause)
                .remedy("narrow the prior, or shorten the time"));
        }
        Ok(rate)
    }

    /// The work done so far on this many `loads`, roughly in microseconds of a desktop core.
    pub fn work(&self, system: &System, loads: usize) -> usize {
        let nodes = system.axes[0].size() * system.axes[1].size();
        match self {
            Self::Banded(_) => loads * (1000 + 2 * nodes),
            Self::Uniform(_) => loads * (100 + nodes),
            Self::Reduced(preconditioner) => preconditioner.steps.get() * nodes / 25,
        }
    }

    /// Adds the response w to each load to `total`: a row for each time, and a column for each probe.
    pub fn respond(
        &self,
        case: &Case,
        drives: &[(Load, Arc<Convolution>)],
        probes: &Probes,
        (contour, alpha): (Contour, f64),
        total: &mut Mat<f64>,
    ) -> Result<()> {
        let nodes = drives.iter().map(|(_, it)| it.nodes()).max().unwrap_or(0);
        let powers = contour.powers(alpha, nodes);
        match self {
            Self::Banded(banded) => banded.respond(drives, probes, &powers, total),
            Self::Uniform(uniform) => {
                for (load, convolution) in drives {
                    *total += uniform.spectrum(load, probes).respond(convolution, &powers);
                }
            }
            Self::Reduced(preconditioner) => {
                for (load, convolution) in drives {
                    let band = reduced::Band {
                        contour,
                        alpha,
                        finest: convolution.finest,
                    };
                    let spectrum = reduced::spectrum(preconditioner, load, probes, band);
                    *total += spectrum
                        .ok_or_else(|| failure(case))?
                        .respond(convolution, &powers);
                }
            }
        }
        Ok(())
    }
}
