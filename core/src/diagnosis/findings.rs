//! What the diagnosis finds, and the warnings that follow from it.

use heapless::Vec;

use crate::evidence::Appeal;
use crate::result::{Status, Warning};
use crate::station::Blame;

/// The most stuck sensors that are named. More of them have one cause.
const STUCK: usize = 6;

/// A sensor that does worst in some way, and the figure that says how.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Culprit {
    pub sensor: u8,
    pub figure: f32,
}

/// The one reason that is given for a residual that is not white noise of one size.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) enum Pattern {
    #[default]
    None,
    Correlated {
        correlation: f32,
    },
    Noisier {
        sensor: u8,
        ratio: f32,
    },
    Uneven {
        ratio: f32,
    },
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// The model does not explain the readings.
    pub is_poor: bool,
    /// A faulty sensor spoils them.
    pub is_spoilt: bool,
    /// So many are left out that they are no longer a few spikes.
    pub is_riddled: bool,
    /// The inversion came to its end, on readings that are up to date.
    pub is_finished: bool,
    /// The posterior's centre lies beside a curved ridge.
    pub is_on_ridge: bool,
    pub stuck: Vec<u8, STUCK, u8>,
    /// The place of a suspect that lies far from the fit, and is part of it.
    pub outlier: Option<u8>,
    pub appeal: Appeal,
    /// The residual over the stated noise, where it is noticeably above that. Otherwise zero.
    pub above_noise: f32,
    /// The sensor whose rounding widens the intervals. Its figure is its step, or zero for none.
    pub rounded: Culprit,
    pub pattern: Pattern,
    /// The series whose noise or bends widen the intervals.
    pub on_series: Blame,
    /// The factor on the variance of the noise that the inversion used.
    pub widening: f32,
    /// These are in the readings' unit.
    pub noise_sd: f32,
    pub rms_residual: f32,
}

impl Findings {
    pub fn status(&self) -> Status {
        match (
            self.is_poor || self.is_spoilt || self.is_riddled,
            self.is_finished,
        ) {
            (true, _) => Status::PoorFit,
            (false, true) => Status::Converged,
            (false, false) => Status::NotConverged,
        }
    }

    /// Whether the residuals show that something is amiss.
    pub fn has_suffered(&self) -> bool {
        self.is_poor || matches!(self.pattern, Pattern::Correlated { .. })
    }

    /// The warnings that say why the intervals were widened.
    pub fn on_widening(&self) -> [Option<Warning>; 2] {
        let Culprit {
            sensor,
            figure: step,
        } = self.rounded;
        [
            (step > 0.0).then_some(Warning::Rounded { sensor, step }),
            match self.pattern {
                Pattern::None => None,
                Pattern::Correlated { correlation } => Some(Warning::Correlated { correlation }),
                Pattern::Noisier { sensor, ratio } => Some(Warning::Noisier { sensor, ratio }),
                Pattern::Uneven { ratio } => Some(Warning::UnevenNoise { ratio }),
            },
        ]
    }
}
