//! Web addresses.

use url::Url;

/// `None` unless it is an http or https URL.
pub fn parse(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

/// `path` below a gateway's URL. Each segment is escaped, so it stays a segment.
pub fn under(base: &Url, path: &str) -> Url {
    let mut url = base.clone();
    // Operators write an IPFS gateway with or without its `/ipfs`.
    let repeats = path.starts_with("ipfs/") && base.path().trim_end_matches('/').ends_with("/ipfs");
    if let Ok(mut segments) = url.path_segments_mut() {
        segments.pop_if_empty().extend(path.split('/').skip(usize::from(repeats)));
    }
    url
}

pub fn last_segment(url: &Url) -> Option<String> {
    let segment = url.path_segments()?.next_back().filter(|segment| !segment.is_empty())?;
    Some(percent_encoding::percent_decode_str(segment).decode_utf8_lossy().into_owned())
}
