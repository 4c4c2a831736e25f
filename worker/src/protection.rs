//! Tells ECS not to scale a busy worker in.

use std::convert::Infallible;
use std::time::Duration;

use divebell_shared::origin::LazyClient;
use divebell_shared::web::under;
use serde_json::json;
use url::Url;

use crate::Context;

/// Protection lapses by itself if the worker hangs.
const EXPIRES_IN_MINUTES: u32 = 60;
const RENEW_EVERY: Duration = Duration::from_secs(600);
const RETRY_AFTER: Duration = Duration::from_secs(20);
/// ECS limits these calls, so a short gap between two jobs is sat out.
const IDLE_GRACE: Duration = Duration::from_secs(10);

static HTTP: LazyClient = LazyClient::new();

pub(crate) async fn keep(context: &Context) -> Infallible {
    let Some(agent) = &context.settings.ecs_agent else { return std::future::pending().await };
    let (url, ledger) = (under(agent, "task-protection/v1/state"), &context.ledger);
    let is_busy = |free: &_| *free != ledger.capacity;
    let idle_for_a_while = || async {
        loop {
            ledger.wait_until(|free| !is_busy(free)).await;
            if tokio::time::timeout(IDLE_GRACE, ledger.wait_until(is_busy)).await.is_err() {
                return;
            }
        }
    };
    loop {
        ledger.wait_until(is_busy).await;
        loop {
            let again_after = if set(&url, true).await { RENEW_EVERY } else { RETRY_AFTER };
            if tokio::time::timeout(again_after, idle_for_a_while()).await.is_ok() {
                break;
            }
        }
        set(&url, false).await;
    }
}

/// Whether ECS agreed.
async fn set(url: &Url, protected: bool) -> bool {
    let mut body = json!({"ProtectionEnabled": protected});
    if protected {
        body["ExpiresInMinutes"] = EXPIRES_IN_MINUTES.into();
    }
    let send = async {
        let request = HTTP.trusted()?.put(url.clone()).json(&body).timeout(Duration::from_secs(10));
        let answer = request.send().await.map_err(|error| error.to_string())?;
        // The agent answers 200 for a failure too.
        let answer: serde_json::Value = answer.json().await.map_err(|error| error.to_string())?;
        answer.get("protection").map(drop).ok_or_else(|| answer.to_string())
    };
    send.await.inspect_err(|cause| tracing::warn!(cause, protected, "scale-in protection could not be set")).is_ok()
}
