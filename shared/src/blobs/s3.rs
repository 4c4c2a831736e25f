//! Blobs in an S3 bucket.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use async_trait::async_trait;
use aws_sdk_s3::Client;
use aws_sdk_s3::error::{ProvideErrorMetadata, SdkError};
use aws_sdk_s3::presigning::PresigningConfig;
use aws_sdk_s3::primitives::{ByteStream as Body, Length};
use aws_sdk_s3::types::{CompletedPart, Delete, ObjectIdentifier, StorageClass};
use bytes::Bytes;
use futures::{StreamExt, TryStreamExt, stream};

use super::{Blobs, ByteStream, CHUNK_BYTES, Error};
use crate::origin::{Labels, decode};
use crate::text::with_causes;

/// Files above this go in parts of this size, so that a failure costs one part.
pub(crate) const PART_BYTES: u64 = 64 << 20;
const MAX_PARTS: u64 = 10_000;
const PARTS_AT_ONCE: usize = 4;
/// A transfer need only start in this time.
const URL_LIFE: Duration = Duration::from_secs(300);

#[derive(Clone)]
pub struct S3Blobs {
    pub(super) client: Client,
    pub(super) bucket: String,
}

pub(super) fn unavailable(error: impl std::error::Error) -> Error {
    Error::Unavailable(with_causes(&error))
}

pub(super) fn classify<E: ProvideErrorMetadata + std::error::Error + 'static>(error: SdkError<E>) -> Error {
    match error.code() {
        Some("NoSuchKey" | "NoSuchVersion" | "NoSuchUpload") => Error::NotFound,
        Some("AccessDenied" | "NoSuchBucket") => Error::Denied,
        _ => unavailable(error),
    }
}

impl S3Blobs {
    pub fn new(client: Client, bucket: impl Into<String>) -> Self {
        Self { client, bucket: bucket.into() }
    }

    /// Up to 1,000 keys, and the token for the next page if there is one.
    pub async fn list(&self, prefix: &str, token: Option<String>) -> Result<(Vec<String>, Option<String>), Error> {
        let request = self.client.list_objects_v2().bucket(&self.bucket).prefix(prefix).set_continuation_token(token);
        let page = request.send().await.map_err(classify)?;
        Ok((
            page.contents.into_iter().flatten().filter_map(|object| object.key).collect(),
            page.next_continuation_token,
        ))
    }

    pub async fn get_version(
        &self,
        key: &str,
        version: Option<&str>,
        range: Option<Range<u64>>,
    ) -> Result<ByteStream, Error> {
        let range = range.map(|range| format!("bytes={}-{}", range.start, range.end.saturating_sub(1)));
        let request = self.client.get_object().bucket(&self.bucket).key(key).set_range(range);
        let object = request.set_version_id(version.map(str::to_owned)).send().await.map_err(classify)?;
        Ok(pieces(object.body))
    }

    /// A whole object as a web client would save it: without the `Content-Encoding` that it was stored with.
    pub async fn get_plain(&self, key: &str, version: Option<&str>) -> Result<ByteStream, Error> {
        let request = self.client.get_object().bucket(&self.bucket).key(key);
        let object = request.set_version_id(version.map(str::to_owned)).send().await.map_err(classify)?;
        let labels = Labels {
            encoding: object.content_encoding.as_deref().unwrap_or_default(),
            names: &[key.rsplit('/').next().unwrap_or_default()],
            media_type: object.content_type.as_deref(),
        };
        Ok(match decode(pieces(object.body), labels).await {
            Ok((body, _)) => body,
            // As it would be told later in the body.
            Err(error) => stream::iter([Err(io::Error::other(error))]).boxed(),
        })
    }

    async fn put_body(&self, key: &str, body: Body) -> Result<(), Error> {
        self.client.put_object().bucket(&self.bucket).key(key).body(body).send().await.map(drop).map_err(classify)
    }

    async fn put_parts(&self, key: &str, upload: &str, file: &Path, size: u64) -> Result<(), Error> {
        let part_bytes = PART_BYTES.max(size.div_ceil(MAX_PARTS));
        let put_part = |(number, index): (i32, u64)| async move {
            let start = index * part_bytes;
            let body = read(file, start..size.min(start + part_bytes)).await?;
            let request = self.client.upload_part().bucket(&self.bucket).key(key).upload_id(upload);
            let part = request.part_number(number).body(body).send().await.map_err(classify)?;
            Ok::<_, Error>(CompletedPart::builder().part_number(number).set_e_tag(part.e_tag).build())
        };
        let parts = stream::iter((1..).zip(0..size.div_ceil(part_bytes))).map(put_part).buffered(PARTS_AT_ONCE);
        self.complete_parts(key, upload, parts.try_collect().await?).await
    }

    async fn copy_as(&self, from: &str, to: &str, class: StorageClass) -> Result<(), Error> {
        // Our keys need no escaping.
        let request = self.client.copy_object().copy_source(format!("{}/{from}", self.bucket));
        request.bucket(&self.bucket).key(to).storage_class(class).send().await.map(drop).map_err(classify)
    }

    async fn delete_all(&self, keys: Vec<String>) -> Result<(), Error> {
        let objects = keys.into_iter().map(|key| ObjectIdentifier::builder().key(key).build());
        let objects = objects.collect::<Result<_, _>>().map_err(unavailable)?;
        let delete = Delete::builder().set_objects(Some(objects)).quiet(true).build().map_err(unavailable)?;
        let answer = self.client.delete_objects().bucket(&self.bucket).delete(delete).send().await.map_err(classify)?;
        // A batch answers 200 even when entries fail.
        match answer.errors().first() {
            Some(failure) => {
                Err(Error::Unavailable(format!("a delete failed: {}", failure.code().unwrap_or_default())))
            }
            None => Ok(()),
        }
    }
}

fn pieces(body: Body) -> ByteStream {
    let next =
        |mut body: Body| async { Ok(body.try_next().await.map_err(io::Error::other)?.map(|chunk| (chunk, body))) };
    stream::try_unfold(body, next).boxed()
}

async fn read(file: &Path, range: Range<u64>) -> Result<Body, Error> {
    let body = Body::read_from().path(file).offset(range.start).length(Length::Exact(range.end - range.start));
    body.buffer_size(CHUNK_BYTES).build().await.map_err(unavailable)
}

#[async_trait]
impl Blobs for S3Blobs {
    async fn put(&self, key: &str, bytes: Bytes) -> Result<(), Error> {
        self.put_body(key, bytes.into()).await
    }

    async fn put_file(&self, key: &str, file: &Path) -> Result<(), Error> {
        let size = tokio::fs::metadata(file).await?.len();
        if size <= PART_BYTES {
            return self.put_body(key, read(file, 0..size).await?).await;
        }
        let upload = self.begin_parts(key).await?;
        let result = self.put_parts(key, &upload, file, size).await;
        if result.is_err()
            && let Err(error) = self.abort_parts(key, &upload).await
        {
            tracing::warn!(%error, "an upload could not be aborted, and is left to the bucket's lifecycle rule");
        }
        result
    }

    async fn get(&self, key: &str, range: Option<Range<u64>>) -> Result<ByteStream, Error> {
        self.get_version(key, None, range).await
    }

    async fn download_url(&self, key: &str, disposition: &str) -> Result<Option<String>, Error> {
        let request = self.client.get_object().bucket(&self.bucket).key(key).response_content_disposition(disposition);
        let life = PresigningConfig::expires_in(URL_LIFE).map_err(unavailable)?;
        let signed =
            request.response_content_type("application/octet-stream").presigned(life).await.map_err(classify)?;
        Ok(Some(signed.uri().to_owned()))
    }

    async fn copy(&self, from: &str, to: &str) -> Result<(), Error> {
        self.copy_as(from, to, StorageClass::Standard).await
    }

    async fn archive(&self, key: &str) -> Result<(), Error> {
        self.copy_as(key, key, StorageClass::GlacierIr).await
    }

    fn bucket(&self) -> Option<&S3Blobs> {
        Some(self)
    }

    async fn delete_prefix(&self, prefix: &str) -> Result<(), Error> {
        let mut token = None;
        loop {
            let (keys, next) = self.list(prefix, token).await?;
            if !keys.is_empty() {
                self.delete_all(keys).await?;
            }
            let Some(next) = next else { return Ok(()) };
            token = Some(next);
        }
    }
}
