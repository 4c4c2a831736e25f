//! The operator's IPFS node, through Kubo's RPC API.

use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::multipart::{Form, Part};
use serde_json::Value;
use url::Url;

use crate::blobs::ByteStream;
use crate::origin::{LazyClient, read_limited};
use crate::settings::{self, Vars};
use crate::vault::Cid;
use crate::web::under;

/// One line for each file and folder.
const MAX_ANSWER_BYTES: usize = 32 << 20;
const TIMEOUT: Duration = Duration::from_hours(1);
/// A node's own defaults may give other CIDs.
const LAYOUT: &str = "cid-version=1&raw-leaves=true&chunker=size-262144&hash=sha2-256&pin=true";

static HTTP: LazyClient = LazyClient::new();

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the IPFS node could not be reached")]
    Unreachable,
    #[error("the IPFS node answered HTTP {0}")]
    Status(u16),
    #[error("the IPFS node's answer names no folder")]
    NoFolder,
    #[error("the IPFS node gave the file another CID")]
    OtherCid,
}

pub struct IpfsNode(Url);

impl IpfsNode {
    pub fn from_vars(vars: &Vars) -> Result<Option<Self>, settings::Error> {
        Ok(vars.url("DIVEBELL_IPFS_API")?.map(Self))
    }

    /// Gives the CID of one pinned folder with these paths in it. A stream should open only when it is first read.
    pub async fn pin_folder(&self, files: Vec<(String, ByteStream)>) -> Result<String, Error> {
        // The folder has no name, and comes last. A failure on the way ends the answer without it.
        let last = self.add(files, true).await?.filter(|entry| entry["Name"] == "");
        last.and_then(|entry| entry["Hash"].as_str().map(str::to_owned)).ok_or(Error::NoFolder)
    }

    pub(crate) async fn pin_file(&self, bytes: ByteStream, cid: Cid) -> Result<(), Error> {
        let entry = self.add(vec![(cid.to_string(), bytes)], false).await?;
        if entry.is_some_and(|entry| entry["Hash"] == cid.to_string()) { Ok(()) } else { Err(Error::OtherCid) }
    }

    /// The last entry of the answer.
    async fn add(&self, files: Vec<(String, ByteStream)>, wrap: bool) -> Result<Option<Value>, Error> {
        let mut url = under(&self.0, "api/v0/add");
        url.set_query(Some(&format!("{LAYOUT}&wrap-with-directory={wrap}")));
        let part = |(name, bytes): (String, ByteStream)| {
            let name = utf8_percent_encode(&name, NON_ALPHANUMERIC).to_string();
            Part::stream(reqwest::Body::wrap_stream(bytes)).file_name(name)
        };
        let form = files.into_iter().map(part).fold(Form::new(), |form, part| form.part("file", part));
        let request = HTTP.trusted().map_err(|_| Error::Unreachable)?.post(url).multipart(form);
        let response = request.timeout(TIMEOUT).send().await.map_err(|_| Error::Unreachable)?;
        if !response.status().is_success() {
            return Err(Error::Status(response.status().as_u16()));
        }
        let answer = read_limited(response.bytes_stream(), MAX_ANSWER_BYTES).await.map_err(|_| Error::Unreachable)?;
        Ok(serde_json::Deserializer::from_slice(&answer).into_iter().map_while(Result::ok).last())
    }
}
