//! Lilypad v0's job spec, which is Bacalhau's old format. It is rewritten as a job file, and read as one.
//!
//! Anyone with a deposit may send one, so it has no way to name a worker's paths, buckets or variables.

use serde_json::{Map, Value, json};

use super::Problem;
use crate::job::JobSpec;

const PROBLEMS_SHOWN: usize = 5;

/// The error is fit to be put on a chain.
pub fn parse(spec: &[u8]) -> Result<JobSpec, String> {
    std::str::from_utf8(spec).map_err(|_| "it is not UTF-8")?;
    let old: Value =
        crate::json::parse(spec, crate::json::MAX_VALUES).map_err(|error| format!("it is not JSON: {error}"))?;
    // Callers splice their users' text into the JSON, and a second key would quietly replace the first.
    crate::json::check_unique_keys(spec)?;
    let show = |problem: &Problem| Problem { position: None, ..problem.clone() }.to_string();
    let parsed = super::parse(rewrite(&old)?.to_string().as_bytes());
    parsed
        .map(|parsed| parsed.spec)
        .map_err(|all| all.iter().take(PROBLEMS_SHOWN).map(show).collect::<Vec<_>>().join("; "))
}

/// In any letter case.
fn get<'a>(object: &'a Value, name: &str) -> &'a Value {
    let found = object.as_object().into_iter().flatten().find(|(key, _)| key.eq_ignore_ascii_case(name));
    found.map_or(&Value::Null, |(_, value)| value)
}

/// The named fields. The format ignores all others.
fn pick(object: &Value, names: &[&str]) -> Value {
    names.iter().map(|name| ((*name).to_owned(), get(object, name).clone())).collect::<Map<_, _>>().into()
}

fn each(object: &Value, name: &str, change: impl Fn(&Value) -> Result<Value, String>) -> Result<Value, String> {
    match get(object, name) {
        Value::Null => Ok(Value::Null),
        Value::Array(items) => items.iter().map(change).collect(),
        _ => Err(format!("{name} must be a list")),
    }
}

fn lower(object: &Value, name: &str) -> String {
    get(object, name).as_str().unwrap_or_default().to_ascii_lowercase()
}

fn input(storage: &Value) -> Result<Value, String> {
    let (kind, fields): (_, &[&str]) = match lower(storage, "StorageSource").as_str() {
        "ipfs" => ("ipfs", &["CID"]),
        "urldownload" => ("urlDownload", &["URL"]),
        "inline" => ("inline", &["URL"]),
        "vault" => ("vault", &["Vault", "CID", "Latest", "From", "Until"]),
        _ => return Err("StorageSource must be IPFS, URLDownload, Inline or Vault".into()),
    };
    Ok(json!({"Source": {"Type": kind, "Params": pick(storage, fields)}, "Target": get(storage, "Path")}))
}

fn engine(old: &Value) -> Result<Value, String> {
    let kind = lower(old, "Engine");
    let params = match kind.as_str() {
        "docker" => {
            pick(get(old, "Docker"), &["Image", "Entrypoint", "Parameters", "EnvironmentVariables", "WorkingDirectory"])
        }
        "wasm" => {
            let wasm = get(old, "Wasm");
            let mut params = pick(wasm, &["Entrypoint", "Parameters", "EnvironmentVariables"]);
            params["EntryModule"] = input(get(wasm, "EntryModule"))?;
            params["ImportModules"] = each(wasm, "ImportModules", input)?;
            params
        }
        _ => return Err("Engine must be docker or wasm".into()),
    };
    Ok(json!({"Type": kind, "Params": params}))
}

fn rewrite(old: &Value) -> Result<Value, String> {
    // The format's seconds may have a fraction.
    let timeout = get(old, "Timeout");
    let timeout = timeout.as_f64().map_or_else(|| timeout.clone(), |seconds| format!("{:.0}", seconds.ceil()).into());
    let task = json!({
        "Name": "main",
        "Engine": engine(old)?,
        "InputSources": each(old, "Inputs", input)?,
        "ResultPaths": each(old, "Outputs", |output| Ok(pick(output, &["Name", "Path"])))?,
        "Resources": pick(get(old, "Resources"), &["CPU", "Memory", "Disk", "GPU"]),
        "Network": pick(get(old, "Network"), &["Type"]),
        "Timeouts": {"ExecutionTimeout": timeout},
    });
    let constraints = each(old, "NodeSelectors", |selector| Ok(pick(selector, &["Key", "Operator", "Values"])))?;
    Ok(json!({"Type": "batch", "Namespace": "bridge", "Constraints": constraints, "Tasks": [task]}))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::job::{Command, Engine, Source};

    fn with_prompt(prompt: &str) -> String {
        format!(
            r#"{{"Engine": "docker", "Verifier": "noop", "PublisherSpec": {{"Type": "estuary"}},
            "Docker": {{"Image": "example.com/paint:0.0.1", "Entrypoint": ["python"], "Parameters": ["main.py", "{prompt}"]}},
            "Resources": {{"GPU": "1"}}, "Outputs": [{{"Name": "outputs", "Path": "/outputs"}}], "Deal": {{"Concurrency": 1}}}}"#
        )
    }

    #[test]
    fn a_spec_of_the_documented_shape_is_a_job_in_any_letter_case() {
        let spec = parse(with_prompt("a whale").as_bytes()).unwrap();
        let command =
            Command::Exec { entrypoint: vec!["python".into()], parameters: vec!["main.py".into(), "a whale".into()] };
        assert_eq!(
            spec.task.engine,
            Engine::Docker { image: "example.com/paint:0.0.1".into(), command, working_directory: None }
        );
        assert_eq!((spec.rules.resources.gpus, spec.task.result_paths.len(), &spec.task.publisher), (1, 1, &None));
        assert_eq!(parse(with_prompt("a whale").to_lowercase().as_bytes()), Ok(spec));
    }

    #[test]
    fn a_module_may_come_inline() {
        let spec = r#"{"Engine": "Wasm", "Timeout": 1.5, "Wasm": {"EntryPoint": "go", "EnvironmentVariables": {"a": "env:HOME"},
            "EntryModule": {"StorageSource": "Inline", "URL": "data:;base64,AA=="}}}"#;
        let spec = parse(spec.as_bytes()).unwrap();
        assert_eq!(spec.task.inputs[0].source, Source::Inline { bytes: vec![0], archive: false });
        assert_eq!(spec.rules.timeouts.execution_seconds, Some(2));
        assert!(spec.task.host_env.is_empty());
    }

    #[test]
    fn a_prompt_cannot_replace_the_image_nor_reach_the_worker() {
        let second_image = r#"\ud83d\udc0b"], "Image": "other", "x": [""#;
        assert!(parse(with_prompt(second_image).as_bytes()).unwrap_err().starts_with("Image is given twice"));
        let local =
            r#""]}, "Inputs": [{"StorageSource": "LocalDirectory", "SourcePath": "/", "Path": "/in"}], "x": {"y": [""#;
        assert!(parse(with_prompt(local).as_bytes()).unwrap_err().starts_with("StorageSource"));
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn whatever_is_spliced_in_the_image_stays_or_the_spec_is_refused(prompt in r#"("|\]|\}|\[|\{|,|:|\\|Image|Docker|x){0,14}"#) {
            if let Ok(spec) = parse(with_prompt(&prompt).as_bytes()) {
                let Engine::Docker { image, .. } = spec.task.engine else { panic!("the engine changed") };
                prop_assert_eq!(image, "example.com/paint:0.0.1");
            }
        }
    }
}
