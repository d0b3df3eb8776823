//! Every public, documented item of the first release, at each of its paths. This file stands for
//! the programs that were written against that release, so it is never edited. Most of it is
//! checked by compiling.

// Neither a new lint nor a deprecation may force an edit.
#![allow(clippy::all, deprecated)]

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use gridless::import::{
    self, Coordinates, Decimal, File, Imported, Note, NoteKind, Setting, Traffic,
};
use gridless::plan::{
    self, Blocked, Channel, CurvePoint, Explanation, Fault, FaultKind, Interferer, Stop,
};
use gridless::scenario::{
    self, Demand, Fiber, Format, Grid, Limits, Link, LinkFiber, Model, Node, Ordering, Preset,
    Span, Spans, Weights, generate, limit,
};
use gridless::study::{Job, Kind, Point, Study};
use gridless::{Error, Method, Options, Plan, Progress, Scenario, Status, export};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

/// Each field exists, has exactly this type and can be assigned.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* $(,)? })*) => {$(
        const _: fn(&mut $owner) = |value| {
            $(let _: &mut $type = &mut value.$field;)*
        };
    )*};
}

/// Each type on the right has every trait on the left.
macro_rules! traits {
    ($([$($bounds:tt)*] $($type:ty),*;)*) => {$(
        const _: () = {
            const fn has<T: $($bounds)*>() {}
            $(has::<$type>();)*
        };
    )*};
}

/// Each function has exactly this signature.
macro_rules! functions {
    ($($function:expr => $signature:ty;)*) => {$(
        const _: $signature = $function;
    )*};
}

/// Each variant exists, and has this name in JSON.
macro_rules! assert_names {
    ($type:ident: $($variant:ident = $name:literal),*) => {$(
        assert_eq!(json!($type::$variant), $name);
        assert_eq!(serde_json::from_value::<$type>(json!($name)).unwrap(), $type::$variant);
    )*};
}

fields! {
    Error { place: String, path: String, message: String }

    Scenario {
        schema: String, version: u32, name: String, source: String, fiber: Fiber, model: Model,
        limits: Limits, weights: Weights, grid: Grid, formats: Vec<Format>, ordering: Ordering,
        seed: u64, nodes: Vec<Node>, links: Vec<Link>, demands: Vec<Demand>,
    }
    Fiber { attenuation_db_km: f64, gamma_per_w_km: f64, beta2_ps2_km: f64, span_km: f64, n_sp: f64 }
    Model { sci: bool, manakov: bool, frequency_thz: f64, transceiver_snr_db: Option<f64> }
    Limits { guard_ghz: f64, margin_db: f64, max_psd_uw_ghz: f64, band_ghz: f64 }
    Weights { spectrum: f64, power: f64, worst_margin: f64, total_margin: f64 }
    Grid { slot_ghz: f64, fixed_spacing_ghz: f64, start_thz: f64 }
    Format { name: String, efficiency: f64, snr_threshold: f64 }
    Node {
        name: String, x: Option<f64>, y: Option<f64>, latitude: Option<f64>, longitude: Option<f64>,
    }
    Link {
        from: String, to: String, spans: Option<Spans>, length_km: Option<f64>, one_way: bool,
        fiber: LinkFiber,
    }
    LinkFiber {
        attenuation_db_km: Option<f64>, gamma_per_w_km: Option<f64>, beta2_ps2_km: Option<f64>,
        span_km: Option<f64>, n_sp: Option<f64>,
    }
    Span {
        length_km: f64, attenuation_db_km: Option<f64>, loss_db: Option<f64>, input_loss_db: f64,
        output_loss_db: f64, noise_figure_db: Option<f64>, gamma_per_w_km: Option<f64>,
        beta2_ps2_km: Option<f64>,
    }
    Demand {
        name: String, from: String, to: String, gbps: f64, route: Option<Vec<String>>,
        links: Option<Vec<usize>>, format: Option<String>, slot: Option<usize>,
    }
    Preset { name: &'static str, title: &'static str }

    Options { method: Method, gap: f64, effort: Option<f64>, time_limit_seconds: Option<f64> }
    Progress { plan: Option<&Plan>, improved: bool, spent: f64, seconds: f64 }
    Plan {
        version: u32, method: Method, status: Status, spectrum_ghz: f64, edge_to_edge_ghz: f64,
        objective: Option<f64>, lower_bound: Option<f64>, gap: Option<f64>,
        any_routing_floor_ghz: Option<f64>, gridless_ghz: Option<f64>, worst_margin_db: Option<f64>,
        seconds: f64, stop: Stop, warnings: Vec<String>, channels: Vec<Channel>,
        blocked: Vec<Blocked>,
    }
    Channel {
        demand: usize, route: Vec<String>, links: Vec<usize>, format: String, center_ghz: f64,
        bandwidth_ghz: f64, psd_uw_ghz: f64, power_dbm: f64, snr_db: f64, margin_db: f64,
        slot: Option<usize>, slot_count: Option<usize>, itu_n: Option<i64>, itu_m: Option<usize>,
    }
    Blocked { demand: usize, reason: String }
    Fault { kind: FaultKind, demands: Vec<usize>, message: String }
    Explanation {
        length_km: f64, snr_db: f64, exact_snr_db: f64, needed_snr_db: f64, osnr_db: f64,
        ase_share: f64, sci_share: f64, xci_share: f64, transceiver_share: f64,
        interferers: Vec<Interferer>, curve: Vec<CurvePoint>,
    }
    Interferer { demand: usize, share: f64 }
    CurvePoint { power_dbm: f64, snr_alone_db: f64, snr_together_db: f64 }

    Study {
        kind: Kind, base: Scenario, rates_gbps: Vec<f64>, spans: Vec<u32>, channels: usize,
        ring_sizes: Vec<usize>, slot_ghz: f64, options: Options,
    }
    Job { method: Method, gbps: f64, spans: u32, nodes: usize, slot_ghz: f64, ordering: Option<u32> }
    Point {
        job: Job, status: Status, spectrum_ghz: Option<f64>, gap: Option<f64>,
        worst_margin_db: Option<f64>, seconds: f64, format_counts: Vec<usize>,
    }

    File { name: String, bytes: Vec<u8> }
    Imported { scenario: Scenario, notes: Vec<Note> }
    Note { kind: NoteKind, message: String, setting: Option<Setting> }
    import::Options {
        length_factor: f64, default_length_km: f64, coordinates: Option<Coordinates>,
        km_per_unit: Option<f64>, span_km: Option<f64>, noise_figure_db: f64,
        gbps_per_unit: Option<f64>, carrier_gbps: f64, both_ways: bool, traffic: Option<Traffic>,
        traffic_gbps: f64, traffic_count: Option<usize>, seed: u64, encoding: Option<String>,
        decimal: Option<Decimal>,
    }
}

traits! {
    [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + PartialEq + Serialize
        + DeserializeOwned]
    Error, Scenario, Fiber, Model, Limits, Weights, Grid, Format, Ordering, Node, Link, LinkFiber,
    Spans, Span, Demand, Method, Options, Plan, Status, Stop, Channel, Blocked, Fault, FaultKind,
    Explanation, Interferer, CurvePoint, Kind, Study, Job, Point, File, Imported, Note, NoteKind,
    Setting, import::Options, Coordinates, Decimal, Traffic;

    [Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    Preset, Progress;

    [Copy]
    Fiber, Model, Limits, Weights, Grid, Ordering, LinkFiber, Span, Method, Options, Status, Stop,
    FaultKind, Interferer, CurvePoint, Kind, Job, NoteKind, Setting, Coordinates, Decimal, Traffic;

    [Default]
    Scenario, Fiber, Model, Limits, Weights, Grid, Ordering, Node, Link, LinkFiber, Span, Demand,
    Method, Options, Plan, Status, Stop, Channel, import::Options;

    [Eq]
    Error, Ordering, Method, Status, Stop, Blocked, Fault, FaultKind, Kind, File, Note, NoteKind,
    Setting, Coordinates, Decimal, Traffic;

    [JsonSchema]
    Scenario, Fiber, Model, Limits, Weights, Grid, Format, Ordering, Node, Link, LinkFiber, Spans,
    Span, Demand;

    [Display] Error, Method, Status, Fault, NoteKind, Setting;
    [Hash] Method, Setting;
    [PartialOrd + Ord] NoteKind;
    [std::error::Error] Error;
}

type Outcome<T> = Result<T, Error>;
type Observer = fn(&Progress) -> ControlFlow<()>;

functions! {
    gridless::solve => fn(&Scenario, &Options) -> Outcome<Plan>;
    gridless::solve_with => fn(&Scenario, &Options, Observer) -> Outcome<Plan>;
    gridless::check => fn(&Scenario, &Plan) -> Outcome<Vec<Fault>>;

    plan::solve => fn(&scenario::Scenario, &plan::Options) -> Outcome<plan::Plan>;
    plan::solve_with => fn(&Scenario, &Options, Observer) -> Outcome<Plan>;
    plan::check => fn(&Scenario, &Plan) -> Outcome<Vec<Fault>>;
    plan::evaluate => fn(&Scenario, &Plan) -> Outcome<(Plan, Vec<Fault>)>;
    plan::explain => fn(&Scenario, &Plan, usize) -> Outcome<Explanation>;
    Options::new => fn(plan::Method) -> Options;
    Plan::from_json => fn(&str) -> Outcome<Plan>;
    Plan::to_json => fn(&Plan) -> String;
    Plan::serves_all => fn(&Plan) -> bool;
    Channel::low_ghz => fn(&Channel) -> f64;
    Channel::high_ghz => fn(&Channel) -> f64;

    Scenario::from_json => fn(&str) -> Outcome<Scenario>;
    Scenario::to_json => fn(&Scenario) -> String;
    Scenario::from_link => fn(&str) -> Outcome<Scenario>;
    Scenario::to_link => fn(&Scenario) -> String;
    Scenario::validate => fn(&Scenario) -> Outcome<()>;
    Scenario::errors => fn(&Scenario) -> Vec<Error>;
    Scenario::json_schema => fn() -> String;
    Node::new => fn(&'static str) -> Node;
    Link::with_spans => fn(&'static str, String, u32) -> Link;
    Link::with_length => fn(String, &'static str, f64) -> Link;
    Link::span_count => fn(&Link, &Fiber) -> usize;
    Link::total_km => fn(&Link, &Fiber) -> f64;
    LinkFiber::over => fn(&LinkFiber, &Fiber) -> Fiber;
    Spans::Count => fn(u32) -> Spans;
    Spans::List => fn(Vec<Span>) -> Spans;
    Span::new => fn(f64) -> Span;
    Demand::new => fn(&'static str, String, f64) -> Demand;
    Format::new => fn(&'static str, f64, f64) -> Format;
    Format::standard => fn() -> Vec<Format>;
    Format::bandwidth_ghz => fn(&Format, f64) -> f64;
    Format::threshold_db => fn(&Format) -> f64;
    Preset::all => fn() -> &'static [Preset];
    Preset::named => fn(&str) -> Outcome<Preset>;
    Preset::scenario => fn(&Preset) -> Scenario;
    generate::chain => fn(usize, u32) -> Scenario;
    generate::ring => fn(usize, u32) -> Scenario;
    generate::tandem => fn(u32, f64, usize) -> Scenario;
    generate::all_pairs => fn(&[Node], f64) -> Vec<Demand>;
    generate::random_traffic => fn(&[Node], usize, &[f64], u64) -> Vec<Demand>;
    generate::letters => fn(usize) -> String;

    Study::new => fn(Kind) -> Study;
    Study::jobs => fn(&Study) -> Outcome<Vec<Job>>;
    Study::scenario => fn(&Study, &Job) -> Scenario;
    Study::options => fn(&Study, &Job) -> Options;
    Study::run => fn(&Study, &Job) -> Outcome<Point>;
    Study::to_csv => fn(&Study, &[Point]) -> String;

    import::read => fn(&[File], &import::Options) -> Outcome<Imported>;
    import::decode => fn(&[u8]) -> Outcome<Cow<str>>;
    File::new => fn(&'static str, &'static str) -> File;
    File::new => fn(String, Vec<u8>) -> File;

    export::channels_csv => fn(&Plan) -> String;
    export::gnpy_spectrum => fn(&Scenario, &Plan, &str, &str, Option<usize>) -> Outcome<String>;
}

#[test]
fn variants_keep_their_names() {
    assert_names!(Ordering: Given = "given", Grouped = "grouped", Optimize = "optimize");
    assert_names!(Method: Flexible = "flexible", Fixed = "fixed", Reach = "reach");
    assert_names!(Status:
        Optimal = "optimal", Feasible = "feasible", Infeasible = "infeasible", Unknown = "unknown");
    assert_names!(Stop:
        Finished = "finished", Budget = "budget", TimeLimit = "time_limit", Request = "request");
    assert_names!(FaultKind:
        Coverage = "coverage", Route = "route", Pin = "pin", Range = "range", Grid = "grid",
        Overlap = "overlap", Order = "order", Snr = "snr", Figure = "figure");
    assert_names!(Kind:
        Orderings = "orderings", Distance = "distance", Formats = "formats", Rings = "rings");
    assert_names!(NoteKind: Read = "read", Assumed = "assumed", Ignored = "ignored");
    assert_names!(Coordinates: Degrees = "degrees", Plane = "plane");
    assert_names!(Decimal: Point = "point", Comma = "comma");
    assert_names!(Traffic: Random = "random", AllPairs = "all_pairs");
    assert_names!(Setting:
        LengthFactor = "length_factor", DefaultLengthKm = "default_length_km",
        Coordinates = "coordinates", KmPerUnit = "km_per_unit", SpanKm = "span_km",
        NoiseFigureDb = "noise_figure_db", GbpsPerUnit = "gbps_per_unit",
        CarrierGbps = "carrier_gbps", BothWays = "both_ways", Traffic = "traffic",
        TrafficGbps = "traffic_gbps", TrafficCount = "traffic_count", Seed = "seed",
        Encoding = "encoding", Decimal = "decimal");

    let printed = format!(
        "{} {} {} {}",
        Method::Reach,
        Status::Optimal,
        NoteKind::Read,
        Setting::SpanKm
    );
    assert_eq!(printed, "reach optimal read span_km");
    assert!(NoteKind::Read < NoteKind::Assumed && NoteKind::Assumed < NoteKind::Ignored);
}

#[test]
fn no_limit_is_lowered() {
    let limits: [(usize, usize); 12] = [
        (limit::FILE_BYTES, 32 << 20),
        (limit::LINK_BYTES, 8 << 20),
        (limit::NESTING, 64),
        (limit::VALUES, 1_000_000),
        (limit::NODES, 2_000),
        (limit::LINKS, 10_000),
        (limit::SPANS, 1_000),
        (limit::LISTED_SPANS, 50_000),
        (limit::DEMANDS, 5_000),
        (limit::FORMATS, 32),
        (limit::SLOTS, 100_000),
        (limit::NAME_CHARS, 200),
    ];
    assert!(limits.iter().all(|(now, first)| now >= first), "{limits:?}");
}

#[test]
fn an_observer_may_borrow_from_its_caller() {
    let mut reports = 0;
    let observe = |_: &plan::Progress| {
        reports += 1;
        ControlFlow::Continue(())
    };
    let scenario = generate::tandem(2, 100.0, 1);
    let plan = gridless::solve_with(&scenario, &Options::default(), observe).unwrap();
    assert_eq!(plan.status, plan::Status::Optimal);
    assert!(reports > 0);
}

#[test]
fn an_error_prints_its_fields_and_equals_a_stored_copy() {
    let error = generate::tandem(2, 0.0, 1).validate().unwrap_err();
    let (place, message) = ("demands[0].gbps", &error.message);
    assert_eq!(error.to_string(), format!("{place}: {message}"));

    let stored = json!({"place": place, "path": place, "message": message});
    for key in ["place", "path", "message"] {
        assert_eq!(json!(error)[key], stored[key]);
    }
    assert_eq!(serde_json::from_value::<Error>(stored).unwrap(), error);
}

#[test]
fn the_path_of_an_imports_error_names_what_is_lacking() {
    let traffic = [File::new("traffic.csv", "from,to,gbps\nA,B,100")];
    let mut options = import::Options::default();
    let path = |options: &import::Options| import::read(&traffic, options).unwrap_err().path;
    assert_eq!(path(&options), "network");
    options.span_km = Some(-1.0);
    assert_eq!(path(&options), "span_km");
}
