//! Looks for a verbatim run of an input among the outputs.
//!
//! The smaller side is cut into blocks of half the run's length. Every shared run holds one of them whole, so one pass of
//! a rolling hash over the larger side finds the blocks that may be part of a copy. Most often there are none. If there
//! are, a second pass looks for each whole run around them. No likeness, however frequent, makes it skip anything.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use divebell_shared::receipt::visit_files;
use tokio_util::sync::CancellationToken;

/// What bounds the memory. More pieces than this are looked for in further passes.
const PIECES_AT_ONCE: usize = 900_000;
/// An input shorter than this is too likely to occur by chance.
const MIN_INPUT_BYTES: usize = 16;
const CHUNK_BYTES: usize = 256 << 10;
const FILTER_BITS: u32 = 24;
/// Any large odd number would do.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

struct Member {
    path: PathBuf,
    length: usize,
}

impl Member {
    fn read(&self, offset: usize, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        File::open(&self.path)?.read_exact_at(&mut bytes, offset as u64)?;
        Ok(bytes)
    }
}

/// Some bytes of a file, by their hash. Their length is that of the search which they are part of.
#[derive(Clone, Copy)]
struct Piece<'a> {
    hash: u64,
    member: &'a Member,
    offset: usize,
}

/// Whether the outputs hold `run_bytes` of one input in a row, or the whole of a shorter input.
/// It is an error if `stop` is cancelled before the answer is known.
pub(super) fn finds_copy(
    inputs: &[PathBuf],
    outputs: &[PathBuf],
    run_bytes: u64,
    stop: &CancellationToken,
) -> io::Result<bool> {
    let run_bytes = usize::try_from(run_bytes).map_err(io::Error::other)?;
    let (long, short): (Vec<_>, Vec<_>) = members(inputs)?.into_iter().partition(|input| input.length >= run_bytes);
    let outputs = members(outputs)?;
    let total = |side: &[Member]| side.iter().map(|member| member.length).sum::<usize>();
    let (small, large) = if total(&long) <= total(&outputs) { (&long, &outputs) } else { (&outputs, &long) };
    let search = |files| Search { files, stop, pieces_at_once: PIECES_AT_ONCE };
    Ok(search(large).finds_run_of(small, run_bytes)? || search(&outputs).finds_whole(&short)?)
}

fn members(roots: &[PathBuf]) -> io::Result<Vec<Member>> {
    let mut members = Vec::new();
    for root in roots {
        visit_files(root, |path, length| {
            let length = usize::try_from(length).unwrap_or(usize::MAX);
            if length >= MIN_INPUT_BYTES {
                members.push(Member { path: path.to_owned(), length });
            }
            true
        })?;
    }
    Ok(members)
}

/// Padding is in many files, and copies nothing.
fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| Some(byte) == bytes.first())
}

fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash: u64, byte| hash.wrapping_add(u64::from(*byte)).wrapping_mul(MULTIPLIER))
}

/// The [`hash`] of a window that moves on by a byte at a time.
struct Rolling {
    hash: u64,
    /// What the window's first byte has been multiplied by.
    leaving: u64,
}

impl Rolling {
    fn over(window: &[u8]) -> Self {
        Self { hash: hash(window), leaving: window.iter().fold(1, |power: u64, _| power.wrapping_mul(MULTIPLIER)) }
    }

    fn roll(&mut self, old: u8, new: u8) -> u64 {
        let without_old = self.hash.wrapping_sub(u64::from(old).wrapping_mul(self.leaving));
        self.hash = without_old.wrapping_add(u64::from(new)).wrapping_mul(MULTIPLIER);
        self.hash
    }
}

/// The word and the bit of the filter.
fn place(hash: u64) -> (usize, u64) {
    let bit = hash >> (64 - FILTER_BITS);
    (usize::try_from(bit / 64).unwrap_or_default(), 1 << (bit % 64))
}

/// Every run of `run_bytes` that holds the whole block.
fn runs_around(block: Piece<'_>, block_bytes: usize, run_bytes: usize) -> io::Result<Vec<Piece<'_>>> {
    let Piece { member, offset, .. } = block;
    let first = (offset + block_bytes).saturating_sub(run_bytes);
    let last = offset.min(member.length - run_bytes);
    let bytes = member.read(first, last - first + run_bytes)?;
    let (window, rest) = bytes.split_at(run_bytes);
    let mut rolling = Rolling::over(window);
    let hashes = [rolling.hash].into_iter().chain(bytes.iter().zip(rest).map(|(old, new)| rolling.roll(*old, *new)));
    Ok(hashes.zip(first..).map(|(hash, offset)| Piece { hash, member, offset }).collect())
}

/// The files that are searched.
struct Search<'a> {
    files: &'a [Member],
    stop: &'a CancellationToken,
    pieces_at_once: usize,
}

impl Search<'_> {
    fn check_stop(&self) -> io::Result<()> {
        if self.stop.is_cancelled() { Err(io::ErrorKind::TimedOut.into()) } else { Ok(()) }
    }

    /// Whether the files hold `run_bytes` of one of `sources` in a row.
    fn finds_run_of(&self, sources: &[Member], run_bytes: usize) -> io::Result<bool> {
        let block_bytes = (run_bytes / 2).max(1);
        let mut bytes = vec![0; block_bytes];
        let mut blocks = Vec::new();
        for member in sources.iter().filter(|member| member.length >= run_bytes) {
            let mut reader = BufReader::with_capacity(CHUNK_BYTES, File::open(&member.path)?);
            for number in 0..member.length / block_bytes {
                self.check_stop()?;
                reader.read_exact(&mut bytes)?;
                if !is_padding(&bytes) {
                    blocks.push(Piece { hash: hash(&bytes), member, offset: number * block_bytes });
                }
                let is_full = blocks.len() >= self.pieces_at_once;
                if is_full && self.finds_run_around(std::mem::take(&mut blocks), block_bytes, run_bytes)? {
                    return Ok(true);
                }
            }
        }
        self.finds_run_around(blocks, block_bytes, run_bytes)
    }

    fn finds_run_around(&self, blocks: Vec<Piece<'_>>, block_bytes: usize, run_bytes: usize) -> io::Result<bool> {
        let mut runs = Vec::new();
        for block in self.candidates(blocks, block_bytes)? {
            runs.extend(runs_around(block, block_bytes, run_bytes)?);
            if runs.len() >= self.pieces_at_once && self.finds_any(std::mem::take(&mut runs), run_bytes)? {
                return Ok(true);
            }
        }
        self.finds_any(runs, run_bytes)
    }

    /// Whether the files hold the whole of one of `sources`. Each length takes a pass, so their starts are looked for
    /// first, in one pass for each power of two.
    fn finds_whole(&self, sources: &[Member]) -> io::Result<bool> {
        let mut starts = BTreeMap::<usize, Vec<Piece<'_>>>::new();
        for member in sources {
            self.check_stop()?;
            let width = 1 << member.length.ilog2();
            starts.entry(width).or_default().push(Piece { hash: hash(&member.read(0, width)?), member, offset: 0 });
        }
        let mut wholes = BTreeMap::<usize, Vec<Piece<'_>>>::new();
        for (width, pieces) in starts {
            for Piece { member, .. } in self.candidates(pieces, width)? {
                let bytes = member.read(0, member.length)?;
                if !is_padding(&bytes) {
                    wholes.entry(member.length).or_default().push(Piece { hash: hash(&bytes), member, offset: 0 });
                }
            }
        }
        for (width, pieces) in wholes {
            if self.finds_any(pieces, width)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The pieces whose hashes occur in the files.
    fn candidates<'p>(&self, mut pieces: Vec<Piece<'p>>, width: usize) -> io::Result<Vec<Piece<'p>>> {
        let mut seen = HashSet::new();
        self.scan(&mut pieces, width, |_, alike| {
            seen.extend(alike.first().map(|piece| piece.hash));
            Ok(false)
        })?;
        pieces.retain(|piece| seen.contains(&piece.hash));
        Ok(pieces)
    }

    /// Whether one of the pieces occurs in the files, byte for byte.
    fn finds_any(&self, mut pieces: Vec<Piece<'_>>, width: usize) -> io::Result<bool> {
        self.scan(&mut pieces, width, |window, alike| {
            for piece in alike {
                self.check_stop()?;
                if piece.member.read(piece.offset, width)? == window {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    /// Calls `is_found` with each window of the files that has the hash of some pieces, and those pieces, until that
    /// returns true.
    fn scan(
        &self,
        pieces: &mut [Piece<'_>],
        width: usize,
        mut is_found: impl FnMut(&[u8], &[Piece<'_>]) -> io::Result<bool>,
    ) -> io::Result<bool> {
        if pieces.is_empty() {
            return Ok(false);
        }
        pieces.sort_unstable_by_key(|piece| piece.hash);
        // Spares nearly every position the search among the pieces.
        let mut filter = vec![0_u64; 1 << (FILTER_BITS - 6)];
        for (word, bit) in pieces.iter().map(|piece| place(piece.hash)) {
            filter[word] |= bit;
        }
        let mut look = |hash: u64, window: &[u8]| {
            let from = &pieces[pieces.partition_point(|piece| piece.hash < hash)..];
            if from.first().is_none_or(|piece| piece.hash != hash) {
                return Ok(false);
            }
            is_found(window, &from[..from.partition_point(|piece| piece.hash == hash)])
        };
        // The last window, then the next chunk.
        let mut buffer = vec![0; width + CHUNK_BYTES];
        for member in self.files.iter().filter(|member| member.length >= width) {
            let mut file = File::open(&member.path)?;
            file.read_exact(&mut buffer[..width])?;
            let mut rolling = Rolling::over(&buffer[..width]);
            if look(rolling.hash, &buffer[..width])? {
                return Ok(true);
            }
            loop {
                self.check_stop()?;
                let count = file.read(&mut buffer[width..])?;
                if count == 0 {
                    break;
                }
                for at in 0..count {
                    let hash = rolling.roll(buffer[at], buffer[at + width]);
                    let (word, bit) = place(hash);
                    if filter[word] & bit != 0 && look(hash, &buffer[at + 1..=at + width])? {
                        return Ok(true);
                    }
                }
                buffer.copy_within(count..count + width, 0);
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use sha2::{Digest, Sha256};

    use super::*;

    /// Bytes with the top bit as given, so that two kinds share no byte.
    fn noise(length: usize, top_bit: u8) -> Vec<u8> {
        (0_u32..).flat_map(|n| Sha256::digest(n.to_le_bytes())).map(|byte| byte & 0x7F | top_bit).take(length).collect()
    }

    fn saved(files: &[&[u8]]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (index, bytes) in files.iter().enumerate() {
            std::fs::write(folder.path().join(index.to_string()), bytes).unwrap();
        }
        folder
    }

    fn copies_any(inputs: &[&[u8]], output: &[u8], run_bytes: u64) -> bool {
        let (inputs, outputs) = (saved(inputs), saved(&[output]));
        finds_copy(&[inputs.path().into()], &[outputs.path().into()], run_bytes, &CancellationToken::new()).unwrap()
    }

    fn copies(input: &[u8], output: &[u8], run_bytes: u64) -> bool {
        copies_any(&[input], output, run_bytes)
    }

    #[test]
    fn a_short_input_does_not_weaken_the_search_for_the_others() {
        let table: Vec<u8> = noise(100_000, 0).iter().flat_map(|byte| [b'0' + byte % 3, b',']).collect();
        let inputs = [&table[..], b"release 2024-05-16\n"];
        assert!(copies_any(&inputs, &table[180_000..], 256));
        assert!(!copies_any(&inputs, &table[table.len() - 255..], 256));
    }

    #[test]
    fn runs_that_are_too_short_hide_no_copy_and_are_none() {
        let secret = noise(256, 0);
        let near_misses = [&secret[..255], &[0x80], &secret[1..], &[0x80]].concat().repeat(40);
        // With the input as the smaller side, and as the larger.
        for input in [secret.clone(), [&secret[..], &[0xFF; 50_000]].concat()] {
            assert!(!copies(&input, &near_misses, 256));
            assert!(copies(&input, &[&near_misses[..], &secret].concat(), 256));
        }
    }

    #[test]
    fn short_inputs_that_start_alike_are_each_found() {
        let records: Vec<String> = (0..40).map(|n| format!("{{\"patient number\": {}}}", n * n)).collect();
        let inputs: Vec<&[u8]> = records.iter().map(String::as_bytes).collect();
        let near_misses = "{\"patient number\": ?}".repeat(40);
        assert!(!copies_any(&inputs, near_misses.as_bytes(), 256));
        for record in [&records[0], &records[39]] {
            assert!(copies_any(&inputs, format!("{near_misses}{record}").as_bytes(), 256));
        }
    }

    #[test]
    fn a_search_that_is_stopped_gives_no_answer() {
        let (inputs, outputs) = (saved(&[&noise(900, 0)]), saved(&[&noise(900, 0x80)]));
        let stop = CancellationToken::new();
        stop.cancel();
        assert!(finds_copy(&[inputs.path().into()], &[outputs.path().into()], 256, &stop).is_err());
    }

    #[test]
    fn a_short_input_counts_when_it_is_copied_whole() {
        let input = noise(40, 0);
        assert!(copies(&input, &[&b"said: "[..], &input].concat(), 256));
        assert!(!copies(&input, &input[1..], 256));
    }

    #[test]
    fn padding_is_no_copy() {
        assert!(!copies(&[&noise(500, 0)[..], &[0; 4096]].concat(), &[0; 4096], 256));
    }

    #[test]
    fn a_run_is_found_across_the_edge_of_a_chunk() {
        let input = noise(CHUNK_BYTES + 500, 0);
        assert!(copies(&input, &input[CHUNK_BYTES - 64..CHUNK_BYTES + 192], 256));
    }

    proptest! {
        #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(8996), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_run_blocks_from_its_stated_length_on(from in 0_usize..700, length in 28_usize..70, run in 30_usize..66, around in (0_usize..900, 0_usize..900)) {
            let input = noise(800, 0);
            let output = [&noise(around.0, 0x80)[..], &input[from..from + length], &noise(around.1, 0x80)].concat();
            prop_assert_eq!(copies(&input, &output, run as u64), length >= run);
        }

        /// With two letters nearly every block occurs, and many cases share a run.
        #[test]
        fn it_agrees_with_comparing_every_run_in_any_number_of_passes(source in "[ab]{300}", searched in "[ab]{300}", run in 16_usize..19, pieces_at_once in 5_usize..60) {
            let block = run / 2;
            let counts = |start: usize| (start.next_multiple_of(block)..=start + run - block).step_by(block).any(|at| !is_padding(&source.as_bytes()[at..at + block]));
            let expected = (0..=source.len() - run).any(|start| counts(start) && searched.contains(&source[start..start + run]));
            let folders = [&source, &searched].map(|text| saved(&[text.as_bytes()]));
            let [sources, files] = folders.each_ref().map(|folder| members(&[folder.path().into()]).unwrap());
            let search = Search { files: &files, stop: &CancellationToken::new(), pieces_at_once };
            prop_assert_eq!(search.finds_run_of(&sources, run).unwrap(), expected);
        }
    }
}
