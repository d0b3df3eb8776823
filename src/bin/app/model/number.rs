//! Numbers as people type and read them.

/// The most values that a list with ranges may stand for.
const MOST_VALUES: usize = 1_000;

/// Reads `0.22`, `0,22` or `1e-3`. The error is a sentence to show beside the field.
pub fn parse(text: &str) -> Result<f64, String> {
    let plain: String = text
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| if c == '−' { '-' } else { c })
        .collect();
    if let Some((whole, rest)) = plain.split_once(',') {
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let leads_thousands =
            (1..=3).contains(&whole.len()) && is_digits(whole) && !whole.starts_with('0');
        if leads_thousands && rest.len() == 3 && is_digits(rest) {
            return Err(format!(
                "The comma could mean two things; write {whole}.{rest} or {whole}{rest}."
            ));
        }
    }
    let value = plain
        .replace(',', ".")
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite());
    value.ok_or_else(|| "Enter a number, such as 0.22, 0,22 or 1e-3.".to_owned())
}

/// Like [`parse`], for a count.
pub fn parse_whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let from_float = || {
        parse(text)
            .ok()
            .filter(|value| value.fract() == 0.0 && (0.0..9e15).contains(value))
    };
    let value = text
        .trim()
        .parse::<u64>()
        .ok()
        .or_else(|| from_float().map(|value| value as u64));
    value
        .and_then(|value| T::try_from(value).ok())
        .ok_or_else(|| "Enter a whole number from 0 up.".to_owned())
}

/// Nothing for an empty field, else what `parse` reads.
pub fn optional<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
    if text.trim().is_empty() {
        Ok(None)
    } else {
        parse(text).map(Some)
    }
}

/// Reads values and ranges of whole numbers, such as `1-5, 10`, into a rising list without repeats.
pub fn parse_list(text: &str) -> Result<Vec<f64>, String> {
    let refuse = || format!("Enter up to {MOST_VALUES} values, such as 5, 20, 35 or 1-45.");
    let mut values = Vec::new();
    for item in text
        .replace('–', "-")
        .split([',', ';', ' '])
        .filter(|item| !item.is_empty())
    {
        let range = item
            .split_once('-')
            .and_then(|(low, high)| Some(low.parse::<u32>().ok()?..=high.parse().ok()?));
        match range {
            Some(range) if !range.is_empty() => {
                values.extend(range.take(MOST_VALUES + 1).map(f64::from))
            }
            _ => values.push(parse(item).map_err(|_| refuse())?),
        }
        if values.len() > MOST_VALUES {
            return Err(refuse());
        }
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    if values.is_empty() {
        Err(refuse())
    } else {
        Ok(values)
    }
}

/// Undoes [`parse_list`], with three or more whole numbers in a row as a range.
pub fn list(values: &[f64], separator: &str) -> String {
    let run = |run: &[f64]| match run {
        [first, _, .., last] => vec![format!("{first}-{last}")],
        _ => run.iter().map(f64::to_string).collect(),
    };
    values
        .chunk_by(|a, b| a.fract() == 0.0 && *b == a + 1.0)
        .flat_map(run)
        .collect::<Vec<_>>()
        .join(separator)
}

/// `value` to `decimals` places, with a true minus sign and none on zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && digits.contains(|c| !matches!(c, '0' | '.')) {
        format!("−{digits}")
    } else {
        digits
    }
}

/// `value` to at most `decimals` places.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// A gap as a percentage, rounded up so that it never claims more than was proved.
pub fn gap_percent(gap: f64) -> String {
    format!("{:.2}%", (gap * 1e4 - 1e-9).ceil().max(1.0) / 100.0)
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{:.0} ms", (seconds * 1e3).max(1.0))
    } else {
        format!("{seconds:.1} s")
    }
}

/// Such as `1 span` or `6 spans`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_decimal_commas_exponents_and_true_minus_signs() {
        for (text, value) in [
            ("0,22", 0.22),
            ("1e-3", 0.001),
            (" −21,3 ", -21.3),
            ("4 800", 4800.0),
            ("0,001", 0.001),
        ] {
            assert_eq!(parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_number_or_could_be_two() {
        for text in ["", "abc", "inf", "NaN", "1e999", "1,2,3", "1,200"] {
            assert!(parse(text).is_err(), "{text}");
        }
        assert!(parse_whole::<u32>("2.5").is_err() && parse_whole::<u32>("-1").is_err());
        assert_eq!(parse_whole("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn lists_take_ranges_and_print_them_again() {
        let values = parse_list("12.5; 1-3, 7 8 2").unwrap();
        assert_eq!(values, [1.0, 2.0, 3.0, 7.0, 8.0, 12.5]);
        assert_eq!(list(&values, ", "), "1-3, 7, 8, 12.5");
        assert!(
            parse_list("1-4000000000").is_err()
                && parse_list("5-1").is_err()
                && parse_list(" ").is_err()
        );
    }

    #[test]
    fn printing_claims_no_more_than_is_true() {
        assert_eq!([fixed(-0.001, 2), fixed(-0.25, 2)], ["0.00", "−0.25"]);
        assert_eq!(
            [gap_percent(0.00991), gap_percent(0.01), gap_percent(0.0)],
            ["1.00%", "1.00%", "0.01%"]
        );
    }
}
