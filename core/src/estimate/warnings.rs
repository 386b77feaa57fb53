//! The warnings on the fit and the sensors, as records in the workspace.
//!
//! The C interface has fixed the size of an `Estimator`, which leaves no room for them there.

use super::Warning;

/// A warning's kind and index in one word, and two figures.
pub(super) type Record = [f32; 3];

/// The most warnings, apart from those on parameters.
pub(super) const CAPACITY: usize = 12;
/// Stuck sensors and spikes take no more than this many places. The other warnings need the rest.
const ON_SENSORS: usize = 8;

/// The variants of [`Warning`] that are recorded.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Stuck,
    Spike,
    Correlated,
    AboveNoise,
    Unexplained,
    NoiseAssumed,
    Unsettled,
    Gap,
    OutOfRange,
    Still,
    StartingUp,
    Rounded,
    Noisier,
    OutOfBudget,
}

pub(crate) struct Warnings<'w> {
    pub(super) records: &'w mut [Record],
    pub(super) len: usize,
}

impl Warnings<'_> {
    #[inline(never)]
    pub fn add(&mut self, kind: Kind, index: usize, [first, second]: [f32; 2]) {
        let is_crowded = matches!(kind, Kind::Stuck | Kind::Spike) && self.len >= ON_SENSORS;
        if let (false, Some(record)) = (is_crowded, self.records.get_mut(self.len)) {
            let label = kind as u32 | (index as u32) << 8;
            *record = [f32::from_bits(label), first, second];
            self.len += 1;
        }
    }

    /// Adds a warning that has no index and no figure.
    #[inline(never)]
    pub fn flag(&mut self, kind: Kind) {
        self.add(kind, 0, [0.0; 2]);
    }
}

pub(super) fn read(&[label, figure, value]: &Record) -> Warning {
    let [kind, sensor, ..] = label.to_bits().to_le_bytes();
    let is = |other: Kind| kind == other as u8;
    match () {
        () if is(Kind::Stuck) => Warning::Stuck { sensor },
        () if is(Kind::Spike) => Warning::Spike {
            sensor,
            time: figure,
            value,
        },
        () if is(Kind::Correlated) => Warning::Correlated {
            correlation: figure,
        },
        () if is(Kind::AboveNoise) => Warning::AboveNoise { ratio: figure },
        () if is(Kind::Unexplained) => Warning::Unexplained,
        () if is(Kind::NoiseAssumed) => Warning::NoiseAssumed,
        () if is(Kind::Unsettled) => Warning::Unsettled,
        () if is(Kind::OutOfBudget) => Warning::OutOfBudget,
        () if is(Kind::Gap) => Warning::Gap,
        () if is(Kind::OutOfRange) => Warning::OutOfRange { series: sensor },
        () if is(Kind::Still) => Warning::Still,
        () if is(Kind::StartingUp) => Warning::StartingUp,
        () if is(Kind::Rounded) => Warning::Rounded {
            sensor,
            step: figure,
        },
        () => Warning::Noisier {
            sensor,
            ratio: figure,
        },
    }
}
