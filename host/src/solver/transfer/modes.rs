//! Fast diagonalisation (Lynch, Rice and Thomas, 1964): with uniform coefficients, the modes of a
//! rectangle are products of the modes of its axes.

use std::sync::Arc;

use faer::{Mat, MatRef, Scale, unzip, zip};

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
        let line = &system.axes[axis];
        let key = [&line.samples, &line.weights, profile, &transfer].concat();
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
            let (node, _, area) = axis.end(side);
            root[(samples + side, node)] =
                (transfer[side].max(0.0) * area / mass[(0, node)]).sqrt();
        }
        let size = root.norm_max().max(f64::MIN_POSITIVE);
        let svd = (root.subcols(free.start, free.len()) * Scale(size.recip()))
            .thin_svd()
            .ok()?;
        let shape = |node: usize, mode: usize| match free.contains(&node) {
            true => svd.V()[(node - free.start, mode)] / mass[(0, node)].sqrt(),
            false => 0.0,
        };
        let mut rates: Vec<f64> = (0..free.len())
            .map(|mode| (size * svd.S()[mode]).powi(2))
            .collect();
        // A uniform state between insulated ends lasts. A small power of its rounding error would not.
        if free.len() == axis.size() && transfer == [0.0; 2] {
            rates[free.len() - 1] = 0.0;
        }
        Some(Self {
            rates,
            shapes: Mat::from_fn(axis.size(), free.len(), shape),
        })
    }
}

/// A rectangle or an interval with uniform coefficients.
pub(in crate::solver) struct Uniform {
    modes: [Arc<Modes>; 2],
    /// The decay rate of each product of a mode along x and one along y.
    rates: Mat<f64>,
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
        let [along, across] = [&modes[0].rates, &modes[1].rates];
        let rates = Mat::from_fn(along.len(), across.len(), |i, j| {
            let rate = along[i] + across[j];
            let rate = system.space_order.map_or(rate, |order| rate.powf(order));
            (conductivity * rate + loss) / capacity
        });
        Some(Self {
            modes,
            rates,
            capacity,
        })
    }

    pub(super) fn least_rate(&self) -> f64 {
        // The rates fall along each axis.
        self.rates[(self.rates.nrows() - 1, self.rates.ncols() - 1)]
    }

    pub(super) fn spectrum(&self, system: &System, load: &Load, probes: &Probes) -> Spectrum {
        let [x, y] = [&self.modes[0].shapes, &self.modes[1].shapes];
        let in_modes = |force: &Mat<f64>| x.transpose() * force * y * Scale(self.capacity.recip());
        let mut amplitudes = in_modes(&load.force);
        if let (Some(lift), Some(_)) = (&load.lift, system.space_order) {
            let heat = zip!(lift, system.mass()).map(|unzip!(lift, mass)| *lift * *mass);
            zip!(&mut amplitudes, &in_modes(&heat), &self.rates)
                .for_each(|unzip!(amplitude, lift, rate)| *amplitude -= *rate * *lift);
        }
        Spectrum {
            rates: self.rates.clone(),
            shapes: [
                probes.read_along(0, x.as_ref()),
                probes.read_along(1, y.as_ref()),
            ],
            amplitudes,
        }
    }
}
