//! An estimate's warnings, in a form that a program can match.

use tinyeki_core::Warning;

use super::Estimate;

/// What one of an estimate's [`warnings`](Estimate::warnings) is about.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum WarningKind {
    /// The log: rows were skipped, or a column is missing.
    Log,
    /// The fit. A firmware gets the same warning from the core.
    Fit(Warning),
    /// The readings call for a `drift`, or contradict one. Only the host looks for this.
    Drift,
    /// The correction of the model by a [`Refiner`](super::Refiner).
    Refinement,
}

impl WarningKind {
    /// The word that JSON results use: `log`, `drift`, `refinement`, or the core's name
    /// written as in `at-lower-bound`.
    pub fn name(&self) -> String {
        let variant = match self {
            Self::Fit(warning) => format!("{warning:?}"),
            other => format!("{other:?}"),
        };
        let mut name = String::new();
        for letter in variant.chars().take_while(char::is_ascii_alphanumeric) {
            if letter.is_ascii_uppercase() && !name.is_empty() {
                name.push('-');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }
}

impl Estimate {
    /// The kind of each sentence in [`warnings`](Self::warnings), in the same order.
    pub fn warning_kinds(&self) -> impl Iterator<Item = WarningKind> {
        self.warnings.iter().map(|sentence| {
            if self.of_drift.contains(sentence) {
                return WarningKind::Drift;
            }
            if self.of_the_refinement.contains(sentence) {
                return WarningKind::Refinement;
            }
            let found = self.of_the_fit.iter().find(|(_, said)| said == sentence);
            found.map_or(WarningKind::Log, |&(warning, _)| WarningKind::Fit(warning))
        })
    }
}
