//! Diffusion and flow along one coordinate, by finite volumes around given nodes.
//!
//! A step extrapolates one implicit Euler step and two of half its length. That is of second order,
//! and damps the ringing that Crank–Nicolson steps leave after a jump.

/// What holds at one end during a step.
#[derive(Clone, Copy)]
pub enum End {
    Value(f64),
    /// What enters in unit time, through the whole face. A flow leaves freely at the far end.
    Inflow(f64),
}

pub struct Line {
    nodes: Vec<f64>,
    /// What each node's volume holds for each unit of `u`.
    pub stores: Vec<f64>,
    /// What passes from a node to the next, for each unit of their difference.
    conductances: Vec<f64>,
    pub velocity: f64,
    pub u: Vec<f64>,
}

impl Line {
    /// A layer of unit area, with `cells` that are finer toward both faces.
    pub fn layer([first, last]: [f64; 2], cells: usize, capacity: f64, conductivity: f64) -> Self {
        let place = |share: f64| share - 0.1 * (std::f64::consts::TAU * share).sin();
        let nodes =
            (0..=cells).map(|node| first + (last - first) * place(node as f64 / cells as f64));
        Self::new(
            nodes.collect(),
            |x| capacity * x,
            |a, b| conductivity / (b - a),
        )
    }

    /// The ground around a cylinder of unit length, with `cells` that grow in proportion to the radius.
    pub fn ring([inner, outer]: [f64; 2], cells: usize, capacity: f64, conductivity: f64) -> Self {
        use std::f64::consts::{PI, TAU};
        let nodes =
            (0..=cells).map(|node| inner * (outer / inner).powf(node as f64 / cells as f64));
        let conductance = |a: f64, b: f64| TAU * conductivity / (b / a).ln();
        Self::new(nodes.collect(), |r| capacity * PI * r * r, conductance)
    }

    /// `held` is the store up to a place.
    fn new(
        nodes: Vec<f64>,
        held: impl Fn(f64) -> f64,
        conductance: impl Fn(f64, f64) -> f64,
    ) -> Self {
        let last = nodes.len() - 1;
        let toward = |node: usize, other: usize| held(0.5 * (nodes[node] + nodes[other]));
        let store =
            |node: usize| toward(node, last.min(node + 1)) - toward(node, node.saturating_sub(1));
        Self {
            stores: (0..=last).map(store).collect(),
            conductances: nodes
                .windows(2)
                .map(|it| conductance(it[0], it[1]))
                .collect(),
            velocity: 0.0,
            u: vec![0.0; last + 1],
            nodes,
        }
    }

    /// Moves on from the time `from` to `to` in equal `steps`. Each takes `ends` at its last time.
    pub fn advance(&mut self, [from, to]: [f64; 2], steps: u32, ends: impl Fn(f64) -> [End; 2]) {
        let length = (to - from) / f64::from(steps);
        for step in 1..=steps {
            let end = from + length * f64::from(step);
            let whole = self.euler(&self.u, length, ends(end));
            let half = self.euler(&self.u, 0.5 * length, ends(end - 0.5 * length));
            let halves = self.euler(&half, 0.5 * length, ends(end));
            self.u = (halves.iter().zip(whole))
                .map(|(fine, coarse)| 2.0 * fine - coarse)
                .collect();
        }
    }

    /// One implicit step, by the Thomas algorithm.
    fn euler(&self, before: &[f64], length: f64, [left, right]: [End; 2]) -> Vec<f64> {
        let (last, carried) = (before.len() - 1, 0.5 * self.velocity);
        let (mut ratios, mut values) = (vec![0.0; last + 1], vec![0.0; last + 1]);
        let (mut ratio, mut value) = (0.0, 0.0);
        for node in 0..=last {
            let (mut own, mut known) = (
                self.stores[node] / length,
                self.stores[node] / length * before[node],
            );
            let (mut above, mut below) = (0.0, 0.0);
            if node > 0 {
                above = self.conductances[node - 1] + carried;
                own += self.conductances[node - 1] - carried;
            }
            match self.conductances.get(node) {
                Some(conductance) => {
                    (own, below) = (own + conductance + carried, conductance - carried)
                }
                None => own += self.velocity,
            }
            match [(0, left), (last, right)]
                .into_iter()
                .find(|end| end.0 == node)
            {
                Some((_, End::Value(fixed))) => (above, own, below, known) = (0.0, 1.0, 0.0, fixed),
                Some((_, End::Inflow(inflow))) => known += inflow,
                None => {}
            }
            let inverse = 1.0 / (own - above * ratio);
            (ratio, value) = (below * inverse, (known + above * value) * inverse);
            (ratios[node], values[node]) = (ratio, value);
        }
        for node in (0..last).rev() {
            values[node] += ratios[node] * values[node + 1];
        }
        values
    }

    /// `u` at a place, by the cubic through the four nearest nodes.
    pub fn at(&self, place: f64) -> f64 {
        let after = self.nodes.partition_point(|&node| node < place);
        let first = after.saturating_sub(2).min(self.nodes.len() - 4);
        let term = |node: usize| {
            let others = (first..first + 4).filter(|&other| other != node);
            let factors =
                others.map(|it| (place - self.nodes[it]) / (self.nodes[node] - self.nodes[it]));
            self.u[node] * factors.product::<f64>()
        };
        (first..first + 4).map(term).sum()
    }

    /// The slope of that cubic.
    pub fn slope(&self, place: f64) -> f64 {
        let step = 1e-3 * (self.nodes[1] - self.nodes[0]);
        (self.at(place + step) - self.at(place - step)) / (2.0 * step)
    }
}
