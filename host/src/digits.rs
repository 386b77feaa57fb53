//! Numbers for a person, to the digits that mean something.

/// `value` to this many digits, with an exponent where it is very large or small.
pub(crate) fn significant(value: f32, digits: i32) -> String {
    if is_plain(value) {
        format!("{value:.*}", (digits - 1 - exponent(value)).max(0) as usize)
    } else {
        with_exponent(value, digits)
    }
}

/// `value` to this many digits, as in `1.8e5`.
pub(crate) fn with_exponent(value: f32, digits: i32) -> String {
    format!("{value:.*e}", (digits - 1) as usize)
}

/// Whether `value` reads well without an exponent.
pub(crate) fn is_plain(value: f32) -> bool {
    (-4..6).contains(&exponent(value))
}

/// The power of ten of the first digit.
pub(crate) fn exponent(value: f32) -> i32 {
    if value.is_normal() {
        value.abs().log10().floor() as i32
    } else {
        0
    }
}
