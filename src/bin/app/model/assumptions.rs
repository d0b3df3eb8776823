//! The options of an import as the text of form fields.

use gridless::import::{Options, Setting};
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

pub static ASSUMPTIONS: [Assumption; 17] = [
    assumption!(Encoding, encoding, "Text encoding", Input::Text(""), word),
    assumption!(Decimal, decimal, "Decimal mark", DECIMAL, word),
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

#[cfg(test)]
mod tests {
    use super::*;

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
