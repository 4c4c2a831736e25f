//! Provider fees: what a run costs, and the signed quote that a datatoken accepts.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use crate::Timestamp;
use crate::chain::Amount;
use crate::crypto::{Address, Hash, Key, Signature, encode_hex, request_digest};

/// Fee tokens a minute, as an exact decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Price {
    /// In units of 10^-18.
    atto: u128,
}

impl Price {
    pub const FREE: Self = Self { atto: 0 };

    fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let is_plain = whole.len() <= 12 && fraction.len() <= 18 && text.starts_with(|c: char| c.is_ascii_digit());
        Some(Self { atto: format!("{whole}{fraction:0<18}").parse().ok().filter(|_| is_plain)? })
    }

    /// The cost of whole seconds, rounded up to the token's smallest unit. `None` if it does not fit 256 bits.
    pub fn cost(self, seconds: u64, decimals: u8) -> Option<Amount> {
        let unit = Amount::from(10).checked_pow(decimals.into())?;
        let scaled = Amount::from(self.atto).checked_mul(seconds.into())?.checked_mul(unit)?;
        let (cost, rest) = scaled.div_mod(Amount::exp10(18) * 60);
        Some(cost + u8::from(!rest.is_zero()))
    }
}

impl<'de> Deserialize<'de> for Price {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Rust prints the shortest decimal that gives the same double, which is what the operator wrote.
        let text = match Value::deserialize(deserializer)? {
            Value::String(text) => text,
            other => other.as_f64().map(|number| number.to_string()).unwrap_or_default(),
        };
        Self::parse(&text).ok_or_else(|| {
            serde::de::Error::custom("priceMin must be a decimal of 0 or more, with at most 18 decimals")
        })
    }
}

/// A JSON number, as clients expect. It is for show: fees are worked out from the exact value.
impl Serialize for Price {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        const ONE: u128 = 10_u128.pow(18);
        let number: f64 =
            format!("{}.{:018}", self.atto / ONE, self.atto % ONE).parse().map_err(serde::ser::Error::custom)?;
        serializer.serialize_f64(number)
    }
}

/// What a fee is for. Orders on chain carry it in this form, as `providerData`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Purpose {
    pub environment: Option<String>,
    /// When it was quoted, in Unix seconds.
    pub timestamp: f64,
    #[serde(rename = "dt")]
    pub datatoken: Address,
    #[serde(rename = "id")]
    pub service_id: String,
}

impl Purpose {
    pub fn new(environment: Option<String>, now: Timestamp, datatoken: Address, service_id: String) -> Self {
        Self { environment, timestamp: now.since(Timestamp::default()).as_secs_f64(), datatoken, service_id }
    }

    pub(crate) fn quoted_at(&self) -> Timestamp {
        Timestamp::default() + std::time::Duration::try_from_secs_f64(self.timestamp).unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fee {
    /// A [`Purpose`] as JSON, exactly as it was signed.
    pub data: Vec<u8>,
    pub provider: Address,
    pub token: Address,
    pub amount: Amount,
    /// Unix seconds; 0 for plain access.
    pub valid_until: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignedFee {
    pub fee: Fee,
    pub signature: Signature,
}

impl Fee {
    /// What the datatoken recovers the signer from.
    pub fn digest(&self) -> Hash {
        let words: [[u8; 32]; 2] = [self.amount.into(), Amount::from(self.valid_until).into()];
        request_digest([&self.data[..], &self.provider.0, &self.token.0, &words[0], &words[1]].concat())
    }

    pub fn purpose(&self) -> Option<Purpose> {
        serde_json::from_slice(&self.data).ok()
    }

    pub fn sign(self, key: &Key) -> SignedFee {
        SignedFee { signature: key.sign(self.digest()), fee: self }
    }
}

impl SignedFee {
    pub(crate) fn is_signed_by(&self, provider: Address) -> bool {
        self.fee.provider == provider && self.signature.signer(self.fee.digest()) == Some(provider)
    }

    /// The `providerFee` object, which clients pass to the contract unchanged.
    pub fn to_json(&self) -> Value {
        let Self { fee, signature } = self;
        json!({
            "providerFeeAddress": fee.provider,
            "providerFeeToken": fee.token,
            "providerFeeAmount": fee.amount.to_string(),
            "providerData": encode_hex(&fee.data),
            "v": signature.v,
            "r": signature.r,
            "s": signature.s,
            "validUntil": fee.valid_until,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn cost(price: Value, seconds: u64, decimals: u8) -> String {
        Price::deserialize(price).unwrap().cost(seconds, decimals).unwrap().to_string()
    }

    #[test]
    fn hole_20_fees_are_exact_and_count_whole_days() {
        assert_eq!(cost(json!(0.5), 599, 18), "4991666666666666667");
        assert_eq!(cost(json!(0.1), 600, 18), "1000000000000000000");
        assert_eq!(cost(json!("1"), 86_400 + 60, 6), "1441000000");
        assert_eq!(cost(json!(1e-7), 1, 6), "1");
        assert_eq!(cost(json!(0), 600, 18), "0");
    }

    #[test]
    fn a_price_is_a_plain_decimal() {
        for price in [json!(-1), json!("1e3"), json!("+1"), json!(null), json!("0.0000000000000000001")] {
            assert!(Price::deserialize(&price).is_err(), "{price}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn buying_in_two_parts_is_never_cheaper(atto in 0_u128..1 << 90, a in 0_u64..1 << 30, b in 0_u64..1 << 30, decimals in 0_u8..24) {
            let cost = |seconds| Price { atto }.cost(seconds, decimals).unwrap();
            prop_assert!(cost(a + b) <= cost(a) + cost(b) && cost(a) + cost(b) <= cost(a + b) + 1);
        }
    }
}
