//! The last word on the readings in quarantine, now that the fit is known.
//!
//! One rule serves those that are held and those that are not: a spike is a reading that lies farther
//! from the fit than chance would put any of the log's readings.

use super::findings::Findings;
use super::residuals::Residuals;
use crate::arithmetic::{at_least_one, larger, square};
use crate::eki::student_factor;
use crate::elementary::{ln, sqrt};
use crate::evidence::{Suspect, Watch};

/// Real noise has heavier tails than a normal's, so a spike lies this many standard deviations beyond
/// the largest draw that a normal would give.
const TAILS: f32 = 2.0;
/// A spike is worth another inversion if its square is this share of all other residuals' together,
/// and so widens the intervals by 5%.
const HARMFUL: f32 = 0.1;
/// One that stays in the fit spoils it if it is also this many times their size: twice the largest
/// draw of a few hundred.
const GROSS: f32 = 7.0;
/// A fit that leaves fewer degrees of freedom cannot tell a spike from a reading.
const FEWEST_FREEDOM: f32 = 3.0;
/// If more suspects than this lie at least half as far out as the worst, they are the noise.
const MOST_ALIKE: f32 = 3.0;
/// A spike makes its own jump. A reading whose distance from the fit is below this share of its jump
/// moved with the signal, where any small error in the model's timing shows.
const OWN_SHARE: f32 = 0.2;
/// The fewest readings from which a sensor's own noise is judged, to a quarter of its size.
const FEWEST_OWN: f32 = 8.0;
/// A reading is on a peak if its square is this many times the readings' mean square. Its peers are the
/// other suspects whose squares are within the second factor of its own.
const PEAK: (f32, f32) = (3.0, 9.0);
/// A spike on a peak lies this many times as far from the fit as its peers do, for their size.
const BEYOND_PEERS: f32 = 5.0;
/// Any readings fit once enough are taken out, so only one in this many may be.
const READINGS_PER_REMOVAL: u32 = 16;

/// A suspect's distance from the fit, for a reading of weight 1. It is `None` if its row is gone.
pub(super) type Distances = [Option<f32>; u8::BITS as usize];

impl Residuals<'_, '_> {
    pub(super) fn distances(&mut self) -> Distances {
        let mut distances = Distances::default();
        for (distance, suspect) in distances.iter_mut().zip(self.suspects()) {
            let root = self.root_weight(suspect.sensor, suspect.value);
            *distance = self
                .of(suspect.reading())
                .map(|residual| root * residual.abs());
        }
        distances
    }

    /// Finds the held readings that the fit explains, and the worst of those that are part of it.
    #[inline(never)]
    pub(super) fn check_spikes(&mut self, distances: &Distances, findings: &mut Findings) {
        let known = || {
            let all = self.suspects().iter().zip(distances).zip(0u8..);
            all.filter_map(|((suspect, distance), place)| Some((place, suspect, (*distance)?)))
        };
        let (mut worst, mut size) = (None, 0.0);
        for (place, suspect, distance) in known() {
            if !suspect.is_held && distance > size {
                (worst, size) = (Some((place, suspect)), distance);
            }
        }
        let (mut alike, mut alike_squares, mut is_pattern) = (0.0, 0.0, false);
        for (place, suspect, distance) in known() {
            if !suspect.is_held && distance > 0.5 * size {
                (alike, alike_squares) = (alike + 1.0, alike_squares + square(distance));
                is_pattern |=
                    worst.is_some_and(|(at, it)| at != place && it.sensor == suspect.sensor);
            }
        }
        // Spikes inflate the residual that they are judged by, so the worst are left out of it. But several
        // of one sensor are more often something that the model misses, such as a wrong time zero.
        let (mut rest, mut freedom) = (self.squares, self.freedom);
        if alike <= MOST_ALIKE && !is_pattern && freedom - alike >= 0.5 * self.noise.count {
            (rest, freedom) = (larger(rest - alike_squares, 1e-5 * rest), freedom - alike);
        }
        // The largest of `n` normal draws is about `√(2 ln n)`.
        let largest = sqrt(2.0 * ln(at_least_one(self.noise.count)));
        // Where the fit is poor anyway, the worst reading is suspect on less evidence.
        let (factor, least) = match findings.is_poor {
            true => (larger(largest + 0.5 * TAILS, 0.5 * GROSS), 0.0),
            false => (
                (largest + TAILS) * square(student_factor(freedom)),
                self.noise.least,
            ),
        };
        let sd = sqrt(larger(rest / freedom, least));
        // Neither the surrogate's error nor a sensor's rounding makes a spike.
        let step = self.finest_step() / self.rows.model.scale;
        let limit = larger(larger(factor * sd, 4.0 * self.blameless), step);

        let limit_of = |suspect: &Suspect, known_squares: f32| {
            let own = self.own_noise(suspect, known_squares);
            larger(
                larger(limit, OWN_SHARE * suspect.jump),
                larger(
                    (largest + TAILS) * own,
                    BEYOND_PEERS * self.peers_noise(suspect, distances),
                ),
            )
        };
        for (place, suspect, distance) in known() {
            let is_admitted = suspect.is_held
                && (self.freedom < FEWEST_FREEDOM || distance < limit_of(suspect, 0.0));
            findings.appeal.admit |= u8::from(is_admitted).wrapping_shl(place.into());
        }

        let Some((place, suspect)) = worst else {
            return;
        };
        if size > limit && size > limit_of(suspect, alike_squares) {
            let (is_harmful, tally) = (square(size) > HARMFUL * rest, &self.evidence.record.tally);
            // A stuck sensor drags the fit away from sound readings.
            let may_leave =
                !findings.is_spoilt && tally.rejected <= tally.count / READINGS_PER_REMOVAL;
            let reading = suspect.reading();
            let can_leave = self
                .rows
                .at(reading)
                .is_ok_and(|row| self.evidence.can_expel(row));
            findings.appeal.expel = (is_harmful && may_leave && can_leave).then_some(place);
            findings.outlier = Some(place);
            findings.is_spoilt |= is_harmful && size > GROSS * sd;
        }
    }

    /// The noise of a suspect on a peak, if noise is in proportion to the reading. The innovations say little
    /// of it, since the basis follows a short peak exactly.
    #[inline(never)]
    fn peers_noise(&self, suspect: &Suspect, distances: &Distances) -> f32 {
        let (own, (above_mean, alike)) = (self.loudness(suspect.sensor, suspect.value), PEAK);
        let (mut squares, mut total) = (0.0, 0.0);
        for (other, distance) in self.suspects().iter().zip(distances) {
            let loudness = self.loudness(other.sensor, other.value);
            if let (false, Some(distance)) = (other.is_held, distance)
                && other.reading() != suspect.reading()
                && (own / alike..own * alike).contains(&loudness)
            {
                (squares, total) = (squares + square(*distance), total + loudness);
            }
        }
        let mean = self.evidence.record.tally.loudness() / self.noise.count;
        match total > 0.0 && own > above_mean * mean {
            true => sqrt(own * squares / total),
            false => 0.0,
        }
    }

    /// The noise where a suspect was read, which may be above the rest: its sensor's, or that of readings
    /// as large as it. `known_squares` is what the worst suspects have added to the innovations.
    #[inline(never)]
    fn own_noise(&self, suspect: &Suspect, known_squares: f32) -> f32 {
        let words = self.evidence.watches.get(usize::from(suspect.sensor));
        let (Some(watch), tally) = (words.map(Watch::read), &self.evidence.record.tally) else {
            return 0.0;
        };
        // Some of a noisy sensor's innovations go to the others, so its own count double.
        let of_sensor = 2.0 * (watch.squares - known_squares) / watch.count;
        let loudness = self.loudness(suspect.sensor, suspect.value);
        let of_loud = (tally.loud_squares - loudness * known_squares) / tally.loudness();
        match watch.count < FEWEST_OWN {
            true => 0.0,
            false => sqrt(larger(larger(of_sensor, of_loud), 0.0)),
        }
    }
}

impl<'r> Residuals<'r, '_> {
    pub(super) fn suspects(&self) -> &'r [Suspect] {
        &self.evidence.record.quarantine.suspects
    }
}
