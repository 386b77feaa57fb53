//! A model as a Rust module.

use tinyeki_core::{Model, Settings};

use super::byte_lines;

/// The source of a module, for `mod` or `include!`, that has `MODEL`, `WORKSPACE_LEN`, `SENSORS`
/// and `PARAMETERS`. A station's also has `SERIES`.
pub fn rust(model: &Model) -> String {
    let bytes = model.as_bytes();
    let sensors: Vec<_> = model.sensors().collect();
    let parameters: Vec<_> = model.parameters().map(|parameter| parameter.name).collect();
    format!(
        "\
// Written by `tinyeki export`.

/// The length of the `Workspace`, in `f32` words, with the default settings.
pub const WORKSPACE_LEN: usize = {words};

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
{series}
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
        series = series(model),
        words = model.workspace_len(&Settings::default()),
        message_len = model.message_len(),
        interface = model.interface(),
        sensor_count = sensors.len(),
        parameter_count = parameters.len(),
        length = bytes.len(),
        lines = byte_lines(bytes),
    )
}

fn series(model: &Model) -> String {
    if !model.is_station() {
        return String::new();
    }
    let names: Vec<_> = model.measured().map(|series| series.name).collect();
    let count = names.len();
    format!(
        "
/// The measured series' names, in the order in which `Estimator::measure` takes their values.
#[allow(dead_code)]
#[rustfmt::skip]
pub const SERIES: [&str; {count}] = {names:?};
"
    )
}
