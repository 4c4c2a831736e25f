//! A job as a command's argument: its id, or its name.

use std::convert::Infallible;
use std::str::FromStr;

use anyhow::{Context, Result};
use divebell_functions::wire::JobView;
use divebell_shared::job::JobId;

use crate::client::Client;

/// An id, `NAME` or `NAMESPACE/NAME`. A name stands for the newest of the jobs that have had it.
#[derive(Clone)]
pub(crate) struct Named(String);

impl FromStr for Named {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self(text.to_owned()))
    }
}

impl Named {
    pub(crate) async fn id(&self, client: &Client) -> Result<JobId> {
        if let Ok(id) = self.0.parse() {
            return Ok(id);
        }
        let (namespace, name) = self.0.split_once('/').unwrap_or(("default", &self.0));
        let query = [("namespace", namespace.to_owned()), ("name", name.to_owned())];
        let found = client.page::<JobView>("/api/v1/jobs", &query, None).await?.items;
        // An earlier provider takes no notice of the name, and lists other jobs too.
        let job = found.iter().find(|job| job.name.as_deref() == Some(name));
        let missing = || format!("you have no job named {:?}, and a job id is 32 hex digits", self.0);
        job.map(|job| job.id).with_context(missing)
    }
}
