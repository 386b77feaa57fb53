//! How far the contour must keep from the left half plane when a flow delays the response.
//!
//! A delay τ multiplies the transfer function by `exp(−s τ)`, which is huge on the left. Over a length
//! L, at the speed v, the factor is `exp(G)` with `G(s) = L (v − Re √(v² + 4 k z)) / 2k`, for k the
//! conductivity and `z(s)` the terms on the left of the equation. G is large only in a band of
//! frequencies, since diffusion damps the higher ones. There the contour runs closer to the imaginary
//! axis, with its nodes closer together. At a Péclet number of 500 that takes about 100 more nodes.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use crate::Result;
use crate::problem::Equation;
use crate::solver::case::{CONDUCTIVITY, Case, Symbol};

/// The G that may be reached in the strip around the contour. The rule's error grows by `exp` of it.
const GROWTH: f64 = 7.0;
/// The angle past the imaginary axis that the plain hyperbola needs to be free. It would like π/2,
/// but little is lost in the last part, which a flow takes at every frequency.
const FREE_ANGLE: f64 = 1.4;
/// Of coefficients that vary along the flow.
const SAMPLES: usize = 32;

/// The contour's parameter is `u(a) = a + strength · atan(sinh a / centre)`, in equal steps of u.
#[derive(Debug, Clone, Copy)]
pub(super) struct Narrowing {
    pub strength: f64,
    /// The middle of the band, as a value of `cosh a`.
    pub centre: f64,
}

/// What G depends on.
struct Channel {
    speed: f64,
    /// The length that each sample stands for.
    length: f64,
    conductivity: Vec<f64>,
    /// Each store's symbol, and its capacity at the samples.
    stores: Vec<(Symbol, Vec<f64>)>,
}

impl Channel {
    fn new(case: &Case, equation: &Equation) -> Result<Option<Self>> {
        let (velocity, bounds) = (case.velocity(equation)?, case.domain.bounds());
        let speed = velocity[0].hypot(velocity[1]);
        if speed == 0.0 {
            return Ok(None);
        }
        let count = if equation.is_uniform() { 1 } else { SAMPLES };
        let [lower, upper] = bounds[0];
        let place = |index| lower + (upper - lower) * (index as f64 + 0.5) / count as f64;
        let places: Vec<f64> = (0..count).map(place).collect();
        let grid = [&places[..], &[0.0], &[0.0]];
        let mut stores = Vec::new();
        for store in equation.stores.iter().filter(|it| it.edge().is_none()) {
            let (rule, capacity) = &store.capacity;
            stores.push((case.symbol(store)?, case.sample(*rule, capacity, grid)?));
        }
        let paths = bounds.iter().zip(velocity);
        let paths = paths.map(|([lower, upper], part)| (upper - lower) * part.abs() / speed);
        Ok(Some(Self {
            speed,
            length: paths.sum::<f64>() / count as f64,
            conductivity: case.sample(CONDUCTIVITY, &equation.conductivity, grid)?,
            stores,
        }))
    }

    /// At each sample, its Péclet number and `4 k z(s) / v²`.
    fn samples(&self, s: Complex64) -> impl Iterator<Item = (f64, Complex64)> {
        let symbols: Vec<Complex64> = self.stores.iter().map(|(it, _)| it.at(s)).collect();
        self.conductivity.iter().enumerate().map(move |(index, k)| {
            let terms = symbols.iter().zip(&self.stores);
            let z: Complex64 = terms.map(|(symbol, (_, it))| symbol * it[index]).sum();
            let mixing_length = k / self.speed;
            (
                self.length / mixing_length,
                z * (4.0 * mixing_length / self.speed),
            )
        })
    }

    /// The angle past the imaginary axis at which G reaches [`GROWTH`], if that is in the way.
    fn free_angle(&self, radius: f64) -> Option<f64> {
        let is_free = |angle: f64| {
            let samples = self.samples(Complex64::from_polar(radius, FRAC_PI_2 + angle));
            let growth = samples.map(|(peclet, z)| 0.5 * peclet * (1.0 - (z + 1.0).sqrt().re));
            growth.map(|it| it.max(0.0)).sum::<f64>() <= GROWTH
        };
        let mut angles = (0..60).map(|step| FREE_ANGLE * 0.9_f64.powi(step));
        angles.find(|&it| is_free(it)).filter(|&it| it < FREE_ANGLE)
    }
}

impl Narrowing {
    /// The least narrowing that suffices, for a contour whose `|s|` is near `scale · cosh a`.
    pub fn new(case: &Case, equation: &Equation, scale: f64) -> Result<Self> {
        let plain = Self {
            strength: 0.0,
            centre: 1.0,
        };
        let Some(channel) = Channel::new(case, equation)? else {
            return Ok(plain);
        };
        // The density that each octave needs, up to those that diffusion damps within k / v.
        let needs: Vec<(f64, f64)> = (0..200)
            .map(|octave| 2_f64.powi(octave))
            .take_while(|cosh| (channel.samples((scale * cosh).into())).any(|(_, z)| z.re < 1e3))
            .filter_map(|cosh| Some((cosh, FREE_ANGLE / channel.free_angle(scale * cosh)?)))
            .collect();
        let around = |&(centre, _): &(f64, f64)| {
            let strengths = needs.iter().map(|&(cosh, density)| {
                (density - 1.0) * (cosh * cosh - 1.0 + centre * centre) / (centre * cosh)
            });
            // Rounded up, so that nearby points of the prior share a contour and its weights.
            let strength = strengths.fold(0.0, f64::max).ceil();
            Self { strength, centre }
        };
        let least = (needs.iter().map(around)).min_by(|a, b| a.strength.total_cmp(&b.strength));
        Ok(least.unwrap_or(plain))
    }

    /// `du/da`, and its slope.
    pub fn density(&self, along: f64) -> (f64, f64) {
        let (sinh, cosh) = (along.sinh() / self.centre, along.cosh() / self.centre);
        let peak = cosh / (1.0 + sinh * sinh);
        let slope = sinh / (1.0 + sinh * sinh) * (1.0 - 2.0 * cosh * peak);
        (1.0 + self.strength * peak, self.strength * slope)
    }

    /// The a at which u is `target`, by Newton's method from that of the node before.
    pub fn invert(&self, target: f64, mut along: f64) -> f64 {
        if self.strength == 0.0 {
            return target;
        }
        // The density changes by a few per cent from node to node, so each step doubles the digits.
        for _ in 0..5 {
            let reached = along + self.strength * (along.sinh() / self.centre).atan();
            along -= (reached - target) / self.density(along).0;
        }
        along
    }
}
