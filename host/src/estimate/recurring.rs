//! The warnings of a log's windows, each told once.

use super::Estimate;

/// Warnings that differ only in their figures count as one. It is told in the words of the window with the
/// largest residual, so that a mild case cannot hide the worst.
#[derive(Debug, Default)]
pub(crate) struct Recurring(Vec<Warning>);

#[derive(Debug)]
struct Warning {
    wording: String,
    sentence: String,
    window: String,
    residual: f32,
    windows: usize,
    are_alike: bool,
}

impl Recurring {
    /// Counts a window's warnings, and returns their numbers, which start from 1.
    pub fn add(&mut self, estimate: &Estimate) -> Vec<usize> {
        let mut numbers = Vec::new();
        for sentence in &estimate.warnings {
            let new = Warning {
                wording: without_figures(sentence),
                sentence: sentence.clone(),
                window: (estimate.window.iter().map(ToString::to_string)).collect(),
                residual: estimate.rms_residual,
                windows: 1,
                are_alike: true,
            };
            let Some(index) = self.0.iter().position(|it| it.wording == new.wording) else {
                self.0.push(new);
                numbers.push(self.0.len());
                continue;
            };
            let known = &mut self.0[index];
            known.are_alike &= known.sentence == new.sentence;
            if !numbers.contains(&(index + 1)) {
                known.windows += 1;
                numbers.push(index + 1);
            }
            if new.residual > known.residual {
                (known.sentence, known.window) = (new.sentence, new.window);
                known.residual = new.residual;
            }
        }
        numbers.sort_unstable();
        numbers
    }

    /// Each warning, after the windows that have it.
    pub fn sentences(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|it| {
            let (window, sentence) = (&it.window, &it.sentence);
            match (it.windows, it.are_alike) {
                (1, true) => format!("{window}: {sentence}"),
                (1, false) => format!("{window}, more than once: {sentence}"),
                (count, true) => format!("in {count} windows: {sentence}"),
                (count, false) => format!("in {count} windows, such as {window}: {sentence}"),
            }
        })
    }
}

/// A sentence without its numbers and dates. Names stand in backticks, and keep their digits.
fn without_figures(sentence: &str) -> String {
    let is_figure = |word: &str| !word.contains('`') && word.contains(|c: char| c.is_ascii_digit());
    let words: Vec<_> = sentence.split(' ').filter(|it| !is_figure(it)).collect();
    words.join(" ")
}
