//! Each table and figure of Yang and Yan (arXiv:1902.08868), by their method and by the default one.
//!
//! ```no_run
//! use tinyeki::reproduce::{Effort, reproduce};
//!
//! for (name, text) in reproduce(Effort::Quick, &|_| ())? {
//!     std::fs::write(name, text)?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accuracy;
mod clock;
mod comparison;
mod diffusivity;
mod example;
mod forward;
mod loocv;
mod order;
mod results;
mod source;
mod trial;

use crate::Result;
use crate::problem::{Problem, built_in};
use crate::training::Progress;
use example::Example;
use results::Results;

/// The page's name among the files.
pub const PAGE: &str = "index.html";

/// How much work to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The paper's sizes, and the default method's defaults: some minutes.
    Full,
    /// Every table and figure from few solves and draws, to check that they can be made.
    Quick,
}

impl Effort {
    fn pick<T>(self, full: T, quick: T) -> T {
        if self == Self::Full { full } else { quick }
    }
}

/// Runs the experiments. Returns the name and the text of each CSV file, and last of the [`PAGE`].
///
/// All but the measured seconds are the same in each run.
///
/// # Errors
/// A solve or a training fails.
pub fn reproduce(effort: Effort, progress: &dyn Fn(Progress)) -> Result<Vec<(String, String)>> {
    let parse = |name| Problem::parse(built_in(name).unwrap_or_default(), name);
    let problems = [
        parse("source")?,
        parse("source-order")?,
        parse("diffusivity")?,
    ];
    let mut results = Results::default();
    introduce(&mut results, effort);

    let mut done = 0..;
    let mut begin = |stage| progress(Progress::new(stage, done.next().unwrap_or(0), 7));
    let mut examples = Vec::new();
    for problem in &problems {
        begin("training");
        examples.push(Example::new(problem, effort)?);
    }
    accuracy::write(&mut results, &examples)?;
    begin("figures 1-5");
    forward::write(&mut results, &examples[0])?;
    begin("tables 1-2");
    source::write(&mut results, &examples[0])?;
    begin("figure 8");
    order::write(&mut results, &examples[1])?;
    begin("figures 9-11");
    diffusivity::write(&mut results, &examples[2])?;
    Ok(results.finish("Yang and Yan's tables and figures, reproduced"))
}

fn introduce(results: &mut Results, effort: Effort) {
    let page = &mut results.page;
    if effort == Effort::Quick {
        page.warning("This is the quick form, with few solves, members and draws. Its numbers say little about either method.");
    }
    page.paragraph(&format!(
        "The experiments of \"A non-intrusive reduced basis EKI for time-fractional diffusion inverse problems\" \
         (arXiv:1902.08868), run by tinyeki {}. Figures are numbered in the order in which the paper shows them. \
         \"Published\" is what its text and tables state; nothing is read off its figures, and nothing is tuned to match.",
        env!("CARGO_PKG_VERSION")
    ));
    page.paragraph(
        "\"Literal\" is the paper's method: L1 steps at degree 6, POD-DSRBF (RB), and the regularising EKI, which stops \
         by the norm of the noise that was really added. It inverts data from L1 steps at degree 10. \"Default\" is \
         tinyeki's own method. It inverts data from the accurate solver, with the same noise draws, and is told the noise level. \
         Every inversion runs in f32, in the code that a microcontroller runs.",
    );
    page.paragraph(
        "The readings are about 0.02 to 0.05, so we take noise of 1% as that share of the largest reading. \
         A published row is a single noise draw. Ours give the mean ± the standard deviation over the draws, or the median \
         with the range in brackets. e is the relative error |θ̄ − θ†| / |θ†|, and seconds are one thread's processor time. \
         \"Stopped\" counts the draws that met their stopping rule within the limit of iterations.",
    );
}
