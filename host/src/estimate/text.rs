//! An estimate as a table for a person, rounded to the digits that mean something.

use std::fmt;

use super::sentences::NOTICEABLE_WIDENING;
use super::{DeviceUse, Estimate, NamedParameter};
use crate::digits::{exponent, is_plain, significant, with_exponent};

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.beside_truth(&[]))
    }
}

impl fmt::Display for DeviceUse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.instructions, self.cycles) {
            (Some(count), _) => write!(f, "emulated {}: {count} instructions", self.board)?,
            (_, Some(count)) => write!(f, "emulated {}: {count} cycles", self.board)?,
            _ => write!(f, "{}: {} timer ticks", self.board, self.ticks)?,
        }
        write!(f, ", {} bytes of RAM", self.ram_bytes)
    }
}

impl Estimate {
    /// The text, with a column of the parameters' true values.
    pub fn beside_truth(&self, truth: &[f64]) -> String {
        let mut rows = vec![
            [
                "parameter",
                "truth",
                "best",
                "mean",
                "sd",
                "95% interval",
                "unit",
            ]
            .map(str::to_owned),
        ];
        for (index, parameter) in self.quantities().enumerate() {
            let [best, mean, sd, lower, upper] = rounded(parameter);
            let truth = truth.get(index).map_or_else(String::new, f64::to_string);
            rows.push([
                parameter.name.clone(),
                truth,
                best,
                mean,
                sd,
                format!("{lower} to {upper}"),
                parameter.unit.clone(),
            ]);
        }
        let mut lines = vec![format!("{}: {}", self.label(), self.status.name())];
        lines.extend(aligned(&rows));
        lines.extend(self.largest_sources().map(|line| format!("  {line}")));
        lines.push(format!("  {}", self.figures()));
        lines.extend(self.device.iter().map(|device| format!("  {device}")));
        lines.extend(
            self.warnings
                .iter()
                .map(|warning| format!("  warning: {warning}")),
        );
        lines.join("\n") + "\n"
    }

    /// The figures of the fit, in one line.
    pub(crate) fn figures(&self) -> String {
        let plural = if self.readings == 1 { "" } else { "s" };
        let mut parts = vec![format!("{} reading{plural}", self.readings)];
        if self.rejected > 0 {
            parts.push(format!("{} of them left out", self.rejected));
        }
        parts.push(format!("noise sd {}", significant(self.noise_sd, 3)));
        parts.push(format!(
            "rms residual {}",
            significant(self.rms_residual, 3)
        ));
        if self.widening >= NOTICEABLE_WIDENING {
            parts.push(format!(
                "intervals widened {} times",
                significant(self.widening, 2)
            ));
        }
        parts.push(format!("{} iterations", self.iterations));
        parts.push(format!("{} evaluations", self.evaluations));
        parts.extend(self.solves.map(|solves| format!("{solves} solves")));
        parts.join(", ")
    }
}

/// The rows as lines, without the columns that have nothing under their heading.
pub(crate) fn aligned<const COLUMNS: usize>(
    rows: &[[String; COLUMNS]],
) -> impl Iterator<Item = String> {
    let is_filled = |column: &usize| rows[1..].iter().any(|row| !row[*column].is_empty());
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let columns: Vec<_> = (0..COLUMNS)
        .filter(is_filled)
        .map(|column| (column, width(column)))
        .collect();
    rows.iter().map(move |row| {
        let line: String = columns
            .iter()
            .map(|&(column, width)| format!("  {:width$}", row[column]))
            .collect();
        line.trim_end().to_owned()
    })
}

/// The best value, the mean, the sd and the interval's ends, each to the sd's second digit.
pub(crate) fn rounded(parameter: &NamedParameter) -> [String; 5] {
    let size = parameter.lower.abs().max(parameter.upper.abs());
    // An f32 has no eighth digit, and a mean deserves three.
    let last = (exponent(parameter.sd.max(f32::MIN_POSITIVE)) - 1)
        .clamp(exponent(size) - 6, exponent(size) - 2);
    let to_last = |value: f32| {
        let digits = exponent(value) - last + 1;
        if is_plain(size) && (digits > 1 || parameter.lower <= 0.0) {
            format!("{value:.*}", (-last).max(0) as usize)
        } else {
            significant(value, digits.max(2))
        }
    };
    [
        to_last(parameter.best),
        to_last(parameter.mean),
        match is_plain(size) {
            true => significant(parameter.sd, 2),
            false => with_exponent(parameter.sd, 2),
        },
        to_last(parameter.lower),
        to_last(parameter.upper),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_standard_deviation() {
        for ([mean, sd, lower, upper], text) in [
            ([282.876, 1.123, 280.71, 285.08], "282.9 1.1 280.7 285.1"),
            (
                [0.00012, 0.0213, -0.0412, 0.0431],
                "0.0001 0.021 -0.0412 0.0431",
            ),
            (
                [1.2347e-11, 2.1e-13, 1.1934e-11, 1.2761e-11],
                "1.235e-11 2.1e-13 1.193e-11 1.276e-11",
            ),
            (
                [2.26e6, 184165.0, 1.9e6, 2.62e6],
                "2.26e6 1.8e5 1.90e6 2.62e6",
            ),
            ([120.0, 260.0, 0.00123, 900.0], "120 260 0.0012 900"),
            ([1.0, 0.0, 1.0, 1.0], "1.000000 0.0 1.000000 1.000000"),
        ] {
            let parameter = NamedParameter {
                name: String::new(),
                unit: String::new(),
                best: mean,
                mean,
                sd,
                lower,
                upper,
                repeatability: sd,
                budget: Default::default(),
            };
            assert_eq!(rounded(&parameter)[1..].join(" "), text);
        }
    }
}
