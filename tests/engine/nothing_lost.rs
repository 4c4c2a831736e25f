//! What must stay until it is used, and what must go once it has been.

use divebell_shared::crypto::Address;
use divebell_shared::job::{Cause, Destination, HandoverState, Heartbeat, JobId, JobState};
use divebell_shared::orchestrator::{Disposition, Submission};
use divebell_shared::{Secret, vault};

use crate::rig::{OWNER, Rig, batch, node, paid};

impl Rig {
    /// A job that a dead letter has failed.
    async fn buried(&self, submission: Submission) -> JobId {
        let job = self.start(submission).await;
        while let Some(delivery) = self.receive(&self.pool_queues()).await {
            self.engine.dispose(&delivery, Disposition::Retry(std::time::Duration::ZERO)).await;
        }
        self.settle().await;
        assert_eq!(self.state(job).await, JobState::Failed);
        job
    }

    fn task_blobs(&self, job: JobId) -> usize {
        let files = std::fs::read_dir(self.folder.path().join(format!("jobs/{job}"))).into_iter().flatten();
        files.filter(|file| file.as_ref().unwrap().file_name().to_string_lossy().contains("task")).count()
    }
}

fn large(mut submission: Submission) -> Submission {
    submission.spec.task.env.insert("PADDING".into(), Secret::new("x".repeat(20_000)));
    submission
}

#[tokio::test]
async fn a_letter_stays_while_its_owners_quota_is_full() {
    let rig = Rig::with(|config| config.quota = 1).await;
    let job = rig.buried(batch(1)).await;
    rig.start(batch(1)).await;
    let report = rig.engine.redrive_and_report().await.unwrap();
    assert_eq!((report.done, report.kept.len()), (Default::default(), 1));

    rig.run_one().await;
    assert_eq!(rig.engine.redrive().await.unwrap().redriven, 1);
    rig.settle().await;
    assert_eq!((rig.run_one().await, rig.state(job).await), (job, JobState::Completed));
}

#[tokio::test]
async fn a_page_of_letters_that_stay_hides_none_behind_it() {
    let rig = Rig::with(|config| config.quota = 1).await;
    for _ in 0..105 {
        rig.buried(batch(1)).await;
    }
    for owner in 2..22 {
        rig.buried(Submission { owner: Address([owner; 20]), ..batch(1) }).await;
    }
    let mut redriven = 0;
    let last = loop {
        let report = rig.engine.redrive_and_report().await.unwrap();
        redriven += report.done.redriven;
        if !report.done.more {
            break report;
        }
    };
    assert_eq!((redriven, last.kept.len()), (21, 104));
}

#[tokio::test]
async fn a_large_task_goes_when_a_small_one_would() {
    let rig = Rig::new().await;
    let once = rig.start(large(paid(1, None))).await;
    assert_eq!(rig.task_blobs(once), 1);
    rig.run_one().await;
    assert_eq!(rig.task_blobs(once), 0);

    let mut named = large(batch(1));
    named.spec.name = Some("nightly".into());
    let job = rig.start(named.clone()).await;
    rig.run_one().await;
    assert_eq!(rig.task_blobs(job), 1, "a rerun needs it");
    rig.start(named).await;
    assert_eq!(rig.task_blobs(job), 1, "an update replaces it");
    let lease = rig.claim().await.unwrap();
    lease.task().await.unwrap();
    rig.finish(lease, Cause::Exited).await;

    let unscheduled = rig.admit(large(paid(2, None))).await.unwrap();
    rig.break_scheduler().await;
    rig.run_for(1200).await;
    assert_eq!((rig.state(unscheduled).await, rig.task_blobs(unscheduled)), (JobState::Failed, 0));
}

#[tokio::test]
async fn a_publication_that_is_pending_outlasts_a_rerun_and_an_update() {
    let rig = Rig::new().await;
    let (vaults, name) = (rig.engine.vaults(), "made_up.results".parse::<vault::VaultName>().unwrap());
    vaults.create(&vaults.draft(name.clone(), OWNER)).await.unwrap().unwrap();
    let mut submission = batch(1);
    submission.spec.name = Some("nightly".into());
    let without_destination = submission.clone();
    submission.spec.destination = Some(Destination::Vault { vault: name });
    let job = rig.start(submission).await;
    rig.run_one().await;
    rig.engine.rerun(job, None).await.unwrap().unwrap();
    rig.settle().await;
    rig.run_one().await;
    rig.start(without_destination).await;

    for version in [1, 2] {
        let ended = rig.engine.job_to_hand_over(job, version).await.unwrap().unwrap();
        assert_eq!((ended.version, ended.state, ended.handover.is_some()), (version, JobState::Completed, true));
        for _repeat in 0..2 {
            rig.engine.record_handover(&ended, HandoverState::Done { place: "there".into() }).await.unwrap();
        }
        assert_eq!(rig.engine.job_to_hand_over(job, version).await.unwrap(), None);
    }
    let history = rig.engine.store.history(job, None, 100).await.unwrap().items;
    let published = history.iter().filter(|event| event.message == "the results are published at there");
    assert_eq!(published.map(|event| event.version).collect::<Vec<_>>(), [1, 2]);
}

#[tokio::test]
async fn a_job_behind_another_owners_backlog_is_listed_in_an_inbox_and_stays_on_the_queue() {
    let rig = Rig::new().await;
    let mut heartbeat = Heartbeat::from(node("a"));
    heartbeat.busiest_owners.insert(OWNER);
    rig.engine.store.save_heartbeat(&heartbeat).await.unwrap();
    let backlog = rig.start(batch(1)).await;
    let other = rig.start(Submission { owner: Address([2; 20]), ..batch(1) }).await;
    let inbox = rig.engine.store.inbox("a", 10).await.unwrap();
    assert_eq!(inbox.iter().map(|(job, _)| *job).collect::<Vec<_>>(), [other]);
    assert!(rig.engine.offer(other, inbox[0].1, "b").await.unwrap().is_some(), "any node may still claim it");
    assert_eq!([rig.run_one().await, rig.run_one().await], [backlog, other]);
    assert_eq!(rig.engine.store.inbox("a", 10).await.unwrap(), []);
}
