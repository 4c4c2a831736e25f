//! Inputs, result paths and publishers as flags write them, and as a job file does.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use divebell_shared::text::printable;
use serde_json::{Value, json};

use crate::pairs;

const DEFAULT_TARGET: &str = "/inputs";

/// `ADDRESS[:/TARGET]` or `src=ADDRESS`, then any of `,dst=TARGET` and `,opt=NAME=VALUE`.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Place {
    pub(super) address: String,
    pub(super) target: Option<String>,
    options: Vec<(String, String)>,
}

#[derive(Clone, Copy)]
enum Key {
    Source,
    Target,
    Option,
}

fn keyed(field: &str) -> Option<(Key, &str)> {
    let (key, value) = field.split_once('=')?;
    match key.trim().to_ascii_lowercase().as_str() {
        "src" | "source" => Some((Key::Source, value)),
        "dst" | "dest" | "destination" | "target" => Some((Key::Target, value)),
        "opt" | "option" => Some((Key::Option, value)),
        _ => None,
    }
}

impl Place {
    pub(super) fn parse(text: &str) -> Result<Self> {
        // Paths and URLs have commas and equals signs of their own.
        let (whole, fields) = (Self::short(text), pairs::split(text));
        if Path::new(&whole.address).exists() || fields.iter().all(|field| keyed(field).is_none()) {
            return Ok(whole);
        }
        let mut place = Self::default();
        for (index, field) in fields.iter().enumerate() {
            match keyed(field) {
                Some((Key::Source, address)) => place.address = address.to_owned(),
                Some((Key::Target, target)) => place.target = Some(target.to_owned()),
                Some((Key::Option, option)) => {
                    let (name, value) = option.split_once('=').context("expected opt=NAME=VALUE")?;
                    place.options.push((name.to_owned(), value.to_owned()));
                }
                None if index == 0 => place = Self::short(field),
                None => bail!("expected src=, dst= or opt= after a comma; put a field with commas in double quotes"),
            }
        }
        Ok(place)
    }

    /// A `:/` starts the target, unless it is the `://` of an address.
    fn short(text: &str) -> Self {
        match text.rfind(":/").filter(|at| !text[*at..].starts_with("://")) {
            Some(at) => Self { address: text[..at].into(), target: Some(text[at + 1..].into()), options: Vec::new() },
            None => Self { address: text.into(), ..Self::default() },
        }
    }

    /// A file goes inside the default folder, as one from a URL does.
    pub(super) fn input_target(&self) -> String {
        let file = Some(Path::new(&self.address)).filter(|path| path.is_file()).and_then(Path::file_name);
        match (&self.target, file) {
            (Some(target), _) => target.clone(),
            (None, Some(name)) => format!("{DEFAULT_TARGET}/{}", name.display()),
            (None, None) => DEFAULT_TARGET.into(),
        }
    }

    /// Says where the file will be, if the target looks like the file's own path but is a folder for it.
    pub(super) fn folder_warning(&self) -> Option<String> {
        let (scheme, rest) = self.address.split_once("://")?;
        let (_, name) = rest.split(['?', '#']).next()?.rsplit_once('/')?;
        let target = self.target.as_deref()?;
        let has_same_ending = Path::new(name).extension().is_some_and(|own| Path::new(target).extension() == Some(own));
        (matches!(scheme, "http" | "https" | "s3") && has_same_ending)
            .then(|| format!("{target} will be a folder, and the file is {target}/{name}"))
    }

    /// A bare path is on this machine, and so is made relative; `file://` names one on the worker.
    pub(super) fn input(&self, target: &str) -> Result<Value> {
        let address = &self.address;
        ensure!(!address.is_empty(), "an input needs src=ADDRESS");
        let source = match address.split_once("://") {
            Some(("s3", place)) => {
                let known = [
                    ("endpoint", "Endpoint"),
                    ("region", "Region"),
                    ("filter", "Filter"),
                    ("version-id", "VersionID"),
                    ("checksum-256", "ChecksumSHA256"),
                ];
                self.with_options("s3", bucket_and_key(place), &known)?
            }
            Some(("ipfs", cid)) => self.with_options("ipfs", json!({"CID": cid}), &[])?,
            Some(("file", path)) => self.local(path)?,
            Some(_) => self.with_options("urlDownload", json!({"URL": address}), &[])?,
            None => {
                let path = std::fs::canonicalize(address).with_context(|| format!("cannot read {address}"))?;
                self.local(path.strip_prefix("/")?.to_str().context("a path is not UTF-8")?)?
            }
        };
        Ok(json!({"Source": source, "Target": target}))
    }

    fn local(&self, path: &str) -> Result<Value> {
        self.with_options("local", json!({"SourcePath": path}), &[("rw", "ReadWrite"), ("read-write", "ReadWrite")])
    }

    pub(super) fn publisher(&self) -> Result<Value> {
        // In the long form, a publisher's address is its `dst`.
        let address = self.target.as_ref().filter(|_| self.address.is_empty()).unwrap_or(&self.address);
        match address.split_once("://").unwrap_or((address, "")) {
            ("s3", place) => {
                let known = [
                    ("endpoint", "Endpoint"),
                    ("region", "Region"),
                    ("encoding", "Encoding"),
                    ("bucket", "Bucket"),
                    ("key", "Key"),
                ];
                self.with_options("s3", bucket_and_key(place), &known)
            }
            (kind @ ("ipfs" | "local" | "s3managed"), _) => self.with_options(kind, json!({}), &[]),
            _ => bail!("expected s3://BUCKET/KEY, ipfs or local"),
        }
    }

    /// `known` has each option's name, and its field in a job file.
    fn with_options(&self, kind: &str, mut params: Value, known: &[(&str, &str)]) -> Result<Value> {
        let simplified = |name: &str| name.replace(['-', '_'], "").to_ascii_lowercase();
        for (name, value) in &self.options {
            let Some((_, field)) = known.iter().find(|(known, _)| simplified(known) == simplified(name)) else {
                let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
                let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
                bail!("{kind} has no option {}; it takes {names}", printable(name, 60));
            };
            params[field] = value.as_str().into();
        }
        Ok(json!({"Type": kind, "Params": params}))
    }
}

/// Makes an input's path on this machine count from `base`, and not from `/`.
pub(super) fn count_from(base: &Path, input: &mut Value) {
    let Some(given) = input.pointer_mut("/Source/Params/SourcePath") else { return };
    let Some(path) = given.as_str().filter(|path| !path.starts_with('/')).map(|path| Path::new("/").join(path)) else {
        return;
    };
    let mut shared =
        base.ancestors().enumerate().filter_map(|(ups, above)| Some((ups, path.strip_prefix(above).ok()?)));
    if let Some((ups, rest)) = shared.next() {
        let relative = format!("{}{}", "../".repeat(ups), rest.display());
        *given = if relative.is_empty() { ".".into() } else { relative.into() };
    }
}

fn bucket_and_key(place: &str) -> Value {
    let (bucket, key) = place.split_once('/').unwrap_or((place, ""));
    json!({"Bucket": bucket, "Key": key})
}

pub(super) fn result_path(text: &str) -> Result<Value> {
    let (name, path) = text.split_once(':').context("expected NAME:/PATH, such as logs:/var/log")?;
    Ok(json!({"Name": name, "Path": path}))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(text: &str) -> Result<Value> {
        let place = Place::parse(text)?;
        place.input(&place.input_target())
    }

    #[test]
    fn a_target_is_told_from_the_colons_and_commas_of_an_address() {
        let cases = [
            ("data", "data", "/inputs"),
            ("data:/d", "data", "/d"),
            ("http://127.0.0.1:80/a", "http://127.0.0.1:80/a", "/inputs"),
            ("http://a.test/b?box=1,2&src=c,d=e:/d", "http://a.test/b?box=1,2&src=c,d=e", "/d"),
            ("s3://bucket/a/:/d/e", "s3://bucket/a/", "/d/e"),
            ("s3://bucket/a,dst=/d", "s3://bucket/a", "/d"),
            ("Destination=/d,source=http://a.test:81/b", "http://a.test:81/b", "/d"),
            (r#""src=http://a.test/b,c",target=/d"#, "http://a.test/b,c", "/d"),
        ];
        for (text, address, target) in cases {
            let place = Place::parse(text).unwrap();
            assert_eq!((place.address.as_str(), place.input_target().as_str()), (address, target), "{text}");
        }
    }

    #[test]
    fn options_become_a_job_files_fields() {
        let s3 = input("src=s3://lake/a,opt=endpoint=http://s.test:9000,opt=versionID=7").unwrap();
        let params = json!({"Bucket": "lake", "Key": "a", "Endpoint": "http://s.test:9000", "VersionID": "7"});
        assert_eq!(s3, json!({"Source": {"Type": "s3", "Params": params}, "Target": "/inputs"}));
        let local = input("file:///data:/d,opt=rw=true").unwrap();
        assert_eq!(local["Source"]["Params"], json!({"SourcePath": "/data", "ReadWrite": "true"}));
        let publisher = Place::parse("dst=s3://out/{date},opt=region=eu-west-1").unwrap().publisher().unwrap();
        assert_eq!(publisher["Params"], json!({"Bucket": "out", "Key": "{date}", "Region": "eu-west-1"}));
    }

    #[test]
    fn mistakes_are_named() {
        for (text, expected) in [
            ("dst=/d", "needs src="),
            ("src=ipfs://a,opt=rw=true", "ipfs has no option rw"),
            ("src=s3://a/b,dts=/d", "expected src=, dst= or opt="),
        ] {
            assert!(input(text).unwrap_err().to_string().contains(expected), "{text}");
        }
    }
}
