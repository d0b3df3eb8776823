//! Why a workbook of either format is refused.

use crate::error::{Error, Place};
use crate::scenario::limit;

pub(super) fn unreadable(cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(120).collect();
    Error::new(
        Place::File,
        format!("it is no Excel workbook that can be read ({cause}); save it as xlsx or CSV"),
    )
}

pub(super) fn too_large() -> Error {
    let message = format!(
        "it unpacks to over the limit of {} MB; keep only the sheets needed",
        limit::FILE_BYTES >> 20
    );
    Error::new(Place::File, message)
}

pub(super) fn too_many_cells() -> Error {
    Error::over_limit(Place::File, limit::VALUES, "cells")
}
