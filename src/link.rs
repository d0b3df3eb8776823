//! Scenarios in addresses: `#v1.` and the base64url of their raw-DEFLATE JSON, or `#preset=NAME`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::scenario::{Preset, Scenario};

impl Scenario {
    /// The end of an address that opens this scenario, from the `#` on.
    pub fn to_link(&self) -> String {
        format!(
            "#v1.{}",
            pack(&serde_json::to_string(self).expect("a scenario has string keys"))
        )
    }

    /// The scenario in a whole address or its end. View state after `&` is ignored.
    pub fn from_link(address: &str) -> Result<Self, Error> {
        let fragment = address
            .split_once('#')
            .map_or(address, |(_, fragment)| fragment);
        let fragment = fragment
            .split_once('&')
            .map_or(fragment, |(scenario, _)| scenario)
            .trim();
        if let Some(name) = fragment.strip_prefix("preset=") {
            return Ok(Preset::named(name)?.scenario());
        }
        let versioned = fragment
            .strip_prefix('v')
            .and_then(|rest| rest.split_once('.'));
        match versioned.and_then(|(version, packed)| Some((version.parse::<u32>().ok()?, packed))) {
            Some((1, packed)) => Self::from_json(&unpack(packed)?),
            Some((version @ 2.., _)) => Err(bad_link(format!(
                "it has version {version}, from a newer Gridless; open it there"
            ))),
            _ => Err(bad_link(
                "it holds no scenario; a link ends in #v1.… or #preset=…",
            )),
        }
    }
}

/// Compresses `text` into characters that are safe in an address.
pub fn pack(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(compress_to_vec(text.as_bytes(), 9))
}

/// Undoes [`pack`].
pub fn unpack(packed: &str) -> Result<String, Error> {
    let damaged =
        |how: &str| bad_link(format!("it is {how}; copy the whole address and try again"));
    crate::json::check_size(packed.len()).map_err(|error| bad_link(error.message))?;
    // Mail programs wrap long lines, and some encoders pad.
    let packed: String = packed
        .trim_end_matches('=')
        .split("%20")
        .flat_map(str::split_whitespace)
        .collect();
    let deflated = URL_SAFE_NO_PAD
        .decode(packed)
        .map_err(|_| damaged("cut off or damaged"))?;
    let bytes =
        decompress_to_vec_with_limit(&deflated, limits::LINK_BYTES).map_err(|error| match error
            .status
        {
            TINFLStatus::HasMoreOutput => bad_link(format!(
                "it unpacks to over {} MB; share a file instead",
                limits::LINK_BYTES >> 20
            )),
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => {
                damaged("cut off")
            }
            _ => damaged("damaged"),
        })?;
    String::from_utf8(bytes).map_err(|_| damaged("damaged"))
}

/// What stands under `key` in a link.
pub(crate) fn packed_value<'a>(link: &'a str, key: &str) -> Option<&'a str> {
    let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
    let mut pairs = fragment.split('&').filter_map(|pair| pair.split_once('='));
    pairs.find(|pair| pair.0 == key).map(|pair| pair.1)
}

fn bad_link(message: impl Into<String>) -> Error {
    Error::new("link", message).of_kind(ErrorKind::BadLink)
}
