//! A compute request's algorithm and datasets, checked against each other, and the job that they make.

use std::collections::BTreeMap;

use divebell_shared::crypto::Hash;
use divebell_shared::environment::Environment;
use divebell_shared::job::{EngineKind, JobId, JobSpec, JobType, OceanTerms, Resources, Rules, Timeouts};
use divebell_shared::ocean::layout;
use divebell_shared::orchestrator::{Provenance, Purchase, Submission};
use serde_json::Value;

use super::algorithm::Algorithm;
use super::inputs::{Asking, Dataset, Input};
use crate::error::{ApiError, Result};
use crate::provider::Params;

const MAX_FILES_PER_JOB: usize = 10_000;

pub(super) struct Plan<'a> {
    pub(super) asking: Asking<'a>,
    pub(super) datasets: Vec<Dataset<'a>>,
    algorithm: Algorithm<'a>,
}

/// A job that is ready for admission.
pub(crate) struct Planned {
    pub(crate) submission: Submission,
    pub(crate) provenance: Provenance,
}

/// Where a job runs, with how much, and for how long.
pub(crate) struct Allowance<'a> {
    pub(crate) environment: &'a Environment,
    pub(crate) resources: Resources,
    pub(crate) timeouts: Timeouts,
}

/// The default is that of a free job.
#[derive(Default)]
pub(super) struct Payment {
    pub(super) agreement: Option<Hash>,
    /// The job to be run again.
    pub(super) restart: Option<JobId>,
}

impl<'a> Plan<'a> {
    pub(super) async fn read(asking: Asking<'a>, algorithm: &Value, datasets: &[Value]) -> Result<Self> {
        let algorithm = Algorithm::read(asking, algorithm).await?;
        let datasets = asking.datasets(datasets, &algorithm.identity()).await?;
        algorithm.check_variables(&datasets)?;
        Box::pin(algorithm.check_userdata(asking.app, &datasets)).await?;
        Ok(Self { asking, datasets, algorithm })
    }

    /// Every published asset: the datasets, then the algorithm.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Input<'a>> {
        self.datasets.iter().map(|dataset| &dataset.input).chain(self.algorithm.input())
    }

    /// The right to use each input is the caller's to have checked.
    pub(super) async fn submission(
        self,
        params: &Params,
        allowance: Allowance<'_>,
        payment: Payment,
    ) -> Result<Planned> {
        let Self { asking: Asking { app, consumer, .. }, datasets, algorithm } = self;
        let Allowance { environment, resources, timeouts } = allowance;
        let mut mounted = Vec::new();
        for Dataset { input, .. } in &datasets {
            let files = input.sources(app).await?;
            mounted.push(layout::Dataset { asset: &input.listed.asset, files, userdata: &input.userdata });
        }
        if mounted.iter().map(|dataset| dataset.files.len()).sum::<usize>() > MAX_FILES_PER_JOB {
            let limit = format!("the limit is {MAX_FILES_PER_JOB} files");
            return Err(ApiError::resource("datasets", "too_many").because(limit));
        }
        let network = environment.allow_network && datasets.iter().all(|dataset| dataset.policy.allow_network);
        let rules = Rules {
            job_type: JobType::Batch,
            count: 1,
            priority: 0,
            engine: EngineKind::Docker,
            resources,
            constraints: Vec::new(),
            timeouts,
        };
        let spec = JobSpec {
            name: None,
            namespace: "ocean".into(),
            labels: BTreeMap::new(),
            meta: BTreeMap::new(),
            environment: Some(environment.id.clone()),
            rules,
            task: layout::task(mounted, algorithm.layout(app).await?, network),
            destination: None,
        };
        let terms = OceanTerms {
            agreement: payment.agreement,
            owner_as_sent: params.joined(&["consumerAddress"]),
            algorithm_did: algorithm.input().map(|input| input.listed.asset.did.to_string()),
            input_dids: datasets.iter().map(|dataset| dataset.input.listed.asset.did.to_string()).collect(),
        };
        let mut provenance = Provenance::default();
        for Dataset { input, .. } in datasets.iter().filter(|dataset| dataset.policy.private.is_some()) {
            provenance.services.insert(input.listed.asset.did.to_string(), input.service.id.clone());
        }
        let submission = Submission {
            algorithm: algorithm.identity(),
            datasets: datasets.into_iter().map(|dataset| dataset.policy).collect(),
            purchase: Some(Purchase { terms, restart: payment.restart }),
            ..Submission::new(consumer, spec)
        };
        Ok(Planned { submission, provenance })
    }
}
