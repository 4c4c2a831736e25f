//! A job file's algorithm, as one digest that a data owner can trust.

use serde_json::{Value, json};

use crate::crypto::sha256_hex;
use crate::job::{Engine, Input, Source, Task};

/// The one input that whoever runs a trusted algorithm may fill as they like.
pub(crate) const PARAMETERS_PATH: &str = "/parameters.json";

/// It covers all that could change what runs: the program, its arguments and variables, and what is mounted where.
/// It leaves out which of a vault's events are read, the parameters' content, and the job's size and limits.
///
/// The error says what in the task could change without the digest changing.
pub fn algorithm_digest(task: &Task) -> Result<String, String> {
    if matches!(&task.engine, Engine::Docker { image, .. } if !image.contains("@sha256:")) {
        return Err("its image is not named by digest, as in name@sha256:…".into());
    }
    if !task.host_env.is_empty() {
        return Err("it takes variables from the worker".into());
    }
    let mut inputs = task.inputs.iter().map(pinned).collect::<Result<Vec<_>, _>>()?;
    inputs.sort_by_key(|(target, _)| *target);
    let results: Vec<_> = task.result_paths.iter().map(|result| [&result.name, &result.path]).collect();
    let mut described = json!({"engine": task.engine, "env": task.env, "inputs": inputs, "results": results});
    described.sort_all_objects();
    Ok(format!("sha256:{}", sha256_hex(format!("Divebell algorithm\n{described}"))))
}

fn pinned(input: &Input) -> Result<(&str, Value), String> {
    let content = match (&input.source, &input.sha256) {
        (Source::Vault(source), _) => json!({"vault": source.vault}),
        (Source::Inline { archive: false, .. }, _) if input.target == PARAMETERS_PATH => json!("parameters"),
        (Source::Inline { bytes, archive }, _) => json!({"sha256": sha256_hex(bytes), "archive": archive}),
        (Source::S3(source), Some(sha256)) => json!({"sha256": sha256, "key": source.location.key}),
        _ => return Err(format!("the input at {} is neither sent with the job nor named by its hash", input.target)),
    };
    Ok((&input.target, content))
}

#[cfg(test)]
mod tests {
    use super::*;

    const JOB: &str = "
Type: batch
Count: 1
Tasks:
  - Name: main
    Engine: {Type: docker, Params: {Image: 'app@sha256:aa', Parameters: [mean]}}
    Env: {MODE: quick}
    ResultPaths: [{Name: outputs, Path: /outputs}]
    InputSources:
      - {Target: /inputs, Source: {Type: vault, Params: {Vault: lab.trial, Latest: 1}}}
      - {Target: /app.py, Source: {Type: inline, Params: {URL: 'data:,code'}}}
      - {Target: /parameters.json, Source: {Type: inline, Params: {URL: 'data:,42'}}}
";

    fn digest_with(old: &str, new: &str) -> Result<String, String> {
        assert!(JOB.contains(old), "{old}");
        algorithm_digest(&crate::jobfile::parse(JOB.replace(old, new).as_bytes()).unwrap().spec.task)
    }

    #[test]
    fn what_a_consumer_may_choose_leaves_it_alone() {
        for (old, new) in [("Count: 1", "Count: 9"), ("Latest: 1", "From: 2024-01-01"), (",42", ",43")] {
            assert_eq!(digest_with(old, new).unwrap(), digest_with("", "").unwrap(), "{new}");
        }
    }

    #[test]
    fn what_could_change_the_program_changes_it() {
        let changes = [
            (":aa", ":bb"),
            ("[mean]", "[dump]"),
            ("quick", "slow"),
            ("Path: /outputs", "Path: /var/cache"),
            ("Target: /inputs", "Target: /usr/lib"),
            ("lab.trial", "other.trial"),
            (",code", ",other"),
            ("/app.py", "/site.py"),
            ("data:,42", "data:application/gzip,42"),
        ];
        for (old, new) in changes {
            assert_ne!(digest_with(old, new).unwrap(), digest_with("", "").unwrap(), "{new}");
        }
    }

    #[test]
    fn what_can_change_behind_it_has_none() {
        assert!(digest_with("@sha256:aa", ":latest").unwrap_err().contains("digest"));
        assert!(digest_with("quick", "'env:MODE'").unwrap_err().contains("variables"));
        let by_url = "urlDownload, Params: {URL: 'https://example.com/app.py'}";
        assert!(digest_with("inline, Params: {URL: 'data:,code'}", by_url).unwrap_err().contains("/app.py"));
    }
}
