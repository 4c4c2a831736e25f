//! What anybody may ask of an Ocean asset's origin through us, with no order and no signature.

use divebell_shared::ocean::asset::{Asset, Service};
use divebell_shared::ocean::parameters::Values;

use crate::error::{ApiError, Result};

/// Whether the service's files are data that can be computed on, and never downloaded.
pub(crate) fn is_private(asset: &Asset, service: &Service) -> bool {
    service.is_compute() && !asset.is_algorithm
}

/// The parameters with which the service's files may be tried.
///
/// Whether an origin answers is a fact about its data: `{"patient": "alice"}` would ask whether she is in it. So a
/// private dataset is tried with its publisher's defaults alone.
pub(crate) fn probe_parameters(asset: &Asset, service: &Service, given: &Values) -> Result<Values> {
    let fill = |values| service.parameters().preview(values).map_err(|fault| ApiError::field("userdata", fault));
    let filled = fill(given)?;
    if is_private(asset, service) { fill(&Values::new()) } else { Ok(filled) }
}
