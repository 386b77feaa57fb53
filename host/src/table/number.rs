//! Numbers as they are written around the world.

use std::str::FromStr;

use crate::{Error, Result};

/// The character between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new("the decimal mark is `point` or `comma`")),
        }
    }
}

/// What a cell says when it is read alone.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    /// It can mean only this, which may be infinite or NaN.
    Clear(f64),
    /// As `1,234` or `1.234`: a fraction if `mark` is the file's decimal mark, else thousands.
    Doubtful { mark: DecimalMark, fraction: f64 },
}

impl Number {
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        match cell.parse() {
            Ok(fraction) if could_be_thousands(cell.as_bytes()) => Some(Self::Doubtful {
                mark: DecimalMark::Point,
                fraction,
            }),
            Ok(value) => Some(Self::Clear(value)),
            Err(_) if cell.contains(|c| narrow(c) != c) => {
                Self::parse(&String::from_iter(cell.chars().map(narrow)))
            }
            Err(_) => Self::parse_regional(cell),
        }
    }

    /// A cell's number, with a lone mark taken as decimal. It will do to compare and to classify.
    pub(crate) fn plain(cell: &str) -> Option<f64> {
        match Self::parse(cell)? {
            Self::Clear(value)
            | Self::Doubtful {
                fraction: value, ..
            } => Some(value).filter(|value| !value.is_nan()),
        }
    }

    /// The value, given the file's decimal mark.
    pub(crate) fn with_mark(self, decimal: DecimalMark) -> f64 {
        match self {
            Self::Clear(value) => value,
            Self::Doubtful { mark, fraction } if mark == decimal => fraction,
            Self::Doubtful { fraction, .. } => (fraction * 1000.0).round(),
        }
    }

    /// The decimal mark that this cell proves, if any.
    pub(super) fn mark_shown_by(cell: &str) -> Option<DecimalMark> {
        let Self::Clear(_) = Self::parse(cell)? else {
            return None;
        };
        let last = cell.bytes().rfind(|byte| b".,".contains(byte))?;
        let groups_thousands = cell.bytes().filter(|&byte| byte == last).count() > 1;
        Some(if (last == b'.') != groups_thousands {
            DecimalMark::Point
        } else {
            DecimalMark::Comma
        })
    }

    /// Decimal commas, grouped thousands, typographic minus signs and Fortran's exponents.
    fn parse_regional(cell: &str) -> Option<Self> {
        let last_mark = cell.bytes().rposition(|byte| b".,".contains(&byte));
        let decimal = last_mark.filter(|&at| !cell.as_bytes()[..at].contains(&cell.as_bytes()[at]));
        let whole_end = decimal
            .or_else(|| cell.find(['e', 'E', 'd', 'D']))
            .unwrap_or(cell.len());
        let (whole, rest) = cell.split_at(whole_end);
        // A comma that ends a cell is a separator gone astray.
        if rest == "," {
            return None;
        }
        let is_grouping = |c| {
            matches!(
                c,
                '.' | ',' | ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'
            )
        };
        let is_grouped = whole.contains(is_grouping);
        let mut plain = String::with_capacity(cell.len());
        for (index, group) in whole.split(is_grouping).enumerate() {
            let digits = group.bytes().filter(u8::is_ascii_digit).count();
            let leads = (1..=3).contains(&digits)
                && !group
                    .trim_start_matches(|c: char| !c.is_ascii_digit())
                    .starts_with('0');
            if is_grouped
                && !(if index == 0 {
                    leads
                } else {
                    digits == 3 && group.len() == 3
                })
            {
                return None;
            }
            plain.extend(group.chars().map(as_ascii));
        }
        plain.extend(rest.chars().map(as_ascii));
        let value = plain.parse().ok()?;
        Some(if !is_grouped && could_be_thousands(plain.as_bytes()) {
            let mark = if rest.starts_with(',') {
                DecimalMark::Comma
            } else {
                DecimalMark::Point
            };
            Self::Doubtful {
                mark,
                fraction: value,
            }
        } else {
            Self::Clear(value)
        })
    }
}

fn as_ascii(character: char) -> char {
    match character {
        ',' => '.',
        '−' | '–' => '-',
        'd' | 'D' => 'e',
        other => other,
    }
}

/// East Asian input methods write ASCII's letters, digits and signs in full width.
pub(super) fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - u32::from('！')) as u8 + b'!'),
        other => other,
    }
}

/// One to three digits that do not start with zero, a point, and three digits.
fn could_be_thousands(number: &[u8]) -> bool {
    let [whole @ .., b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] = number else {
        return false;
    };
    let digits = whole
        .strip_prefix(b"-")
        .or(whole.strip_prefix(b"+"))
        .unwrap_or(whole);
    digits.len() <= 3 && matches!(digits.first(), Some(b'1'..=b'9'))
}

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKERS: [&str; 15] = [
        "",
        "nan",
        "-nan",
        "+nan",
        "na",
        "n/a",
        "#n/a",
        "<na>",
        "null",
        "none",
        "-",
        "--",
        "---",
        "unknown",
        "unavailable",
    ];
    MARKERS
        .iter()
        .any(|marker| cell.eq_ignore_ascii_case(marker))
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn clear_numbers_do_not_depend_on_the_decimal_mark() {
        for (cell, value, mark) in [
            ("12", 12.0, None),
            ("0.125", 0.125, Some(Point)),
            ("0,125", 0.125, Some(Comma)),
            ("1234,567", 1234.567, Some(Comma)),
            ("1,234.5", 1234.5, Some(Point)),
            ("-1.234,5", -1234.5, Some(Comma)),
            ("1,234,567", 1_234_567.0, Some(Point)),
            ("1.234.567", 1_234_567.0, Some(Comma)),
            ("1\u{a0}234,567", 1234.567, Some(Comma)),
            ("1'234.5", 1234.5, Some(Point)),
            ("−2,5E−03", -0.0025, Some(Comma)),
            ("1.5D+02", 150.0, Some(Point)),
            ("－２１.５", -21.5, Some(Point)),
        ] {
            assert_eq!(Number::parse(cell), Some(Number::Clear(value)), "{cell}");
            assert_eq!(Number::mark_shown_by(cell), mark, "{cell}");
        }
    }

    #[test]
    fn three_digits_after_one_mark_may_be_thousands() {
        for (cell, point, comma) in [("1.234", 1.234, 1234.0), ("−21,005", -21005.0, -21.005)] {
            let number = Number::parse(cell).unwrap();
            assert_eq!(
                [Point, Comma].map(|mark| number.with_mark(mark)),
                [point, comma]
            );
            assert_eq!(Number::mark_shown_by(cell), None);
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for cell in [
            "1,2,3",
            "1 2",
            "0,123.4",
            "01.03.2024",
            "1.2.3",
            "10,",
            "5 °C",
            "1e",
            "(3)",
            "3-",
            "5d",
        ] {
            assert_eq!(Number::parse(cell), None, "{cell}");
        }
    }
}
