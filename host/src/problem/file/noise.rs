//! The section `[noise]`, and a sensor's own `noise`.

use super::entry::{Checked, Entry};
use super::scope::Scope;
use crate::problem::Noise;

/// The figures of `entry`, and those of `inherited` for the keys that it does not have.
pub(super) fn noise(
    entry: Option<&Entry>,
    scope: &Scope,
    inherited: Option<Noise>,
) -> Checked<Option<Noise>> {
    let Some(entry) = entry else {
        return Ok(inherited);
    };
    let form = "write `noise = { sd = 0.5 }`";
    let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
    let table = table.only(&["sd", "relative", "resolution"])?;
    if table.entries.is_empty() {
        return Ok(inherited);
    }
    let mut noise = inherited.unwrap_or_default();
    for figure in &table.entries {
        let value = scope.number(figure)?;
        match figure.key {
            _ if value < 0.0 => return Err(figure.expected("a number that is not negative")),
            "sd" => noise.sd = value,
            "resolution" => noise.resolution = value,
            _ if value < 1.0 => noise.relative = value,
            _ => return Err((figure.expected("a share below 1")).remedy("write 0.02 for 2%")),
        }
    }
    if noise == Noise::default() {
        return Err(entry
            .key_mistake("the noise cannot be 0")
            .remedy("give `sd`, `relative` or `resolution` above 0, or leave the noise out"));
    }
    Ok(Some(noise))
}
