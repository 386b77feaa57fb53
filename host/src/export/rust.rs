//! A model as a Rust module.

use tinyeki_core::{Model, Role, Settings};

use super::byte_lines;

/// The source of a module, for `mod` or `include!`. It has the `MODEL`, the lengths of its buffers, its
/// `INTERFACE`, and the names of its `SENSORS` and `PARAMETERS`, and of any `SERIES` and `CONSTANTS`.
pub fn rust(model: &Model) -> String {
    let bytes = model.as_bytes();
    let sensors: Vec<_> = model.sensors().collect();
    let parameters: Vec<_> = model.parameters().map(|parameter| parameter.name).collect();
    format!(
        "\
// Written by `tinyeki export`.

/// The length of the `Workspace`, in `f32` words, with the default settings.
pub const WORKSPACE_LEN: usize = {words};

/// The bytes that `Estimator::save` writes.
#[allow(dead_code)]
pub const STATE_LEN: usize = {state_len};

/// The bytes that `Estimator::pack` writes.
#[allow(dead_code)]
pub const MESSAGE_LEN: usize = {message_len};

/// For `Model::check_interface`: a hash of the names below, their units and their order.
#[allow(dead_code)]
pub const INTERFACE: u32 = {interface:#010x};

/// The sensors' names. `Estimator::{observe}` takes a place in this list.
#[allow(dead_code)]
#[rustfmt::skip]
pub const SENSORS: [&str; {sensor_count}] = {sensors:?};

/// The parameters' names, in the order of an estimate.
#[allow(dead_code)]
#[rustfmt::skip]
pub const PARAMETERS: [&str; {parameter_count}] = {parameters:?};
{others}
/// The model file, for `Model::from_bytes`.
#[rustfmt::skip]
pub static MODEL: [u8; {length}] = [
{lines}];
",
        observe = if model.is_station() {
            "observe_now"
        } else {
            "observe"
        },
        others = optional(model, Role::Series) + &optional(model, Role::Constant),
        words = model.workspace_len(&Settings::default()),
        state_len = model.state_len(),
        message_len = model.message_len(),
        interface = model.interface(),
        sensor_count = sensors.len(),
        parameter_count = parameters.len(),
        length = bytes.len(),
        lines = byte_lines(bytes),
    )
}

/// The names of a list that a model may lack.
fn optional(model: &Model, role: Role) -> String {
    let names: Vec<_> = model.quantities(role).map(|it| it.name).collect();
    let (list, meaning) = match role {
        _ if names.is_empty() => return String::new(),
        Role::Series => (
            "SERIES",
            "The measured series' names, in the order in which `Estimator::measure` takes their values.",
        ),
        _ => (
            "CONSTANTS",
            "The constants' names. `Estimator::set_constant` takes the place of one that has a `range`.",
        ),
    };
    let count = names.len();
    format!(
        "
/// {meaning}
#[allow(dead_code)]
#[rustfmt::skip]
pub const {list}: [&str; {count}] = {names:?};
"
    )
}
