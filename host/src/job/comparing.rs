//! A ranking of several models on one log.

use tinyeki_core::Settings;

use super::{Listener, Subject, joined, pass_on};
use crate::compare::{Comparison, Entrant, compare};
use crate::estimate::{Estimation, Windows};
use crate::readings::{Options, Remarks, Source};
use crate::{Error, Result, Spelling};

/// Which of several models explains a log best.
///
/// ```no_run
/// use tinyeki::ModelFile;
/// use tinyeki::job::{Comparing, Subject};
/// use tinyeki::readings::Source;
///
/// let [one, two] = [ModelFile::open("uniform.eki")?, ModelFile::open("layered.eki")?];
/// let mut job = Comparing::default();
/// job.logs = vec![Source::File("soil.csv".into())];
/// let models = [("uniform", Subject::Model(&one)), ("layered", Subject::Model(&two))];
/// println!("{}", job.run(&models, &|_| ())?);
/// # Ok::<(), tinyeki::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Comparing {
    /// One log. All paths of the form `SENSOR=FILE` are parts of it.
    pub logs: Vec<Source>,
    /// How it is read.
    pub files: Options,
    /// No earlier reading counts, as in [`Windows::from`].
    pub from: Option<String>,
    /// No later reading counts.
    pub to: Option<String>,
    /// Values for constants that have a `range`. Each goes to the models that have such a constant.
    pub set: Vec<(String, f64)>,
    /// The settings of each inversion.
    pub settings: Settings,
    /// How the estimates spell options.
    pub spelling: Spelling,
}

impl Comparing {
    /// Ranks two or more named models. A problem is trained first.
    ///
    /// # Errors
    /// An option is invalid, the log cannot be read, or the models have no reading in common.
    pub fn run(
        &self,
        models: &[(&str, Subject<'_>)],
        listener: &Listener<'_>,
    ) -> Result<Comparison> {
        if models.len() < 2 {
            return Err(Error::new("a comparison needs two or more models"));
        }
        super::refuse_standard_input(&self.logs, "each model reads the log")?;
        let files = models.iter().map(|(_, subject)| subject.model(listener));
        let files = files.collect::<Result<Vec<_>>>()?;
        let windows = Windows {
            from: self.from.clone(),
            to: self.to.clone(),
            ..Windows::default()
        };
        let can_set = |file: &crate::ModelFile, name: &str| {
            (file.model().constants()).any(|it| it.name == name && it.range.is_some())
        };
        let (mut entrants, mut log, mut remarks) = (Vec::new(), String::new(), Remarks::default());
        for ((name, _), file) in models.iter().zip(&files) {
            // A name that no model has is left in, so that it is refused.
            let is_own = |(name, _): &&(String, f64)| {
                can_set(file, name) || !files.iter().any(|file| can_set(file, name))
            };
            let set: Vec<_> = self.set.iter().filter(is_own).cloned().collect();
            let estimation = Estimation::new(file.model(), self.settings, self.files.clone())?
                .with_spelling(self.spelling)
                .with_constants(&set)?
                .with_windows(windows.clone())?;
            let [source] = &joined(&self.logs, estimation.expected())?[..] else {
                return Err(Error::new("⟨readings⟩ takes one log")
                    .remedy("give further files as NAME=FILE, one for each sensor or series"));
            };
            let (rows, found) = estimation.rows_of(source, true)?;
            for (all, new) in [
                (&mut remarks.notes, found.notes),
                (&mut remarks.warnings, found.warnings),
            ] {
                let new: Vec<_> = new.into_iter().filter(|it| !all.contains(it)).collect();
                all.extend(new);
            }
            log = source.to_string();
            entrants.push(Entrant {
                name,
                estimation,
                rows,
            });
        }
        pass_on(listener, remarks);
        compare(&log, entrants)
    }
}
