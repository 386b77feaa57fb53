//! What an estimate says.

use serde::{Deserialize, Serialize};

/// Whether an estimate is ready.
///
/// ```
/// # use tinyeki_core::{Estimator, Model, Progress, Settings, Workspace};
/// # let model = Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
/// # let mut workspace = Workspace::<512>::new();
/// # let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
/// # estimator.observe(0, 1.0, 44.4)?;
/// # fn feed_watchdog() {}
/// while estimator.step()? == Progress::Running {
///     feed_watchdog();
/// }
/// let estimate = estimator.run()?; // returns at once
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// More steps are needed.
    Running,
    /// [`Estimator::run`](crate::Estimator::run) now returns without more work.
    Done,
}

/// Whether to trust an estimate.
///
/// ```
/// use tinyeki_core::Status;
///
/// assert_eq!(Status::PoorFit.name(), "poor-fit");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Status {
    /// The iteration settled, and the model explains the readings.
    Converged,
    /// The residual is far above the stated noise, the model explains next to nothing, or a
    /// faulty sensor dominates.
    PoorFit,
    /// The iteration did not settle, or it ran out of evaluations.
    NotConverged,
}

impl Status {
    /// The word that results use: `converged`, `poor-fit` or `not-converged`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::PoorFit => "poor-fit",
            Self::NotConverged => "not-converged",
        }
    }
}

/// The figures of an estimate as a whole.
///
/// ```
/// use tinyeki_core::{Status, Summary};
///
/// fn is_usable(summary: &Summary) -> bool {
///     summary.status == Status::Converged && summary.readings >= 10
/// }
/// ```
// Version 1 of the serial protocol carries these fields. A later one takes `#[serde(skip)]`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Summary {
    /// Whether to trust it.
    pub status: Status,
    /// The readings that were taken, whatever weight they have kept. The rejected ones count too.
    pub readings: u32,
    /// The noise level, as stated or as estimated, in the readings' unit.
    pub noise_sd: f32,
    /// The root mean square of the readings less the fit at the posterior's centre.
    pub rms_residual: f32,
    /// The updates of the ensemble, over all searches.
    pub iterations: u16,
    /// The evaluations of the surrogate.
    pub evaluations: u32,
    /// The readings that were left out as spikes. The first [`Warning::Spike`]s name them.
    #[serde(skip)]
    pub rejected: u32,
    /// How many times wider the intervals are than white noise of `noise_sd` would make them.
    #[serde(skip, default = "unwidened")]
    pub widening: f32,
    /// The part of `rms_residual` that changes from one reading to the next, which is the sensors' own
    /// noise. The rest, `√(rms_residual² − scatter²)`, is slow, and is mostly what the model lacks.
    #[serde(skip)]
    pub scatter: f32,
    /// The root mean square of the readings about their mean, against which a residual is large or small.
    #[serde(skip)]
    pub swing: f32,
}

fn unwidened() -> f32 {
    1.0
}

/// One parameter's posterior, in its own unit.
///
/// ```
/// use tinyeki_core::ParameterEstimate;
///
/// let rate = ParameterEstimate { mean: 0.3, sd: 0.01, lower: 0.28, upper: 0.32 };
/// assert!(rate.upper - rate.lower < 0.2 * rate.mean);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ParameterEstimate {
    /// The mean. Where separate answers fit, it lies between them.
    pub mean: f32,
    /// The standard deviation.
    pub sd: f32,
    /// The lower end of the 95% interval.
    pub lower: f32,
    /// Its upper end.
    pub upper: f32,
}

/// The part of a parameter's uncertainty that no uncertain constant explains. Each figure is a
/// standard deviation, in the parameter's unit.
///
/// ```
/// fn has_changed(before: f32, now: f32, budget: &tinyeki_core::Budget) -> bool {
///     (now - before).abs() > 3.0 * budget.repeatability
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Budget {
    /// What the noise on the readings adds.
    pub noise: f32,
    /// What the surrogate's own error adds.
    pub model: f32,
    /// Both together. The uncertain constants are the same in every window, so changes from one
    /// window to another are judged by this.
    pub repeatability: f32,
}

/// A reason for care. Parameters and sensors are given by their index in the model.
///
/// ```
/// use tinyeki_core::Warning;
///
/// fn faulty_sensor(warning: Warning) -> Option<u8> {
///     match warning {
///         Warning::Stuck { sensor } | Warning::Spike { sensor, .. } => Some(sensor),
///         _ => None,
///     }
/// }
/// assert_eq!(faulty_sensor(Warning::Stuck { sensor: 2 }), Some(2));
/// ```
// Serial messages carry the position of each variant, so new ones go at the end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u32)]
pub enum Warning {
    /// The parameter is at its prior's lower bound, or far below a normal prior's mean.
    AtLowerBound {
        /// Which one.
        parameter: u8,
    },
    /// The parameter is at its prior's upper bound, or far above a normal prior's mean.
    AtUpperBound {
        /// Which one.
        parameter: u8,
    },
    /// The readings say next to nothing about the parameter, so it keeps its prior.
    Uninformed {
        /// Which one.
        parameter: u8,
    },
    /// Separate values of the parameter fit about equally, or it trades off against another along
    /// a curved ridge. Its interval covers them all.
    Ambiguous {
        /// Which one.
        parameter: u8,
    },
    /// The sensor repeats one value, or hardly moves, where the fit moves.
    Stuck {
        /// Which one.
        sensor: u8,
    },
    /// A reading lies far from the fit. It is left out if [`Summary::rejected`] counts it.
    Spike {
        /// Its sensor.
        sensor: u8,
        /// Its time.
        time: f32,
        /// Its value.
        value: f32,
    },
    /// The residuals are correlated in time or follow a pattern, so the intervals were widened.
    Correlated {
        /// The correlation between neighbouring residuals.
        correlation: f32,
    },
    /// The residual is above the stated noise, so the intervals were widened.
    AboveNoise {
        /// The one over the other.
        ratio: f32,
    },
    /// The model explains next to nothing of the readings.
    Unexplained,
    /// There are too few readings to estimate the noise, so a level was assumed.
    NoiseAssumed,
    /// The iteration never met its stopping rule.
    Unsettled,
    /// A station's measured series had a gap that was too long to bridge. The state after it was
    /// taken as unknown, so the gap costs information but adds no bias.
    Gap,
    /// A station's measured series left its range. Those values were taken as missing.
    OutOfRange {
        /// The series' place in [`Model::measured`](crate::Model::measured).
        series: u8,
    },
    /// None of a station's series moved by more than its noise, so the readings count as only a few.
    Still,
    /// Most of a station's readings came while its state was not known, and could not be used.
    StartingUp,
    /// The sensor rounds to steps that its noise does not blur, so the intervals were widened.
    Rounded {
        /// Which one.
        sensor: u8,
        /// The step, in its unit.
        step: f32,
    },
    /// The sensor is much noisier than the others, so the intervals allow for its noise in all.
    Noisier {
        /// Which one.
        sensor: u8,
        /// Its noise over theirs. The true ratio is larger, since some of its noise shows in them.
        ratio: f32,
    },
    /// [`Settings::max_evaluations`](crate::Settings::max_evaluations) ended the estimate early. It
    /// may be unfinished, or have missed a second answer.
    OutOfBudget,
    /// The readings say next to nothing about any parameter but the offsets. It comes first.
    NothingLearnt,
    /// The largest readings, which tell the most, are much noisier than the rest, as where the
    /// noise grows with the reading. The intervals allow for their noise.
    UnevenNoise {
        /// Their noise over that of the rest.
        ratio: f32,
    },
    /// The readings put an uncertain constant further from its value than its `sd` can explain. The
    /// intervals trust that `sd`, so they may be too narrow.
    OutOfTolerance {
        /// Its place in [`Model::constants`](crate::Model::constants).
        constant: u8,
        /// The value that fits.
        value: f32,
    },
    /// Names the series and the time of the [`Gap`](Self::Gap) or [`OutOfRange`](Self::OutOfRange) just
    /// before it.
    Onset {
        /// The series' place in [`Model::measured`](crate::Model::measured).
        series: u8,
        /// That of its last value before the gap, or of its first one outside its range.
        time: f32,
    },
    /// A station's measured series jumped to a value, such as 0, that it then only repeated or left again
    /// at once, and that no sensor felt. Those values were taken as missing.
    Dropout {
        /// Which one.
        series: u8,
        /// When it first did so.
        time: f32,
    },
    /// A station's measured series seems stuck. Its values were used, so the estimate may be biased.
    Frozen {
        /// Which one.
        series: u8,
        /// When it stopped moving.
        time: f32,
    },
    /// A station's rows are too far apart to follow a measured series, so the intervals were widened.
    Coarse {
        /// Which one.
        series: u8,
    },
    /// A measured series' noise is large against its changes, so the intervals were widened.
    NoisySeries {
        /// Which one.
        series: u8,
    },
    /// The second of two series swings more than the first, and a parameter has either sign. If the probe
    /// is wired in reverse, that sign is wrong although the fit is good.
    Reversed,
}
