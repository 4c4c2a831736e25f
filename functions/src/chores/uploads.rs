//! Clears away uploaded inputs whose time is up.

use std::convert::Infallible;
use std::time::Duration;

use crate::App;

const CLEAR_EVERY: Duration = Duration::from_secs(60);

/// What fails stays due, and is found again the next time.
pub(super) async fn clear(app: &App) {
    loop {
        match app.orchestrator.clear_uploads().await {
            Ok(true) => {}
            Ok(false) => return,
            Err(error) => return tracing::warn!(%error, "expired uploads could not be cleared"),
        }
    }
}

pub(super) async fn clear_for_ever(app: &App) -> Infallible {
    loop {
        clear(app).await;
        tokio::time::sleep(CLEAR_EVERY).await;
    }
}
