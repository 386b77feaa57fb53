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

mod budget;
mod constants;
mod derived;
mod direct;
mod drift_advice;
mod drift_search;
mod fault_times;
mod forecast;
mod in_memory;
mod kinds;
mod lane;
mod on_change;
mod overview;
mod pass;
mod peak;
mod plan;
mod projection;
mod provenance;
mod record;
mod recurring;
mod repeats;
mod result;
mod rounds;
mod rows;
mod sentences;
mod sequence;
mod text;
mod windows;

use rayon::prelude::*;
use tinyeki_core::format::TILE;
use tinyeki_core::{Estimator, Model, Settings};

use crate::device::Board;
use crate::model::evaluate;
use crate::readings::{self, Expected, HashedInput, Options, Reading, Remarks, Source};
pub use crate::refine::Refiner;
use crate::training::Progress;
use crate::{Error, Result, Spelling};
pub use budget::Budget;
pub use direct::Direct;
pub use kinds::WarningKind;
use lane::Lane;
pub use overview::Overview;
pub use provenance::Provenance;
pub use record::Csv;
pub(crate) use recurring::Recurring;
pub use result::{DeviceUse, Estimate, NamedParameter};
pub(crate) use rows::Row;
pub(crate) use text::{aligned, rounded};
pub use windows::{Window, Windows};

/// From the members' inputs to their coefficients, laid out as for [`Model::evaluate`].
pub type Forward<'f> = dyn FnMut(&[f32], &mut [f32]) -> Result<()> + 'f;

/// Hands each reading to its first argument, and adds what it reads to the second.
type Feed<'f> =
    dyn Fn(&mut dyn FnMut(Reading) -> Result<()>, &mut Vec<HashedInput>) -> Result<Remarks> + 'f;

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

impl Engine<'_> {
    fn has_surrogate(&self) -> bool {
        !matches!(self, Self::Forward(_))
    }
}

/// A model with checked settings, for any number of estimates on any number of threads.
pub struct Estimation<'a> {
    pub(crate) model: Model<'a>,
    pub(crate) settings: Settings,
    workspace_len: usize,
    /// The index and the value of each constant that is set.
    set: Vec<(usize, f32)>,
    expected: Expected<'a>,
    options: Options,
    pub(crate) windows: Windows,
    refiner: Option<Refiner>,
    pub(crate) spelling: Spelling,
    derived: Vec<derived::Quantity>,
    /// Each estimate keeps so many draws for its fitted curves, if this is set.
    pub(crate) kept_draws: Option<usize>,
    /// What all of its estimates are made from.
    pub(crate) provenance: Provenance,
    /// Hears how far a pass over a log has come.
    pub(crate) progress: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Estimation<'a> {
    /// Checks `settings` and `options` against the model.
    ///
    /// # Errors
    /// A setting or an option is invalid.
    pub fn new(model: Model<'a>, settings: Settings, options: Options) -> Result<Self> {
        // The core checks the settings before it looks at the workspace.
        match Estimator::new(&model, &mut [], settings).err() {
            Some(cause @ tinyeki_core::Error::InvalidNoise) => {
                return Err(Error::new(format!("⟨noise_sd⟩: {cause}")).remedy(
                    "give it in the readings' unit, or leave it out to have it estimated",
                ));
            }
            Some(cause @ tinyeki_core::Error::BudgetTooSmall { .. }) => {
                return Err(Error::new(format!("⟨max_evaluations⟩: {cause}")));
            }
            Some(cause @ tinyeki_core::Error::InvalidMembers) => {
                return Err(Error::new(format!("⟨members⟩: {cause}")));
            }
            Some(cause @ tinyeki_core::Error::MethodCannotTrack) => {
                return Err(Error::new(format!("⟨method⟩: {cause}")));
            }
            _ => {}
        }
        let expected = Expected::of(model);
        options.check(&expected)?;
        Ok(Self {
            model,
            settings,
            workspace_len: model.workspace_len(&settings),
            set: Vec::new(),
            expected,
            options,
            windows: Windows::default(),
            refiner: None,
            spelling: Spelling::default(),
            derived: derived::quantities(&model)?,
            kept_draws: None,
            provenance: Provenance::new(&model, &settings),
            progress: &|_| (),
        })
    }

    /// Lets only a part of each log count, or divides it into windows for [`of_windows`](Self::of_windows).
    ///
    /// # Errors
    /// A window's length is no duration, or is shorter than a station's step. Times are checked when a
    /// log is read, since they may be dates.
    pub fn with_windows(self, windows: Windows) -> Result<Self> {
        windows.check(&self.expected, &self.model)?;
        Ok(Self { windows, ..self })
    }

    /// Corrects the model near each answer with a few runs of a solver, and estimates again until the
    /// answer stands still. The readings then stay in memory, and no board can take part.
    ///
    /// # Errors
    /// The refiner's problem is not the model's, or the model has a drift.
    pub fn with_refiner(mut self, refiner: Refiner) -> Result<Self> {
        refiner.check(&self.model)?;
        if let Some(problem) = refiner.solver().map(|solver| solver.problem()) {
            let input = HashedInput::of_text(problem.origin(), problem.text());
            self.provenance.inputs.push(input);
        }
        self.refiner = Some(refiner);
        Ok(self)
    }

    /// Spells the options that warnings and notes name in this way.
    #[must_use]
    pub fn with_spelling(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    /// The sensors and times that readings must have.
    pub fn expected(&self) -> &Expected<'a> {
        &self.expected
    }

    /// A note, where the ensemble is larger than the settings ask.
    pub fn note_on_members(&self) -> Option<String> {
        let asked = usize::from(self.settings.members?);
        let least = 2 * (self.model.unknowns() + 1);
        let used = asked.max(least).next_multiple_of(TILE);
        let members = self.spelling.0("members");
        (used > asked).then(|| format!("{members} is raised from {asked} to {used}: this model needs at least {least}, and a multiple of {TILE}"))
    }

    /// Estimates from a source's files. With windows, this is the estimate of the last.
    ///
    /// # Errors
    /// A file cannot be read or has no usable reading, or the engine fails.
    pub fn of_source(&self, source: &Source, engine: Engine<'_>) -> Result<Estimate> {
        let mut estimates = self.of_windows(source, engine)?;
        Ok(estimates.swap_remove(estimates.len() - 1))
    }

    /// An estimate for each whole window that has readings, in one pass over a source's files. There
    /// is at least one. Without windows, it is that of all readings that count.
    ///
    /// # Errors
    /// A file cannot be read, no window has a usable reading, or the engine fails.
    pub fn of_windows(&self, source: &Source, engine: Engine<'_>) -> Result<Vec<Estimate>> {
        match self.is_in_order() {
            true => self.in_order(source, &mut |_, _| (), engine),
            false => self
                .of_watched(source, &|_| (), engine)
                .map(|only| vec![only]),
        }
    }

    /// As [`of_source`](Self::of_source), and shows `watch` each reading that is taken.
    pub(crate) fn of_watched(
        &self,
        source: &Source,
        watch: &dyn Fn(Reading),
        engine: Engine<'_>,
    ) -> Result<Estimate> {
        let feed = |take: &mut dyn FnMut(Reading) -> Result<()>, inputs: &mut _| {
            let mut take = |reading| take(reading).map(|()| watch(reading));
            readings::read_and_hash(source, &self.expected, &self.options, &mut take, inputs)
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
            &|take, _| {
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
        self.on_all_cores(sources, move |source| {
            finish(self.of_source(source, Engine::Surrogate))
        })
    }

    /// What `work` gives for each source, in their order and a batch at a time.
    pub(crate) fn on_all_cores<'s, T: Send + 's>(
        &'s self,
        sources: &'s [Source],
        work: impl Fn(&Source) -> T + Sync + 's,
    ) -> impl Iterator<Item = T> + 's {
        // Enough that waiting for a batch's slowest file costs little. Many windows take long.
        let each = if self.windows.is_divided() { 1 } else { 512 };
        sources
            .chunks(each * rayon::current_num_threads())
            .flat_map(move |batch| batch.par_iter().map(&work).collect::<Vec<_>>())
    }

    /// Whether readings must be taken in order of time, for a station or for windows.
    pub(crate) fn is_in_order(&self) -> bool {
        self.model.is_station() || self.windows != Windows::default()
    }

    fn run(&self, name: String, feed: &Feed<'_>, engine: Engine<'_>) -> Result<Estimate> {
        let has_surrogate = engine.has_surrogate();
        self.with_engine(engine, |forward, board| {
            let mut workspace = vec![0.0; self.workspace_len];
            let mut lane = Lane::new(self, &mut workspace, board, None)?;
            lane.has_surrogate = has_surrogate;
            let mut inputs = Vec::new();
            let remarks = feed(&mut |reading| lane.observe(reading), &mut inputs);
            let remarks = lane.failure.take().map_or(remarks, Err)?;
            let mut estimate = lane.finish(name, remarks, forward)?;
            estimate.provenance = self.provenance(&inputs);
            Ok(estimate.spelled(self.spelling))
        })
    }

    fn provenance(&self, inputs: &[HashedInput]) -> Provenance {
        let mut provenance = self.provenance.clone();
        provenance.inputs.extend_from_slice(inputs);
        provenance
    }

    /// Gives `work` the engine's function, and its board if it has one.
    fn with_engine<T>(
        &self,
        engine: Engine<'_>,
        work: impl FnOnce(&mut Forward<'_>, Option<&mut Board>) -> T,
    ) -> T {
        let surrogate = &mut |inputs: &[f32], coefficients: &mut [f32]| {
            evaluate(&self.model, inputs, coefficients);
            Ok(())
        };
        match engine {
            Engine::Surrogate => work(surrogate, None),
            Engine::Forward(forward) => work(forward, None),
            Engine::Board(board) => work(surrogate, Some(board)),
        }
    }
}
