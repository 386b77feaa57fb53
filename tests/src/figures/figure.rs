//! A measured value with its target.

use std::fmt;

/// A measured value. It displays with its target, and with a mark where that is missed.
#[derive(Debug, Clone)]
pub struct Figure {
    /// What was measured.
    pub name: String,
    /// The measurement.
    pub value: f64,
    /// How it is written.
    pub unit: Unit,
    /// What it should be.
    pub target: Option<Target>,
}

/// The values that are good enough.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    /// This or less.
    AtMost(f64),
    /// This or more.
    AtLeast(f64),
    /// From the first to the second.
    Between(f64, f64),
    /// The first or less, which the product does not reach. The tests hold it to the second, which is
    /// what was measured, so that it gets no worse.
    Unmet(f64, f64),
}

/// What a value counts.
#[derive(Debug, Clone, Copy)]
pub enum Unit {
    /// A whole number.
    Count,
    /// A small number, written with an exponent.
    Error,
    /// Written in KiB or MiB.
    Bytes,
    /// Written in millions.
    Instructions,
    /// A share of 1, written in per cent.
    Share,
    /// One figure over another.
    Ratio,
    /// A time.
    Seconds,
}

impl Figure {
    /// A figure without a target.
    pub fn new(name: impl Into<String>, value: f64, unit: Unit) -> Self {
        Self {
            name: name.into(),
            value,
            unit,
            target: None,
        }
    }

    /// The same figure, held against `target`.
    #[must_use]
    pub fn against(mut self, target: Target) -> Self {
        self.target = Some(target);
        self
    }

    /// Whether there is a target that the value does not meet. NaN meets none.
    pub fn is_missed(&self) -> bool {
        self.target.is_some_and(|target| {
            let (least, most) = match target {
                Target::AtMost(most) | Target::Unmet(most, _) => (f64::NEG_INFINITY, most),
                Target::AtLeast(least) => (least, f64::INFINITY),
                Target::Between(least, most) => (least, most),
            };
            !(least..=most).contains(&self.value)
        })
    }

    /// Whether a test must fail on it.
    pub fn fails(&self) -> bool {
        match self.target {
            Some(Target::Unmet(_, held)) => !(..=held).contains(&self.value),
            _ => self.is_missed(),
        }
    }
}

impl Unit {
    /// `value` to about three digits, with its unit.
    pub fn write(self, value: f64) -> String {
        const KIB: f64 = 1024.0;
        let (value, suffix) = match self {
            Self::Count => return format!("{value:.0}"),
            Self::Error => return format!("{value:.1e}"),
            Self::Bytes if value >= KIB * KIB => (value / KIB / KIB, " MiB"),
            Self::Bytes => (value / KIB, " KiB"),
            Self::Instructions => (value / 1e6, " M"),
            Self::Share => (100.0 * value, "%"),
            Self::Ratio => (value, "×"),
            Self::Seconds => (value, " s"),
        };
        let decimals = (2.0 - value.log10().floor()).clamp(0.0, 3.0) as i32;
        let scale = 10_f64.powi(decimals);
        format!("{}{suffix}", (value * scale).round() / scale)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write = |value| self.unit.write(value);
        f.write_str(&write(self.value))?;
        match self.target {
            None => Ok(()),
            Some(Target::AtMost(most) | Target::Unmet(most, _)) => {
                write!(f, " (≤ {})", write(most))
            }
            Some(Target::AtLeast(least)) => write!(f, " (≥ {})", write(least)),
            Some(Target::Between(least, most)) => write!(f, " ({}–{})", write(least), write(most)),
        }?;
        if self.is_missed() {
            f.write_str(" **missed**")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_is_marked() {
        let cell = |value, unit, target| Figure::new("", value, unit).against(target).to_string();
        let (budget, band) = (Target::AtMost(4096.0), Target::Between(0.9, 0.98));
        assert_eq!(cell(4096.0, Unit::Bytes, budget), "4 KiB (≤ 4 KiB)");
        assert_eq!(
            cell(4200.0, Unit::Bytes, budget),
            "4.1 KiB (≤ 4 KiB) **missed**"
        );
        assert_eq!(
            cell(0.9912, Unit::Share, band),
            "99.1% (90%–98%) **missed**"
        );
        let unmet = |value| Figure::new("", value, Unit::Count).against(Target::Unmet(10.0, 12.0));
        assert!(unmet(11.0).is_missed() && !unmet(11.0).fails() && unmet(13.0).fails());
        assert!(cell(f64::NAN, Unit::Ratio, Target::AtLeast(30.0)).ends_with("**missed**"));
    }
}
