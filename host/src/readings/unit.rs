//! Units of readings: which are known, and how one converts to another.
//!
//! A unit is a product of known symbols with powers, as in `W/m2`, `mg L-1` or `W/(m K)`. Crates
//! of units fix the quantity at compile time, and know no logger's `Deg C`.

/// The powers of length, mass, time, temperature and voltage.
type Dimension = [i32; 5];

const NUMBER: Dimension = [0; 5];
const LENGTH: Dimension = [1, 0, 0, 0, 0];
const VOLUME: Dimension = [3, 0, 0, 0, 0];
const MASS: Dimension = [0, 1, 0, 0, 0];
const TIME: Dimension = [0, 0, 1, 0, 0];
const TEMPERATURE: Dimension = [0, 0, 0, 1, 0];
const VOLTAGE: Dimension = [0, 0, 0, 0, 1];
const PRESSURE: Dimension = [-1, 1, -2, 0, 0];
const ENERGY: Dimension = [2, 1, -2, 0, 0];
const POWER: Dimension = [2, 1, -3, 0, 0];
const FLOW: Dimension = [3, 0, -1, 0, 0];
const FORCE: Dimension = [1, 1, -2, 0, 0];
const FREQUENCY: Dimension = [0, 0, -1, 0, 0];
const CURRENT: Dimension = [2, 1, -3, 0, -1];
const CHARGE: Dimension = [2, 1, -2, 0, -1];
const CAPACITANCE: Dimension = [2, 1, -2, 0, -2];
const RESISTANCE: Dimension = [-2, -1, 3, 0, 2];
const CONDUCTANCE: Dimension = [2, 1, -3, 0, -2];

const FOOT: f64 = 0.3048;
const POUND_FORCE: f64 = 0.453_592_37 * 9.806_65;
const PSI: f64 = POUND_FORCE / (0.0254 * 0.0254);
const US_GALLON: f64 = 231.0 * 0.0254 * 0.0254 * 0.0254;
/// The International Table's.
const BTU: f64 = 1_055.055_852_62;

/// Symbols that take a prefix, with their size in SI units. Their case matters. Without a prefix,
/// `C` and `F` are temperatures.
const SYMBOLS: [(&str, f64, Dimension); 19] = [
    ("m", 1.0, LENGTH),
    ("g", 1e-3, MASS),
    ("s", 1.0, TIME),
    ("L", 1e-3, VOLUME),
    ("l", 1e-3, VOLUME),
    ("Pa", 1.0, PRESSURE),
    ("bar", 1e5, PRESSURE),
    ("J", 1.0, ENERGY),
    ("W", 1.0, POWER),
    ("V", 1.0, VOLTAGE),
    ("S", 1.0, CONDUCTANCE),
    ("N", 1.0, FORCE),
    ("Hz", 1.0, FREQUENCY),
    ("A", 1.0, CURRENT),
    ("Ah", 3600.0, CHARGE),
    ("C", 1.0, CHARGE),
    ("Wh", 3600.0, ENERGY),
    ("F", 1.0, CAPACITANCE),
    ("Ω", 1.0, RESISTANCE),
];
const PREFIXES: [(&str, f64); 13] = [
    ("", 1.0),
    ("p", 1e-12),
    ("n", 1e-9),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("d", 0.1),
    ("h", 1e2),
    ("k", 1e3),
    ("M", 1e6),
    ("G", 1e9),
];
/// Words in any case. A height of water counts as the length that it is.
const WORDS: [(&str, f64, Dimension); 29] = [
    ("meter meters metre metres mh2o", 1.0, LENGTH),
    ("cm centimeters centimetres cmh2o", 1e-2, LENGTH),
    ("mm millimeters millimetres mmh2o", 1e-3, LENGTH),
    ("ft foot feet fth2o", FOOT, LENGTH),
    ("in inch inches inh2o", FOOT / 12.0, LENGTH),
    ("gal", US_GALLON, VOLUME),
    ("gpm", US_GALLON / 60.0, FLOW),
    ("cfs", FOOT * FOOT * FOOT, FLOW),
    ("lb lbs", 0.453_592_37, MASS),
    ("sec", 1.0, TIME),
    ("min", 60.0, TIME),
    ("h hr", 3600.0, TIME),
    ("d day", 86_400.0, TIME),
    ("lbf", POUND_FORCE, FORCE),
    ("kip kips", 1e3 * POUND_FORCE, FORCE),
    ("psi", PSI, PRESSURE),
    ("ksi", 1e3 * PSI, PRESSURE),
    ("mmhg", 133.322_387_415, PRESSURE),
    ("inhg", 25.4 * 133.322_387_415, PRESSURE),
    ("kpa", 1e3, PRESSURE),
    ("atm", 101_325.0, PRESSURE),
    ("btu", BTU, ENERGY),
    ("watt watts", 1.0, POWER),
    ("volt volts", 1.0, VOLTAGE),
    ("amp amps ampere", 1.0, CURRENT),
    ("coulomb", 1.0, CHARGE),
    ("% percent", 1e-2, NUMBER),
    ("ppm", 1e-6, NUMBER),
    ("ppb", 1e-9, NUMBER),
];

/// A value in this unit is `value * size + zero` in SI units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    size: f64,
    zero: f64,
    dimension: Dimension,
}

/// Takes a value from one unit to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scale {
    factor: f64,
    offset: f64,
}

impl Scale {
    pub(super) fn apply(self, value: f64) -> f64 {
        value * self.factor + self.offset
    }

    /// Whether it changes nothing, as between two spellings of one unit.
    pub(super) fn is_identity(self) -> bool {
        (self.factor - 1.0).abs() < 1e-12 && self.offset.abs() < 1e-9
    }
}

impl Unit {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut text = text.replace(" H2O", "H2O");
        for ohm in ["Ohms", "ohms", "Ohm", "ohm", "OHM", "\u{2126}"] {
            if text.contains(ohm) {
                text = text.replace(ohm, "Ω");
            }
        }
        // Only a temperature that stands alone has a zero of its own.
        let text = text.trim_matches([' ', '[', ']']);
        if let Some(temperature) = Self::temperature(text.trim_matches(['(', ')', ' '])) {
            return Some(temperature);
        }
        let mut unit = Self {
            size: 1.0,
            zero: 0.0,
            dimension: NUMBER,
        };
        // All that follows the first stroke divides, as in `W/m K` and `W/m/K`.
        for (index, part) in text.split('/').enumerate() {
            let factors = part.split([' ', '*', '·', '⋅', '.', '(', ')']);
            let mut factors = factors.filter(|factor| !factor.is_empty()).peekable();
            factors.peek()?;
            for factor in factors {
                let (symbol, power) = Self::with_power(factor)?;
                let power = if index == 0 { power } else { -power };
                unit.size *= symbol.size.powi(power);
                for (sum, own) in unit.dimension.iter_mut().zip(symbol.dimension) {
                    *sum += own * power;
                }
            }
        }
        unit.size.is_normal().then_some(unit)
    }

    /// The way to `other`, if it measures the same quantity.
    pub(super) fn to(self, other: Self) -> Option<Scale> {
        (self.dimension == other.dimension).then(|| Scale {
            factor: self.size / other.size,
            offset: (self.zero - other.zero) / other.size,
        })
    }

    fn temperature(text: &str) -> Option<Self> {
        let degrees = text
            .strip_prefix('o')
            .filter(|rest| rest.starts_with(char::is_uppercase));
        let text = degrees.unwrap_or(text).to_lowercase();
        // A degree sign comes in many forms, some of them left by a wrong encoding.
        let name = text.trim_start_matches(['°', 'º', '˚', '*', 'â', '?', '\u{fffd}']);
        let name = (["degrees", "degree", "deg", "grad"].iter())
            .find_map(|word| name.strip_prefix(word))
            .unwrap_or(name);
        let (size, zero) = match name.trim_matches([' ', '.', '_']) {
            "k" | "kelvin" => (1.0, 0.0),
            "c" | "celsius" | "℃" => (1.0, 273.15),
            "f" | "fahrenheit" | "℉" => (5.0 / 9.0, 459.67 * 5.0 / 9.0),
            _ => return None,
        };
        Some(Self {
            size,
            zero,
            dimension: TEMPERATURE,
        })
    }

    /// One factor, such as `m2`, `m^-2` or `m⁻²`.
    fn with_power(factor: &str) -> Option<(Self, i32)> {
        let name = factor.trim_end_matches(['^', '-', '⁻', '1', '2', '3', '¹', '²', '³']);
        let power = match factor[name.len()..].trim_start_matches('^') {
            "" | "1" => 1,
            "2" | "²" => 2,
            "3" | "³" => 3,
            "-1" | "⁻¹" => -1,
            "-2" | "⁻²" => -2,
            "-3" | "⁻³" => -3,
            _ => return None,
        };
        let prefixed = SYMBOLS.iter().find_map(|&(symbol, size, dimension)| {
            let prefix = name
                .strip_suffix(symbol)
                .filter(|_| !matches!(name, "C" | "F"))?;
            let (_, multiple) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
            Some((multiple * size, dimension))
        });
        let is_name = |word: &str| word.eq_ignore_ascii_case(name);
        let word = || {
            WORDS
                .iter()
                .find(|(words, ..)| words.split(' ').any(is_name))
        };
        let unit = match prefixed.or_else(|| word().map(|&(_, size, dimension)| (size, dimension)))
        {
            Some((size, dimension)) => Self {
                size,
                zero: 0.0,
                dimension,
            },
            None => Self::temperature(name)?,
        };
        Some((unit, power))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The factors are those of NIST Special Publication 811.
    #[test]
    fn conversions_agree_with_published_values() {
        for (value, from, to, converted) in [
            (1.0, "ft", "m", 0.3048),
            (250.0, "cmH2O", "m", 2.5),
            (212.0, "°F", "Deg C", 100.0),
            (20.0, "degC", "K", 293.15),
            (1.0, "psi", "kPa", 6.894757),
            (1013.0, "mbar", "hPa", 1013.0),
            (1.0, "Btu/(h ft2)", "W m⁻²", 3.154591),
            (1.0, "gpm", "m^3/s", 6.309020e-5),
            (500.0, "µg/L", "g/m3", 0.5),
            (1.0, "mS/cm", "uS/cm", 1000.0),
            (1.0, "%", "ppm", 1e4),
            (20.0, "(°C)", "K", 293.15),
            (250.0, "mA", "A", 0.25),
            (2.0, "kOhm", "V/A", 2000.0),
            (1.0, "mAh", "mC", 3600.0),
            (1.0, "GPa", "N/mm2", 1000.0),
            (1.0, "ksi", "MPa", 6.894757),
            (1.0, "lbf", "kN", 4.448222e-3),
        ] {
            let [one, other] = [from, to].map(|text| Unit::parse(text).expect(text));
            let found = one.to(other).expect(from).apply(value);
            assert!((found / converted - 1.0).abs() < 1e-6, "{from}: {found}");
        }
    }

    #[test]
    fn other_text_is_no_unit() {
        for text in ["", "10 cm", "probe one", "Avg", "m/", "-", "3", "of", "OK"] {
            assert_eq!(Unit::parse(text), None, "{text}");
        }
    }
}
