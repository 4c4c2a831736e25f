//! Finds a compute service's output policy in a DDO. A policy that went unseen would let everything out, so anything
//! that looks like one and cannot be used is an error.

use serde_json::Value;

use crate::policy::OutputPolicy;
use crate::text::printable;

const KEY: &str = "outputpolicy";
const INFORMATION: &str = "additionalInformation";
/// Keys this near to [`KEY`] are taken for slips, such as `outputPolicies` or `ouputPolicy`.
const MAX_SLIP: usize = 3;

fn normalised(text: &str) -> String {
    text.replace(['_', '-', ' '], "").to_lowercase()
}

fn is_like_key(key: &str) -> bool {
    key.len() <= 2 * KEY.len() && strsim::damerau_levenshtein(&normalised(key), KEY) <= MAX_SLIP
}

fn services(ddo: &Value) -> &[Value] {
    ddo["services"].as_array().map_or(&[], Vec::as_slice)
}

/// The policy of the compute service at `index`.
pub(super) fn of_service(ddo: &Value, index: usize) -> Result<OutputPolicy, String> {
    let mut service = ddo["services"][index].clone();
    let own = take_policy(&mut service)?;
    let mut outside = ddo.as_object().into_iter().flatten().filter(|(key, _)| *key != "services");
    let mut stray = find(&service, &format!("services[{index}]"))
        .or_else(|| outside.find_map(|(key, value)| find_at(key, value, key)));
    if own.is_none() {
        // Another compute service's policy is its own. One on any other service was most likely meant for this.
        let mut others = services(ddo).iter().enumerate().filter(|(_, other)| other["type"] != "compute");
        stray = stray.or_else(|| others.find_map(|(place, other)| find(other, &format!("services[{place}]"))));
    }
    match (stray, own) {
        (Some(path), _) => Err(format!(
            "{} looks like one, but only {INFORMATION}.outputPolicy of a compute service is read",
            printable(&path, 100)
        )),
        (None, Some(policy)) => OutputPolicy::from_json(&policy),
        (None, None) => Ok(OutputPolicy::default()),
    }
}

/// What is wrong with the output policy of one of the DDO's compute services.
pub fn output_policy_fault(ddo: &Value) -> Option<String> {
    let mut compute = services(ddo).iter().enumerate().filter(|(_, service)| service["type"] == "compute");
    compute.find_map(|(index, _)| of_service(ddo, index).err())
}

/// Takes the policy out of its rightful place, which some publishing tools store as text.
fn take_policy(service: &mut Value) -> Result<Option<Value>, String> {
    let Some(information) = service.get_mut(INFORMATION) else { return Ok(None) };
    if let Some(text) = information.as_str() {
        if normalised(text).contains(KEY) {
            crate::json::check_unique_keys(text.as_bytes())?;
        }
        match serde_json::from_str(text) {
            Ok(parsed) => *information = parsed,
            Err(error) if normalised(text).contains(KEY) => return Err(format!("{INFORMATION} is not JSON: {error}")),
            Err(_) => return Ok(None),
        }
    }
    let Some(entries) = information.as_object_mut() else { return Ok(None) };
    let own = entries.iter_mut().filter(|(key, value)| normalised(key) == KEY && !value.is_null());
    let mut policies: Vec<Value> = own.map(|(_, value)| value.take()).collect();
    if policies.len() > 1 { Err("it is given twice".into()) } else { Ok(policies.pop()) }
}

/// The path of the first thing in `value` that looks like a policy.
fn find(value: &Value, path: &str) -> Option<String> {
    match value {
        Value::Object(entries) => entries.iter().find_map(|(key, inner)| find_at(key, inner, &format!("{path}.{key}"))),
        Value::Array(items) => {
            items.iter().enumerate().find_map(|(index, item)| find(item, &format!("{path}[{index}]")))
        }
        // JSON as text, whether or not it parses. Prose may speak of an output policy.
        Value::String(text) if text.trim_start().starts_with(['{', '[', '"']) => {
            let text = normalised(text);
            ['"', '\'', '\\', ':'].iter().any(|end| text.contains(&format!("{KEY}{end}"))).then(|| path.to_owned())
        }
        _ => None,
    }
}

fn find_at(key: &str, value: &Value, path: &str) -> Option<String> {
    if is_like_key(key) && !value.is_null() {
        return Some(path.to_owned());
    }
    // Paths are for a message, and a long one would be copied for every value below it.
    find(value, &path[..path.floor_char_boundary(200)])
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn ddo(pointer: &str, value: Value) -> Value {
        let mut ddo = json!({"metadata": {}, "services": [{"type": "compute", "compute": {}}, {"type": "access"}]});
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        ddo.pointer_mut(parent).unwrap()[key] = value;
        ddo
    }

    #[test]
    fn a_policy_is_found_as_an_object_or_as_text_however_its_key_is_spelt() {
        for information in [
            json!({"outputPolicy": {"review": true}}),
            json!({"output_policy": r#"{"review": true}"#, "allowFreeCompute": true}),
            json!(r#"{"Output-Policy": {"review": true}}"#),
        ] {
            let policy = of_service(&ddo("/services/0/additionalInformation", information), 0).unwrap();
            assert!(policy.review.is_some());
        }
    }

    #[test]
    fn what_looks_like_a_policy_and_cannot_be_used_is_an_error_that_names_its_place() {
        let policy = json!({"outputPolicy": {"review": true}});
        let own = "/services/0/additionalInformation";
        for (pointer, value, expected) in [
            (own, json!(r#"{"outputPolicy": {"review": true},}"#), "is not JSON: trailing comma"),
            (own, json!("outputPolicy: {review: true}"), "is not JSON"),
            (own, json!(json!(policy.to_string()).to_string()), "services[0].additionalInformation looks"),
            (own, json!([policy]), "services[0].additionalInformation[0].outputPolicy looks"),
            (own, json!({"divebell": policy}), "additionalInformation.divebell.outputPolicy looks"),
            (own, json!({"outputPolicies": [{}]}), "additionalInformation.outputPolicies looks"),
            (own, json!({"ouputPolicy": {}}), "additionalInformation.ouputPolicy looks"),
            (own, json!({"outputPolicy": {}, "output_policy": {}}), "given twice"),
            ("/services/0/additionalInfo", policy.clone(), "services[0].additionalInfo.outputPolicy looks"),
            ("/services/0/compute", policy.clone(), "services[0].compute.outputPolicy looks"),
            ("/services/0/outputPolicy", json!({}), "services[0].outputPolicy looks"),
            (
                "/services/1/additionalInformation",
                policy.clone(),
                "services[1].additionalInformation.outputPolicy looks",
            ),
            ("/metadata/additionalInformation", policy.clone(), "metadata.additionalInformation.outputPolicy looks"),
            ("/metadata/additionalInformation", json!(policy.to_string()), "metadata.additionalInformation looks"),
            ("/outputPolicy", json!({}), "outputPolicy looks"),
        ] {
            let fault = output_policy_fault(&ddo(pointer, value)).unwrap_or_default();
            assert!(fault.contains(expected), "{pointer}: {fault:?} lacks {expected:?}");
        }
    }

    #[test]
    fn prose_and_other_information_are_no_policy() {
        for (pointer, value) in [
            ("/metadata/description", json!("Our output policy: aggregates only.")),
            ("/metadata/description", json!("[Read this](#a) about our output policy first.")),
            ("/services/0/additionalInformation", json!("Ask the registry, in writing.")),
            (
                "/services/0/additionalInformation",
                json!({"outputPolicy": null, "privacyPolicy": "x", "outputFormat": "csv"}),
            ),
        ] {
            assert_eq!(of_service(&ddo(pointer, value), 0), Ok(OutputPolicy::default()), "{pointer}");
        }
    }
}
