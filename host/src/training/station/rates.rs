//! Chooses the rates of a station's filters. Each costs instructions in every row, so there are as few
//! as will do.
//!
//! Rates in equal ratios come first. The best ones crowd toward the slow end, so their spacing is then
//! bent, and rates are dropped or added until the tolerance is just met.

use rayon::prelude::*;

use super::filters::Filters;
use super::responses::{Horizon, Responses};

const MOST_RATES: usize = 48;
const FEWEST_RATES: usize = 4;
/// The fastest rates that are tried, times `step`.
const FASTEST: [f64; 5] = [0.5, 1.5, 4.0, 12.0, 40.0];
/// The slowest, times the longest lag: where the responses have settled by then, and where not.
const SLOWEST: [[f64; 3]; 2] = [[8.0, 16.0, 32.0], [0.3, 0.7, 1.5]];
/// A further rate earns its place if it leaves less than this share of the error.
const EARNED: f64 = 0.85;
/// The changes to a [`Spacing`] that are tried, until a round of them gains under this share.
const STRIDES: ([f64; 4], f64) = ([0.4, 0.2, 0.1, 0.05], 0.02);

/// Rates whose logarithm rises by `Σ terms[k] sin((k + 1) π s)` above a straight line, as `s` goes from 0
/// to 1. The slowest stays where it is, since it guards against processes that are slower than any probe.
#[derive(Clone, Copy)]
struct Spacing {
    slowest: f64,
    /// The rise of the straight line, and then the bends.
    terms: [f64; 4],
}

impl Spacing {
    fn filters(self, count: usize, horizon: &Horizon, probes: &[Responses]) -> Filters {
        let [rise, bends @ ..] = self.terms;
        let rate = |index: usize| {
            let s = index as f64 / (count - 1) as f64;
            let wave = |(k, bend)| bend * libm::sin(f64::from(k) * std::f64::consts::PI * s);
            self.slowest * libm::exp(rise * s + (1..).zip(bends).map(wave).sum::<f64>())
        };
        // A rate of zero holds what is left of a memory that outlasts the lags.
        let permanent = (!horizon.is_settled).then_some(0.0);
        let mut rates: Vec<f64> = permanent.into_iter().chain((0..count).map(rate)).collect();
        rates.sort_by(f64::total_cmp);
        Filters::new(horizon, rates, probes)
    }
}

/// The fewest rates that hold the `probes` to `tolerance`, or the best if none do.
pub(super) fn choose(horizon: &Horizon, probes: &[Responses], tolerance: f64) -> Filters {
    let best_of = |count: usize, spacings: Vec<Spacing>| {
        let tried = |it: Spacing| (it, it.filters(count, horizon, probes));
        let all: Vec<_> = spacings.into_par_iter().map(tried).collect();
        let best = all
            .into_iter()
            .min_by(|a, b| a.1.error.total_cmp(&b.1.error));
        best.expect("some rates are tried")
    };
    let mut count = FEWEST_RATES;
    let (mut spacing, mut best) = best_of(count, even_spacings(horizon));
    for more in (FEWEST_RATES + 1..20).chain((20..MOST_RATES).step_by(3)) {
        if best.error <= tolerance {
            break;
        }
        let next = best_of(more, even_spacings(horizon));
        if next.1.error < EARNED.powi((more - count) as i32) * best.error {
            (count, (spacing, best)) = (more, next);
        }
    }

    let bent = |count: usize, mut spacing: Spacing| {
        let (mut best, (strides, least_gain)) = (spacing.filters(count, horizon, probes), STRIDES);
        for stride in strides {
            loop {
                let next = best_of(count, neighbours(spacing, stride));
                if next.1.error >= (1.0 - least_gain) * best.error || next.1.error.is_nan() {
                    break;
                }
                (spacing, best) = next;
            }
        }
        (spacing, best)
    };
    if best.error > tolerance {
        (spacing, best) = bent(count, spacing);
        while best.error > tolerance && count < MOST_RATES {
            count += 1;
            match bent(count, spacing) {
                next if next.1.error < EARNED * best.error => (spacing, best) = next,
                _ => break,
            }
        }
        return best;
    }
    for fewer in (FEWEST_RATES..count).rev() {
        let next = bent(fewer, spacing);
        if next.1.error > tolerance {
            break;
        }
        (spacing, best) = next;
    }
    best
}

fn even_spacings(horizon: &Horizon) -> Vec<Spacing> {
    let between = |fastest: f64, slowest: f64| {
        let slowest = slowest / horizon.lags.longest();
        let rise = libm::log((fastest / horizon.step / slowest).max(10.0));
        Spacing {
            slowest,
            terms: [rise, 0.0, 0.0, 0.0],
        }
    };
    let slowest = SLOWEST[usize::from(!horizon.is_settled)];
    let with_fastest = |fastest| slowest.map(|slowest| between(fastest, slowest));
    FASTEST.into_iter().flat_map(with_fastest).collect()
}

/// The spacings in which one term is larger or smaller by `stride`.
fn neighbours(spacing: Spacing, stride: f64) -> Vec<Spacing> {
    let changed = |term: usize, change: f64| {
        let mut other = spacing;
        other.terms[term] += change;
        other
    };
    let of_term = |term| [stride, -stride].map(|change| changed(term, change));
    (0..spacing.terms.len()).flat_map(of_term).collect()
}
