//! A file of type `smartcontract`: one call to a view function, with its result as JSON.

use ethers_core::abi::token::{LenientTokenizer, Tokenizer};
use ethers_core::abi::{Function, ParamType, Token};
use ethers_core::types::{Bytes, I256};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::rpc::{Error, Rpc};
use super::{Amount, answer_size};
use crate::Secret;
use crate::crypto::{Address, encode_hex};
use crate::ocean::parameters::Values;
use crate::text::spelt;

const MAX_ABI_BYTES: usize = 16 << 10;
/// The decoder reserves room for a fixed array before it reads one, and recurses into nested types.
const MAX_TYPE_VALUES: usize = 10_000;
const MAX_TYPE_DEPTH: usize = 8;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum CallFault {
    #[error("invalid abi")]
    InvalidAbi,
    #[error("only view or pure functions are allowed")]
    NotView,
    #[error("Missing parameters: userdata has no {0:?}.")]
    Missing(String),
    #[error("The userdata parameter {name:?} is not a valid {kind}.")]
    Wrong { name: String, kind: String },
}

#[derive(Clone, Debug, PartialEq)]
pub struct ViewFunction(Function);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ContractCall {
    rpc_urls: Vec<Secret>,
    to: Secret,
    data: Secret,
    function: Function,
}

impl ViewFunction {
    pub(crate) fn from_abi(abi: &Value) -> Result<Self, CallFault> {
        let text = spelt(abi);
        let is_shallow = text.split('"').all(|name| name.matches(['[', '(']).count() <= MAX_TYPE_DEPTH);
        let abi: Value = serde_json::from_str(&text)
            .ok()
            .filter(|_| is_shallow && text.len() <= MAX_ABI_BYTES)
            .ok_or(CallFault::InvalidAbi)?;
        let function = Function::deserialize(&abi).map_err(|_| CallFault::InvalidAbi)?;
        if function.inputs.iter().chain(&function.outputs).any(|param| values_in(&param.kind) > MAX_TYPE_VALUES) {
            return Err(CallFault::InvalidAbi);
        }
        if matches!(abi["stateMutability"].as_str(), Some("view" | "pure")) {
            Ok(Self(function))
        } else {
            Err(CallFault::NotView)
        }
    }

    /// The arguments come from `userdata`, by name.
    pub fn call(&self, rpc_urls: Vec<Secret>, to: Address, userdata: &Values) -> Result<ContractCall, CallFault> {
        let argument = |input: &ethers_core::abi::Param| {
            let value = userdata.get(&input.name).filter(|value| !value.is_null());
            let value = value.ok_or_else(|| CallFault::Missing(input.name.clone()))?;
            to_token(&input.kind, value)
                .ok_or_else(|| CallFault::Wrong { name: input.name.clone(), kind: input.kind.to_string() })
        };
        let arguments = self.0.inputs.iter().map(argument).collect::<Result<Vec<_>, _>>()?;
        let data = self.0.encode_input(&arguments).map_err(|_| CallFault::InvalidAbi)?;
        Ok(ContractCall {
            rpc_urls,
            to: Secret::new(to.to_string()),
            data: Secret::new(encode_hex(data)),
            function: self.0.clone(),
        })
    }
}

impl ContractCall {
    /// The one result as JSON, or a list if the function has several.
    pub(crate) async fn run(&self) -> Result<String, Error> {
        let params = json!([{"to": self.to, "data": self.data}, "latest"]);
        let answer: Bytes = Rpc::new(self.rpc_urls.clone()).call("eth_call", params).await?;
        if !answer_size::fits(self.function.outputs.iter().map(|output| &output.kind), &answer) {
            return Err(Error::Reverted);
        }
        let results = self.function.decode_output(&answer).map_err(|_| Error::Reverted)?;
        Ok(if let [only] = &results[..] { to_json(only) } else { list(&results) })
    }
}

/// How many values a type stands for at the least. One with none counts as too many: a list of it has no end.
fn values_in(kind: &ParamType) -> usize {
    let count = match kind {
        ParamType::Array(inner) => values_in(inner),
        ParamType::FixedArray(inner, length) => values_in(inner).saturating_mul(*length),
        ParamType::Tuple(fields) => fields.iter().map(values_in).fold(0, usize::saturating_add),
        ParamType::FixedBytes(0 | 33..) => 0,
        _ => 1,
    };
    if count == 0 { usize::MAX } else { count }
}

fn to_token(kind: &ParamType, value: &Value) -> Option<Token> {
    let all =
        |inner: &ParamType| value.as_array()?.iter().map(|item| to_token(inner, item)).collect::<Option<Vec<_>>>();
    let text = || spelt(value);
    match kind {
        ParamType::Array(inner) => all(inner).map(Token::Array),
        ParamType::FixedArray(inner, length) => {
            all(inner).filter(|items| items.len() == *length).map(Token::FixedArray)
        }
        ParamType::Tuple(fields) => {
            let items = value.as_array().filter(|items| items.len() == fields.len())?;
            fields.iter().zip(items).map(|(kind, item)| to_token(kind, item)).collect::<Option<_>>().map(Token::Tuple)
        }
        ParamType::Uint(_) => {
            Amount::from_dec_str(Some(&text()).filter(|text| !text.is_empty())?).ok().map(Token::Uint)
        }
        ParamType::Int(_) => I256::from_dec_str(&text()).ok().map(|number| Token::Int(number.into_raw())),
        _ => LenientTokenizer::tokenize(kind, &text()).ok(),
    }
}

/// Written by hand, because a JSON library's numbers do not hold 256 bits.
fn to_json(token: &Token) -> String {
    match token {
        Token::Address(address) => json!(Address(address.0)).to_string(),
        Token::FixedBytes(bytes) | Token::Bytes(bytes) => json!(encode_hex(bytes)).to_string(),
        Token::Int(raw) => I256::from_raw(*raw).to_string(),
        Token::Uint(number) => number.to_string(),
        Token::Bool(truth) => truth.to_string(),
        Token::String(text) => json!(text).to_string(),
        Token::FixedArray(items) | Token::Array(items) | Token::Tuple(items) => list(items),
    }
}

fn list(tokens: &[Token]) -> String {
    format!("[{}]", tokens.iter().map(to_json).collect::<Vec<_>>().join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn function(inputs: Value, output: &str, mutability: &str) -> Result<ViewFunction, CallFault> {
        let outputs = json!([{"name": "", "type": output}]);
        ViewFunction::from_abi(
            &json!({"name": "f", "inputs": inputs, "outputs": outputs, "stateMutability": mutability}),
        )
    }

    #[test]
    fn hole_24_zero_and_false_are_arguments() {
        let view =
            function(json!([{"name": "n", "type": "uint256"}, {"name": "b", "type": "bool"}]), "bool", "view").unwrap();
        let call = |userdata: Value| view.call(Vec::new(), Address::ZERO, userdata.as_object().unwrap());
        assert!(call(json!({"n": 0, "b": false})).unwrap().data.expose().ends_with(&"0".repeat(128)));
        assert_eq!(call(json!({"n": 0})), Err(CallFault::Missing("b".into())));
        assert_eq!(
            call(json!({"n": -1, "b": true})),
            Err(CallFault::Wrong { name: "n".into(), kind: "uint256".into() })
        );
    }

    #[test]
    fn only_view_functions_of_bounded_types_are_called() {
        assert_eq!(function(json!([]), "bool", "nonpayable"), Err(CallFault::NotView));
        for output in ["uint256[99999999999]", "uint8[0][]", &format!("bool{}", "[]".repeat(5000))] {
            assert_eq!(function(json!([]), output, "view"), Err(CallFault::InvalidAbi));
        }
    }

    #[test]
    fn results_keep_all_their_digits() {
        let results = [Token::Uint(Amount::MAX), Token::Int(I256::minus_one().into_raw()), Token::String("a\"".into())];
        assert_eq!(list(&results), format!("[{}, -1, \"a\\\"\"]", Amount::MAX));
    }
}
