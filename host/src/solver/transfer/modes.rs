//! Fast diagonalisation (Lynch, Rice and Thomas, 1964): with uniform coefficients, the modes of a
//! rectangle are products of the modes of its axes.

use std::sync::Arc;

use faer::{Mat, MatRef, Scale};

use super::spectrum::Spectrum;
use crate::solver::memo::Memo;
use crate::solver::space::{Load, Probes, System};

/// The last modes of each axis. Most parameters leave them as they are.
pub(in crate::solver) type ModeMemos = [Memo<Modes>; 2];

/// The solutions of `−(a φ′)′ = λ a φ` along one axis, for a weight a.
#[derive(Debug)]
pub(in crate::solver) struct Modes {
    pub(super) rates: Vec<f64>,
    /// One in each column, with `∫ a φ² = 1`. They are 0 at fixed nodes.
    pub(super) shapes: Mat<f64>,
}

impl Modes {
    /// The modes for the weight `profile` at each sample, and a transfer coefficient at each end.
    pub(super) fn of(
        system: &System,
        axis: usize,
        (profile, transfer): (&[f64], [f64; 2]),
        memos: &ModeMemos,
    ) -> Option<Arc<Self>> {
        let key = [&system.axes[axis].samples, profile, &transfer].concat();
        let make = || Self::new(system, axis, profile, transfer).ok_or(());
        memos[axis].get_or_make(key, make).ok()
    }

    /// `M^-½ K M^-½ = Gᵀ G`, and the singular values of G keep the slow modes of a graded mesh,
    /// which the eigenvalues of the product would lose to rounding.
    fn new(system: &System, axis: usize, profile: &[f64], transfer: [f64; 2]) -> Option<Self> {
        let (free, axis) = (&system.free[axis], &system.axes[axis]);
        let samples = profile.len();
        let mass = axis.gather(MatRef::from_column_major_slice(profile, samples, 1));
        let mut root = Mat::<f64>::zeros(samples + 2, axis.size());
        for placed in axis.elements() {
            for (row, sample) in placed.samples.enumerate() {
                let scale =
                    (profile[sample] * axis.weights[sample]).sqrt() * 2.0 / placed.element.width();
                for (column, node) in placed.nodes.clone().enumerate() {
                    let slope = placed.element.basis.derivative[(row, column)];
                    root[(sample, node)] = scale * slope / mass[(0, node)].sqrt();
                }
            }
        }
        for side in 0..2 {
            let (node, ..) = axis.end(side);
            root[(samples + side, node)] = (transfer[side] / mass[(0, node)]).sqrt();
        }
        let size = root.norm_max();
        let svd = (root.subcols(free.start, free.len()) * Scale(size.recip()))
            .thin_svd()
            .ok()?;
        let shape = |node: usize, mode: usize| match free.contains(&node) {
            true => svd.V()[(node - free.start, mode)] / mass[(0, node)].sqrt(),
            false => 0.0,
        };
        Some(Self {
            rates: (0..free.len())
                .map(|mode| (size * svd.S()[mode]).powi(2))
                .collect(),
            shapes: Mat::from_fn(axis.size(), free.len(), shape),
        })
    }
}

/// A rectangle with uniform coefficients.
pub(in crate::solver) struct Uniform {
    modes: [Arc<Modes>; 2],
    /// The decay rates that each axis contributes, with the loss among those of x.
    rates: [Vec<f64>; 2],
    capacity: f64,
}

impl Uniform {
    pub(super) fn new(system: &System, memos: &ModeMemos) -> Option<Self> {
        let [capacity, conductivity, loss] =
            [&system.capacity, &system.conductivity, &system.loss].map(|values| values[(0, 0)]);
        let modes = |axis: usize| {
            let profile = vec![1.0; system.axes[axis].samples.len()];
            let transfer = [0, 1].map(|side| system.transfer[2 * axis + side] / conductivity);
            Modes::of(system, axis, (&profile, transfer), memos)
        };
        let modes = [modes(0)?, modes(1)?];
        let rates = [(0, loss), (1, 0.0)].map(|(axis, loss)| {
            let rates = modes[axis].rates.iter();
            rates
                .map(|rate| (conductivity * rate + loss) / capacity)
                .collect()
        });
        Some(Self {
            modes,
            rates,
            capacity,
        })
    }

    /// How far the least decay rate is below 0.
    pub(super) fn gain(&self) -> f64 {
        let least = |rates: &Vec<f64>| rates.iter().copied().fold(f64::INFINITY, f64::min);
        (-self.rates.iter().map(least).sum::<f64>()).max(0.0)
    }

    pub(super) fn spectrum(&self, load: &Load, probes: &Probes) -> Spectrum {
        let [x, y] = [&self.modes[0].shapes, &self.modes[1].shapes];
        Spectrum {
            rates: self.rates.clone(),
            shapes: [
                probes.read_along(0, x.as_ref()),
                probes.read_along(1, y.as_ref()),
            ],
            amplitudes: x.transpose() * &load.force * y * Scale(self.capacity.recip()),
        }
    }
}
