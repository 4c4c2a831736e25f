//! Buckets that jobs name. AWS is not consulted until a job names one.

use std::collections::BTreeMap;

use divebell_shared::aws::{Aws, Signing};
use divebell_shared::blobs::S3Blobs;
use divebell_shared::job::S3Location;
use divebell_shared::settings::Vars;
use tokio::sync::OnceCell;

use crate::Settings;
use crate::endpoints::Endpoint;

/// What stores that have no regions expect in a signature.
const USUAL_REGION: &str = "us-east-1";

pub(crate) struct Buckets {
    vars: Vars,
    aws: OnceCell<Aws>,
    endpoints: BTreeMap<String, Endpoint>,
    /// Whether the jobs are this machine's user's own, and that user has named AWS credentials.
    signs_as_user: bool,
}

impl Buckets {
    pub(crate) fn new(settings: &Settings) -> Self {
        let has_credentials =
            ["AWS_ACCESS_KEY_ID", "AWS_PROFILE"].iter().any(|name| settings.vars.text(name).is_some());
        Self {
            vars: settings.vars.clone(),
            aws: OnceCell::new(),
            endpoints: settings.allowed.endpoints.clone(),
            signs_as_user: settings.allowed.trusted_base.is_some() && has_credentials,
        }
    }

    /// The caller has checked the allow-list.
    pub(crate) async fn open(&self, location: &S3Location) -> Result<S3Blobs, String> {
        let aws = match location.endpoint() {
            Some(url) => self.at_endpoint(url, location.region.as_deref()).await,
            None => {
                let aws = self.aws.get_or_init(|| Aws::load(&self.vars)).await;
                location.region.as_deref().map_or_else(|| aws.clone(), |region| aws.in_region(region))
            }
        };
        aws.bucket(location.bucket_name()).map_err(|error| error.to_string())
    }

    /// A provider's own credentials never go to an endpoint.
    async fn at_endpoint(&self, url: &str, region: Option<&str>) -> Aws {
        let listed = self.endpoints.get(url);
        let signing = match listed.map(Endpoint::keys) {
            Some(Some((id, secret))) => Signing::Keys { id, secret },
            None if self.signs_as_user => Signing::Own,
            _ => Signing::Unsigned,
        };
        let region = region.or(listed.and_then(|endpoint| endpoint.region.as_deref())).unwrap_or(USUAL_REGION);
        Aws::at_endpoint(url, region, signing).await
    }
}

/// In fixed words, since the SDK's own `cause` may hold a location.
pub(crate) fn explain_outage(cause: &str) -> &'static str {
    if cause.contains("invalid peer certificate") {
        "the S3 endpoint's certificate is not valid, or not from an authority that is trusted here (see SSL_CERT_FILE)"
    } else {
        "S3 could not be reached, or refused the worker's credentials"
    }
}
