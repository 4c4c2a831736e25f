//! What each route of the Provider API takes and gives. The other dialects borrow those that they share.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use divebell_shared::crypto::Hash;

use super::shapes::{
    ComputeJob, ComputeQuote, Consumer, Container, Decrypt, Environment, File, FileInfo, FileObject, NewToken, Nonce,
    NonceAnswer, OceanToken, OldToken, OnChain, Order, Plan, Probe, Proof, Quote, ResultPlace, Root, Selection,
    Service, Signature, Start, StartOptions, Success, Ticket, User,
};
use crate::openapi::{Access, Operation, about};

/// The nonce may be left out.
pub(crate) type LooseProof = Proof<Option<Nonce>>;
/// No token will do.
pub(crate) type StrictProof = Proof<Nonce, Signature>;

pub(super) fn root() -> Operation {
    about("The provider's chains, addresses and endpoints").gives::<Root>()
}

pub(crate) fn nonce() -> Operation {
    about("The last nonce that an address has spent").params::<User>().gives::<NonceAnswer>()
}

pub(crate) fn encrypt() -> Operation {
    about("Encrypt bytes for this provider")
        .note("The answer is the ECIES ciphertext, in hex.")
        .query::<OnChain>()
        .takes_bytes()
        .gives_text("text/plain")
}

pub(crate) fn decrypt() -> Operation {
    about("Decrypt a DDO for an indexer")
        .note("Signs `transactionId` (else `dataNftAddress`), `decrypterAddress` and `chainId`.")
        .access(Access::Ocean)
        .params::<Decrypt>()
        .params::<Proof>()
        .status(StatusCode::CREATED)
        .gives_text("text/plain")
}

pub(crate) fn fileinfo() -> Operation {
    about("Whether files can be fetched, with their type and length")
        .note("Give a file object, or `did` and `serviceId`.")
        .params::<FileObject>()
        .params::<Probe>()
        .gives::<Vec<FileInfo>>()
}

pub(crate) fn initialize() -> Operation {
    about("Quote the fee for an order")
        .params::<Service>()
        .params::<Consumer>()
        .params::<File<Option<u32>>>()
        .params::<Order<Option<Hash>>>()
        .gives::<Quote>()
}

/// All but its proof and its order.
pub(crate) fn any_download() -> Operation {
    about("Download a file that has been ordered")
        .access(Access::Ocean)
        .params::<Service>()
        .params::<Consumer>()
        .params::<File>()
        .gives_file()
}

pub(crate) fn download() -> Operation {
    any_download().note("Signs `documentId`.").params::<Order>().params::<Proof>()
}

pub(super) fn relay() -> Operation {
    about("Download a large file, after a redirect").params::<Ticket>().gives_file()
}

pub(super) fn create_token() -> Operation {
    about("Get a token that stands in for signatures")
        .note("Signs `address`.")
        .params::<NewToken>()
        .params::<StrictProof>()
        .gives::<OceanToken>()
}

pub(super) fn delete_token() -> Operation {
    about("End a token")
        .note("Signs `address`.")
        .params::<OldToken>()
        .params::<StrictProof>()
        .gives::<Success<String>>()
}

pub(super) fn environments() -> Operation {
    about("The compute environments, by chain id").gives::<BTreeMap<u64, Vec<Environment>>>()
}

pub(super) fn validate_container() -> Operation {
    about("Check an algorithm's container section").takes::<Container>().gives::<Container>()
}

pub(super) fn quote() -> Operation {
    about("Check a job, and quote each order that it needs")
        .params::<Plan>()
        .params::<Consumer>()
        .gives::<ComputeQuote>()
}

pub(super) fn jobs(summary: &'static str) -> Operation {
    about(summary).gives::<Vec<ComputeJob>>()
}

pub(super) fn start() -> Operation {
    jobs("Start a job that has been paid for")
        .note("Signs `consumerAddress`, `jobId` and `dataset.documentId`.")
        .access(Access::Ocean)
        .params::<Consumer>()
        .params::<Start>()
        .params::<StartOptions>()
        .params::<Proof>()
}

pub(super) fn status() -> Operation {
    jobs("An address's jobs, oldest first")
        .note("It may be signed as a stop is. If not, results of a dataset with an allow or deny list have no names or sizes.")
        .params::<Consumer>()
        .params::<Selection>()
}

/// All but its consumer.
pub(super) fn control(summary: &'static str) -> Operation {
    jobs(summary)
        .note("Signs `consumerAddress`, `jobId` and `documentId`.")
        .access(Access::Ocean)
        .params::<Selection>()
        .params::<LooseProof>()
}

pub(super) fn stop() -> Operation {
    control("Stop jobs").params::<Consumer>()
}

pub(super) fn delete() -> Operation {
    control("Stop jobs and remove their results").note("It needs `jobId` or `documentId`.").params::<Consumer>()
}

/// All but its proof.
pub(crate) fn any_result() -> Operation {
    about("Download one of a job's results")
        .access(Access::Ocean)
        .params::<Consumer>()
        .params::<ResultPlace>()
        .gives_file()
}

pub(super) fn result() -> Operation {
    any_result().note("Signs `consumerAddress`, `jobId` and `index`.").params::<Proof>()
}
