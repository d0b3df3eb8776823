//! Numbers as people write them: `1 234,5`, `1,234.5 km`, `400G`.

use super::Decimal;
use super::text::{narrow, squash};

const GROUP_MARKS: [char; 5] = ['.', ',', ' ', '\'', '’'];

/// A number and the unit after it, if any.
#[derive(Debug, PartialEq)]
pub(super) struct Written {
    value: f64,
    /// `1,234` is this if its mark divides thousands, and `value` if it is a decimal mark.
    as_thousands: Option<f64>,
    /// The decimal mark that `value` takes the text to have.
    mark: Option<Decimal>,
    /// In the form of [`unit_key`].
    pub unit: String,
}

impl Written {
    pub fn plain(value: f64) -> Self {
        Self {
            value,
            as_thousands: None,
            mark: None,
            unit: String::new(),
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 100 || !text.contains(char::is_numeric) {
            return None;
        }
        let text: String = text
            .trim()
            .chars()
            .map(|c| if c == '−' { '-' } else { narrow(c) })
            .collect();
        let (sign, rest) = text.split_at(usize::from(text.starts_with(['-', '+'])));
        let is_numeral = |c: char| c.is_ascii_digit() || GROUP_MARKS.contains(&c);
        let (digits, rest) = rest.split_at(rest.find(|c| !is_numeral(c)).unwrap_or(rest.len()));
        let (exponent, unit) = rest.split_at(exponent_length(rest));
        if !unit
            .chars()
            .all(|c| c.is_alphabetic() || " /.°".contains(c))
        {
            return None;
        }

        let (whole, fraction, mark) = split_at_mark(digits.trim_end());
        let number = |fraction: &str| {
            format!("{sign}{}{fraction}{exponent}", ungrouped(whole)?)
                .parse::<f64>()
                .ok()
        };
        let could_group =
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
        Some(Self {
            value: number(&format!(".{fraction}")).filter(|value| value.is_finite())?,
            as_thousands: (could_group && exponent.is_empty())
                .then(|| number(fraction))
                .flatten(),
            mark,
            unit: unit_key(unit),
        })
    }

    /// The value if a lone mark is the decimal one, which is enough to tell what a column holds.
    pub fn face_value(&self) -> f64 {
        self.value
    }

    /// The decimal mark that only this number's writer can have meant.
    pub fn evidence(&self) -> Option<Decimal> {
        self.mark.filter(|_| self.as_thousands.is_none())
    }

    /// The value, unless that depends on a decimal mark that is not known.
    pub fn value(&self, decimal: Option<Decimal>) -> Option<f64> {
        match self.as_thousands {
            Some(thousands) => decimal.map(|decimal| {
                if self.mark == Some(decimal) {
                    self.value
                } else {
                    thousands
                }
            }),
            None => Some(self.value),
        }
    }

    /// The value where a point is known to be a decimal mark, and a comma may be either.
    pub fn value_with_point(&self) -> Option<f64> {
        self.value(self.mark.filter(|&mark| mark == Decimal::Point))
    }
}

pub(super) fn is_in_bytes(text: &str) -> bool {
    text.contains("B/s") || text.contains("Bps")
}

/// A unit in lower case and without punctuation. Bytes, which only a capital tells from bits, are spelt out.
pub(super) fn unit_key(text: &str) -> String {
    squash(text) + if is_in_bytes(text) { "bytes" } else { "" }
}

fn exponent_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix(['e', 'E']) else {
        return 0;
    };
    let digits = rest.strip_prefix(['-', '+']).unwrap_or(rest);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() < digits.len() {
        text.len() - after.len()
    } else {
        0
    }
}

/// The whole part, the fraction and the decimal mark. A mark that repeats divides thousands.
fn split_at_mark(digits: &str) -> (&str, &str, Option<Decimal>) {
    let Some(at) = digits.rfind(['.', ',']) else {
        return (digits, "", None);
    };
    let (whole, sign, fraction) = (&digits[..at], &digits[at..=at], &digits[at + 1..]);
    let (this, other) = if sign == "." {
        (Decimal::Point, Decimal::Comma)
    } else {
        (Decimal::Comma, Decimal::Point)
    };
    if whole.contains(sign) {
        (digits, "", Some(other))
    } else {
        (whole, fraction, Some(this))
    }
}

fn ungrouped(whole: &str) -> Option<String> {
    let groups: Vec<&str> = whole.split(GROUP_MARKS).collect();
    let in_threes =
        (1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || in_threes).then(|| groups.concat())
}

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Length,
    Rate,
}

impl Measure {
    /// How many km or Gb/s a `unit` is, given as [`unit_key`] writes it.
    pub fn of(self, unit: &str) -> Option<f64> {
        match self {
            Self::Length => match unit
                .strip_suffix('s')
                .filter(|_| unit != "ms")
                .unwrap_or(unit)
            {
                "km" | "kilometer" | "kilometre" | "kilometro" | "quilometro" | "chilometri" => {
                    Some(1.0)
                }
                "m" | "meter" | "metre" | "metern" | "metri" => Some(1e-3),
                // Without its s, that is a kind of network.
                "metro" if unit == "metros" => Some(1e-3),
                "mi" | "mile" | "meilen" | "milla" | "milha" | "miglia" => Some(1.609_344),
                _ => None,
            },
            Self::Rate => {
                let is_bits = |rest: &str| {
                    ["bps", "bs", "bit", "bits", "bitps", "bitsec", "bitpersec"].contains(&rest)
                };
                let prefixed = [("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3)]
                    .into_iter()
                    .find(|(prefix, _)| {
                        unit.strip_prefix(prefix).is_some_and(|rest| {
                            is_bits(rest) || ["", "b", "be", "e"].contains(&rest)
                        })
                    });
                prefixed
                    .map(|(_, gbps)| gbps)
                    .or(is_bits(unit).then_some(1e-9))
            }
        }
    }

    pub fn units(self) -> &'static str {
        match self {
            Self::Length => "km, m or mi",
            Self::Rate => "Mb/s, Gb/s or Tb/s",
        }
    }
}

/// A length or rate, in km or Gb/s if the file states its unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Amount {
    pub value: f64,
    /// The km or Gb/s in one of its unit.
    pub unit: Option<f64>,
}

/// `value` without the last digits that arithmetic leaves, so that files stay readable.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_reads_one_way_needs_no_decimal_mark() {
        for (text, value, unit) in [
            ("80", 80.0, ""),
            ("80,5 km", 80.5, "km"),
            ("1,234.5", 1234.5, ""),
            ("1.234,5", 1234.5, ""),
            ("1 234,5", 1234.5, ""),
            ("1'234", 1234.0, ""),
            ("1.234.567", 1_234_567.0, ""),
            ("0,125", 0.125, ""),
            ("1234,567", 1234.567, ""),
            ("1.250E+03", 1250.0, ""),
            (".5", 0.5, ""),
            ("−3.5°", -3.5, ""),
            ("４００G", 400.0, "g"),
            ("2.5 Gb/s", 2.5, "gbs"),
        ] {
            let written = Written::parse(text).unwrap();
            assert_eq!(
                (written.value(None), written.unit.as_str()),
                (Some(value), unit),
                "{text}"
            );
        }
    }

    #[test]
    fn three_digits_after_a_lone_mark_read_two_ways() {
        let written = Written::parse("1,250").unwrap();
        let values = [None, Some(Decimal::Point), Some(Decimal::Comma)]
            .map(|decimal| written.value(decimal));
        assert_eq!(values, [None, Some(1250.0), Some(1.25)]);
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "", "-", "NaN", "inf", "1e999", "12 34", "1.2.3", "10-20", "2x100", "about 5", "(5)",
            "5-", "½",
        ] {
            assert_eq!(Written::parse(text), None, "{text}");
        }
    }
}
