//! The container section of an Ocean algorithm.

use serde_json::Value;

use crate::crypto::sha256_hex;

/// Each prints as the code that Ocean's clients know it by.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ContainerFault {
    #[error("missing_entrypoint_image_checksum")]
    Incomplete,
    #[error("checksum_prefix")]
    ChecksumPrefix,
    #[error("invalid_image_or_checksum")]
    Unusable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Container {
    pub entrypoint: String,
    /// The image, by digest or by tag.
    pub reference: String,
    checksum: String,
}

fn container_field<'a>(container: &'a Value, name: &str) -> Result<&'a str, ContainerFault> {
    container[name].as_str().filter(|text| !text.is_empty()).ok_or(ContainerFault::Incomplete)
}

impl Container {
    /// By digest, so that what runs is what the data owner trusted.
    pub fn from_json(container: &Value) -> Result<Self, ContainerFault> {
        let checksum = container_field(container, "checksum")?;
        let digest = checksum.strip_prefix("sha256:").ok_or(ContainerFault::ChecksumPrefix)?;
        let pinned = Self::at(container, &format!("@{}", checksum.to_ascii_lowercase()), checksum)?;
        let is_digest = digest.len() == 64 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_digest { Ok(pinned) } else { Err(ContainerFault::Unusable) }
    }

    /// For raw code, which nobody has trusted: by its tag if it has no checksum.
    pub fn from_json_or_tag(container: &Value) -> Result<Self, ContainerFault> {
        match container_field(container, "checksum") {
            Ok(_) => Self::from_json(container),
            Err(_) => Self::at(container, &format!(":{}", container_field(container, "tag").unwrap_or("latest")), ""),
        }
    }

    fn at(container: &Value, version: &str, checksum: &str) -> Result<Self, ContainerFault> {
        let (entrypoint, image) = (container_field(container, "entrypoint")?, container_field(container, "image")?);
        let reference = format!("{image}{version}");
        if image.contains('@') || !crate::job::is_image_reference(&reference) {
            return Err(ContainerFault::Unusable);
        }
        Ok(Self { entrypoint: entrypoint.to_owned(), reference, checksum: checksum.to_owned() })
    }

    /// What a trust list pins.
    pub fn section_checksum(&self) -> String {
        sha256_hex(format!("{}{}", self.entrypoint, self.checksum))
    }
}
