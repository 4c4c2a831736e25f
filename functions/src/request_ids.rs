//! The request ids that doors make for themselves. An address has one set of ids for all doors, so the jobs API must
//! not let its callers name these: a job of theirs could otherwise pass for a contract's, or for a paid one.

use divebell_shared::crypto::Address;
use divebell_shared::ocean::asset::Did;
use divebell_shared::ocean::nonce::Nonce;

/// That of an Ocean job. It is the same by HTTPS and on the queue, so a request that came one way is no new job the other.
pub(crate) fn of_compute(nonce: Nonce, dataset: Did) -> String {
    format!("compute-{nonce}-{}", dataset.bare())
}

/// Whether `id` has the form of [`of_compute`]'s, or that of a bridge request's key.
pub(crate) fn is_reserved(id: &str) -> bool {
    match id.split('-').collect::<Vec<_>>()[..] {
        ["compute", nonce, dataset] => {
            nonce.parse::<Nonce>().is_ok() && format!("did:op:{dataset}").parse::<Did>().is_ok()
        }
        ["bridge", _, contract, _, _] => contract.parse::<Address>().is_ok(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use divebell_shared::chain::{BridgeRequest, ResultType};

    use super::*;

    #[test]
    fn the_ids_that_other_doors_make_are_reserved_and_ordinary_ones_are_not() {
        let contract = Address([7; 20]);
        let request = BridgeRequest {
            chain_id: 1,
            contract,
            id: 2,
            requester: contract,
            spec: vec![],
            result_type: ResultType::Cid,
        };
        assert!(is_reserved(&request.key()));
        for nonce in ["1", "1715817600.25"] {
            assert!(is_reserved(&of_compute(nonce.parse().unwrap(), Did::of(contract, 1))));
        }
        for id in ["compute-1", "compute-2024-05", "bridge-load-test-run-7", "nightly"] {
            assert!(!is_reserved(id), "{id}");
        }
    }
}
