//! The public, documented items that version 1 gained after `api-v1.rs`: line systems, transceiver
//! modes, hard bands, lit channels, protection and exercises. This file stands for the programs
//! that use them, so it is never edited. Most of it is checked by compiling.

// Neither a new lint nor a deprecation may force an edit.
#![allow(clippy::all, deprecated)]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::DerefMut;
use std::panic::{RefUnwindSafe, UnwindSafe};

use gridless::import::{self, Meaning, NoteKind, ReverseLinks, Setting, TransceiverSource};
use gridless::plan::{
    self, Channel, Explanation, FaultKind, IfSplit, Interferer, ProfilePoint, Role,
};
use gridless::scenario::{
    Backup, Catalogue, Demand, DispersionPenalty, Exercise, Fiber, Limits, Link, LinkFiber, Model,
    Node, Preset, Protection, Reserved, ReservedRange, Roadm, Span, TransceiverMode, Transceivers,
    Weights, limit,
};
use gridless::study::{Job, Kind, Point, Study};
use gridless::{Error, Options, Plan, Scenario};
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
    Scenario { exercise: Option<Exercise>, roadm: Option<Roadm>, transceivers: Option<Transceivers> }
    Exercise { text: String, target_ghz: Option<f64>, hide_solution: bool }
    Fiber { max_output_dbm: Option<f64> }
    Roadm { loss_db: f64, booster_noise_figure_db: f64 }
    Model { tx_osnr_db: Option<f64>, add_drop_osnr_db: Option<f64>, droop: bool }
    Limits { enforce_band: bool, reserved: Reserved, max_carriers: usize }
    ReservedRange { low_ghz: f64, high_ghz: f64, link: Option<usize> }
    Weights { transceiver_cost: f64 }
    TransceiverMode {
        name: String, gbps: f64, symbol_rate_gbd: f64, slot_ghz: f64, osnr_db: f64,
        tx_osnr_db: Option<f64>, cost: Option<f64>, max_dispersion_ps_nm: Option<f64>,
        dispersion_penalties: Vec<DispersionPenalty>,
    }
    DispersionPenalty { dispersion_ps_nm: f64, penalty_db: f64 }
    Node { add_drop_osnr_db: Option<f64> }
    Link { roadm: Option<Roadm> }
    LinkFiber { max_output_dbm: Option<f64> }
    Span { power_offset_db: f64, max_output_dbm: Option<f64> }
    Demand {
        center_ghz: Option<f64>, psd_uw_ghz: Option<f64>, protection: Option<Protection>,
        backup: Option<Box<Backup>>,
    }
    Backup {
        route: Option<Vec<String>>, links: Option<Vec<usize>>, format: String, center_ghz: f64,
        psd_uw_ghz: f64,
    }

    Options { threads: Option<usize> }
    Plan {
        overall_gap: Option<f64>, offered_gbps: f64, carried_gbps: Option<f64>,
        carried_ceiling_gbps: Option<f64>, failing_channels: usize, transceiver_count: usize,
        transceiver_cost: Option<f64>, if_split: Option<IfSplit>,
    }
    IfSplit { max_carriers: usize, spectrum_ghz: f64 }
    Channel {
        gbps: f64, role: Option<Role>, lit: bool, frequency_thz: f64, occupied_ghz: f64,
        osnr_db: f64, tx_osnr_db: Option<f64>,
    }
    Explanation { booster_share: f64, add_drop_share: f64, profile: Vec<ProfilePoint> }
    Interferer { channel: usize }
    ProfilePoint { distance_km: f64, power_dbm: f64, snr_db: f64 }

    Study { loads: Vec<f64> }
    Job { demands: usize }
    Point { offered_gbps: f64, carried_gbps: Option<f64>, carried_ceiling_gbps: Option<f64> }

    import::Options {
        roadm_loss_db: f64, transceivers: Option<TransceiverSource>,
        columns: BTreeMap<String, Meaning>, reverse_links: Option<ReverseLinks>,
        first_node: Option<usize>,
    }
}

traits! {
    [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + PartialEq + Serialize
        + DeserializeOwned]
    Exercise, Roadm, Reserved, ReservedRange, Transceivers, Catalogue, TransceiverMode,
    DispersionPenalty, Protection, Backup, IfSplit, Role, ProfilePoint, Meaning, ReverseLinks,
    TransceiverSource;

    [Copy]
    Roadm, Reserved, ReservedRange, Catalogue, DispersionPenalty, Protection, IfSplit, Role,
    ProfilePoint, Meaning, ReverseLinks, TransceiverSource;

    [JsonSchema]
    Exercise, Roadm, Reserved, ReservedRange, Transceivers, Catalogue, TransceiverMode,
    DispersionPenalty, Protection, Backup;

    [Default] Exercise, Roadm, Reserved, ReservedRange, Backup;
    [Eq] Catalogue, Protection, Role, Meaning, ReverseLinks, TransceiverSource;
    [Display + Hash] Meaning;
    [DerefMut<Target = [ReservedRange]>] Reserved;
    [PartialOrd + Ord] Protection;
}

type Outcome<T> = Result<T, Error>;

functions! {
    plan::freeze => fn(&Scenario, &Plan) -> Outcome<Scenario>;
    plan::explain_channel => fn(&Scenario, &Plan, usize) -> Outcome<Explanation>;
    Channel::is_backup => fn(&Channel) -> bool;
    Channel::fails => fn(&Channel) -> bool;

    Scenario::format_names => fn(&Scenario) -> Vec<&str>;
    Demand::is_lit => fn(&Demand) -> bool;
    ReservedRange::new => fn(f64, f64) -> ReservedRange;
    ReservedRange::is_on => fn(&ReservedRange, usize) -> bool;
    Reserved::push => fn(&mut Reserved, ReservedRange) -> Outcome<()>;
    Reserved::retain_mut => fn(&mut Reserved, fn(&mut ReservedRange) -> bool);
    Transceivers::Catalogue => fn(Catalogue) -> Transceivers;
    Transceivers::Modes => fn(Vec<TransceiverMode>) -> Transceivers;
    Transceivers::modes => fn(&Transceivers) -> &[TransceiverMode];
    Catalogue::modes => fn(Catalogue) -> &'static [TransceiverMode];
    TransceiverMode::new => fn(&'static str, f64, f64, f64, f64) -> TransceiverMode;
    TransceiverMode::new => fn(String, f64, f64, f64, f64) -> TransceiverMode;
    DispersionPenalty::new => fn(f64, f64) -> DispersionPenalty;
}

#[test]
fn variants_keep_their_names() {
    assert_names!(Protection: Link = "link", Node = "node");
    assert_names!(Catalogue: OpenRoadm = "openroadm", OpenZrPlus = "openzr+");
    assert_names!(Role: Working = "working", Backup = "backup");
    assert_names!(FaultKind:
        Mode = "mode", Power = "power", Reserved = "reserved", Protection = "protection");
    assert_names!(Kind: Capacity = "capacity");
    assert_names!(NoteKind: Warning = "warning");
    assert_names!(ReverseLinks: Direction = "direction", Parallel = "parallel");
    assert_names!(TransceiverSource:
        Equipment = "equipment", OpenRoadm = "openroadm", OpenZrPlus = "openzr+");
    assert_names!(Setting:
        Columns = "columns", ReverseLinks = "reverse_links", FirstNode = "first_node",
        RoadmLossDb = "roadm_loss_db", Transceivers = "transceivers");
    assert_names!(Meaning:
        From = "from", To = "to", Length = "length", SpanLength = "span_length", Spans = "spans",
        Attenuation = "attenuation", Loss = "loss", SpanLoss = "span_loss", OneWay = "one_way",
        BothWays = "both_ways", Rate = "rate", Count = "count", Unit = "unit", Route = "route",
        Name = "name", Id = "id", Latitude = "latitude", Longitude = "longitude", X = "x", Y = "y",
        Ignore = "ignore");

    assert_eq!(Meaning::SpanLength.to_string(), "span_length");
    assert!(NoteKind::Ignored < NoteKind::Warning);
}

#[test]
fn no_limit_is_lowered() {
    let limits: [(usize, usize); 5] = [
        (limit::CARRIERS_PER_DEMAND, 64),
        (limit::CHANNELS, 5_000),
        (limit::PENALTIES, 32),
        (limit::TEXT_CHARS, 4_000),
        (limit::RESERVED_RANGES, 256),
    ];
    assert!(limits.iter().all(|(now, first)| now >= first), "{limits:?}");
}

#[test]
fn presets_keep_their_names_in_links() {
    let names = "chain-6 chain-6-fixed chain-6-sci chain-20 chain-38 chain-43 ring-5 ring-7 ring-11 \
        ring-20 cost239 nsfnet coronet-conus nsfnet-openroadm coronet-conus-openzr";
    for name in names.split(' ') {
        let linked = Scenario::from_link(&format!("#preset={name}")).unwrap();
        assert_eq!(linked, Preset::named(name).unwrap().scenario());
    }
}
