//! The one error type: bad input, with its place, cause and remedy.

use serde::{Deserialize, Serialize};

/// Input that cannot be used. Prints as `links[2]: no node named "Bostn"; did you mean "Boston"?`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{place}: {message}")]
#[non_exhaustive]
pub struct Error {
    /// Where a reader should look, such as `links[2]` or `line 7`.
    pub place: String,
    /// The value at fault, such as `links[2].to`, so that a form can mark the field.
    pub path: String,
    /// The cause and the remedy.
    pub message: String,
}

impl Error {
    pub(crate) fn new(place: impl Into<String>, message: impl Into<String>) -> Self {
        let place = place.into();
        Self {
            path: place.clone(),
            place,
            message: message.into(),
        }
    }

    pub(crate) fn out_of_range(place: String, value: f64, low: f64, high: f64, unit: &str) -> Self {
        Self::new(
            place,
            format!(
                "is {}; enter a number from {} to {}{unit}",
                short(value),
                short(low),
                short(high)
            ),
        )
    }

    pub(crate) fn over_limit(place: impl Into<String>, most: usize, things: &str) -> Self {
        Self::new(
            place,
            format!("there are more than {most} {things}, which is the limit; remove some"),
        )
    }

    /// Puts the file's name before the place.
    pub(crate) fn in_file(self, name: &str) -> Self {
        Self {
            place: if self.place == "file" {
                name.to_owned()
            } else {
                format!("{name}: {}", self.place)
            },
            ..self
        }
    }

    /// Narrows the path to one key of the place.
    pub(crate) fn in_key(self, key: &str) -> Self {
        Self {
            path: format!("{}.{key}", self.place),
            ..self
        }
    }
}

/// The user's text in quotes, with control characters escaped and a very long one cut short.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown: String = text.chars().take(SHOWN).collect();
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("{}{cut}", serde_json::Value::String(shown))
}

/// The remedy for a name that is not among `known`: the nearest one, or else the choices.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 12;
    // Comparing costs time, and no valid list of names is longer.
    let known: Vec<&str> = known.into_iter().take(crate::limits::NODES).collect();
    let plain = |text: &str| {
        text.trim()
            .chars()
            .take(64)
            .collect::<String>()
            .to_lowercase()
    };
    let typed = plain(name);
    let likeness = |candidate: &str| {
        let candidate = plain(candidate);
        let shares_stem = typed.len().min(candidate.len()) >= 3
            && (candidate.contains(&typed) || typed.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&typed, &candidate)
            + if shares_stem { 0.5 } else { 0.0 }
    };
    let has_loose_accent = |text: &str| text.contains(|c| ('\u{300}'..='\u{36f}').contains(&c));
    match crate::math::min_by(&known, |candidate| -likeness(candidate)) {
        None => "add it first".to_owned(),
        // The two would look alike on screen.
        Some(nearest)
            if likeness(nearest) >= 0.5 && has_loose_accent(name) != has_loose_accent(nearest) =>
        {
            format!(
                "did you mean {}? Accents can be stored in two ways, so copy the name",
                quote(nearest)
            )
        }
        Some(nearest) if likeness(nearest) >= 0.5 => format!("did you mean {}?", quote(nearest)),
        Some(_) => {
            let choices: Vec<String> = known
                .iter()
                .take(LISTED)
                .map(|choice| quote(choice))
                .collect();
            format!(
                "use one of {}{}",
                choices.join(", "),
                if known.len() > LISTED { ", …" } else { "" }
            )
        }
    }
}

/// A number without the hundreds of digits that `1e300` prints as.
pub(crate) fn short(value: f64) -> String {
    if value == 0.0 || (1e-6..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
