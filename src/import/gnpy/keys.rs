//! What every reader of GNPy's JSON does with keys.

use std::ops::RangeInclusive;

use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::tree::{Tree, unprefixed};

/// A number within `range`. The error names the file's own key.
pub(super) fn bounded(
    tree: &Tree,
    key: &str,
    place: &str,
    range: RangeInclusive<f64>,
    unit: &str,
) -> Result<Option<f64>, Error> {
    match tree.number(key, place)? {
        Some(value) if !range.contains(&value) => {
            let (place, (low, high)) = (format!("{place}: {}", quote(key)), range.into_inner());
            Err(Error::out_of_range(place, value, low, high, unit))
        }
        value => Ok(value),
    }
}

/// A gain, a loss or a power.
pub(super) fn decibels(tree: &Tree, key: &str, place: &str) -> Result<Option<f64>, Error> {
    bounded(tree, key, place, -100.0..=100.0, " dB")
}

/// An OSNR in 0.1 nm. Files write large ones for no noise, which is 100 dB in a scenario.
pub(super) fn osnr_db(tree: &Tree, key: &str, place: &str) -> Result<Option<f64>, Error> {
    let stated = bounded(tree, key, place, 0.0..=1e3, " dB")?;
    Ok(stated.map(|osnr_db| osnr_db.min(super::NOISELESS_OSNR_DB)))
}

/// A symbol rate or a spacing, which files give in Hz.
pub(super) fn width_ghz(tree: &Tree, key: &str, place: &str) -> Result<Option<f64>, Error> {
    Ok(bounded(tree, key, place, 1e9..=1e12, " Hz")?.map(|hz| hz / 1e9))
}

pub(super) fn names(list: &Tree) -> impl Iterator<Item = String> {
    list.items().iter().filter_map(Tree::as_text)
}

/// Each entry of one of an equipment file's lists, with its place.
pub(super) fn entries<'a>(
    file: &'a Tree,
    list: &'a str,
) -> impl Iterator<Item = (String, &'a Tree)> {
    let items = file.get(list).items().iter().enumerate();
    items.map(move |(index, item)| (format!("{list}[{index}]"), item))
}

/// What GNPy calls an entry of an equipment file.
pub(super) fn variety(entry: &Tree) -> String {
    entry
        .text("type_variety")
        .unwrap_or_else(|| "default".to_owned())
}

/// Names the keys of `tree` that say something and are not among `used`. `file` is its file's kind.
pub(super) fn note_unused(tree: &Tree, used: &str, file: &str, notes: &mut Notes) {
    for (key, value) in tree.entries() {
        let says_nothing = match value {
            Tree::Null => true,
            Tree::Number(number) => *number == 0.0,
            Tree::Text(text) => text.parse() == Ok(0.0),
            Tree::List(items) => items.is_empty(),
            Tree::Map(entries) => entries.is_empty(),
        };
        let mut used = used.split_whitespace();
        if !says_nothing && !used.any(|used| used.eq_ignore_ascii_case(unprefixed(key))) {
            notes
                .ignored(format!("keys of the {file}"))
                .about(quote(key));
        }
    }
}
