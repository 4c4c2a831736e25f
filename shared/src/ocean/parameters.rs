//! Consumer parameters: the values that a publisher asks of whoever uses an asset.

use serde_json::{Map, Value};

pub type Values = Map<String, Value>;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("The parameter {0:?} is required.")]
    Missing(String),
    #[error("The parameter {name:?} must be {expected}.")]
    Wrong { name: String, expected: String },
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Text,
    Number,
    Boolean,
    Select(Vec<String>),
    /// A type that Ocean does not define takes any value.
    Other,
}

#[derive(Clone, Debug, PartialEq)]
struct Parameter {
    name: String,
    kind: Kind,
    required: bool,
    default: Option<Value>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters(Vec<Parameter>);

/// Ocean's market stores lists, numbers and booleans as text.
fn unquoted(value: &Value) -> Value {
    value.as_str().and_then(|text| serde_json::from_str(text).ok()).unwrap_or_else(|| value.clone())
}

impl Parameter {
    fn from_ddo(entry: &Value) -> Option<Self> {
        let kind = match entry["type"].as_str() {
            Some("text") => Kind::Text,
            Some("number") => Kind::Number,
            Some("boolean") => Kind::Boolean,
            Some("select") => {
                let options = unquoted(&entry["options"]);
                let keys = options.as_array().into_iter().flatten().filter_map(Value::as_object).flat_map(Map::keys);
                Kind::Select(keys.cloned().collect())
            }
            _ => Kind::Other,
        };
        let default = if matches!(kind, Kind::Number | Kind::Boolean) {
            unquoted(&entry["default"])
        } else {
            entry["default"].clone()
        };
        let mut parameter = Self {
            name: entry["name"].as_str()?.to_owned(),
            kind,
            required: unquoted(&entry["required"]) == true,
            default: None,
        };
        parameter.default = (!default.is_null() && parameter.check(&default).is_ok()).then_some(default);
        Some(parameter)
    }

    fn check(&self, value: &Value) -> Result<(), Fault> {
        let expected = match &self.kind {
            Kind::Text if !value.is_string() => "text".to_owned(),
            Kind::Number if !value.is_number() => "a number".to_owned(),
            Kind::Boolean if !value.is_boolean() => "true or false".to_owned(),
            Kind::Select(keys) if !keys.iter().any(|key| value == key) => format!("one of {}", keys.join(", ")),
            _ => return Ok(()),
        };
        Err(Fault::Wrong { name: self.name.clone(), expected })
    }
}

impl Parameters {
    pub fn from_ddo(declared: &Value) -> Self {
        Self(unquoted(declared).as_array().into_iter().flatten().filter_map(Parameter::from_ddo).collect())
    }

    /// Whether the publisher asks for a value of this name.
    pub fn declares(&self, name: &str) -> bool {
        self.0.iter().any(|parameter| parameter.name == name)
    }

    /// Checks what is given and adds defaults. Values that were not asked for pass through.
    pub fn resolve(&self, given: &Values) -> Result<Values, Fault> {
        let is_missing =
            |parameter: &&Parameter| parameter.required && given.get(&parameter.name).is_none_or(Value::is_null);
        match self.0.iter().find(is_missing) {
            Some(parameter) => Err(Fault::Missing(parameter.name.clone())),
            None => self.preview(given),
        }
    }

    /// As [`Self::resolve`], but nothing is required yet: clients ask for a quote before the user fills in the form.
    pub fn preview(&self, given: &Values) -> Result<Values, Fault> {
        let mut values = given.clone();
        for parameter in &self.0 {
            let value = values.remove(&parameter.name).filter(|value| !value.is_null());
            value.iter().try_for_each(|value| parameter.check(value))?;
            values.extend(value.or_else(|| parameter.default.clone()).map(|value| (parameter.name.clone(), value)));
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn resolve(given: Value) -> Result<Value, String> {
        let declared = json!([
            {"name": "town", "type": "text", "required": true, "default": "Nowhere"},
            {"name": "age", "type": "number", "required": false, "default": "7"},
            {"name": "dev", "type": "boolean", "required": false, "default": true},
            {"name": "lang", "type": "select", "default": "js", "options": r#"[{"js": "Node"}, {"py": "Python"}]"#},
        ]);
        Parameters::from_ddo(&declared)
            .resolve(given.as_object().unwrap())
            .map(Value::Object)
            .map_err(|e| e.to_string())
    }

    #[test]
    fn defaults_fill_the_gaps_and_zero_and_false_are_values() {
        assert_eq!(
            resolve(json!({"town": "Oslo", "x": 1})),
            Ok(json!({"town": "Oslo", "age": 7, "dev": true, "lang": "js", "x": 1}))
        );
        let given = json!({"town": "", "age": 0, "dev": false, "lang": "py"});
        assert_eq!(resolve(given.clone()), Ok(given));
    }

    #[test]
    fn a_refusal_names_the_parameter_and_what_it_takes() {
        assert_eq!(resolve(json!({})), Err("The parameter \"town\" is required.".into()));
        assert_eq!(resolve(json!({"town": "a", "age": "old"})), Err("The parameter \"age\" must be a number.".into()));
        assert_eq!(
            resolve(json!({"town": "a", "lang": "c"})),
            Err("The parameter \"lang\" must be one of js, py.".into())
        );
    }
}
