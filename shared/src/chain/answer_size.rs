//! Measures a contract's answer before it is decoded.
//!
//! Anyone can deploy a contract and name it as a file. Its answer may point to the same bytes from every item of a
//! list, and the decoder copies them for each, so a megabyte can become gigabytes.

use ethers_core::abi::ParamType;

const WORD: usize = 32;
const MAX_DECODED_BYTES: usize = 16 << 20;

/// Whether `answer` decodes to at most 16 MiB, with a word for each value.
pub(super) fn fits<'a>(kinds: impl Iterator<Item = &'a ParamType>, answer: &[u8]) -> bool {
    Budget(MAX_DECODED_BYTES).values(kinds, answer, 0).is_some()
}

/// The bytes that are left. Its methods follow the ABI's layout, and give the offset after what they measured.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, bytes: usize) -> Option<()> {
        self.0 = self.0.checked_sub(bytes)?;
        Some(())
    }

    fn values<'a>(&mut self, mut kinds: impl Iterator<Item = &'a ParamType>, data: &[u8], at: usize) -> Option<usize> {
        kinds.try_fold(at, |at, kind| self.value(kind, data, at))
    }

    fn value(&mut self, kind: &ParamType, data: &[u8], at: usize) -> Option<usize> {
        self.spend(WORD)?;
        if !kind.is_dynamic() {
            return self.contents(kind, data, at);
        }
        self.contents(kind, data.get(number(data, at)?..)?, 0)?;
        Some(at + WORD)
    }

    fn contents(&mut self, kind: &ParamType, data: &[u8], at: usize) -> Option<usize> {
        match kind {
            ParamType::Bytes | ParamType::String => self.spend(number(data, at)?).map(|()| at + WORD),
            ParamType::Array(item) => {
                self.values(std::iter::repeat_n(&**item, number(data, at)?), data.get(at + WORD..)?, 0)
            }
            ParamType::FixedArray(item, length) => self.values(std::iter::repeat_n(&**item, *length), data, at),
            ParamType::Tuple(fields) => self.values(fields.iter(), data, at),
            _ => Some(at + WORD),
        }
    }
}

/// An offset or a length. The decoder refuses one that has more than these four bytes.
fn number(data: &[u8], at: usize) -> Option<usize> {
    let low_bytes = data.get(at..at + WORD)?.last_chunk()?;
    usize::try_from(u32::from_be_bytes(*low_bytes)).ok()
}

#[cfg(test)]
mod tests {
    use ethers_core::abi::{self, Token};

    use super::*;

    fn list_of(kind: ParamType) -> ParamType {
        ParamType::Array(Box::new(kind))
    }

    #[test]
    fn an_ordinary_answer_is_measured_exactly() {
        let pair = ParamType::FixedArray(Box::new(ParamType::Bool), 2);
        let kinds = [pair.clone(), list_of(ParamType::Tuple(vec![pair, ParamType::String]))];
        let pair = Token::FixedArray(vec![Token::Bool(true); 2]);
        let row = |text: &str| Token::Tuple(vec![pair.clone(), Token::String(text.into())]);
        let answer = abi::encode(&[pair.clone(), Token::Array(vec![row("abc"), row("defgh")])]);
        let mut budget = Budget(1000);
        assert_eq!(budget.values(kinds.iter(), &answer, 0), Some(3 * WORD));
        assert_eq!(1000 - budget.0, (3 + 1 + 2 * 5) * WORD + 8);
    }

    #[test]
    fn items_that_share_their_bytes_count_each_time() {
        let kinds = [list_of(ParamType::Bytes)];
        let answer = |items: usize| {
            let numbers = [vec![WORD, items], vec![items * WORD; items], vec![1 << 20]].concat();
            let words: Vec<Token> = numbers.into_iter().map(|number| Token::Uint(number.into())).collect();
            [abi::encode(&words), vec![7; 1 << 20]].concat()
        };
        assert_eq!(abi::decode(&kinds, &answer(2)).unwrap(), [Token::Array(vec![Token::Bytes(vec![7; 1 << 20]); 2])]);
        assert!(fits(kinds.iter(), &answer(15)));
        assert!(!fits(kinds.iter(), &answer(16)));
    }
}
