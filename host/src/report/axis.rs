//! An axis: its name, and a range with round ticks that fits any finite values.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// About this many ticks stay legible on a small chart.
const TICKS: f64 = 5.0;

/// What an axis shows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Axis {
    /// The name, with the unit.
    pub name: String,
    pub is_logarithmic: bool,
    /// Ticks fall on whole numbers only.
    pub is_count: bool,
    /// The ends, where the values do not set them.
    pub ends: Option<[f64; 2]>,
    /// Names for the values 0, 1, 2 and so on.
    pub labels: Vec<String>,
    /// Ticks with their labels, in place of round numbers.
    pub ticks: Vec<(f64, String)>,
}

/// An axis, fitted to values.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    is_logarithmic: bool,
    ends: [f64; 2],
    ticks: Vec<(f64, String)>,
}

impl Axis {
    pub fn new(name: &str, unit: &str) -> Self {
        let name = if unit.is_empty() {
            name.to_owned()
        } else {
            format!("{name} ({unit})")
        };
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn count(name: &str) -> Self {
        Self {
            is_count: true,
            ..Self::new(name, "")
        }
    }

    pub fn logarithmic(self, is_logarithmic: bool) -> Self {
        Self {
            is_logarithmic,
            ..self
        }
    }

    pub fn between(self, ends: [f64; 2]) -> Self {
        Self {
            ends: Some(ends),
            ..self
        }
    }

    /// Whether the value has a place on an axis of this kind.
    pub(super) fn admits(&self, value: f64) -> bool {
        value.abs() < 1e100 && (!self.is_logarithmic || value > 1e-100)
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale {
        let level = |value: f64| {
            if self.is_logarithmic {
                value.log10()
            } else {
                value
            }
        };
        let ends = self
            .ends
            .filter(|ends| ends.iter().all(|&end| self.admits(end)));
        let [lower, upper] =
            ends.map_or_else(|| extremes(values.map(level)), |ends| ends.map(level));
        let size = lower.abs().max(upper.abs());
        let margin = match upper - lower {
            width if width > 1e-9 * size && width > 1e-100 => {
                0.04 * width * f64::from(ends.is_none())
            }
            _ if size < 1e-100 || self.is_count || self.is_logarithmic => 0.5,
            _ => 0.05 * size,
        };
        let mut ends = [lower - margin, upper + margin];
        let mut ticks = Vec::new();
        if self.is_logarithmic {
            ticks = decades(ends);
            ends = ends.map(|end| 10f64.powf(end));
        }
        if !self.labels.is_empty() {
            let places = (0..self.labels.len()).map(|place| place as f64);
            ticks = places
                .filter(|place| (ends[0]..=ends[1]).contains(place))
                .collect();
        } else if ticks.len() < 2 {
            ticks = round_steps(ends, self.is_count);
        }
        let label = |tick: f64| {
            self.labels
                .get(tick as usize)
                .map_or_else(|| brief(tick, 10), |name| shortened(name, 12))
        };
        let is_shown = |tick: &&(f64, String)| (ends[0]..=ends[1]).contains(&tick.0);
        let ticks = match self.ticks[..] {
            [] => ticks.into_iter().map(|tick| (tick, label(tick))).collect(),
            _ => self.ticks.iter().filter(is_shown).cloned().collect(),
        };
        Scale {
            is_logarithmic: self.is_logarithmic,
            ends,
            ticks,
        }
    }
}

impl Scale {
    pub fn contains(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.share(value))
    }

    /// Drops every second tick until their labels fit into a line of `characters`.
    pub fn uncrowded(mut self, characters: usize) -> Self {
        while self.ticks.len() > 2 && self.ticks.len() * (self.label_width() + 1) > characters {
            self.ticks = self.ticks.into_iter().step_by(2).collect();
        }
        self
    }

    /// The characters of the longest tick's label.
    pub fn label_width(&self) -> usize {
        self.ticks
            .iter()
            .map(|tick| tick.1.chars().count())
            .max()
            .unwrap_or(0)
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let level = |value: f64| {
            if self.is_logarithmic {
                value.ln()
            } else {
                value
            }
        };
        (level(value) - level(self.ends[0])) / (level(self.ends[1]) - level(self.ends[0]))
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.share(*value).clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self
            .ticks
            .iter()
            .filter(|_| !hint.weight().allow_light_points());
        ticks.map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.ends[0]..self.ends[1]
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == *value);
        tick.map_or_else(String::new, |tick| tick.1.clone())
    }
}

/// The least and the greatest value, or zeros if there are none.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let ends = values.into_iter().map(|value| [value; 2]);
    ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        .unwrap_or_default()
}

/// The multiples of 1, 2 or 5 times a power of ten between the ends.
fn round_steps([lower, upper]: [f64; 2], is_count: bool) -> Vec<f64> {
    let wanted = (upper - lower) / TICKS;
    let power = 10f64.powf(wanted.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&step| step >= 0.8 * wanted);
    let step = step.unwrap_or(wanted).max(f64::from(is_count));
    let multiples = (lower / step - 1e-6).ceil() as i64..=(upper / step + 1e-6).floor() as i64;
    multiples.map(|multiple| multiple as f64 * step).collect()
}

/// Powers of ten between two logarithms; over few decades, also twice and five times each.
fn decades([lower, upper]: [f64; 2]) -> Vec<f64> {
    let digits: &[f64] = if upper - lower < 2.3 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let stride = ((upper - lower) / (TICKS + 1.0)).ceil().max(1.0) as usize;
    let powers = (lower.floor() as i32..=upper.ceil() as i32).step_by(stride);
    let ticks = powers.flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power)));
    ticks
        .filter(|tick| (lower - 1e-9..=upper + 1e-9).contains(&tick.log10()))
        .collect()
}

/// `value` to at most `digits` digits, with an exponent where it is very large or small.
pub(crate) fn brief(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A name, cut to what a chart has room for.
pub(super) fn shortened(name: &str, most: usize) -> String {
    match name.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(is_logarithmic: bool, values: &[f64]) -> String {
        let scale = Axis::default()
            .logarithmic(is_logarithmic)
            .fit(values.iter().copied());
        assert!(
            values.iter().all(|&value| scale.contains(value)),
            "{scale:?}"
        );
        scale
            .ticks
            .into_iter()
            .map(|tick| tick.1)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_for_any_range() {
        assert_eq!(labels(false, &[0.0, 1.0]), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(
            labels(false, &[293.151, 293.154]),
            "293.151 293.152 293.153 293.154"
        );
        assert_eq!(labels(false, &[]), "-0.4 -0.2 0 0.2 0.4");
        assert_eq!(
            labels(false, &[2e-30, 2e-30]),
            "1.9e-30 1.95e-30 2e-30 2.05e-30 2.1e-30"
        );
        assert_eq!(labels(true, &[0.003, 2.0]), "0.01 0.1 1");
        assert_eq!(labels(true, &[50.0, 1000.0]), "50 100 200 500 1000");
        assert_eq!(labels(true, &[281.0, 284.0]), "281 282 283 284");
    }
}
