//! Reads postcard's values one after another, and checks once at the end that all were there.
//!
//! A derived `Deserialize` tests each value by itself and checks that text is UTF-8, which takes
//! 1.5 kB more of flash. Here names stay bytes until someone asks for them.

use serde::Deserialize;

use super::prior::{Parameter, Prior};

pub(super) struct Fields<'a> {
    pub rest: &'a [u8],
    /// Each value so far was there, and valid.
    pub are_sound: bool,
}

impl<'a> Fields<'a> {
    pub fn new(rest: &'a [u8]) -> Self {
        let are_sound = true;
        Self { rest, are_sound }
    }

    /// The next value, or else the default. After a fault there are no more bytes.
    #[inline(always)]
    fn next<T: Deserialize<'a> + Default>(&mut self) -> T {
        let next = postcard::take_from_bytes(self.rest);
        self.are_sound &= next.is_ok();
        let value;
        (value, self.rest) = next.unwrap_or_default();
        value
    }

    /// A whole number, or the variant of an enum. It is a fault if that is above `most`.
    #[inline(never)]
    pub fn number(&mut self, most: u32) -> u32 {
        let number: u32 = self.next();
        self.are_sound &= number <= most;
        number
    }

    #[inline(never)]
    pub fn float(&mut self) -> f32 {
        self.next()
    }

    /// A string of bytes, or of text.
    #[inline(never)]
    pub fn bytes(&mut self) -> &'a [u8] {
        let len = self.number(u32::MAX) as usize;
        let parts = self.rest.split_at_checked(len);
        self.are_sound &= parts.is_some();
        let bytes;
        (bytes, self.rest) = parts.unwrap_or_default();
        bytes
    }

    /// The prior of the next [`Parameter`].
    #[inline(never)]
    pub fn prior(&mut self) -> Prior {
        let _name_and_unit = (self.bytes(), self.bytes());
        match (self.number(2), self.float(), self.float()) {
            (0, lower, upper) => Prior::Uniform { lower, upper },
            (1, lower, upper) => Prior::LogUniform { lower, upper },
            (_, mean, sd) => Prior::Normal { mean, sd },
        }
    }

    pub fn parameters(mut self) -> impl Iterator<Item = Parameter<'a>> {
        core::iter::from_fn(move || {
            let mut words = Self::new(self.rest);
            let (name, unit) = (text(words.bytes()), text(words.bytes()));
            let prior = self.prior();
            self.are_sound.then_some(Parameter { name, unit, prior })
        })
    }

    pub fn texts(mut self) -> impl Iterator<Item = &'a str> {
        core::iter::from_fn(move || Some(text(self.bytes())).filter(|_| self.are_sound))
    }
}

/// The number of strings that `bytes` holds, or 0 if one is cut short.
#[inline(never)]
pub(super) fn count_strings(bytes: &[u8]) -> usize {
    let (mut fields, mut count) = (Fields::new(bytes), 0);
    while !fields.rest.is_empty() {
        fields.bytes();
        count += 1;
    }
    if fields.are_sound { count } else { 0 }
}

/// A name as text. One that is not UTF-8 becomes the replacement character.
pub(super) fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or("\u{fffd}")
}
