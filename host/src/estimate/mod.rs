//! Estimates on the host or on a board, by the same code of the core and with the same bits.
//!
//! ```no_run
//! use tinyeki::estimate::{Engine, Estimation};
//! use tinyeki::model::ModelFile;
//! use tinyeki::readings::{Options, Source};
//!
//! let file = ModelFile::open("source.eki")?;
//! let estimation = Estimation::new(file.model(), Default::default(), Options::default())?;
//! let estimate = estimation.of_source(&Source::File("readings.csv".into()), Engine::Surrogate)?;
//! println!("{}", estimate.to_json());
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod direct;
mod kinds;
mod projection;
mod result;
mod sentences;
mod text;

use rayon::prelude::*;
use tinyeki_core::format::TILE;
use tinyeki_core::{Estimator, Model, Progress, Settings};

use crate::device::Board;
use crate::model::evaluate;
use crate::readings::{self, Expected, Options, Reading, Remarks, Source};
use crate::{Error, Result};
pub use direct::Direct;
pub use kinds::WarningKind;
pub use result::{DeviceUse, Estimate, NamedParameter};
pub(crate) use text::rounded;

/// From the members' inputs to their coefficients, laid out as for [`Model::evaluate`].
pub type Forward<'f> = dyn FnMut(&[f32], &mut [f32]) -> Result<()> + 'f;

/// Hands each reading to its argument.
type Feed<'f> = dyn Fn(&mut dyn FnMut(Reading) -> Result<()>) -> Result<Remarks> + 'f;

/// What computes an estimate.
#[non_exhaustive]
pub enum Engine<'e> {
    /// This machine, with the model's surrogate.
    Surrogate,
    /// This machine, with a function in the surrogate's place.
    Forward(&'e mut Forward<'e>),
    /// A board that holds the model.
    Board(&'e mut Board),
}

/// A model with checked settings, for any number of estimates on any number of threads.
pub struct Estimation<'a> {
    pub(crate) model: Model<'a>,
    pub(crate) settings: Settings,
    workspace_len: usize,
    expected: Expected<'a>,
    options: Options,
}

impl<'a> Estimation<'a> {
    /// Checks `settings` and `options` against the model.
    ///
    /// # Errors
    /// A setting or an option is invalid. The error calls it by its name in the command.
    pub fn new(model: Model<'a>, settings: Settings, options: Options) -> Result<Self> {
        // The core checks the settings before it looks at the workspace.
        match Estimator::new(&model, &mut [], settings).err() {
            Some(cause @ tinyeki_core::Error::InvalidNoise) => {
                return Err(Error::new(format!("--noise-sd: {cause}")).remedy(
                    "give it in the readings' unit, or leave it out to have it estimated",
                ));
            }
            Some(cause @ tinyeki_core::Error::InvalidMembers) => {
                return Err(Error::new(format!("--members: {cause}")));
            }
            _ => {}
        }
        let expected = Expected::of(model);
        options.check(&expected)?;
        Ok(Self {
            model,
            settings,
            workspace_len: model.workspace_len(&settings),
            expected,
            options,
        })
    }

    /// The sensors and times that readings must have.
    pub fn expected(&self) -> &Expected<'a> {
        &self.expected
    }

    /// A note, where the ensemble is larger than the settings ask.
    pub fn note_on_members(&self) -> Option<String> {
        let asked = usize::from(self.settings.members?);
        let least = 2 * (self.model.parameters().count() + 1);
        let used = asked.max(least).next_multiple_of(TILE);
        (used > asked).then(|| format!("--members is raised from {asked} to {used}: this model needs at least {least}, and a multiple of {TILE}"))
    }

    /// Estimates from a source's files.
    ///
    /// # Errors
    /// A file cannot be read or has no usable reading, or the engine fails.
    pub fn of_source(&self, source: &Source, engine: Engine<'_>) -> Result<Estimate> {
        self.run(
            source.to_string(),
            &|take| readings::read(source, &self.expected, &self.options, take),
            engine,
        )
    }

    /// As [`of_source`](Self::of_source), and shows `watch` each reading that is taken.
    pub(crate) fn of_watched(
        &self,
        source: &Source,
        watch: &dyn Fn(Reading),
        engine: Engine<'_>,
    ) -> Result<Estimate> {
        let feed = |take: &mut dyn FnMut(Reading) -> Result<()>| {
            let mut take = |reading| take(reading).map(|()| watch(reading));
            readings::read(source, &self.expected, &self.options, &mut take)
        };
        self.run(source.to_string(), &feed, engine)
    }

    /// Estimates from readings in memory, which the result calls `name`.
    ///
    /// # Errors
    /// There are no readings, the model refuses one, or the engine fails.
    pub fn of_readings(
        &self,
        name: &str,
        readings: &[Reading],
        engine: Engine<'_>,
    ) -> Result<Estimate> {
        self.run(
            name.to_owned(),
            &|take| {
                readings
                    .iter()
                    .copied()
                    .try_for_each(take)
                    .map(|()| Remarks::default())
            },
            engine,
        )
    }

    /// Estimates from each source with the surrogate, on all cores, and gives each result to
    /// `finish` on the same core. Its values come in the order of `sources`, a batch at a time.
    pub fn of_each<'s, T: Send + 's>(
        &'s self,
        sources: &'s [Source],
        finish: &'s (dyn Fn(Result<Estimate>) -> T + Sync),
    ) -> impl Iterator<Item = T> + 's {
        // Enough that waiting for a batch's slowest file costs little.
        sources
            .chunks(512 * rayon::current_num_threads())
            .flat_map(move |batch| {
                let estimate = |source| finish(self.of_source(source, Engine::Surrogate));
                batch.par_iter().map(estimate).collect::<Vec<_>>()
            })
    }

    fn run(&self, name: String, feed: &Feed<'_>, engine: Engine<'_>) -> Result<Estimate> {
        let mut workspace = vec![0.0; self.workspace_len];
        let mut estimator =
            Estimator::new(&self.model, &mut workspace, self.settings).map_err(Error::new)?;
        let mut observe = |reading: Reading| {
            estimator
                .observe(reading.sensor, reading.time as f32, reading.value as f32)
                .map_err(refusal)
        };
        let surrogate = &mut |inputs: &[f32], coefficients: &mut [f32]| {
            evaluate(&self.model, inputs, coefficients);
            Ok(())
        };
        let forward: &mut Forward<'_> = match engine {
            Engine::Surrogate => surrogate,
            Engine::Forward(forward) => forward,
            Engine::Board(board) => return self.run_on(board, name, feed, &mut observe),
        };
        let remarks = feed(&mut observe)?;
        let failed = |cause| Error::new(cause).in_file(&name);
        let mut progress = Progress::Running;
        while progress == Progress::Running {
            let mut failure = None;
            let mut until_failure = |_: &Model<'_>, inputs: &[f32], coefficients: &mut [f32]| {
                failure = failure
                    .take()
                    .or_else(|| forward(inputs, coefficients).err());
            };
            progress = estimator.step_with(&mut until_failure).map_err(failed)?;
            failure.map_or(Ok(()), Err)?;
        }
        let found = estimator.run().map_err(failed)?;
        Ok(Estimate::new(
            &self.model,
            name,
            found.summary(),
            found.parameters(),
            found.warnings(),
            remarks,
        ))
    }

    /// A board refuses a reading only when its batch is full, so `check` tries each one here,
    /// where the error can still name its line.
    fn run_on(
        &self,
        board: &mut Board,
        name: String,
        feed: &Feed<'_>,
        check: &mut dyn FnMut(Reading) -> Result<()>,
    ) -> Result<Estimate> {
        board.begin(self.settings)?;
        let mut failure = None;
        let remarks = feed(&mut |reading| {
            check(reading)?;
            let sent = board.observe(reading.sensor, reading.time as f32, reading.value as f32);
            sent.inspect_err(|error| failure = Some(error.clone()))
        });
        let remarks = failure.map_or(remarks, Err)?;
        let found = board.finish()?;
        let mut estimate = Estimate::new(
            &self.model,
            name,
            found.summary,
            found.parameters.into_iter(),
            found.warnings.into_iter(),
            remarks,
        );
        estimate.device = Some(found.usage.into());
        Ok(estimate)
    }
}

fn refusal(cause: tinyeki_core::Error) -> Error {
    match cause {
        tinyeki_core::Error::InvalidReading => Error::new("it is far too large for this model")
            .remedy("check the readings' unit, or empty the cell"),
        _ => Error::new(cause),
    }
}
