//! Listing a vault's events, and retrieving one by its CID.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use divebell_shared::vault::{Window, parse_time};

use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{self, Cleared};
use crate::jobs::Visitor;
use crate::wire::{EventDetails, EventView, MAX_EVENTS_PER_PAGE};

/// As in Basin, both bounds are exclusive, one of 0 or less is none, and a vault that is not there has no events.
pub(super) async fn events(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<Vec<EventView>>>> {
    let bound = |name| Ok::<_, ApiError>(visitor.parsed(name, parse_time)?.filter(|time| *time > 0));
    let window = Window { from: bound("after")?.map(|after| after + 1), until: bound("before")? };
    let (offset, limit) = (visitor.optional("offset")?.unwrap_or(0), visitor.optional("limit")?.unwrap_or(10));
    if limit > MAX_EVENTS_PER_PAGE {
        return Err(ApiError::refused(format!("limit must be at most {MAX_EVENTS_PER_PAGE}.")));
    }
    let events =
        gate::vault::events(&app, &visitor.required("vault")?, visitor.address, window, (offset, limit)).await?;
    Ok(events.map(|events| Json(events.into_iter().map(Into::into).collect())))
}

pub(super) async fn event(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<EventView>>> {
    let (cid, name) = (visitor.required("cid")?, visitor.optional("filename")?);
    let vault = gate::vault::readable(&app, visitor.required("vault")?, visitor.address).await?;
    Ok(gate::vault::event(&app, &vault, cid, name).await?.map(|event| Json(event.into())))
}

pub(super) async fn details(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<EventDetails>>> {
    let event = gate::vault::event_by_cid(&app, visitor.required("cid")?, visitor.address).await?;
    Ok(event.map(|event| Json(EventDetails { vault: event.vault.clone(), event: event.into() })))
}

pub(super) async fn file(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Response>> {
    let event = gate::vault::event_by_cid(&app, visitor.required("cid")?, visitor.address).await?;
    // Basin's command wants the quotes, and drops all up to the first hyphen.
    let disposition =
        format!("attachment; filename=\"{}000-{}\"", event.written_at.millis(), event.file.name.escaped());
    gate::vault::download(&app, &event, disposition, visitor.range.as_ref()).await
}
