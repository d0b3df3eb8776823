//! The options of an import as the text of form fields.

use gridless::import::{Column, Meaning, Options, Setting};
use serde::Serialize;
use serde::de::{DeserializeOwned, IntoDeserializer};

use super::number::{optional, parse, parse_whole};

pub enum Input {
    /// With its unit.
    Text(&'static str),
    /// Each a value and its text.
    OneOf(&'static [(&'static str, &'static str)]),
}

pub struct Assumption {
    pub setting: Setting,
    pub label: &'static str,
    pub input: Input,
    pub get: fn(&Options) -> String,
    pub set: fn(&mut Options, &str) -> Result<(), String>,
}

/// An option's value as it is written in files, without quotes, and empty for none.
fn text(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    if json == "null" {
        String::new()
    } else {
        json.trim_matches('"').trim_end_matches(".0").to_owned()
    }
}

fn word<T: DeserializeOwned>(text: &str) -> Result<Option<T>, String> {
    optional(text, |text| {
        T::deserialize(text.trim().into_deserializer())
            .map_err(|error: serde::de::value::Error| error.to_string())
    })
}

fn optional_number(text: &str) -> Result<Option<f64>, String> {
    optional(text, parse)
}

macro_rules! assumption {
    ($setting:ident, $field:ident, $label:literal, $input:expr, $read:expr) => {
        Assumption {
            setting: Setting::$setting,
            label: $label,
            input: $input,
            get: |options| text(&options.$field),
            set: |options, text| $read(text).map(|value| options.$field = value),
        }
    };
}

const COORDINATES: Input = Input::OneOf(&[
    ("", "As the file suggests"),
    ("degrees", "Longitude and latitude"),
    ("plane", "Points in a drawing"),
]);
const DIRECTIONS: Input = Input::OneOf(&[("false", "As listed"), ("true", "Both ways")]);
const TRAFFIC: Input = Input::OneOf(&[
    ("", "From the files"),
    ("random", "Random pairs"),
    ("all_pairs", "All pairs"),
]);
const TRANSCEIVERS: Input = Input::OneOf(&[
    ("", "Ideal formats"),
    ("equipment", "From the equipment file"),
    ("openroadm", "OpenROADM"),
    ("openzr+", "OpenZR+"),
]);
const DECIMAL: Input = Input::OneOf(&[
    ("", "As the file suggests"),
    ("point", "Point: 1,234.5"),
    ("comma", "Comma: 1.234,5"),
]);

const REVERSES: Input = Input::OneOf(&[
    ("", "As the file suggests"),
    ("direction", "One fibre pair"),
    ("parallel", "Two fibre pairs"),
]);

pub static ASSUMPTIONS: [Assumption; 19] = [
    assumption!(Encoding, encoding, "Text encoding", Input::Text(""), word),
    assumption!(Decimal, decimal, "Decimal mark", DECIMAL, word),
    assumption!(
        ReverseLinks,
        reverse_links,
        "A–B and B–A are",
        REVERSES,
        word
    ),
    assumption!(
        FirstNode,
        first_node,
        "Number of the first node",
        Input::Text(""),
        |text| optional(text, parse_whole)
    ),
    assumption!(Coordinates, coordinates, "Positions are", COORDINATES, word),
    assumption!(
        LengthFactor,
        length_factor,
        "Length over great-circle distance",
        Input::Text("×"),
        parse
    ),
    assumption!(
        DefaultLengthKm,
        default_length_km,
        "Length where none is given",
        Input::Text("km"),
        parse
    ),
    assumption!(
        KmPerUnit,
        km_per_unit,
        "Unit of length",
        Input::Text("km"),
        optional_number
    ),
    assumption!(
        SpanKm,
        span_km,
        "Longest span",
        Input::Text("km"),
        optional_number
    ),
    assumption!(
        NoiseFigureDb,
        noise_figure_db,
        "Amplifier noise figure",
        Input::Text("dB"),
        parse
    ),
    assumption!(
        RoadmLossDb,
        roadm_loss_db,
        "ROADM loss, 0 for none",
        Input::Text("dB"),
        parse
    ),
    assumption!(
        Transceivers,
        transceivers,
        "Transceivers",
        TRANSCEIVERS,
        word
    ),
    assumption!(
        GbpsPerUnit,
        gbps_per_unit,
        "Unit of traffic",
        Input::Text("Gb/s"),
        optional_number
    ),
    assumption!(
        CarrierGbps,
        carrier_gbps,
        "Most on one carrier",
        Input::Text("Gb/s"),
        parse
    ),
    assumption!(
        BothWays,
        both_ways,
        "Demands run",
        DIRECTIONS,
        |text: &str| Ok(text == "true")
    ),
    assumption!(Traffic, traffic, "Traffic", TRAFFIC, word),
    assumption!(
        TrafficGbps,
        traffic_gbps,
        "Rate of generated demands",
        Input::Text("Gb/s"),
        parse
    ),
    assumption!(
        TrafficCount,
        traffic_count,
        "Generated demands",
        Input::Text(""),
        |text| optional(text, parse_whole)
    ),
    assumption!(
        Seed,
        seed,
        "Seed of the traffic",
        Input::Text(""),
        parse_whole
    ),
];

const MEANINGS: [(Meaning, &str); 21] = [
    (Meaning::From, "From node"),
    (Meaning::To, "To node"),
    (Meaning::Length, "Length of the link"),
    (Meaning::SpanLength, "Length of each span"),
    (Meaning::Spans, "Number of spans"),
    (Meaning::Attenuation, "Loss in dB/km"),
    (Meaning::SpanLoss, "Loss of each span in dB"),
    (Meaning::Loss, "Loss of the link in dB"),
    (Meaning::OneWay, "One way only"),
    (Meaning::BothWays, "Both ways"),
    (Meaning::Rate, "Rate of the demand"),
    (Meaning::Count, "How many of the row"),
    (Meaning::Unit, "Unit of the row"),
    (Meaning::Route, "Route"),
    (Meaning::Name, "Name"),
    (Meaning::Id, "Identifier"),
    (Meaning::Latitude, "Latitude"),
    (Meaning::Longitude, "Longitude"),
    (Meaning::X, "x in a drawing"),
    (Meaning::Y, "y in a drawing"),
    (Meaning::Ignore, "Ignored"),
];

/// What `column` may hold, each as a value and its text.
pub fn meanings(column: &Column) -> Vec<(String, String)> {
    let suits = |(meaning, _): &(Meaning, &str)| {
        !column.is_matrix || [Meaning::Length, Meaning::Rate, Meaning::Ignore].contains(meaning)
    };
    let unsettled = column
        .meaning
        .is_none()
        .then(|| (String::new(), "Choose…".to_owned()));
    let all = MEANINGS.into_iter().filter(suits);
    unsettled
        .into_iter()
        .chain(all.map(|(meaning, text)| (meaning.to_string(), text.to_owned())))
        .collect()
}

/// The value that the choice for `column` shows.
pub fn meaning(options: &Options, column: &Column) -> String {
    text(&options.columns.get(&column.key).copied().or(column.meaning))
}

/// Gives `column` a meaning, which another of the table's `columns` may have to give up.
pub fn choose(
    options: &mut Options,
    columns: &[Column],
    column: &Column,
    text: &str,
) -> Result<(), String> {
    let Some(meaning) = word(text)? else {
        return Ok(());
    };
    for other in columns.iter().filter(|other| other.table == column.table) {
        if meaning != Meaning::Ignore && options.columns.get(&other.key) == Some(&meaning) {
            options.columns.remove(&other.key);
        }
    }
    options.columns.insert(column.key.clone(), meaning);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meaning_moves_to_the_column_that_is_chosen_last() {
        let files = [gridless::import::File::new(
            "links",
            "from,to,old,new\nA,B,80,95",
        )];
        let read =
            |options: &Options| gridless::import::read_onto(&Default::default(), &files, options);
        let mut options = Options::default();
        let columns = read(&options).columns;
        assert_eq!(meanings(&columns[2])[0].1, "Choose…");
        for (column, km) in [(2, 80.0), (3, 95.0)] {
            choose(&mut options, &columns, &columns[column], "length").unwrap();
            let scenario = read(&options).outcome.unwrap().scenario;
            assert_eq!(scenario.links[0].length_km, Some(km));
        }
    }

    #[test]
    fn each_field_changes_the_option_that_its_setting_names() {
        let json = |options: &Options| serde_json::to_value(options).unwrap();
        for assumption in &ASSUMPTIONS {
            let typed = if let Input::OneOf(choices) = assumption.input {
                choices[choices.len() - 1].0
            } else {
                "70"
            };
            let mut options = Options::default();
            let key = assumption.setting.to_string();
            (assumption.set)(&mut options, typed).unwrap();
            assert_ne!(
                json(&options)[&key],
                json(&Options::default())[&key],
                "{key}"
            );
            assert_eq!((assumption.get)(&options), typed);
        }
    }
}
