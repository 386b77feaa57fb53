//! The quarantine: the few readings, of any sensors, that jumped the farthest.
//!
//! The [`screen`](super::screen) judges a reading by its neighbours alone, so it can err both ways.
//! These readings are kept whole, to be judged again once the fit is known. The grossest are *held* out
//! of the factor meanwhile. The others go in, since nearly all are sound and an estimate would otherwise
//! need a second inversion.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use crate::arithmetic::larger;
use crate::row::Reading;

/// Room for the five or so spikes that are worth naming, and for some readings beside them. The C
/// interface has fixed the size of an estimator, which leaves no more.
const PLACES: usize = 8;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Suspect {
    pub sensor: u8,
    /// It is not in the factor.
    pub is_held: bool,
    pub time: f32,
    pub value: f32,
    /// How far it jumped, in units of the model's scale and for a reading of weight 1.
    pub jump: f32,
}

impl Suspect {
    pub fn reading(&self) -> Reading {
        let Self {
            sensor,
            time,
            value,
            ..
        } = *self;
        Reading {
            sensor,
            time,
            value,
        }
    }
}

/// The changes that a fit calls for. Suspects are given by their places.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Appeal {
    /// Bit `i` is set where the fit explains a held reading.
    pub admit: u8,
    /// A reading in the factor that lies far from the fit, and harms it.
    pub expel: Option<u8>,
}

/// In the order in which they came.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Quarantine {
    pub suspects: Vec<Suspect, PLACES, u8>,
    /// A reading that is not held must jump farther than this to get a place.
    bar: f32,
}

impl Quarantine {
    /// Keeps a reading if there is room, or in place of the least jump that is not held.
    #[inline(always)]
    pub fn offer(&mut self, reading: Reading, jump: f32, is_held: bool) {
        if is_held || jump > self.bar {
            self.keep(reading, jump, is_held);
        }
    }

    /// Offers a reading that is not held once more, with another jump.
    #[inline(never)]
    pub fn raise(&mut self, reading: Reading, jump: f32) {
        match self.suspects.iter_mut().find(|it| it.reading() == reading) {
            Some(suspect) => suspect.jump = larger(jump, suspect.jump),
            None => self.offer(reading, jump, false),
        }
        self.set_bar();
    }

    #[inline(never)]
    fn keep(
        &mut self,
        Reading {
            sensor,
            time,
            value,
        }: Reading,
        jump: f32,
        is_held: bool,
    ) {
        if self.suspects.is_full()
            && let Some((place, _)) = self.least()
        {
            // Swaps move it to the end. Copies would link `memmove`, which is larger than all of this file.
            let mut later = self.suspects.get_mut(place..).unwrap_or_default();
            while let [suspect, rest @ ..] = later
                && let Some(next) = rest.first_mut()
            {
                core::mem::swap(suspect, next);
                later = rest;
            }
            self.suspects.pop();
        }
        let _ = self.suspects.push(Suspect {
            sensor,
            is_held,
            time,
            value,
            jump,
        });
        self.set_bar();
    }

    /// Notes that a reading has gone into the factor after all, or has been taken out of it.
    #[inline(never)]
    pub fn mark(&mut self, reading: Reading, is_held: bool) {
        let mut suspects = self.suspects.iter_mut();
        if let Some(suspect) = suspects.find(|it| it.is_held != is_held && it.reading() == reading)
        {
            suspect.is_held = is_held;
        }
        self.set_bar();
    }

    fn set_bar(&mut self) {
        self.bar = match self.suspects.is_full() {
            true => self.least().map_or(f32::MAX, |(_, jump)| jump),
            false => 0.0,
        };
    }

    /// The place and the jump of the least suspect that is not held.
    #[inline(never)]
    fn least(&self) -> Option<(usize, f32)> {
        let mut least = None;
        for (place, suspect) in self.suspects.iter().enumerate() {
            if !suspect.is_held && least.is_none_or(|(_, jump)| suspect.jump < jump) {
                least = Some((place, suspect.jump));
            }
        }
        least
    }
}
