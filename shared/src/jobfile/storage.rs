//! Input sources and publishers.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};

use super::fields::{Field, Object};
use crate::Secret;
use crate::job::{CreateAs, Destination, Partitioning, Publisher, S3Location, S3Source, Source};
use crate::ocean::files::content_path;
use crate::web;

const MAX_ENDPOINT_BYTES: usize = 512;

type Reader = fn(&Object<'_>) -> Option<(Source, Option<String>)>;

/// The source, and the SHA-256 that it must have.
pub(super) fn source(field: &Field<'_>) -> Option<(Source, Option<String>)> {
    let source = field.object(&["Type", "Params"])?;
    let readers: [(&str, Reader); 7] = [
        ("local", local),
        ("localDirectory", local),
        ("inline", inline),
        ("urlDownload", url),
        ("s3", s3),
        ("ipfs", ipfs),
        ("vault", super::vault::source),
    ];
    source.require("Type")?.choice(&readers)?(&source)
}

fn local(source: &Object<'_>) -> Option<(Source, Option<String>)> {
    let params = source.params(&["SourcePath", "ReadWrite", "CreateAs"])?;
    let read_write = params.get("ReadWrite").and_then(Field::flag).unwrap_or_default();
    let kinds = [("noCreate", None), ("dir", Some(CreateAs::Directory)), ("file", Some(CreateAs::File))];
    let create_as = params.get("CreateAs").and_then(|field| match field.choice(&kinds)? {
        Some(_) if !read_write => field.refuse("creating the path needs ReadWrite: true"),
        kind => kind,
    });
    Some((Source::Local { path: params.require("SourcePath")?.text()?, read_write, create_as }, None))
}

/// Not read as a browser would, which drops line breaks and all that follows a `#`.
fn inline(source: &Object<'_>) -> Option<(Source, Option<String>)> {
    let params = source.params(&["URL"])?;
    let field = params.require("URL")?;
    let parts = field.long_text()?.split_once(',').map(|(head, data)| (head.trim().to_ascii_lowercase(), data));
    let Some((head, data)) = parts.filter(|(head, _)| head.starts_with("data:")) else {
        return field.refuse("expected a data URL, such as data:,hello or data:;base64,aGVsbG8=");
    };
    let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(data).collect();
    if head.ends_with(";base64") {
        bytes.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        bytes = STANDARD_NO_PAD.decode(bytes).ok().or_else(|| field.refuse("the data is not valid base64"))?;
    }
    Some((Source::Inline { bytes, archive: head.starts_with("data:application/gzip") }, None))
}

fn url(source: &Object<'_>) -> Option<(Source, Option<String>)> {
    let params = source.params(&["URL"])?;
    let field = params.require("URL")?;
    // The value is not quoted back, since it may hold a key.
    let url = web::parse(field.text()?.trim());
    Some((Source::Url { url: Secret::new(url.or_else(|| field.refuse("expected an http or https URL"))?) }, None))
}

fn ipfs(source: &Object<'_>) -> Option<(Source, Option<String>)> {
    let cid = source.params(&["CID"])?.require("CID")?.parsed("a CID", |text| content_path(text).ok())?;
    Some((Source::Ipfs { cid: Secret::new(cid) }, None))
}

fn s3(source: &Object<'_>) -> Option<(Source, Option<String>)> {
    let params = source.params(&[
        "Bucket",
        "Key",
        "Filter",
        "Region",
        "Endpoint",
        "VersionID",
        "ChecksumSHA256",
        "Partition",
    ])?;
    let filter = params.get("Filter").and_then(Field::pattern);
    let partitioning = params.get("Partition").and_then(partitioning);
    let digest = |text: &str| {
        let is_sha256 = |bytes: &Vec<u8>| bytes.len() == 32;
        STANDARD
            .decode(text)
            .ok()
            .filter(is_sha256)
            .or_else(|| hex::decode(text).ok().filter(is_sha256))
            .map(hex::encode)
    };
    let sha256 = params.get("ChecksumSHA256").and_then(|field| field.parsed("a SHA-256 in base64 or hex", digest));
    let source = S3Source { location: location(&params)?, filter, version_id: params.text("VersionID"), partitioning };
    if source.prefix().is_some() && (sha256.is_some() || source.version_id.is_some()) {
        return params.whole.refuse("VersionID and ChecksumSHA256 are for one object, and Key is a prefix");
    }
    Some((Source::S3(source), sha256))
}

fn location(params: &Object<'_>) -> Option<S3Location> {
    // The value is not quoted back, since it may hold a key.
    let endpoint = params.get("Endpoint").and_then(|field| {
        S3Location::parse_endpoint(field.text_up_to(MAX_ENDPOINT_BYTES)?.trim())
            .or_else(|| field.refuse("expected a URL such as https://store.example.com:9000, with no login or query"))
    });
    let name_of = |allowed: &'static str| {
        move |text: &str| {
            let is_name = text
                .bytes()
                .all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9') || allowed.as_bytes().contains(&byte));
            (is_name && (3..=63).contains(&text.len())).then(|| text.to_owned())
        }
    };
    let region = params.get("Region").and_then(|field| field.parsed("a region such as eu-west-1", name_of("-")));
    let key = params.get("Key").and_then(|field| match field.text_up_to(900)? {
        // Something on the way might resolve these, and so leave the prefix that the operator allows.
        key if key.split('/').any(|part| matches!(part, "." | "..")) => field.refuse("must not have . or .. as a part"),
        key => Some(key.to_owned()),
    });
    let bucket = params.require("Bucket")?.parsed("a bucket's name", name_of("-."))?;
    let bucket = endpoint.map_or_else(|| bucket.clone(), |endpoint| format!("{endpoint}/{bucket}"));
    Some(S3Location { bucket, key: key.unwrap_or_default(), region })
}

fn partitioning(field: &Field<'_>) -> Option<Partitioning> {
    let given = field.object(&["Type", "Pattern", "StartIndex", "EndIndex", "DateFormat"])?;
    let names = ["none", "object", "regex", "substring", "date"].map(|name| (name, name));
    match given.require("Type")?.choice(&names)? {
        "object" => Some(Partitioning::Object),
        "regex" => Some(Partitioning::Regex { pattern: given.require("Pattern")?.pattern()? }),
        "substring" => {
            let start = given.get("StartIndex").map_or(Some(0), |field| field.number(0..=1023))?;
            Some(Partitioning::Substring { start, end: given.require("EndIndex")?.number(start + 1..=1024)? })
        }
        "date" => {
            let is_layout = |text: &str| (text.len() <= 64 && text.contains("2006")).then(|| text.to_owned());
            Some(Partitioning::Date {
                format: given.require("DateFormat")?.parsed("a layout such as 2006-01-02", is_layout)?,
            })
        }
        _ => None,
    }
}

pub(super) enum Published {
    /// By the worker, as each execution ends.
    Copy(Publisher),
    /// Once the job's results are released.
    Later(Destination),
}

/// Results always go to our own bucket, so the types that mean just that give `None`.
pub(super) fn publisher(field: &Field<'_>) -> Option<Published> {
    let publisher = field.object(&["Type", "Params"])?;
    let params = publisher.get("Params").filter(|params| !params.is_empty_map());
    // Bacalhau writes a job that has no publisher with an empty Type.
    let kind = if params.is_some() { publisher.require("Type") } else { publisher.get("Type") };
    let kind = kind?.choice(&["s3", "ipfs", "vault", "local", "s3managed", "noop"].map(|name| (name, name)))?;
    if let Some(params) = params.filter(|_| !matches!(kind, "s3" | "vault")) {
        params.warn(format!("have no effect on a publisher of type {kind}"));
    }
    match kind {
        "s3" => {
            let params = publisher.params(&["Bucket", "Key", "Region", "Endpoint", "Encoding"])?;
            params.require("Key");
            let gzip = params
                .get("Encoding")
                .and_then(|field| field.choice(&[("gzip", true), ("plain", false)]))
                .unwrap_or(true);
            Some(Published::Copy(Publisher::S3 { location: location(&params)?, gzip }))
        }
        "ipfs" => Some(Published::Copy(Publisher::Ipfs)),
        "vault" => {
            Some(Published::Later(Destination::Vault { vault: super::vault::name(&publisher.params(&["Vault"])?)? }))
        }
        _ => None,
    }
}
