//! The one error type: bad input, with its place, cause and remedy.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Input that cannot be used. Prints as `links[2]: no node named "Bostn"; did you mean "Boston"?`.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[error("{place}: {message}")]
#[non_exhaustive]
pub struct Error {
    /// Where a reader should look, such as `links[2]` or `line 7`.
    pub place: String,
    /// The value at fault, such as `links[2].to`, so that a form can mark the field.
    pub path: String,
    /// The cause and the remedy.
    pub message: String,
    /// What code tells errors apart by, so that any message can be reworded.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<ErrorKind>,
    /// What `place` was printed from.
    #[serde(skip)]
    pub(crate) origin: Option<Box<Place>>,
}

/// The errors that some caller treats in a way of its own.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// One value is wrong, and is the subject of the message: `is 0; enter a number above 0`.
    BadValue,
    /// A link to the page holds no scenario that can be unpacked.
    BadLink,
    /// An option of the import is the remedy, and `path` is its key.
    NeedsSetting,
    /// None of the imported files holds a network.
    NoNetwork,
}

/// Where an error lies.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// Nowhere in particular in a file.
    File,
    /// An item of one of the scenario's lists, or the value that `keys` lead to within it.
    Item {
        list: &'static str,
        index: usize,
        keys: Option<String>,
    },
    /// Anywhere else, in words for the reader.
    Named(String),
}

impl Error {
    pub(crate) fn new(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self::at(place.into(), message.into())
    }

    // Apart from `new`, so that the page downloads it once and not for each type of argument.
    fn at(place: Place, message: String) -> Self {
        Self {
            place: place.to_string(),
            path: place.to_string(),
            message,
            kind: None,
            origin: Some(Box::new(place)),
        }
    }

    /// Prints as `{place}: is {found}; {remedy}`.
    pub(crate) fn bad_value(place: impl Into<Place>, found: &str, remedy: &str) -> Self {
        Self::new(place, format!("is {found}; {remedy}")).of_kind(ErrorKind::BadValue)
    }

    pub(crate) fn out_of_range(
        place: impl Into<Place>,
        value: f64,
        low: f64,
        high: f64,
        unit: &str,
    ) -> Self {
        let remedy = format!(
            "enter a number from {} to {}{unit}",
            short(low),
            short(high)
        );
        Self::bad_value(place, &short(value), &remedy)
    }

    pub(crate) fn over_limit(place: impl Into<Place>, most: usize, things: &str) -> Self {
        Self::new(
            place,
            format!("there are more than {most} {things}, which is the limit; remove some"),
        )
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        let kind = Some(kind);
        Self { kind, ..self }
    }

    /// Puts the file's name before the place.
    #[doc(hidden)]
    pub fn in_file(self, name: &str) -> Self {
        let place = match self.origin.as_deref() {
            Some(Place::File) => name.to_owned(),
            _ => format!("{name}: {}", self.place),
        };
        self.moved_to(place)
    }

    /// Sends the reader elsewhere. The path stays.
    pub(crate) fn moved_to(self, place: String) -> Self {
        Self {
            place,
            origin: None,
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

/// By the documented fields alone, so that an error equals a stored copy of itself.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (&self.place, &self.path, &self.message) == (&other.place, &other.path, &other.message)
    }
}

impl Eq for Error {}

impl Place {
    pub fn item(list: &'static str, index: usize) -> Self {
        let keys = None;
        Self::Item { list, index, keys }
    }

    /// The value under `key` of this place.
    pub fn key(self, key: &str) -> Self {
        match self {
            Self::Item { list, index, keys } => {
                let keys =
                    Some(keys.map_or_else(|| key.to_owned(), |keys| format!("{keys}.{key}")));
                Self::Item { list, index, keys }
            }
            other => Self::Named(format!("{other}.{key}")),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File => formatter.write_str("file"),
            Self::Named(name) => formatter.write_str(name),
            Self::Item { list, index, keys } => {
                write!(formatter, "{list}[{index}]")?;
                keys.iter()
                    .try_for_each(|keys| write!(formatter, ".{keys}"))
            }
        }
    }
}

impl From<String> for Place {
    fn from(name: String) -> Self {
        Self::Named(name)
    }
}

impl From<&String> for Place {
    fn from(name: &String) -> Self {
        Self::Named(name.clone())
    }
}

impl From<&str> for Place {
    fn from(name: &str) -> Self {
        Self::Named(name.to_owned())
    }
}

impl From<&Place> for Place {
    fn from(place: &Place) -> Self {
        place.clone()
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
