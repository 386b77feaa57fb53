//! What the fields of a message are called. The host's decoder and the exported one share this.

use std::collections::HashSet;

use tinyeki_core::radio::WARNING_BITS;
use tinyeki_core::{Model, Parameter, Status};

use crate::WarningKind;

/// The statuses, by their number in a message.
pub(crate) const STATUSES: [Status; 3] = [Status::Converged, Status::PoorFit, Status::NotConverged];

/// The parameters that a message carries.
pub(crate) fn sent<'a>(model: &Model<'a>) -> Vec<Parameter<'a>> {
    let mut parameters: Vec<_> = model.parameters().collect();
    parameters.truncate(parameters.len() - model.payload().offsets.len());
    parameters
}

/// The name of each warning's bit. One that only a later firmware can set is `other`.
pub(crate) fn warning_names() -> Vec<String> {
    let name = |bit: u32| {
        // The warning with this number, and with fields of zero.
        let mut encoded = [0; 32];
        encoded[0] = bit as u8;
        match postcard::from_bytes(&encoded) {
            Ok(warning) if bit < WARNING_BITS - 1 => WarningKind::Fit(warning).name(),
            _ => "other".to_owned(),
        }
    };
    (0..WARNING_BITS).map(name).collect()
}

/// The keys of each parameter's mean, lower end and upper end. A name gets `_` appended while one of
/// its keys is taken, so that no value hides another.
pub(crate) fn keys<'a>(names: impl Iterator<Item = &'a str>) -> Vec<[String; 3]> {
    // JavaScript drops a number that is assigned to `__proto__`.
    let mut taken = HashSet::from(["status", "warnings", "__proto__"].map(String::from));
    let free_keys = |name: &str| {
        let mut name = name.to_owned();
        loop {
            let keys = ["", "_lower", "_upper"].map(|end| format!("{name}{end}"));
            if keys.iter().all(|key| !taken.contains(key)) {
                taken.extend(keys.clone());
                return keys;
            }
            name.push('_');
        }
    };
    names.map(free_keys).collect()
}
