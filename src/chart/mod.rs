//! Drawings of plans and studies, for any plotters backend.
