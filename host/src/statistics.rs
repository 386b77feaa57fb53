//! Summaries of a list of numbers.

/// The root mean square.
pub(crate) fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = (values.into_iter()).fold((0.0, 0.0), |(sum, count), value| {
        (sum + value * value, count + 1.0)
    });
    (sum / f64::max(count, 1.0)).sqrt()
}

/// The value below which `share` of the values lie.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() - 1) as f64).round() as usize]
}

/// The 97.5% point of the standard normal.
pub(crate) const NORMAL_QUANTILE: f64 = 1.96;

/// The standard deviation of normal values about 0, from their median size, so that a few spikes do
/// not matter. It is 0 if there are none.
pub(crate) fn robust_sd(values: impl IntoIterator<Item = f64>) -> f64 {
    /// The median size of a standard normal.
    const MEDIAN_SIZE: f64 = 0.6745;
    let sizes: Vec<f64> = values.into_iter().map(f64::abs).collect();
    match sizes[..] {
        [] => 0.0,
        _ => quantile(sizes, 0.5) / MEDIAN_SIZE,
    }
}

/// The 2.5%, 50% and 97.5% points of some draws, which it reorders.
pub(crate) fn interval(draws: &mut [f64]) -> [f64; 3] {
    [0.025, 0.5, 0.975].map(|share| {
        let place = (share * draws.len() as f64) as usize;
        *draws.select_nth_unstable_by(place, f64::total_cmp).1
    })
}
