//! Values recorded from the reference Provider and its clients.
#![cfg(test)]

use std::str::FromStr;

use divebell_shared::Timestamp;
use divebell_shared::chain::{Amount, Receipt};
use divebell_shared::crypto::{Address, Hash, Key, Signature, decode_hex, keccak256, request_digest, sha256_hex};
use divebell_shared::ocean::asset::{Asset, Did, Service};
use divebell_shared::ocean::container::Container;
use divebell_shared::ocean::document::Published;
use divebell_shared::ocean::fee::Fee;
use divebell_shared::ocean::files::{FileObject, open_list};
use divebell_shared::ocean::nonce::Nonce;
use divebell_shared::ocean::order::{Fault, check_start, read_payment};
use divebell_shared::ocean::token::{TokenError, TokenKey};
use serde_json::{Value, json};

fn vectors() -> Value {
    serde_json::from_str(include_str!("../../tests/vectors/provider.json")).unwrap()
}

/// The count keeps a loop from passing on nothing.
fn group(name: &str, count: usize) -> Vec<Value> {
    let list = vectors()[name].as_array().unwrap().clone();
    assert_eq!(list.len(), count);
    list
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn parsed<T: FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
    text(value).parse().unwrap()
}

fn bytes(value: &Value) -> Vec<u8> {
    decode_hex(text(value)).unwrap()
}

fn key_of(role: &str) -> Key {
    parsed(&vectors()["accounts"][role]["privateKey"])
}

/// A recorded DDO, with what a catalog adds to it.
fn asset(index: usize, service_id: &str) -> (Asset, Service) {
    let mut ddo: Value = serde_json::from_str(text(&vectors()["ddo"][index]["plaintext"])).unwrap();
    ddo["nft"] = json!({"address": ddo["nftAddress"], "state": 0});
    let asset = Asset::from_ddo(parsed(&ddo["id"]), ddo).unwrap();
    let service = asset.service(service_id).unwrap().unwrap();
    (asset, service)
}

fn receipt(index: usize) -> Receipt {
    serde_json::from_value(vectors()["receipts"][index]["receipt"].clone()).unwrap()
}

#[test]
fn keys_give_their_checksummed_addresses() {
    for (role, account) in vectors()["accounts"].as_object().unwrap() {
        assert_eq!(key_of(role).address().to_string(), text(&account["address"]));
    }
}

#[test]
fn the_references_ciphertexts_open_with_the_provider_key_alone() {
    let key = key_of("provider");
    for vector in group("ecies", 5) {
        let (plain, mut ciphertext) = (bytes(&vector["plaintextHex"]), bytes(&vector["ciphertext"]));
        assert_eq!(key.decrypt(&ciphertext).as_ref(), Some(&plain), "{}", vector["name"]);
        let ours = key.encrypt(&plain).unwrap();
        assert_eq!((ours.len(), key.decrypt(&ours)), (ciphertext.len(), Some(plain)));
        assert_eq!(key_of("stranger").decrypt(&ciphertext), None);
        *ciphertext.last_mut().unwrap() ^= 1;
        assert_eq!(key.decrypt(&ciphertext), None);
    }
}

#[test]
fn every_clients_signature_recovers_to_its_signer() {
    for vector in group("requestSignatures", 19).into_iter().chain(group("outbound", 3)) {
        let message = text(&vector["message"]);
        assert_eq!(keccak256(message), parsed(&vector["messageHash"]), "{message}");
        assert_eq!(request_digest(message), parsed(&vector["digest"]));
        let (signature, signer): (Signature, Address) = (parsed(&vector["signature"]), parsed(&vector["signer"]));
        assert_eq!(signature.signer(request_digest(message)), Some(signer));
        assert_ne!(signature.signer(request_digest(format!("{message}0"))), Some(signer));
    }
}

#[test]
fn every_nonce_that_the_reference_took_is_read_exactly() {
    let accepted = group("requestSignatures", 19).into_iter().filter(|vector| vector["referenceStatus"] != 400);
    for nonce in accepted.map(|vector| vector["params"]["nonce"].clone()) {
        let spelt = nonce.as_str().map_or_else(|| nonce.to_string(), str::to_owned);
        assert_eq!(spelt.parse::<Nonce>().unwrap().to_string(), spelt);
    }
}

#[test]
fn fees_are_signed_as_the_reference_signs_them() {
    for vector in group("providerFees", 4) {
        let recorded = &vector["providerFee"];
        let fee = Fee {
            data: bytes(&recorded["providerData"]),
            provider: parsed(&recorded["providerFeeAddress"]),
            token: parsed(&recorded["providerFeeToken"]),
            amount: Amount::from_dec_str(text(&recorded["providerFeeAmount"])).unwrap(),
            valid_until: recorded["validUntil"].as_u64().unwrap(),
        };
        assert_eq!(fee.digest(), parsed(&vector["digest"]));
        assert_eq!(serde_json::to_string(&fee.purpose().unwrap()).unwrap(), text(&vector["providerDataText"]));
        assert_eq!(&fee.sign(&key_of("provider")).to_json(), recorded);
    }
}

#[test]
fn dids_agree_with_both_clients() {
    for vector in group("did", 2) {
        let did = Did::of(parsed(&vector["nftAddress"]), vector["chainId"].as_u64().unwrap());
        assert_eq!(did.to_string(), text(&vector["did"]));
    }
}

#[test]
fn trust_checksums_agree_with_both_clients() {
    for vector in group("trustedAlgorithms", 2) {
        let container = Container::from_json(&vector["container"]).unwrap();
        assert_eq!(container.section_checksum(), text(&vector["containerSectionChecksum"]));
        assert_eq!(sha256_hex(text(&vector["fileText"])), text(&vector["filesChecksum"]));
    }
}

#[test]
fn documents_open_with_every_flag_and_both_compressions() {
    let ddos = group("ddo", 3);
    for (index, flags, field, plain) in
        [(0, 3, "encrypted", 0), (0, 1, "compressed", 0), (1, 2, "encrypted", 1), (2, 1, "compressed", 1)]
    {
        let plain = text(&ddos[plain]["plaintext"]);
        let nft = parsed(&serde_json::from_str::<Value>(plain).unwrap()["nftAddress"]);
        let published =
            Published { flags, data: bytes(&ddos[index][field]), hash: parsed(&ddos[index]["documentHash"]) };
        assert_eq!(published.open(&key_of("provider"), nft, 8996).unwrap(), plain.as_bytes());
    }
}

#[test]
fn assets_published_through_the_reference_give_their_files() {
    let kinds = |(asset, service): (Asset, Service)| -> Vec<_> {
        let files = open_list(&asset, &service, &key_of("provider"), false).unwrap();
        files.iter().map(|file| FileObject::from_json(file).unwrap().kind()).collect()
    };
    assert_eq!(kinds(asset(0, "0")), ["url"]);
    assert_eq!(kinds(asset(1, "main")), ["url", "graphql", "smartcontract", "ipfs", "url", "url"]);
}

#[test]
fn an_order_placed_with_the_references_quote_is_valid() {
    let ((_, service), receipt) = (asset(1, "main"), receipt(0));
    let order = read_payment(&receipt, &service, Some(key_of("provider").address())).unwrap();
    assert_eq!(order.first, receipt.transaction);
    assert_eq!(order.fee.data, bytes(&vectors()["providerFees"][0]["providerFee"]["providerData"]));
    let check = |role| check_start(&receipt, &service, key_of(role).address(), Timestamp::MAX);
    assert_eq!((check("consumer"), check("stranger")), (Ok(()), Err(Fault::OtherUser)));
    assert_eq!(read_payment(&receipt, &service, Some(Address::ZERO)).err(), Some(Fault::ForeignFee));
}

#[test]
fn a_reuse_leads_to_the_first_order_and_counts_for_its_own_datatoken_only() {
    let ((_, other), reuse) = (asset(1, "main"), receipt(1));
    let log = &vectors()["receipts"][1]["receipt"]["logs"][0];
    let mut service = other.clone();
    service.datatoken_address = parsed(&log["address"]);
    let order = read_payment(&reuse, &service, Some(key_of("provider").address())).unwrap();
    assert_eq!(order.first, text(&log["data"])[..66].parse::<Hash>().unwrap());
    assert_eq!(read_payment(&reuse, &other, None).err(), Some(Fault::NoFee(reuse.transaction)));
}

#[test]
fn hole_8_the_references_tokens_are_not_taken() {
    let verdict =
        TokenKey::for_ocean(&key_of("provider")).verify(text(&vectors()["jwt"]["token"]), Timestamp::default());
    assert_eq!(verdict, Err(TokenError::Invalid));
}
