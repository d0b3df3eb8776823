//! The commands that read and write other tools' files.

use std::path::PathBuf;

use gridless::import::{
    self, Column, Coordinates, Decimal, Meaning, Note, Options, ReverseLinks, Setting, Traffic,
    TransceiverSource,
};
use gridless::{Error, Scenario};
use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use crate::{Outcome, input, output};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a scenario of GNPy, SNDlib, Net2Plan, GML, GraphML, networkx, CSV, Excel or plain text files
    ///
    /// Prints the scenario, and on standard error what was assumed or ignored, and any warnings. To plan a topology:
    /// gridless import network.gml --traffic random | gridless solve -
    Import(Box<ImportArgs>),
    /// Print the channels of one fibre as a GNPy spectrum file
    GnpySpectrum(SpectrumArgs),
    /// Print the JSON Schema of scenario files
    Schema,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct ImportArgs {
    /// One network, and any traffic or equipment files for it, in any order; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Generate traffic, in place of any in the files
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Traffic")]
    traffic: Option<TrafficArg>,
    /// The rate of each generated demand
    #[arg(long, value_name = "GBPS", default_value_t = Options::default().traffic_gbps, requires = "traffic")]
    #[arg(help_heading = "Traffic")]
    traffic_gbps: f64,
    /// How many random demands [default: four for each node, and 200 at most]
    #[arg(
        long,
        value_name = "COUNT",
        requires = "traffic",
        help_heading = "Traffic"
    )]
    traffic_count: Option<usize>,
    /// Seeds the random traffic
    #[arg(long, default_value_t = Options::default().seed, requires = "traffic", help_heading = "Traffic")]
    seed: u64,
    /// The unit of the files' traffic, such as 0.001 for Mb/s [default: as the file states, or else 1]
    #[arg(long, value_name = "GBPS", help_heading = "Traffic")]
    gbps_per_unit: Option<f64>,
    /// The most that one carrier takes; larger traffic is split. Not used with --transceivers
    #[arg(long, value_name = "GBPS", default_value_t = Options::default().carrier_gbps, help_heading = "Traffic")]
    carrier_gbps: f64,
    /// Add the reverse of each demand whose file lists none
    #[arg(long, help_heading = "Traffic")]
    both_ways: bool,

    /// A link without a length is this many times the great-circle distance of its ends
    #[arg(long, value_name = "TIMES", default_value_t = Options::default().length_factor, help_heading = "Links")]
    length_factor: f64,
    /// The length of a link when positions give none either
    #[arg(long, value_name = "KM", default_value_t = Options::default().default_length_km, help_heading = "Links")]
    default_length_km: f64,
    /// What the nodes' positions mean [default: told from the file]
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Links")]
    coordinates: Option<CoordinatesArg>,
    /// The unit of lengths that state none, and the scale of a drawing
    #[arg(long, value_name = "KM", help_heading = "Links")]
    km_per_unit: Option<f64>,
    /// The longest span where the file places no amplifiers [default: 100, or GNPy's rule for its files]
    #[arg(long, value_name = "KM", help_heading = "Links")]
    span_km: Option<f64>,
    /// The noise figure of amplifiers that state none
    #[arg(long, value_name = "DB", default_value_t = Options::default().noise_figure_db, help_heading = "Links")]
    noise_figure_db: f64,
    /// What a link from B to A is, after one from A to B [default: told from the file]
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Links")]
    reverse_links: Option<ReverseLinksArg>,
    /// The number of the first node in a matrix without labels [default: 0, or 1 as the other files count]
    #[arg(long, value_name = "NUMBER", help_heading = "Links")]
    first_node: Option<usize>,

    /// The loss of ROADMs that no file describes; 0 leaves them out
    #[arg(long, value_name = "DB", default_value_t = Options::default().roadm_loss_db, help_heading = "Equipment")]
    roadm_loss_db: f64,
    /// Plan with real transceiver modes in place of formats, and let demands split as they need
    #[arg(long, value_enum, value_name = "SOURCE", help_heading = "Equipment")]
    transceivers: Option<TransceiversArg>,

    /// The encoding of text that is not Unicode, such as windows-1251 [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Text")]
    encoding: Option<String>,
    /// The decimal mark in tables [default: told from the file]
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Text")]
    decimal: Option<DecimalArg>,
    /// What a column holds, such as cost=length; give it once for each column
    ///
    /// COLUMN is a heading, the number of a column that has none, or matrix. FILE:COLUMN or
    /// SHEET:COLUMN holds for that table alone. MEANING is from, to, length, span_length, spans,
    /// attenuation, loss, span_loss, one_way, both_ways, rate, count, unit, route, name, id,
    /// latitude, longitude, x, y or ignore.
    #[arg(long, alias = "column", value_name = "COLUMN=MEANING", value_parser = column, help_heading = "Text")]
    columns: Vec<(String, Meaning)>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TrafficArg {
    /// Between random nodes; suits a network of any size
    Random,
    /// From every node to every other
    AllPairs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TransceiversArg {
    /// Those of the GNPy equipment files given
    Equipment,
    /// The OpenROADM MSA's, from 100 to 800 Gb/s
    #[value(name = "openroadm")]
    OpenRoadm,
    /// The OpenZR+ MSA's, from 100 to 400 Gb/s
    #[value(name = "openzr+")]
    OpenZrPlus,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CoordinatesArg {
    /// Longitude and latitude
    Degrees,
    /// Points in a drawing, such as pixels
    Plane,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DecimalArg {
    /// As in 1,234.5
    Point,
    /// As in 1.234,5
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ReverseLinksArg {
    /// The other direction of the same fibre pair
    Direction,
    /// A second fibre pair
    Parallel,
}

fn column(text: &str) -> Result<(String, Meaning), String> {
    let (column, meaning) = text
        .rsplit_once('=')
        .ok_or("write COLUMN=MEANING, such as cost=length")?;
    let meaning = meaning.trim().replace('-', "_");
    let known = Meaning::deserialize(StrDeserializer::<value::Error>::new(&meaning));
    let unknown = |_| format!("a column cannot hold {meaning:?}; --help lists what it can");
    Ok((column.to_owned(), known.map_err(unknown)?))
}

#[derive(clap::Args)]
pub struct SpectrumArgs {
    /// The scenario file, or a link from the page
    scenario: PathBuf,
    /// The plan file, or - for standard input
    plan: PathBuf,
    /// The node that the fibre starts at
    #[arg(long, value_name = "NODE")]
    from: String,
    /// The node that it ends at
    #[arg(long, value_name = "NODE")]
    to: String,
    /// Which of several links between them, by its index in the scenario
    #[arg(long, value_name = "INDEX")]
    link: Option<usize>,
}

pub fn run(command: &Command) -> Outcome {
    output::print(&match command {
        Command::Import(args) => import(args)?,
        Command::GnpySpectrum(args) => spectrum(args)?,
        Command::Schema => Scenario::json_schema(),
    })?;
    Ok(true)
}

fn import(args: &ImportArgs) -> Result<String, String> {
    let files: Vec<_> = args
        .files
        .iter()
        .map(|path| input::file(path))
        .collect::<Result<_, _>>()?;
    let attempt = import::attempt(&files.iter().collect::<Vec<_>>(), &args.options());
    let imported = attempt
        .outcome
        .map_err(|error| with_flag(&error, &attempt.columns))?;
    for Note {
        kind,
        message,
        setting,
        ..
    } in &imported.notes
    {
        eprintln!(
            "{kind}: {}{}",
            output::printable(message),
            setting.map(flag).unwrap_or_default()
        );
    }
    Ok(imported.scenario.to_json())
}

fn with_flag(error: &Error, columns: &[Column]) -> String {
    let unsettled = columns.iter().find(|column| column.meaning.is_none());
    match (Setting::for_error(error), unsettled) {
        (Some(Setting::Columns), Some(column)) => {
            format!("{error} [--columns \"{}=MEANING\"]", column.key)
        }
        (setting, _) => format!("{error}{}", setting.map(flag).unwrap_or_default()),
    }
}

fn flag(setting: Setting) -> String {
    format!(" [--{}]", setting.to_string().replace('_', "-"))
}

fn spectrum(args: &SpectrumArgs) -> Result<String, String> {
    let (scenario, plan) = (input::scenario(&args.scenario)?, input::plan(&args.plan)?);
    gridless::export::gnpy_spectrum(&scenario, &plan, &args.from, &args.to, args.link)
        .map_err(|error| error.to_string())
}

impl ImportArgs {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.traffic = self.traffic.map(|traffic| match traffic {
            TrafficArg::Random => Traffic::Random,
            TrafficArg::AllPairs => Traffic::AllPairs,
        });
        options.traffic_gbps = self.traffic_gbps;
        options.traffic_count = self.traffic_count;
        options.seed = self.seed;
        options.gbps_per_unit = self.gbps_per_unit;
        options.carrier_gbps = self.carrier_gbps;
        options.both_ways = self.both_ways;
        options.length_factor = self.length_factor;
        options.default_length_km = self.default_length_km;
        options.coordinates = self.coordinates.map(|coordinates| match coordinates {
            CoordinatesArg::Degrees => Coordinates::Degrees,
            CoordinatesArg::Plane => Coordinates::Plane,
        });
        options.km_per_unit = self.km_per_unit;
        options.span_km = self.span_km;
        options.noise_figure_db = self.noise_figure_db;
        options.roadm_loss_db = self.roadm_loss_db;
        options.transceivers = self.transceivers.map(|source| match source {
            TransceiversArg::Equipment => TransceiverSource::Equipment,
            TransceiversArg::OpenRoadm => TransceiverSource::OpenRoadm,
            TransceiversArg::OpenZrPlus => TransceiverSource::OpenZrPlus,
        });
        options.encoding.clone_from(&self.encoding);
        options.decimal = self.decimal.map(|decimal| match decimal {
            DecimalArg::Point => Decimal::Point,
            DecimalArg::Comma => Decimal::Comma,
        });
        options.columns = self.columns.iter().cloned().collect();
        options.reverse_links = self.reverse_links.map(|kind| match kind {
            ReverseLinksArg::Direction => ReverseLinks::Direction,
            ReverseLinksArg::Parallel => ReverseLinks::Parallel,
        });
        options.first_node = self.first_node;
        options
    }
}
