//! A job file's algorithm, as one digest that a data owner can trust.

use std::path::{Component, Path, PathBuf};

use serde_json::{Value, json};

use crate::crypto::sha256_hex;
use crate::job::{
    Command, Engine, Input, ResultPath, S3Location, S3Source, Selection, Source, Task, Uploaded, VaultInput,
};

/// The one input that whoever runs a trusted algorithm may fill as they like.
pub const PARAMETERS_PATH: &str = "/parameters.json";
/// Programs that run the file named by their first argument. A version may follow the name, as in `python3.12`.
const INTERPRETERS: [&str; 12] =
    ["sh", "ash", "bash", "dash", "zsh", "python", "node", "perl", "ruby", "php", "julia", "Rscript"];

/// It covers all that could change what runs: the program, its arguments and variables, and what is mounted where.
/// It leaves out which of a vault's events are read, the parameters' content, and the job's size and limits.
///
/// The error says what in the task could change without the digest changing.
pub fn algorithm_digest(task: &Task) -> Result<String, String> {
    // No pattern in this file has `..`, so a new field does not compile until it is hashed, refused or left out.
    let Task {
        engine,
        env,
        host_env,
        inputs,
        input_root,
        result_paths,
        // The vault's own rules decide on these two.
        publisher: _,
        network: _,
        // These say how the logs and the receipt are given, and the program sees none of them.
        merge_streams: _,
        live_logs: _,
        parameters: _,
    } = task;
    if !host_env.is_empty() {
        return Err("it takes variables from the worker".into());
    }
    if input_root.is_some() {
        return Err("its inputs are mounted as one folder".into());
    }
    let code = code_paths(engine)?;
    check_order_is_irrelevant(inputs)?;
    let mut inputs = inputs.iter().map(|input| pinned(input, &code)).collect::<Result<Vec<_>, _>>()?;
    inputs.sort_by_key(|(target, _)| *target);
    let results: Vec<_> = result_paths.iter().map(|ResultPath { name, path }| [name, path]).collect();
    let mut described = json!({"engine": engine, "env": env, "inputs": inputs, "results": results});
    described.sort_all_objects();
    Ok(format!("sha256:{}", sha256_hex(format!("Divebell algorithm\n{described}"))))
}

/// The form in which paths are compared: with `..` resolved, and in one letter case, which some file systems ignore.
fn comparable(path: impl AsRef<Path>) -> PathBuf {
    let mut resolved = PathBuf::from("/");
    for part in path.as_ref().components() {
        match part {
            Component::Normal(name) => resolved.push(name.to_string_lossy().to_uppercase().to_lowercase()),
            Component::ParentDir => drop(resolved.pop()),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    resolved
}

/// The files that the task itself names as code. The engine is hashed whole.
fn code_paths(engine: &Engine) -> Result<Vec<PathBuf>, String> {
    match engine {
        Engine::Wasm { entry_module, import_modules, entrypoint: _, parameters: _ } => {
            Ok(import_modules.iter().chain([entry_module]).map(comparable).collect())
        }
        Engine::Docker { image, command, working_directory } => {
            if !image.contains("@sha256:") {
                return Err("its image is not named by digest, as in name@sha256:…".into());
            }
            let words: Vec<&str> = match command {
                // The image's own entrypoint takes the parameters, most often as the names of its data.
                Command::Exec { entrypoint, parameters: _ } if entrypoint.is_empty() => Vec::new(),
                Command::Exec { entrypoint, parameters } => {
                    entrypoint.iter().chain(parameters).map(String::as_str).collect()
                }
                Command::Shell(line) => line.split_whitespace().collect(),
            };
            let folder = Path::new(working_directory.as_deref().unwrap_or("/"));
            Ok(files_run_by(&words).map(|file| comparable(folder.join(file))).collect())
        }
    }
}

/// A command's program and, if that is an interpreter, its script.
fn files_run_by<'a>(words: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let program = words.first().copied().unwrap_or_default();
    let name = program.rsplit('/').next().unwrap_or_default();
    let is_interpreter = INTERPRETERS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'));
    let script = match words.iter().skip(1).enumerate().find(|(_, word)| !word.starts_with('-')) {
        Some((0, word)) => Some(*word),
        // After an option, such as `-c`, a word may be code and not a file's name.
        Some((_, word)) if word.starts_with('/') => Some(*word),
        _ => None,
    };
    // A bare name is looked for in the PATH, and not in the working directory.
    let program = Some(program).filter(|program| program.contains('/'));
    program.into_iter().chain(script.filter(|_| is_interpreter))
}

/// The digest does not cover the inputs' order, and of two inputs that write one file the later wins.
fn check_order_is_irrelevant(inputs: &[Input]) -> Result<(), String> {
    let is_vault = |input: &Input| matches!(input.source, Source::Vault(_));
    let targets: Vec<PathBuf> = inputs.iter().map(|input| comparable(&input.target)).collect();
    let placed = || inputs.iter().zip(&targets).enumerate();
    for (index, (inner, inner_path)) in placed() {
        for (_, (outer, outer_path)) in placed().filter(|(other, _)| *other != index) {
            // On private data a worker fetches vaults last, and only into folders that the other inputs left empty.
            let is_kept_apart = is_vault(inner) && !is_vault(outer) && inner_path != outer_path;
            if inner_path.starts_with(outer_path) && !is_kept_apart {
                return Err(format!("the input at {} overlaps the one at {}", inner.target, outer.target));
            }
        }
    }
    Ok(())
}

/// An input's target, and what stands for its content. `code` is from [`code_paths`].
fn pinned<'a>(input: &'a Input, code: &[PathBuf]) -> Result<(&'a str, Value), String> {
    // The last two only say under which name the receipt lists it.
    let Input { source, target, sha256, role: _, dataset: _ } = input;
    let folder = comparable(target);
    let holds_code = code.iter().any(|path| path.starts_with(&folder));
    let refuse = |why: &str| Err(format!("the input at {target} {why}"));
    let unpinned = || refuse("is neither sent with the job nor named by its hash");
    let sent_with_job = |sha256: &str, archive: bool| match target.as_str() {
        PARAMETERS_PATH if !archive && holds_code => {
            refuse("is run as code, and whoever submits the job may fill it as they like")
        }
        PARAMETERS_PATH if !archive => Ok((target.as_str(), json!("parameters"))),
        _ => Ok((target.as_str(), json!({"sha256": sha256, "archive": archive}))),
    };
    if let Some(Uploaded { sha256, archive }) = input.uploaded() {
        return sent_with_job(&sha256, archive);
    }
    let content = match source {
        Source::Vault(VaultInput { vault, selection, is_shared_out: _, files: _ }) => match selection {
            _ if !holds_code => json!({"vault": vault}),
            Selection::Cid(cid) => json!({"vault": vault, "cid": cid}),
            Selection::Latest(_) | Selection::Within(_) => return refuse("holds code from a vault, and names no CID"),
        },
        Source::Inline { bytes, archive } => return sent_with_job(&sha256_hex(bytes), *archive),
        // The checksum fixes the bytes wherever they are kept, and the key gives the file its name.
        Source::S3(S3Source {
            location: S3Location { key, bucket: _, region: _ },
            version_id: _,
            filter,
            partitioning,
        }) => {
            let Some(sha256) = sha256 else { return unpinned() };
            if filter.is_some() || partitioning.is_some() {
                return refuse("has a Filter or a Partition, which could leave its file out");
            }
            json!({"sha256": sha256, "key": key})
        }
        Source::Local { path: _, read_write: _, create_as: _ }
        | Source::Url { url: _ }
        | Source::Ipfs { cid: _ }
        | Source::Asset(_)
        | Source::Peer(_) => return unpinned(),
    };
    Ok((target, content))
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
    fn an_input_has_the_same_digest_inline_and_uploaded() {
        let inline = crate::jobfile::parse(JOB.as_bytes()).unwrap().spec.task;
        let uploaded = |code: &str, archive| {
            let mut task = inline.clone();
            task.inputs[1].take_from(Uploaded::new(sha256_hex(code), archive));
            task.inputs[2].take_from(Uploaded::new(sha256_hex("43"), false));
            algorithm_digest(&task).unwrap()
        };
        assert_eq!(uploaded("code", false), algorithm_digest(&inline).unwrap());
        assert_ne!(uploaded("other", false), uploaded("code", false));
        assert_ne!(uploaded("code", true), uploaded("code", false));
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

    const DOCKER: &str = "docker, Params: {Image: 'app@sha256:aa', Parameters: [mean]}";
    const ARCHIVE: &str = "inline, Params: {URL: 'data:application/gzip,a'}";
    const FILE: &str = "inline, Params: {URL: 'data:,b'}";
    const VAULT: &str = "vault, Params: {Vault: lab.code}";
    const CIDS: [&str; 2] = [
        "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku",
        "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e",
    ];

    /// With another engine, and further inputs by target.
    fn digest_of(engine: &str, inputs: &[(&str, &str)]) -> Result<String, String> {
        let mut job = JOB.replace(DOCKER, engine);
        for (target, source) in inputs {
            job += &format!("      - {{Target: {target}, Source: {{Type: {source}}}}}\n");
        }
        algorithm_digest(&crate::jobfile::parse(job.as_bytes()).unwrap().spec.task)
    }

    fn running(entrypoint: &str) -> String {
        format!("docker, Params: {{Image: 'app@sha256:aa', WorkingDirectory: /inputs, Entrypoint: {entrypoint}}}")
    }

    #[test]
    fn inputs_that_could_overwrite_each_other_have_none() {
        for (outer, inner) in [("/code", "/code/main.py"), ("/code", "/CODE/main.py"), ("/code", "/Code")] {
            for inputs in [[(outer, ARCHIVE), (inner, FILE)], [(inner, FILE), (outer, ARCHIVE)]] {
                assert!(digest_of(DOCKER, &inputs).unwrap_err().contains("overlaps"), "{inputs:?}");
            }
        }
        assert!(digest_of(DOCKER, &[("/Parameters.json", FILE)]).unwrap_err().contains("overlaps"));
        assert!(digest_of(DOCKER, &[("/INPUTS/more", VAULT)]).unwrap_err().contains("overlaps"));
        assert!(digest_of(DOCKER, &[("/code", ARCHIVE), ("/code2", FILE), ("/code/data", VAULT)]).is_ok());
    }

    #[test]
    fn parameters_and_a_choice_of_events_cannot_be_the_code() {
        let engines = [
            "wasm, Params: {EntryModule: /parameters.json}".to_owned(),
            "wasm, Params: {EntryModule: /app.py, ImportModules: [/parameters.json]}".to_owned(),
            "wasm, Params: {EntryModule: /inputs}".to_owned(),
            "wasm, Params: {EntryModule: /app.py, ImportModules: [/inputs/0-lib.wasm]}".to_owned(),
            running("[/parameters.json]"),
            running("[../bin/../parameters.json]"),
            running("[./0-main]"),
            running("[sh, /parameters.json]"),
            running("[/usr/bin/python3.12, -u, /inputs/0-main.py]"),
            running("[Rscript], Parameters: [0-main.R]"),
        ];
        for engine in engines {
            assert!(digest_of(&engine, &[]).unwrap_err().contains(" code"), "{engine}");
        }
    }

    #[test]
    fn they_can_be_what_the_code_reads() {
        let commands = [
            "[wc, /inputs/0-a]",
            "[python, /app.py, /parameters.json]",
            "[sh, -c, 'cat /parameters.json *']",
            "[], Parameters: [/parameters.json]",
        ];
        for command in commands {
            assert!(digest_of(&running(command), &[]).is_ok(), "{command}");
        }
    }

    #[test]
    fn code_from_a_vault_is_pinned_by_its_cid() {
        let [first, second] = CIDS.map(|cid| {
            let source = format!("vault, Params: {{Vault: lab.code, CID: {cid}}}");
            digest_of("wasm, Params: {EntryModule: /code}", &[("/code", &source)]).unwrap()
        });
        assert_ne!(first, second);
    }

    #[test]
    fn an_object_that_could_be_left_out_has_none() {
        let with = |more: &str| {
            let source = format!("s3, Params: {{Bucket: lab, Key: rules, ChecksumSHA256: {}{more}}}", "ab".repeat(32));
            digest_of(DOCKER, &[("/rules", &source)])
        };
        assert_eq!(with(", Region: eu-west-1").unwrap(), with("").unwrap());
        for more in [", Filter: other", ", Partition: {Type: object}"] {
            assert!(with(more).unwrap_err().contains("leave its file out"), "{more}");
        }
    }

    /// Owners have stored these. They are what version 0.1.0 gives.
    #[test]
    fn the_digests_of_ordinary_jobs_never_change() {
        assert_eq!(
            digest_of(DOCKER, &[]).unwrap(),
            "sha256:dea2edb8e233c6ff03bf9b8dcf4dc57d549f6e22ee4157b9d47a9e1f56819c7c"
        );
        let inputs = [("/code", ARCHIVE), ("/code/data", VAULT)];
        assert_eq!(
            digest_of("wasm, Params: {EntryModule: /code/main.wasm}", &inputs).unwrap(),
            "sha256:940446205728d64bbcbb3326623937de0681cbcdd8c8ec40b07e85b3c9f7796b"
        );
    }

    #[test]
    fn what_can_change_behind_it_has_none() {
        assert!(digest_with("@sha256:aa", ":latest").unwrap_err().contains("digest"));
        assert!(digest_with("quick", "'env:MODE'").unwrap_err().contains("variables"));
        let by_url = "urlDownload, Params: {URL: 'https://example.com/app.py'}";
        assert!(digest_with("inline, Params: {URL: 'data:,code'}", by_url).unwrap_err().contains("/app.py"));
    }
}
