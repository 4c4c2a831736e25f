use proptest::prelude::*;

use super::*;
use crate::job::{Engine, JobType, Source};

const JOB: &str = "\
Type: batch
Count: 2
Tasks:
  - Name: main
    Engine:
      Type: wasm
      Params:
        EntryModule: main.wasm
        Parameters: [1.10, no, 007]
    InputSources:
      - Source: {Type: inline, Params: {URL: 'data:,a # b%0A'}}
        Target: /main.wasm
    ResultPaths:
      - {Name: outputs, Path: /outputs/}
    Resources: {Memory: 64MB}
";

fn spec(text: &str) -> JobSpec {
    parse(text.as_bytes()).unwrap().spec
}

fn problems(text: &str) -> Vec<String> {
    parse(text.as_bytes()).unwrap_err().iter().map(ToString::to_string).collect()
}

fn problem_after(from: &str, to: &str) -> String {
    assert!(JOB.contains(from));
    problems(&JOB.replacen(from, to, 1)).join("\n")
}

#[test]
fn values_are_taken_as_written() {
    let JobSpec { rules, task, .. } = spec(JOB);
    assert_eq!((rules.job_type, rules.count, rules.resources.memory_bytes), (JobType::Batch, 2, 64_000_000));
    let Engine::Wasm { entry_module, entrypoint, parameters, .. } = task.engine else { panic!("not WASM") };
    assert_eq!((entry_module.as_str(), entrypoint.as_str()), ("/main.wasm", "_start"));
    assert_eq!(parameters, ["1.10", "no", "007"]);
    assert_eq!(task.inputs[0].source, Source::Inline { bytes: b"a # b\n".into(), archive: false });
    assert_eq!(task.result_paths[0].path, "/outputs");
}

#[test]
fn letter_case_encoding_and_line_ends_change_nothing() {
    let shouted = JOB
        .replace("Type: batch", "TYPE: Batch")
        .replace("InputSources", "inputsources")
        .replace("Type: wasm", "type: WASM");
    let saved: Vec<u8> =
        format!("\u{feff}{}", shouted.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(parse(&saved).unwrap().spec, spec(JOB));
}

#[test]
fn json_with_tabs_and_surrogate_pairs_is_read() {
    let json = "{\n\t\"name\":\"\\ud83d\\udd14\",\n\t\"type\":\t\"ops\",\"tasks\":[{\"name\":\"a\",\"engine\":{\"type\":\"docker\",\"params\":{\"image\":\"a\\/b\"}}}]}";
    assert_eq!(spec(json).name.as_deref(), Some("🔔"));
    assert_eq!(spec(&json.replace("\\ud83d\\udd14", "x")).rules.job_type, JobType::Ops);
}

#[test]
fn every_problem_is_listed_with_its_place() {
    let broken = JOB.replace("Count: 2", "Cuont: 2").replace("64MB", "lots").replace("Type: batch\n", "");
    assert_eq!(
        problems(&broken),
        [
            "line 1, column 1: Cuont: unknown field; did you mean Count?",
            "line 1, column 1: Type is missing",
            "line 14, column 25: Tasks[0].Resources.Memory: expected a size such as 512MB or 2GiB, at least 6MiB, not \"lots\"",
        ]
    );
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("Count: 2", "Count: 2\ncount: 3", "line 3, column 1: count: is given twice"),
        ("Count: 2", "Count: [", "not valid YAML or JSON"),
        ("Count: 2", "Count: 100001", "from 0 to 100000"),
        ("Type: batch", "Type: daemon", "Count cannot be above 1"),
        ("EntryModule: main.wasm", "EntryModule: other.wasm", "is not the Target of an input"),
        ("/outputs/", "/../etc", "with no .."),
        ("/outputs/", "/main.wasm/out", "overlaps /main.wasm/out"),
        ("Name: outputs", "Name: stdout", "a folder name that is not stdout"),
        ("data:,a", "data:;base64,!", "not valid base64"),
        (
            "Resources: {Memory: 64MB}",
            "Timeouts: {ExecutionTimeout: 9, TotalTimeout: 5}",
            "must not be above TotalTimeout",
        ),
        ("Resources: {Memory: 64MB}", "Network: {Type: Host}", "use Bridge"),
        ("Resources: {Memory: 64MB}", "Publisher: {Params: {Bucket: out, Key: a}}", "Publisher: Type is missing"),
        ("64MB", "512", "expected a size"),
        ("Count: 2", "Count: {{.count}}", "Count: is a placeholder that was not filled"),
        ("Name: outputs", "Name: /../a", "expected a folder name"),
        ("Count: 2", "Constraints: [{Key: a, Operator: gt, Values: [x]}]", "compare whole numbers"),
    ];
    for (from, to, expected) in cases {
        let problem = problem_after(from, to);
        assert!(problem.contains(expected), "{to}: {problem}");
    }
}

#[test]
fn scenario_47_a_spec_cannot_set_the_workers_variables() {
    let problem = problem_after("Resources: {Memory: 64MB}", "Env: {BACALHAU_JOB_ID: x}");
    assert!(
        problem.ends_with("Env.BACALHAU_JOB_ID: names that start with BACALHAU_ are set by the worker"),
        "{problem}"
    );
}

#[test]
fn fields_that_bacalhau_stores_are_ignored_with_a_warning() {
    let parsed = parse(format!("ID: j-1\n{JOB}").as_bytes()).unwrap();
    assert_eq!(parsed.spec, spec(JOB));
    assert_eq!(parsed.warnings[0].to_string(), "line 1, column 5: ID: is set by Divebell, and ignored here");
}

#[test]
fn what_bacalhau_takes_is_taken() {
    let after = |from: &str, to: &str| {
        assert!(JOB.contains(from));
        let Parsed { spec, warnings } = parse(JOB.replacen(from, to, 1).as_bytes()).unwrap();
        (spec, warnings.iter().map(|warning| warning.message.as_str()).collect::<String>())
    };
    let resources = "Resources: {Memory: 64MB}";
    for (from, to) in [
        ("Name: outputs", "Name: /outputs"),
        ("Memory: 64MB", "Memory: 64MB, CPU: 0"),
        ("Memory: 64MB", "<<: [{Memory: 1GB, CPU: 500m}, {CPU: 2}], Memory: 64MB"),
        (resources, "Resources: {Memory: 64MB}\n    Publisher: {Type: '', Params: {}}"),
    ] {
        assert_eq!(after(from, to), (spec(JOB), String::new()), "{to}");
    }
    let described = after(resources, "Resources: {Memory: 64MB}\n    annotations: {a: b}");
    assert_eq!(described, (spec(JOB), "has no effect here".into()));

    let service = JOB.replace("batch", "service") + "    Timeouts: {QueueTimeout: 5, TotalTimeout: 9}";
    let service = parse(service.as_bytes()).unwrap();
    assert_eq!((service.spec.rules.timeouts.queue_seconds, service.spec.rules.timeouts.total_seconds), (Some(5), None));
    assert!(service.warnings[0].message.ends_with("only its QueueTimeout has an effect"));

    let (small, warnings) = after("Memory: 64MB", "Memory: 1MB, CPU: 0.005");
    assert_eq!((small.rules.resources.millicores, small.rules.resources.memory_bytes), (10, 6 << 20));
    assert!(warnings.contains("raised to 10m") && warnings.contains("raised to 6MiB"), "{warnings}");
    let (nested, warnings) = after("Name: outputs", "Name: /var/log");
    assert_eq!(nested.task.result_paths[0].name, "var-log");
    assert!(warnings.ends_with("saved in var-log"), "{warnings}");
}

#[test]
fn an_endpoint_has_one_spelling_and_no_login() {
    let with = |endpoint: &str| {
        let source = format!("{{Type: s3, Params: {{Bucket: lake, Endpoint: '{endpoint}'}}}}");
        JOB.replace("{Type: inline, Params: {URL: 'data:,a # b%0A'}}", &source)
    };
    for endpoint in ["https://store.test", "HTTPS://Store.test:443/", "store.test"] {
        let Source::S3(source) = spec(&with(endpoint)).task.inputs.remove(0).source else { panic!("not S3") };
        assert_eq!((source.location.endpoint(), source.location.bucket_name()), (Some("https://store.test"), "lake"));
    }
    for endpoint in ["https://me:hunter2@store.test", "https://store.test?hunter2", "ftp://store.test"] {
        let problems = problems(&with(endpoint)).concat();
        assert!(problems.contains("Endpoint: expected a URL") && !problems.contains("hunter2"), "{problems}");
    }
}

#[test]
fn size_depth_and_aliases_are_limited() {
    assert!(problems(&" ".repeat(MAX_BYTES + 1))[0].contains("limit of 4 MiB"));
    assert!(problems(&format!("a: {}{}", "[".repeat(40), "]".repeat(40)))[0].contains("32 levels"));
    let laughs: String = (1..30).map(|n| format!("a{n}: &a{n} [*a{m}, *a{m}]\n", m = n - 1)).collect();
    assert!(problems(&format!("a0: &a0 x\n{laughs}"))[0].contains("aliases are written out"));
}

#[test]
fn tokens_are_limited_wherever_they_stand() {
    let limit = tokens::MAX_TOKENS;
    for text in [format!("[[{}]]", "a,".repeat(limit)), "- a\n".repeat(limit), "---\n".repeat(limit + 1)] {
        assert_eq!(problems(&text), ["the job file has more than the limit of 100000 keys, values and separators"]);
    }
}

#[test]
fn separators_inside_a_value_are_no_tokens() {
    let table = "1, [2],".repeat(tokens::MAX_TOKENS / 2);
    let inputs = spec(&JOB.replace("a # b%0A", &table)).task.inputs;
    assert_eq!(inputs[0].source, Source::Inline { bytes: table.into(), archive: false });
}

#[test]
fn a_version_line_tags_and_anchors_are_read_and_other_directives_are_refused() {
    let anchored = JOB.replace("Name: main", "Name: &name !!str main").replace("Count: 2", "Count: &count 2");
    assert_eq!(spec(&format!("%YAML 1.2\n---\n{anchored}Priority: *count\n")), spec(&format!("{JOB}Priority: 2\n")));
    for directive in ["%TAG ! tag:example.com,2000:", "\u{feff}%TAG ! x", "%YAMLS a b"] {
        let problems = problems(&format!("# A job\n{directive}\n---\n{JOB}"));
        assert_eq!(problems, ["line 2, column 1: a job file takes no directive but %YAML"]);
    }
}

#[test]
fn different_patterns_have_a_total_limit() {
    let with_filters = |numbers: &[usize]| {
        let input = |(place, number)| {
            let params = format!("{{Bucket: data, Filter: '{number:01024}'}}");
            format!("      - {{Source: {{Type: s3, Params: {params}}}, Target: /in/{place}}}\n")
        };
        let inputs: String = numbers.iter().enumerate().map(input).collect();
        JOB.replace("    InputSources:\n", &format!("    InputSources:\n{inputs}"))
    };
    let different: Vec<usize> = (0..17).collect();
    assert_eq!(spec(&with_filters(&different[..16].repeat(2))).task.inputs.len(), 33);
    assert!(problems(&with_filters(&different))[0].ends_with("above the limit of 16 KiB in all"));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_damaged_file_gives_a_job_or_a_reason(at in 0..JOB.len(), cut in 0_usize..12, noise in r##"[-:\[\]{}&*!|>'"# \n\ta-c0-9é]{0,6}"##) {
        let damaged = format!("{}{noise}{}", &JOB[..at], JOB.get(at + cut..).unwrap_or_default());
        if let Err(problems) = parse(damaged.as_bytes()) {
            prop_assert!(!problems.is_empty(), "{damaged}");
        }
    }
}
