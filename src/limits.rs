//! The largest input that is accepted. Public as `scenario::limit`.

/// Bytes in one file, and that a workbook unpacks to.
pub const FILE_BYTES: usize = 32 << 20;
/// Bytes that a link unpacks to.
pub const LINK_BYTES: usize = 8 << 20;
/// Levels of nesting in a file.
pub const NESTING: usize = 64;
/// Values, tags or cells in a file.
pub const VALUES: usize = 1_000_000;
/// Nodes in a scenario.
pub const NODES: usize = 2_000;
/// Links in a scenario.
pub const LINKS: usize = 10_000;
/// Spans in one link.
pub const SPANS: usize = 1_000;
/// Spans that a scenario lists one by one.
pub const LISTED_SPANS: usize = 50_000;
/// Demands in a scenario.
pub const DEMANDS: usize = 5_000;
/// Modulation formats in a scenario.
pub const FORMATS: usize = 32;
/// Slots on the fixed grid.
pub const SLOTS: usize = 100_000;
/// Characters in a name.
pub const NAME_CHARS: usize = 200;
/// Routes that first fit compares for one demand.
pub const CANDIDATE_ROUTES: usize = 20;
/// Carriers that one demand may be split into.
pub const CARRIERS_PER_DEMAND: usize = 64;
/// Channels in a plan.
pub const CHANNELS: usize = 5_000;
/// Points on one mode's curve of dispersion penalties.
pub const PENALTIES: usize = 32;
/// Characters in an exercise's text, and in a student's answer.
pub const TEXT_CHARS: usize = 4_000;

/// Reserved ranges in a scenario.
pub const RESERVED_RANGES: usize = 256;
