//! What a firmware can ask of its model: the names, units and bounds, and a hash that stands for them.

use crate::error::Error;
use crate::estimator::Estimator;
use crate::model::{Model, Prior};

/// The constants of the 32-bit FNV-1a hash.
const FNV_OFFSET: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;

/// What ends a text and a list in the hash. UTF-8 has neither byte.
const END_OF_TEXT: u8 = 0xff;
const END_OF_LIST: u8 = 0xfe;

const UNBOUNDED: [f32; 2] = [f32::NEG_INFINITY, f32::INFINITY];

/// One of a model's lists. A firmware knows each [`Quantity`] by its place in its list.
///
/// ```
/// # let model = tinyeki_core::Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
/// assert_eq!(model.quantities(tinyeki_core::Role::Sensor).count(), 1);
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Role {
    /// What gives readings.
    Sensor,
    /// What drives a station.
    Series,
    /// What is uncertain, or is set on site.
    Constant,
    /// What is estimated.
    Parameter,
}

/// A sensor, a measured series, a constant or a parameter.
///
/// ```
/// # let model = tinyeki_core::Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
/// let rate = model.quantities(tinyeki_core::Role::Parameter).next().unwrap();
/// assert_eq!((rate.name, rate.unit), ("rate", "1/min"));
/// assert!(rate.bounds[0] < 0.3 && 0.3 < rate.bounds[1]);
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Quantity<'a> {
    /// Its name in the problem file.
    pub name: &'a str,
    /// Its unit; may be empty.
    pub unit: &'a str,
    /// Its least and its greatest value, or infinities where the problem sets none. A constant with
    /// no `range` has its value for both.
    pub bounds: [f32; 2],
}

impl<'a> Model<'a> {
    /// One of the model's lists, in the order in which the estimator counts it.
    pub fn quantities(&self, role: Role) -> impl Iterator<Item = Quantity<'a>> {
        (0..usize::MAX).map_while(move |index| self.quantity(role, index))
    }

    #[inline(never)]
    fn quantity(&self, role: Role, index: usize) -> Option<Quantity<'a>> {
        let unit = |place| self.units().nth(place).unwrap_or_default();
        let (name, unit, bounds) = match role {
            Role::Sensor => (self.sensors().nth(index)?, unit(index), UNBOUNDED),
            Role::Series => {
                let series = self.measured().nth(index)?;
                let place = self.sensors().count() + index;
                (series.name, unit(place), series.range)
            }
            Role::Constant => {
                let constant = self.constants().nth(index)?;
                let bounds = constant.range.unwrap_or([constant.value; 2]);
                (constant.name, constant.unit, bounds)
            }
            Role::Parameter => {
                let parameter = self.parameters().nth(index)?;
                let bounds = match parameter.prior {
                    Prior::Uniform { lower, upper } | Prior::LogUniform { lower, upper } => {
                        [lower, upper]
                    }
                    Prior::Normal { .. } => UNBOUNDED,
                };
                (parameter.name, parameter.unit, bounds)
            }
        };
        Some(Quantity { name, unit, bounds })
    }

    /// A hash of the unit of time, and of the names, units and order of all
    /// [`quantities`](Self::quantities). A firmware that was written for one model can use any other
    /// with the same hash, such as one that was trained again with other bounds.
    pub fn interface(&self) -> u32 {
        let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(FNV_PRIME);
        let text = |hash: u32, text: &str| step(text.bytes().fold(hash, step), END_OF_TEXT);
        let mut hash = text(FNV_OFFSET, self.time_unit());
        for role in [Role::Sensor, Role::Series, Role::Constant, Role::Parameter] {
            for quantity in self.quantities(role) {
                hash = text(text(hash, quantity.name), quantity.unit);
            }
            hash = step(hash, END_OF_LIST);
        }
        hash
    }

    /// Refuses a model whose [`interface`](Self::interface) is not the one that the firmware was
    /// built for. `tinyeki export` writes that as `INTERFACE`.
    pub fn check_interface(&self, expected: u32) -> Result<(), Error> {
        match self.interface() == expected {
            true => Ok(()),
            false => Err(Error::OtherInterface),
        }
    }
}

impl<'a> Estimator<'a> {
    /// The model that it estimates with.
    pub fn model(&self) -> &Model<'a> {
        &self.model
    }
}
