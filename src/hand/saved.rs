//! Reads back what the page lets one download besides a scenario: a plan, its channels, or a link.

use super::{Placement, channels};
use crate::error::{Error, Place, quote};
use crate::export::csv::restore;
use crate::plan::{Channel, Role, evaluate};
use crate::sort::Sort;
use crate::{Plan, Scenario};

/// The columns of the channel CSV that make a plan.
const COLUMNS: [&str; 6] = [
    "demand",
    "route",
    "format",
    "center_ghz",
    "bandwidth_ghz",
    "psd_uw_ghz",
];
/// How our other tables start, which must not be taken for links or traffic.
const RESULTS: [(&str, &str); 3] = [
    ("method,demands,offered_gbps,", "a study's table"),
    ("method,gbps,spans,", "a study's table"),
    ("name,spectrum_ghz,valid,", "a class's table"),
];
/// A spreadsheet may have rounded the widths.
const WIDTH_TOLERANCE_GHZ: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub enum Saved {
    Plan(Box<Plan>),
    /// From the `#` on. It holds more than a scenario.
    Link(String),
}

impl Saved {
    /// Nothing if `text` is some other kind of file.
    pub fn read(text: &str) -> Result<Option<Self>, Error> {
        let text = text.trim();
        if text.starts_with('{') {
            let is_plan = text.contains(r#""channels""#)
                && text.contains(r#""center_ghz""#)
                && !text.contains(r#""nodes""#);
            return is_plan
                .then(|| Plan::from_json(text).map(|plan| Self::Plan(plan.into())))
                .transpose();
        }
        let link = ["#v1.", "#preset="]
            .into_iter()
            .find_map(|start| text.find(start));
        if let Some(start) = link.filter(|_| !text.contains('\n') && text.contains('&')) {
            return Ok(Some(Self::Link(text[start..].to_owned())));
        }
        if let Some((_, kind)) = RESULTS.iter().find(|(start, _)| text.starts_with(start)) {
            let message =
                format!("it is {kind}, which holds no network or plan; open it in a spreadsheet");
            return Err(Error::new(Place::File, message));
        }
        // A spreadsheet may have saved it again with its own separator.
        for separator in [b',', b';', b'\t'] {
            if let Some(channels) = read_channels(text, separator)? {
                return Ok(Some(Self::Plan(Box::new(Plan {
                    channels,
                    ..Plan::default()
                }))));
            }
        }
        Ok(None)
    }
}

/// The choices of `plan`, if it was made for the network and traffic of `scenario`.
pub fn placements_in(scenario: &Scenario, plan: &Plan) -> Result<Vec<Placement>, Error> {
    let foreign = || {
        Error::new(
            Place::File,
            "it is a plan for another network or other traffic; open its scenario first, or drop both files together",
        )
    };
    let (measured, _) = evaluate(scenario, plan).map_err(|_| foreign())?;
    let mut placements = Vec::new();
    for (stated, measured) in plan.channels.iter().zip(&measured.channels) {
        let has_same_rate =
            (stated.bandwidth_ghz - measured.bandwidth_ghz).abs() < WIDTH_TOLERANCE_GHZ;
        placements.push(
            Placement::of(scenario, measured)
                .filter(|_| has_same_rate)
                .ok_or_else(foreign)?,
        );
    }
    placements.order_by_key(|placement| placement.demand);
    channels(scenario, &placements).ok_or_else(foreign)?;
    Ok(placements)
}

fn read_channels(text: &str, separator: u8) -> Result<Option<Vec<Channel>>, Error> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .from_reader(text.as_bytes());
    let Ok(header) = reader.headers() else {
        return Ok(None);
    };
    let places = COLUMNS.map(|key| header.iter().position(|heading| heading == key));
    if places.contains(&None) {
        return Ok(None);
    }
    // Files of the first release have no such column.
    let gbps_place = header.iter().position(|heading| heading == "gbps");
    let role_place = header.iter().position(|heading| heading == "role");
    let mut channels = Vec::new();
    for (row, record) in reader.records().enumerate() {
        let refuse = |message: String| Error::new(format!("row {}", row + 2), message);
        let record =
            record.map_err(|error| refuse(format!("{error}; download the channels again")))?;
        let [demand, route, format, center, bandwidth, psd] = places.map(|place| {
            restore(
                place
                    .and_then(|place| record.get(place))
                    .unwrap_or_default(),
            )
        });
        let no_number = |cell: &str| {
            refuse(format!(
                "{} is not the number that its column needs",
                quote(cell)
            ))
        };
        let number = |cell: &str| {
            cell.replace(',', ".")
                .parse::<f64>()
                .map_err(|_| no_number(cell))
        };
        channels.push(Channel {
            demand: demand.parse().map_err(|_| no_number(&demand))?,
            route: route.split(" > ").map(str::to_owned).collect(),
            format,
            gbps: gbps_place
                .and_then(|place| record.get(place))
                .map_or(Ok(0.0), number)?,
            role: role_place
                .filter(|&place| record.get(place) == Some("backup"))
                .map(|_| Role::Backup),
            center_ghz: number(&center)?,
            bandwidth_ghz: number(&bandwidth)?,
            psd_uw_ghz: number(&psd)?,
            ..Channel::default()
        });
    }
    Ok(Some(channels))
}
