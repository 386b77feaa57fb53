//! The transfer function `H(s) = (Σ z_k(s) M_k + K)⁻¹ f` at the probes, along the contour.
//!
//! There are three ways to it: banded solves in one dimension, the modes of each axis on a uniform
//! rectangle or under a `space-order`, and a small reduced basis on any other rectangle.

mod banded;
mod conjugate_gradient;
mod lanes;
mod modes;
mod reduced;
mod spectrum;

use std::sync::Arc;

use faer::Mat;
use num_complex::Complex64;

use super::case::Case;
use super::space::{Load, Probes, System};
use super::time::{Contour, Convolution};
use crate::Result;
use crate::problem::Equation;
use banded::Banded;
use conjugate_gradient::Preconditioner;
pub(super) use modes::ModeMemos;
use modes::Uniform;

/// A system, and the method that suits it.
pub(super) struct Transfer<'a> {
    system: &'a System,
    method: Method<'a>,
}

enum Method<'a> {
    Banded(Banded<'a>),
    Uniform(Uniform),
    Reduced(Preconditioner<'a>),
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
        let method = if equation.domain.bounds().len() < 2 && system.space_order.is_none() {
            Some(Method::Banded(Banded::new(system)))
        } else if equation.is_uniform() {
            Uniform::new(system, memos).map(Method::Uniform)
        } else if let Some(store) = system.disproportionate_store() {
            let ((name, _), _) = equation.stores[store].capacity;
            let cause = format!("on a rectangle, `{name}` must be a fixed multiple of `capacity`");
            return Err(case.error(cause));
        } else {
            let layered = equation.conductivity.has_break();
            Preconditioner::new(system, layered, memos).map(Method::Reduced)
        };
        let method = method.ok_or_else(|| failure(case))?;
        Ok(Self { system, method })
    }

    /// Whether every mode is known to decay, or to grow more slowly than `exp(rate · t)`. With no
    /// rate, the stores are left out.
    fn is_stable(&self, rate: Option<f64>) -> bool {
        let system = self.system;
        let power = rate.map_or(0.0, |rate| system.power(rate.into()).re);
        match &self.method {
            Method::Banded(banded) => {
                let symbols = system.symbols.iter();
                let symbols = symbols.map(|it| rate.map_or(Complex64::ZERO, |s| it.at(s.into())));
                banded.is_stable(&symbols.collect::<Vec<_>>())
            }
            Method::Uniform(uniform) => power + uniform.least_rate() > 0.0,
            Method::Reduced(_) => power >= system.greatest_gain(),
        }
    }

    /// The rate at which the fastest mode grows, or a bound on it; else 0.
    pub fn growth(&self, case: &Case, end: f64) -> Result<f64> {
        // A bound that is too high costs the factor exp(rate · time) in accuracy, so it gets less room.
        let limit = match self.method {
            Method::Reduced(_) => 10.0,
            _ => 30.0,
        };
        let (mut lower, mut upper) = (1e-3 / end, limit / end);
        if !self.system.may_grow() || self.is_stable(Some(lower)) {
            return Ok(0.0);
        }
        if !self.is_stable(Some(upper)) {
            let (culprit, remedy) = match self.system.greatest_gain() > 0.0 {
                true => ("the negative `loss`", "narrow the prior"),
                false => ("the flow", "give a `value` or a `flux` where it enters"),
            };
            let cause = format!("{culprit} lets u grow by more than the limit of exp({limit})");
            let remedy = format!("{remedy}, or shorten the time with a `range`");
            return Err(case.error(cause).remedy(remedy));
        }
        for _ in 0..12 {
            let middle = 0.5 * (lower + upper);
            match self.is_stable(Some(middle)) {
                true => upper = middle,
                false => lower = middle,
            }
        }
        Ok(upper)
    }

    /// Whether u comes to a steady state under a steady forcing.
    pub fn settles(&self) -> bool {
        self.system.leaks() && (!self.system.may_grow() || self.is_stable(None))
    }

    /// The work done so far on this many `loads`, roughly in microseconds of a desktop core.
    pub fn work(&self, loads: usize) -> usize {
        let nodes = self.system.axes[0].size() * self.system.axes[1].size();
        match &self.method {
            Method::Banded(_) => loads * (1000 + 2 * nodes),
            Method::Uniform(_) => loads * (100 + nodes),
            Method::Reduced(preconditioner) => preconditioner.steps.get() * nodes / 25,
        }
    }

    /// Hands `take` the index of each drive and the response to it, which has a row for each time and
    /// a column for each probe.
    pub fn respond(
        &self,
        case: &Case,
        drives: &[(Load, Arc<Convolution>)],
        probes: &Probes,
        contour: Contour,
        mut take: impl FnMut(usize, Mat<f64>),
    ) -> Result<()> {
        // Each convolution uses the first so many nodes of the same contour.
        let nodes = drives.iter().map(|(_, it)| &it.nodes[..]);
        let nodes = nodes.max_by_key(|it| it.len()).unwrap_or_default();
        // `weigh` multiplies some weights by the drive's transfer function.
        let mut finish = |index: usize, weigh: &dyn Fn(&Mat<f64>) -> Mat<f64>| {
            let (load, convolution) = &drives[index];
            let (lifts, parts) = (load.lifted(probes), convolution.weights.ncols());
            if probes.lags.iter().any(|&lag| lag > 0.0) {
                let transfer = weigh(&Mat::identity(parts, parts));
                return take(
                    index,
                    convolution.through_lags(transfer, &lifts, &probes.lags),
                );
            }
            let mut response = weigh(&convolution.weights);
            for (history, lift) in response.col_iter_mut().zip(lifts) {
                let pairs = history.iter_mut().zip(&convolution.values);
                pairs.for_each(|(it, signal)| *it += signal * lift);
            }
            take(index, response);
        };
        let powers = || -> Vec<_> { nodes.iter().map(|&s| self.system.power(s)).collect() };
        match &self.method {
            Method::Banded(banded) => {
                let symbols = self.system.symbols.iter();
                let symbols = symbols.map(|it| nodes.iter().map(|&s| it.at(s)).collect());
                let loads: Vec<&Load> = drives.iter().map(|(load, _)| load).collect();
                let transfers = banded.transfer(&loads, probes, &symbols.collect::<Vec<_>>());
                for (index, transfer) in transfers.iter().enumerate() {
                    finish(index, &|weights| {
                        weights * transfer.subrows(0, weights.ncols())
                    });
                }
            }
            Method::Uniform(uniform) => {
                let powers = powers();
                for (index, (load, _)) in drives.iter().enumerate() {
                    let spectrum = uniform.spectrum(self.system, load, probes);
                    finish(index, &|weights| spectrum.respond(weights, &powers));
                }
            }
            Method::Reduced(preconditioner) => {
                let powers = powers();
                for (index, (load, convolution)) in drives.iter().enumerate() {
                    let band = reduced::Band::new(self.system, contour, convolution.finest);
                    let spectrum = reduced::spectrum(preconditioner, load, probes, band);
                    let spectrum = spectrum.ok_or_else(|| failure(case))?;
                    finish(index, &|weights| spectrum.respond(weights, &powers));
                }
            }
        }
        Ok(())
    }

    /// What each probe reads once `load` has been held at 1 for ever, if u [settles](Self::settles).
    pub fn steady(&self, load: &Load, probes: &Probes) -> Vec<f64> {
        let first_row = |values: &Mat<f64>| values.row(0).iter().copied().collect();
        let rise: Vec<f64> = match &self.method {
            Method::Banded(banded) => {
                let symbols = vec![vec![Complex64::ZERO]; self.system.symbols.len()];
                first_row(&banded.transfer(&[load], probes, &symbols)[0])
            }
            Method::Uniform(uniform) => {
                let spectrum = uniform.spectrum(self.system, load, probes);
                first_row(&spectrum.respond(&faer::mat![[1.0, 0.0]], &[Complex64::ZERO]))
            }
            Method::Reduced(solver) => {
                probes.read(solver.solve(load.force.clone(), 0.0, 1e-10).as_ref())
            }
        };
        let parts = rise.into_iter().zip(load.lifted(probes));
        parts.map(|(rise, lift)| rise + lift).collect()
    }
}
