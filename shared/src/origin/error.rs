//! Why a file could not be fetched, in fixed words that hold no location.

use std::io;

use rustls::CertificateError;

use super::Error;

/// An [`Error`], or a cause that it has no name for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FetchError {
    #[error(transparent)]
    Origin(#[from] Error),
    #[error("the origin's certificate {0}")]
    Certificate(&'static str),
    #[error("the origin could not be reached through the proxy{0}")]
    Proxy(&'static str),
    #[error("the origin sent the file in a Content-Encoding that is not gzip, deflate, br or zstd, or in over two")]
    UnknownEncoding,
    #[error("the origin's bytes cannot be unpacked as its Content-Encoding says")]
    BadEncoding,
}

impl FetchError {
    /// Whether trying again could help.
    pub fn is_transient(&self) -> bool {
        Error::from(self.clone()).is_transient()
    }

    /// Why a file's body ended with this error.
    pub fn of_body(error: io::Error) -> Self {
        error.downcast().unwrap_or(Self::Origin(Error::Interrupted))
    }

    /// The fault in a certificate, if that is among the causes.
    pub(super) fn of_certificate(error: &(dyn std::error::Error + 'static)) -> Option<Self> {
        let rustls::Error::InvalidCertificate(fault) = causes(error).find_map(|cause| cause.downcast_ref())? else {
            return None;
        };
        Some(Self::Certificate(match fault {
            CertificateError::Expired | CertificateError::ExpiredContext { .. } => "has expired",
            CertificateError::NotValidYet | CertificateError::NotValidYetContext { .. } => "is not valid yet",
            CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. } => {
                "is for another host name"
            }
            CertificateError::UnknownIssuer => "is not from an authority that is trusted here (see SSL_CERT_FILE)",
            _ => "is not valid, or is self-signed",
        }))
    }
}

impl From<FetchError> for Error {
    fn from(error: FetchError) -> Self {
        match error {
            FetchError::Origin(error) => error,
            // An origin's owner may mend a certificate at any time, so what waits for an outage waits for that too.
            FetchError::Certificate(_) | FetchError::Proxy(_) => Self::Unreachable,
            FetchError::UnknownEncoding | FetchError::BadEncoding => Self::Malformed,
        }
    }
}

/// The error and all below it. An `io::Error` leaves what it wraps out of its sources.
pub(super) fn causes<'a>(
    error: &'a (dyn std::error::Error + 'static),
) -> impl Iterator<Item = &'a (dyn std::error::Error + 'static)> {
    std::iter::successors(Some(error), |error| match error.downcast_ref::<io::Error>() {
        Some(error) => error.get_ref().map(|inner| inner as _),
        None => error.source(),
    })
}
