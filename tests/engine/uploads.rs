//! Uploaded inputs: what is stored, for whom, how much of it, and for how long.

use bytes::Bytes;
use divebell_shared::crypto::{Address, sha256_hex};
use divebell_shared::job::{Input, Role, Source, Uploaded};
use divebell_shared::orchestrator::{MAX_UPLOAD_BYTES, Submission, UploadRefusal};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::rig::{OWNER, Rig, batch, leftovers};

const OTHER: Address = Address([2; 20]);
const HOUR: u64 = 3600;
const WEEK: u64 = 7 * 24 * HOUR;

async fn upload(rig: &Rig, bytes: &[u8]) -> String {
    let sha256 = sha256_hex(bytes);
    let begun = rig.engine.begin_upload(OWNER, &sha256, bytes.len() as u64).await.unwrap().unwrap();
    for (index, part) in (0..).zip(bytes.chunks(begun.part_bytes.try_into().unwrap())) {
        rig.engine.put_upload_part(OWNER, &sha256, index, Bytes::copy_from_slice(part)).await.unwrap().unwrap();
    }
    assert!(rig.engine.finish_upload(OWNER, &sha256).await.unwrap().unwrap().stored);
    sha256
}

async fn content(rig: &Rig, owner: Address, sha256: &str) -> Option<Vec<u8>> {
    let parts = rig.engine.open_upload(owner, sha256).await.unwrap().ok()?;
    let mut bytes = Vec::new();
    for index in 0..parts.count() {
        bytes.extend(parts.read(index).await.unwrap());
    }
    Some(bytes)
}

fn job_with(hashes: &[String], target: &str) -> Submission {
    let mut submission = batch(1);
    for sha256 in hashes {
        let mut input = Input::new(Source::Inline { bytes: Vec::new(), archive: false }, target.into(), Role::Data);
        input.take_from(Uploaded::new(sha256.clone(), false));
        submission.spec.task.inputs.push(input);
    }
    submission
}

async fn reserve(rig: &Rig, owner: Address, hashes: &[String], target: &str) -> Result<(), UploadRefusal> {
    rig.engine.reserve_uploads(owner, &job_with(hashes, target).spec.task).await.unwrap()
}

async fn clear_after(rig: &Rig, seconds: u64) {
    rig.skip(seconds);
    while rig.engine.clear_uploads().await.unwrap() {}
}

fn assert_nothing_is_left(rig: &Rig) {
    assert_eq!(std::fs::read_dir(rig.folder.path().join("inputs")).unwrap().count(), 0);
    assert_eq!(leftovers(&rig.table), []);
    let items = rig.table.items();
    assert!(!items.iter().any(|item| item.key.partition.starts_with("uploads#") && item.key.sort != "bytes"));
}

#[tokio::test]
async fn an_upload_is_usable_only_once_it_is_whole_and_has_its_hash() {
    let rig = Rig::new().await;
    let bytes = vec![7; 4_000_003];
    let sha256 = sha256_hex(&bytes);
    let put = async |index, part: &[u8]| {
        rig.engine.put_upload_part(OWNER, &sha256, index, Bytes::copy_from_slice(part)).await.unwrap().map(drop)
    };
    let finish = async || rig.engine.finish_upload(OWNER, &sha256).await.unwrap().map(|progress| progress.stored);
    assert_eq!(put(0, &bytes[3..]).await, Err(UploadRefusal::Missing(sha256.clone())));
    rig.engine.begin_upload(OWNER, &sha256, 4_000_003).await.unwrap().unwrap();
    assert_eq!(put(2, b"").await, Err(UploadRefusal::NoSuchPart(2)));
    assert_eq!(put(1, b"four").await, Err(UploadRefusal::WrongPartSize { index: 1, size: 3 }));
    put(1, b"bad").await.unwrap();
    assert_eq!(finish().await, Err(UploadRefusal::Incomplete(0)));
    put(0, &bytes[3..]).await.unwrap();
    assert!(matches!(finish().await, Err(UploadRefusal::OtherContent(_))));
    assert_eq!(content(&rig, OWNER, &sha256).await, None);

    put(1, &[7; 3]).await.unwrap();
    assert_eq!(finish().await, Ok(true));
    put(1, b"bad").await.unwrap();
    assert_eq!(content(&rig, OWNER, &sha256).await, Some(bytes));
}

#[tokio::test]
async fn an_upload_is_its_senders_alone() {
    let rig = Rig::new().await;
    let hashes = [upload(&rig, b"mine").await];
    assert_eq!(reserve(&rig, OWNER, &hashes, "/a").await, Ok(()));
    assert_eq!(reserve(&rig, OTHER, &hashes, "/a").await, Err(UploadRefusal::Missing(hashes[0].clone())));
    assert!(!rig.engine.begin_upload(OTHER, &hashes[0], 4).await.unwrap().unwrap().stored);
    assert_eq!(content(&rig, OTHER, &hashes[0]).await, None);
    rig.engine.delete_upload(OTHER, &hashes[0]).await.unwrap().unwrap();
    assert_eq!(content(&rig, OWNER, &hashes[0]).await.unwrap(), b"mine");
}

#[tokio::test]
async fn a_job_has_at_most_32_uploads_and_none_as_its_parameters() {
    let rig = Rig::new().await;
    let mut hashes = Vec::new();
    for number in 0..33 {
        hashes.push(upload(&rig, &[number]).await);
    }
    assert_eq!(reserve(&rig, OWNER, &hashes, "/a").await, Err(UploadRefusal::TooMany));
    assert_eq!(reserve(&rig, OWNER, &hashes[..1], "/parameters.json").await, Err(UploadRefusal::Parameters));
    assert_eq!(reserve(&rig, OWNER, &hashes[1..], "/a").await, Ok(()));
    rig.admit(job_with(&hashes[1..], "/a")).await.unwrap();
}

#[tokio::test]
async fn an_upload_goes_a_week_after_its_last_use_unless_a_job_still_needs_it() {
    let rig = Rig::new().await;
    let (idle, used, needed) =
        (upload(&rig, b"idle").await, upload(&rig, b"used").await, upload(&rig, b"needed").await);
    let job = rig.admit(job_with(std::slice::from_ref(&needed), "/a")).await.unwrap();
    let kept = async || {
        let mut kept = Vec::new();
        for sha256 in [&idle, &used, &needed] {
            kept.push(content(&rig, OWNER, sha256).await.is_some());
        }
        kept
    };
    clear_after(&rig, WEEK - 1).await;
    assert_eq!(kept().await, [true, true, true]);
    reserve(&rig, OWNER, std::slice::from_ref(&used), "/a").await.unwrap();
    clear_after(&rig, 1).await;
    assert_eq!(kept().await, [false, true, true]);
    assert_eq!(rig.engine.delete_upload(OWNER, &needed).await.unwrap(), Err(UploadRefusal::InUse));

    rig.engine.stop(job, None, "enough").await.unwrap().unwrap();
    rig.run_for(600).await;
    clear_after(&rig, WEEK).await;
    assert_nothing_is_left(&rig);
}

#[tokio::test]
async fn a_full_address_loses_its_oldest_idle_upload_and_no_other() {
    let rig = Rig::new().await;
    let begin = async |owner, name: &str, size| {
        rig.engine.begin_upload(owner, &sha256_hex(name), size).await.unwrap().map(drop)
    };
    assert_eq!(begin(OWNER, "huge", MAX_UPLOAD_BYTES + 1).await, Err(UploadRefusal::TooLarge));
    let needed = upload(&rig, b"needed").await;
    rig.admit(job_with(std::slice::from_ref(&needed), "/a")).await.unwrap();
    rig.skip(1);
    let oldest = upload(&rig, b"oldest").await;
    rig.skip(1);
    let newer = upload(&rig, b"newer").await;
    rig.skip(1);
    // With the three small ones, which count as 1 MiB each, these make 4 GiB.
    for number in 0..31 {
        begin(OWNER, &number.to_string(), MAX_UPLOAD_BYTES).await.unwrap();
    }
    begin(OWNER, "rest", MAX_UPLOAD_BYTES - (3 << 20)).await.unwrap();

    assert_eq!(begin(OWNER, "more", 1).await, Err(UploadRefusal::NoRoom));
    assert_eq!(begin(OTHER, "more", 1).await, Ok(()));
    rig.skip(HOUR);
    assert_eq!(begin(OWNER, "more", 1).await, Ok(()));
    assert_eq!(content(&rig, OWNER, &oldest).await, None);
    assert!(content(&rig, OWNER, &needed).await.is_some() && content(&rig, OWNER, &newer).await.is_some());
}

#[tokio::test]
async fn whatever_a_client_does_a_stored_upload_has_its_hash_and_nothing_stays_for_ever() {
    let mut ever_stored = 0;
    for seed in 0..40 {
        let (rig, mut random) = (Rig::new().await, StdRng::seed_from_u64(seed));
        upload(&rig, b"z").await;
        let files = [&b"a"[..], b"b", b"cc"];
        for _ in 0..80 {
            let (named, sent) = (files[random.random_range(0..3)], files[random.random_range(0..3)]);
            let sha256 = sha256_hex(named);
            let engine = &rig.engine;
            match random.random_range(0..11) {
                0..3 => drop(engine.begin_upload(OWNER, &sha256, sent.len() as u64).await.unwrap()),
                3..6 => drop(engine.put_upload_part(OWNER, &sha256, 0, sent.into()).await.unwrap()),
                6..9 => drop(engine.finish_upload(OWNER, &sha256).await.unwrap()),
                9 => engine.delete_upload(OWNER, &sha256).await.unwrap().unwrap(),
                _ => clear_after(&rig, random.random_range(0..WEEK)).await,
            }
            if let Some(bytes) = content(&rig, OWNER, &sha256).await {
                assert_eq!(bytes, named, "seed {seed}");
                ever_stored += 1;
            }
        }
        clear_after(&rig, WEEK).await;
        assert_nothing_is_left(&rig);
    }
    assert!(ever_stored > 0);
}
