//! Closed forms in the Laplace domain, and an inversion that shares nothing with the solver's.

use std::f64::consts::PI;

pub use num_complex::Complex64 as Complex;

/// The inverse transform at `time`, by a Fourier series on a vertical line with Euler's averaging
/// (Abate and Whitt, 1995). Its error is near 1e-9 of the function's size.
pub fn invert(time: f64, transform: impl Fn(Complex) -> Complex) -> f64 {
    const DAMPING: f64 = 11.5;
    const AVERAGED: usize = 16;
    if time <= 0.0 {
        return 0.0;
    }
    let mut sum = 0.0;
    let mut sums: Vec<f64> = (0..100)
        .map(|index| {
            let term = transform(Complex::new(DAMPING, PI * f64::from(index)) / time).re;
            sum += if index == 0 {
                0.5 * term
            } else {
                (-1_f64).powi(index) * term
            };
            sum
        })
        .collect();
    for _ in 0..AVERAGED {
        sums = sums.windows(2).map(|it| 0.5 * (it[0] + it[1])).collect();
    }
    sums[sums.len() - 1] * DAMPING.exp() / time
}

/// The solution of `z u = k u″ − v u′` from x = 0 to `length`: two exponentials.
pub struct Layer {
    k: f64,
    v: f64,
    length: f64,
    rates: [Complex; 2],
    amplitudes: [Complex; 2],
}

/// `[a, b, c]` stands for `a u + b u′ = c`.
pub fn end(a: impl Into<Complex>, b: f64, c: impl Into<Complex>) -> [Complex; 3] {
    [a.into(), b.into(), c.into()]
}

impl Layer {
    pub fn new([k, v, length]: [f64; 3], z: Complex, ends: [[Complex; 3]; 2]) -> Self {
        let root = (v * v + 4.0 * k * z).sqrt();
        let mut layer = Self {
            k,
            v,
            length,
            rates: [v - root, v + root].map(|it| it / (2.0 * k)),
            amplitudes: [1.0.into(); 2],
        };
        let [[a, b], [c, d]] = [0, 1].map(|side| {
            let waves = layer.waves(length * side as f64);
            [0, 1].map(|wave| (ends[side][0] + ends[side][1] * layer.rates[wave]) * waves[wave])
        });
        let (left, right, determinant) = (ends[0][2], ends[1][2], a * d - b * c);
        layer.amplitudes = [d * left - b * right, a * right - c * left].map(|it| it / determinant);
        layer
    }

    fn waves(&self, x: f64) -> [Complex; 2] {
        let from = [x, x - self.length];
        [0, 1].map(|wave| self.amplitudes[wave] * (self.rates[wave] * from[wave]).exp())
    }

    pub fn value(&self, x: f64) -> Complex {
        self.waves(x).iter().sum()
    }

    pub fn flux(&self, x: f64) -> Complex {
        let parts = self.waves(x).into_iter().zip(self.rates);
        parts
            .map(|(wave, rate)| wave * (self.v - self.k * rate))
            .sum()
    }

    pub fn mean(&self) -> Complex {
        let (first, last) = (self.waves(0.0), self.waves(self.length));
        let parts = (0..2).map(|wave| (last[wave] - first[wave]) / self.rates[wave]);
        parts.sum::<Complex>() / self.length
    }
}

/// The modified Bessel function `K_order(z)` for `|arg z| < π/4`, by the trapezoid rule on
/// `∫ exp(−z cosh t) cosh(order · t) dt`.
pub fn bessel_k(order: f64, z: Complex) -> Complex {
    let step = 0.15 / (1.0 + 0.3 * z.norm().sqrt());
    let places = (0..).map(|index| (f64::from(index) + 0.5) * step);
    let places = places.take_while(|t| z.re * (t.cosh() - 1.0) < 40.0);
    places
        .map(|t| (-z * t.cosh()).exp() * (order * t).cosh() * step)
        .sum()
}
