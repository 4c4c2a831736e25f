//! Connects to DynamoDB, SQS and S3.

use std::sync::Arc;
use std::time::Duration;

use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, Region, SdkConfig};
use aws_sdk_s3::config::{Credentials, RequestChecksumCalculation};

use crate::blobs::S3Blobs;
use crate::orchestrator::{Config, Orchestrator};
use crate::queue::SqsQueue;
use crate::settings::{Error, Vars};
use crate::store::{DynamoTable, Store};
use crate::{Clock, Secret};

const NAMES: [&str; 3] = ["DIVEBELL_TABLE", "DIVEBELL_BUCKET", "DIVEBELL_QUEUE_URL_PREFIX"];

/// The SDKs set no limit of their own on a call that hangs.
fn per_attempt(seconds: u64) -> TimeoutConfig {
    let config = TimeoutConfig::builder().connect_timeout(Duration::from_secs(3));
    config.operation_attempt_timeout(Duration::from_secs(seconds)).build()
}

/// How requests to an endpoint are signed.
#[non_exhaustive]
pub enum Signing<'a> {
    Unsigned,
    Keys {
        id: &'a Secret,
        secret: &'a Secret,
    },
    /// With the credentials that the AWS SDKs find.
    Own,
}

/// Credentials, region and endpoints, found as the AWS SDKs always find them.
#[derive(Clone)]
pub struct Aws {
    config: SdkConfig,
    /// S3 look-alikes have no host name for each bucket.
    path_style: bool,
}

impl Aws {
    /// Whether the operator has named a table, a bucket or queues. If not, Divebell runs embedded.
    pub fn is_wanted(vars: &Vars) -> bool {
        NAMES.iter().any(|name| vars.text(name).is_some())
    }

    pub async fn load(vars: &Vars) -> Self {
        Self::new(
            aws_config::defaults(BehaviorVersion::latest()).load().await,
            vars.text("AWS_ENDPOINT_URL_S3").is_some(),
        )
    }

    /// For another store that speaks S3.
    pub async fn at_endpoint(url: &str, region: &str, signing: Signing<'_>) -> Self {
        let loader = aws_config::defaults(BehaviorVersion::latest())
            .endpoint_url(url)
            .region(Region::new(region.to_owned()))
            .use_fips(false)
            .use_dual_stack(false)
            // Many such stores refuse the checksums that the SDK would add unasked.
            .request_checksum_calculation(RequestChecksumCalculation::WhenRequired);
        let loader = match signing {
            Signing::Unsigned => loader.no_credentials(),
            Signing::Keys { id, secret } => {
                loader.credentials_provider(Credentials::new(id.expose(), secret.expose(), None, None, "endpoint"))
            }
            Signing::Own => loader,
        };
        Self::new(loader.load().await, true)
    }

    pub fn in_region(&self, region: &str) -> Self {
        Self { config: self.config.to_builder().region(Region::new(region.to_owned())).build(), ..self.clone() }
    }

    pub fn new(config: SdkConfig, path_style: bool) -> Self {
        Self { path_style: path_style || config.endpoint_url().is_some(), config }
    }

    pub fn table(&self, name: &str) -> DynamoTable {
        let config = aws_sdk_dynamodb::config::Builder::from(&self.config).timeout_config(per_attempt(5));
        DynamoTable::new(aws_sdk_dynamodb::Client::from_conf(config.build()), name)
    }

    pub fn queue(&self, url_prefix: &str) -> SqsQueue {
        // A long poll takes 20 s.
        let config = aws_sdk_sqs::config::Builder::from(&self.config).timeout_config(per_attempt(25));
        SqsQueue::new(aws_sdk_sqs::Client::from_conf(config.build()), url_prefix)
    }

    pub fn bucket(&self, name: &str) -> Result<S3Blobs, Error> {
        self.config
            .region()
            .ok_or_else(|| Error::new("AWS_REGION", "it is not set, and the AWS profile names no region"))?;
        // The largest request is one part of an upload.
        let config = aws_sdk_s3::config::Builder::from(&self.config).timeout_config(per_attempt(600));
        Ok(S3Blobs::new(aws_sdk_s3::Client::from_conf(config.force_path_style(self.path_style).build()), name))
    }

    /// Adds the settings in the secret that `DIVEBELL_SECRET_ID` names, if it names one, to those not yet set.
    pub async fn add_secret(&self, vars: &mut Vars) -> Result<(), Error> {
        const NAME: &str = "DIVEBELL_SECRET_ID";
        let Some(id) = vars.text(NAME) else { return Ok(()) };
        let config = aws_sdk_secretsmanager::config::Builder::from(&self.config).timeout_config(per_attempt(5));
        let request = aws_sdk_secretsmanager::Client::from_conf(config.build()).get_secret_value().secret_id(id);
        let answer = request.send().await.map_err(|error| Error::new(NAME, crate::text::with_causes(&error)))?;
        let text = answer.secret_string().ok_or_else(|| Error::new(NAME, "the secret is not text"))?;
        vars.add_secret(text).map_err(|cause| Error::new(NAME, cause))
    }

    pub fn orchestrator(&self, vars: &Vars) -> Result<Orchestrator, Error> {
        let needed = |name| {
            vars.text(name).ok_or_else(|| Error::new(name, format!("it is not set; {} go together", NAMES.join(", "))))
        };
        let [table, bucket, queues] = NAMES.map(needed);
        Ok(Orchestrator {
            store: Store::new(Arc::new(self.table(table?))),
            blobs: Arc::new(self.bucket(bucket?)?),
            queue: Arc::new(self.queue(queues?)),
            clock: Clock::system(),
            sealing: vars.sealing_key()?,
            config: Arc::new(Config::from_vars(vars)?),
        })
    }
}
