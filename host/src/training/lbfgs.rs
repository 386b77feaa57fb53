//! Tunes a layer's centres, shapes and metric by L-BFGS (Nocedal, 1980) on the logarithm of the loss.
//!
//! The caller takes a few steps at a time and judges the layer in between, so the state is kept here.

use std::collections::VecDeque;

use faer::{Col, ColRef};

use super::fit::{Targets, fit, pack, unpack};
use super::rbf::Rbf;

/// Past steps that shape the next.
const MEMORY: usize = 30;
/// No number moves further in one step. All are of size one.
const LONGEST_MOVE: f64 = 0.3;
/// Armijo's share of the predicted decrease that a step must reach.
const SUFFICIENT: f64 = 1e-4;

struct Point {
    numbers: Col<f64>,
    value: f64,
    gradient: Col<f64>,
}

pub(super) struct Lbfgs<'t> {
    /// The layer at the best point so far, with its weights fitted.
    pub layer: Rbf,
    targets: Targets<'t>,
    point: Point,
    /// Past steps, each with the change of the gradient over it.
    history: VecDeque<(Col<f64>, Col<f64>)>,
}

impl<'t> Lbfgs<'t> {
    /// Gives `None` if the layer's weights cannot be fitted.
    pub fn new(mut layer: Rbf, targets: Targets<'t>) -> Option<Self> {
        let numbers = ColRef::from_slice(&pack(&layer)).to_owned();
        let point = evaluate(&mut layer, targets, numbers)?;
        Some(Self {
            layer,
            targets,
            point,
            history: VecDeque::new(),
        })
    }

    /// Takes one step. Returns whether it found a lower loss.
    pub fn step(&mut self) -> bool {
        let direction = self.direction();
        let decrease = self.point.gradient.transpose() * &direction;
        let mut length = f64::min(1.0, LONGEST_MOVE / direction.norm_max());
        let mut layer = self.layer.clone();
        for _ in 0..8 {
            let numbers = &self.point.numbers - &direction * length;
            let enough = self.point.value - SUFFICIENT * length * decrease;
            if let Some(next) =
                evaluate(&mut layer, self.targets, numbers).filter(|p| p.value < enough)
            {
                let moved = &next.numbers - &self.point.numbers;
                let turned = &next.gradient - &self.point.gradient;
                if moved.transpose() * &turned > 0.0 {
                    self.history.push_front((moved, turned));
                    self.history.truncate(MEMORY);
                }
                (self.point, self.layer) = (next, layer);
                return true;
            }
            length *= 0.3;
        }
        false
    }

    /// The gradient times the inverse Hessian that the history implies, by the two-loop recursion.
    fn direction(&self) -> Col<f64> {
        let dot = |a: &Col<f64>, b: &Col<f64>| a.transpose() * b;
        let mut direction = self.point.gradient.clone();
        let mut shares = Vec::new();
        for (moved, turned) in &self.history {
            let share = dot(moved, &direction) / dot(moved, turned);
            direction -= turned * share;
            shares.push(share);
        }
        direction *= match self.history.front() {
            Some((moved, turned)) => dot(moved, turned) / dot(turned, turned),
            None => 0.1 * LONGEST_MOVE / direction.norm_max().max(f64::MIN_POSITIVE),
        };
        for ((moved, turned), share) in self.history.iter().zip(shares).rev() {
            direction += moved * (share - dot(turned, &direction) / dot(moved, turned));
        }
        direction
    }
}

fn evaluate(layer: &mut Rbf, targets: Targets, numbers: Col<f64>) -> Option<Point> {
    unpack(layer, &numbers.iter().copied().collect::<Vec<_>>());
    let loss = fit(layer, targets)?;
    let value = loss.value.max(f64::MIN_POSITIVE);
    Some(Point {
        numbers,
        value: libm::log(value),
        gradient: ColRef::from_slice(&loss.gradient) / value,
    })
}
