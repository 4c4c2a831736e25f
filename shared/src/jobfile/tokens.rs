//! The YAML scanner's input, which stops it after a number of tokens.
//!
//! The scanner keeps every token of a `[…]` or `{…}` until it knows whether that is a key, so a limit on the parser's
//! events comes too late. It has no limit of its own, and only it can tell a token from the same characters in a string.

use std::cell::Cell;

use saphyr_parser::{Input, StrInput};

pub(super) const MAX_TOKENS: usize = 100_000;
const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) struct CountedInput<'a> {
    text: StrInput<'a>,
    tokens: &'a Cell<usize>,
}

impl<'a> CountedInput<'a> {
    pub(super) fn new(text: &'a str, tokens: &'a Cell<usize>) -> Self {
        Self { text: StrInput::new(text), tokens }
    }
}

impl Input for CountedInput<'_> {
    /// The scanner asks for a byte-order mark once before each token, and goes no further into a document if there is
    /// one. Its version is pinned for this reason.
    fn next_char_is(&self, c: char) -> bool {
        if c == BYTE_ORDER_MARK {
            self.tokens.set(self.tokens.get() + 1);
            if self.tokens.get() > MAX_TOKENS {
                return true;
            }
        }
        self.text.next_char_is(c)
    }

    fn lookahead(&mut self, count: usize) {
        self.text.lookahead(count);
    }

    fn buflen(&self) -> usize {
        self.text.buflen()
    }

    fn bufmaxlen(&self) -> usize {
        self.text.bufmaxlen()
    }

    fn raw_read_ch(&mut self) -> char {
        self.text.raw_read_ch()
    }

    fn raw_read_non_breakz_ch(&mut self) -> Option<char> {
        self.text.raw_read_non_breakz_ch()
    }

    fn skip(&mut self) {
        self.text.skip();
    }

    fn skip_n(&mut self, count: usize) {
        self.text.skip_n(count);
    }

    fn peek(&self) -> char {
        self.text.peek()
    }

    fn peek_nth(&self, n: usize) -> char {
        self.text.peek_nth(n)
    }

    fn peek_opt(&self) -> Option<char> {
        self.text.peek_opt()
    }

    // These have defaults, but are asked for each character of a long value, and a string answers faster.

    fn next_can_be_plain_scalar(&self, in_flow: bool) -> bool {
        self.text.next_can_be_plain_scalar(in_flow)
    }

    fn next_is_blank_or_breakz(&self) -> bool {
        self.text.next_is_blank_or_breakz()
    }

    fn skip_while_non_breakz(&mut self) -> usize {
        self.text.skip_while_non_breakz()
    }
}
