//! Logs in to Amazon ECR with the worker's own AWS role.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, Region};
use aws_sdk_ecr::error::ProvideErrorMetadata;
use bollard::auth::DockerCredentials;
use divebell_shared::text::with_causes;
use tokio::sync::Mutex;

use super::logins::encoded_login;

/// A token is good for twelve hours, but no longer than the role's own credentials.
const KEEP_FOR: Duration = Duration::from_secs(300);
const TIMEOUT: Duration = Duration::from_secs(15);

/// The region of a host such as `123456789012.dkr.ecr.eu-west-1.amazonaws.com`.
pub(super) fn region_of(host: &str) -> Option<&str> {
    let parts: Vec<&str> = host.split('.').collect();
    let (account, region) = match parts[..] {
        [account, "dkr", "ecr" | "ecr-fips", region, "amazonaws", "com"]
        | [account, "dkr", "ecr", region, "amazonaws", "com", "cn"]
        | [account, "dkr-ecr" | "dkr-ecr-fips", region, "on", "aws"] => (account, region),
        _ => return None,
    };
    let is_account = account.len() == 12 && account.bytes().all(|byte| byte.is_ascii_digit());
    let is_region = region.ends_with(|last: char| last.is_ascii_digit())
        && region.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    (is_account && is_region).then_some(region)
}

/// The latest login for each region.
#[derive(Default)]
pub(super) struct Ecr(Mutex<HashMap<String, (Instant, DockerCredentials)>>);

impl Ecr {
    pub(super) async fn login(&self, region: &str) -> Result<DockerCredentials, String> {
        let mut logins = self.0.lock().await;
        logins.retain(|_, (since, _)| since.elapsed() < KEEP_FOR);
        if let Some((_, login)) = logins.get(region) {
            return Ok(login.clone());
        }
        let config = aws_config::defaults(BehaviorVersion::latest())
            .region(Region::new(region.to_owned()))
            .timeout_config(TimeoutConfig::builder().operation_timeout(TIMEOUT).build());
        let answer = aws_sdk_ecr::Client::new(&config.load().await).get_authorization_token().send().await;
        let answer = answer.map_err(|error| {
            // The whole message names the role, which is not for whoever sent the job.
            tracing::warn!(error = with_causes(&error), "ECR gave no login");
            let why = error.code().unwrap_or("there are no AWS credentials, or it did not answer");
            format!("ECR gave no login ({why}); the worker needs ecr:GetAuthorizationToken")
        })?;
        let token = answer.authorization_data().first().and_then(|data| data.authorization_token());
        let login = token.and_then(encoded_login).ok_or("ECR answered with no login")?;
        logins.insert(region.to_owned(), (Instant::now(), login.clone()));
        Ok(login)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_ecrs_own_hosts_have_a_region() {
        assert_eq!(region_of("123456789012.dkr.ecr.eu-west-1.amazonaws.com"), Some("eu-west-1"));
        assert_eq!(region_of("123456789012.dkr-ecr.us-east-2.on.aws"), Some("us-east-2"));
        for host in [
            "123456789012.dkr.ecr.eu-west-1.amazonaws.com.other.test",
            "123456789012.dkr.ecr.eu-west-1.amazonaws.com:5000",
            "bucket.dkr.ecr.eu-west-1.amazonaws.com",
        ] {
            assert_eq!(region_of(host), None, "{host}");
        }
    }
}
