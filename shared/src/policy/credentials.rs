//! Allow and deny lists of addresses.

use serde::Deserialize;
use serde_json::Value;

use super::{Denial, covers};
use crate::crypto::Address;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub struct Credentials {
    allow: Option<Vec<Entry>>,
    deny: Option<Vec<Entry>>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
struct Entry {
    #[serde(rename = "type")]
    kind: String,
    values: Vec<Value>,
}

impl Credentials {
    /// A DDO's `credentials`: an object, that object as text, or nothing. `None` if it is anything else, since rules
    /// that cannot be read must not be taken for no rules.
    pub fn from_ddo(value: &Value) -> Option<Self> {
        match value {
            Value::Null => Some(Self::default()),
            Value::Array(list) if list.is_empty() => Some(Self::default()),
            Value::String(text) if text.trim().is_empty() => Some(Self::default()),
            Value::String(text) => Self::from_ddo(&serde_json::from_str(text).ok().filter(|v: &Value| !v.is_string())?),
            Value::Object(_) => Self::deserialize(value).ok(),
            _ => None,
        }
    }

    /// Unlike in a DDO, an empty `allow` allows nobody.
    pub(crate) fn of_addresses(allow: &[String], deny: &[String]) -> Self {
        let list = |entries: &[String]| {
            Some(vec![Entry { kind: "address".into(), values: entries.iter().map(|e| e.as_str().into()).collect() }])
        };
        let nobody = [Address::ZERO.to_string()];
        Self { allow: list(if allow.is_empty() { &nobody } else { allow }), deny: list(deny) }
    }

    /// Whether no address is refused.
    pub fn admit_everyone(&self) -> bool {
        let denies_somebody = self.deny.iter().flatten().any(|entry| !entry.values.is_empty());
        // An allow list that covers an address which nobody can know covers them all.
        !denies_somebody && self.admit(Address(rand::random())).is_ok()
    }

    /// Deny beats allow. An allow list that names only kinds of credential that we cannot check allows nobody.
    pub fn admit(&self, address: Address) -> Result<(), Denial> {
        let lists = |list: &Option<Vec<Entry>>| {
            let addresses = list.iter().flatten().filter(|entry| entry.kind.eq_ignore_ascii_case("address"));
            addresses.flat_map(|entry| &entry.values).filter_map(Value::as_str).any(|entry| covers(entry, address))
        };
        let is_restricted = self.allow.iter().flatten().any(|entry| !entry.values.is_empty());
        if lists(&self.deny) {
            Err(Denial::Denied)
        } else if is_restricted && !lists(&self.allow) {
            Err(Denial::NotAllowed)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const USER: Address = Address([0xAB; 20]);

    fn verdict(credentials: Value) -> Result<(), Denial> {
        Credentials::from_ddo(&credentials).unwrap().admit(USER)
    }

    fn addresses(values: &[&str]) -> Value {
        json!({"type": "address", "values": values})
    }

    #[test]
    fn no_rules_allow_everyone() {
        for none in
            [json!(null), json!([]), json!(""), json!({"allow": [], "deny": []}), json!({"allow": [addresses(&[])]})]
        {
            assert_eq!(verdict(none), Ok(()));
        }
    }

    #[test]
    fn hole_21_deny_beats_allow_and_every_entry_counts() {
        let (user, other) = (addresses(&[&USER.to_string().to_lowercase()]), addresses(&[&Address::ZERO.to_string()]));
        assert_eq!(verdict(json!({"allow": [user], "deny": [other, user]})), Err(Denial::Denied));
        assert_eq!(verdict(json!({"allow": [other, user]})), Ok(()));
        assert_eq!(verdict(json!({"allow": [other]}).to_string().into()), Err(Denial::NotAllowed));
        assert_eq!(verdict(json!({"allow": [addresses(&["*"])]})), Ok(()));
    }

    #[test]
    fn hole_21_rules_that_cannot_be_checked_allow_nobody() {
        assert_eq!(verdict(json!({"allow": [{"type": "credential3Box", "values": ["x"]}]})), Err(Denial::NotAllowed));
        for malformed in [json!({"allow": "me"}), json!({"deny": [{"type": "address"}]}), json!("{"), json!(1)] {
            assert_eq!(Credentials::from_ddo(&malformed), None);
        }
    }
}
