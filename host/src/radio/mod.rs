//! The messages that a node sends by radio, which the core's `Estimator::pack` writes.
//!
//! ```no_run
//! let file = tinyeki::ModelFile::open("soil.eki")?;
//! # let bytes = [0; 11];
//! let message = tinyeki::radio::decode(&file.model(), &bytes)?;
//! let d = &message.parameters[0];
//! println!("{} is between {} and {} {}", d.name, d.lower, d.upper, d.unit);
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod layout;
mod read;

use std::fmt;

use serde_json::{Map, json};
use tinyeki_core::Status;

use crate::digits::significant;
pub(crate) use layout::{STATUSES, keys, sent, warning_names};
pub use read::{decode, from_hex};

/// What a node has sent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// Whether to trust the estimate.
    pub status: Status,
    /// The kinds of its warnings, such as `at-lower-bound`.
    pub warnings: Vec<String>,
    /// The parameters in the model's order, without the sensors' offsets.
    pub parameters: Vec<Interval>,
}

/// One parameter of a [`Message`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Its name in the problem file.
    pub name: String,
    /// Its unit; may be empty.
    pub unit: String,
    /// Its mean, to within a 500th of the interval's width.
    pub mean: f64,
    /// The lower end of an interval that holds the node's 95% interval.
    pub lower: f64,
    /// Its upper end.
    pub upper: f64,
}

impl Message {
    /// One JSON object, the same as the `data` of the [exported decoder](crate::export::decoder).
    pub fn to_json(&self) -> String {
        let mut data = Map::new();
        data.insert("status".into(), json!(self.status.name()));
        data.insert("warnings".into(), json!(self.warnings));
        let names = self.parameters.iter().map(|it| it.name.as_str());
        for (keys, it) in keys(names).into_iter().zip(&self.parameters) {
            let values = [it.mean, it.lower, it.upper].map(|value| json!(value));
            data.extend(keys.into_iter().zip(values));
        }
        json!(data).to_string()
    }
}

/// One line, such as `converged: D = 5.0031e-7 m2/s (4.7104e-7 to 5.3132e-7) [gap]`.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.status.name())?;
        for it in &self.parameters {
            // Five digits show the ends of the narrowest interval that a message can carry.
            let [mean, lower, upper] =
                [it.mean, it.lower, it.upper].map(|value| significant(value as f32, 5));
            let value = format!("{} = {mean} {}", it.name, it.unit);
            write!(f, " {} ({lower} to {upper})", value.trim_end())?;
        }
        (self.warnings.iter()).try_for_each(|kind| write!(f, " [{kind}]"))
    }
}
