//! The remedy for an unknown key, which may be a known one by another name or in another unit.

use crate::error::{quote, short, suggest};

/// What other tools call a key of ours.
const SYNONYMS: [(&str, &[&str]); 3] = [
    ("from", &["source", "src", "origin"]),
    ("to", &["target", "destination", "dst", "dest"]),
    ("links", &["edges"]),
];

/// For each quantity, how a key may end, how that unit is written, and its size.
const UNITS: [&[(&str, &str, f64)]; 7] = [
    &[
        ("ps2_km", "ps²/km", 1.0),
        ("ps_nm_km", "ps/(nm km) at 1550 nm", -1.27545),
    ],
    &[
        ("db_km", "dB/km", 1.0),
        ("db_per_km", "dB/km", 1.0),
        ("db_m", "dB/m", 1e3),
    ],
    &[("per_w_km", "/(W km)", 1.0), ("per_w_m", "/(W m)", 1e3)],
    &[
        ("uw_ghz", "µW/GHz", 1.0),
        ("mw_ghz", "mW/GHz", 1e3),
        ("mw_thz", "mW/THz", 1.0),
        ("w_hz", "W/Hz", 1e15),
    ],
    &[
        ("km", "km", 1.0),
        ("m", "m", 1e-3),
        ("mi", "miles", 1.609_344),
        ("miles", "miles", 1.609_344),
    ],
    &[
        ("gbps", "Gb/s", 1.0),
        ("tbps", "Tb/s", 1e3),
        ("mbps", "Mb/s", 1e-3),
        ("kbps", "kb/s", 1e-6),
        ("bps", "b/s", 1e-9),
    ],
    &[
        ("ghz", "GHz", 1.0),
        ("thz", "THz", 1e3),
        ("mhz", "MHz", 1e-3),
        ("hz", "Hz", 1e-9),
    ],
];

/// A key that ends in a unit.
struct Measured<'a> {
    key: &'a str,
    stem: &'a str,
    quantity: usize,
    unit: &'static str,
    size: f64,
}

/// What to write for `key`, whose value is `number` if it is one.
pub(super) fn for_key(key: &str, number: Option<f64>, known: &[&str]) -> String {
    let typed = key.to_lowercase();
    let is_meant = |(ours, theirs): &&(&str, &[&str])| {
        known.contains(ours) && theirs.contains(&typed.as_str())
    };
    if let Some((ours, _)) = SYNONYMS.iter().find(is_meant) {
        return format!("Gridless calls it {}", quote(ours));
    }
    in_other_unit(&typed, number, known)
        .or_else(|| in_decibels(&typed, number, known))
        .unwrap_or_else(|| suggest(key, known.iter().copied()))
}

fn in_other_unit(typed: &str, number: Option<f64>, known: &[&str]) -> Option<String> {
    let typed = measured(typed)?;
    let alike = known
        .iter()
        .filter_map(|key| measured(key))
        .filter(|ours| ours.quantity == typed.quantity);
    let likeness = |ours: &Measured| strsim::normalized_damerau_levenshtein(typed.stem, ours.stem);
    let ours = alike
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|ours| ours.unit != typed.unit)?;
    let example = number.map(|number| {
        format!(
            ": {} {} is {}",
            short(number),
            typed.unit,
            digits(number * typed.size / ours.size, 6)
        )
    });
    Some(format!(
        "did you mean {}? It is in {}, so convert the value{}",
        quote(ours.key),
        ours.unit,
        example.unwrap_or_default()
    ))
}

/// For a key in dB where ours is a plain ratio, or the other way round.
fn in_decibels(typed: &str, number: Option<f64>, known: &[&str]) -> Option<String> {
    if let Some(stem) = typed.strip_suffix("_linear").or(typed.strip_suffix("_lin")) {
        let ours = known
            .iter()
            .find(|key| key.strip_suffix("_db") == Some(stem))?;
        return Some(format!(
            "did you mean {}? It is in dB, so convert the value",
            quote(ours)
        ));
    }
    let stem = typed.strip_suffix("_db")?;
    let is_ratio = |key: &str| measured(key).is_none() && !key.ends_with("_db");
    let is_near = |key: &str| {
        key.len() > 3
            && stem.len() >= 3
            && (key.contains(stem)
                || stem.contains(key)
                || strsim::normalized_damerau_levenshtein(key, stem) >= 0.5)
    };
    if known
        .iter()
        .any(|key| key.strip_suffix("_db").is_some_and(is_near))
    {
        return None;
    }
    let ours = known.iter().find(|key| is_ratio(key) && is_near(key))?;
    let example = number.map(|db| {
        format!(
            ": {} dB is {}",
            short(db),
            digits(libm::exp10(db / 10.0), 3)
        )
    });
    Some(format!(
        "did you mean {}? It is a linear ratio and not in dB, so convert the value{}",
        quote(ours),
        example.unwrap_or_default()
    ))
}

fn measured(key: &str) -> Option<Measured<'_>> {
    UNITS.iter().enumerate().find_map(|(quantity, units)| {
        units.iter().find_map(|&(ending, unit, size)| {
            let stem = key
                .strip_suffix(ending)
                .filter(|stem| stem.is_empty() || stem.ends_with('_'))?;
            Some(Measured {
                key,
                stem,
                quantity,
                unit,
                size,
            })
        })
    })
}

fn digits(value: f64, count: usize) -> String {
    short(format!("{value:.*e}", count - 1).parse().unwrap_or(value))
}
