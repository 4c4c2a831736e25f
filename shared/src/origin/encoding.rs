//! Undoes a `Content-Encoding`. Some origins pack what they send even when asked not to.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use async_compression::tokio::bufread::{BrotliDecoder, DeflateDecoder, GzipDecoder, ZlibDecoder, ZstdDecoder};
use async_compression::zstd::DParameter;
use bytes::Bytes;
use futures::{StreamExt, TryStreamExt, stream};
use tokio::io::AsyncRead;
use tokio_util::io::{ReaderStream, StreamReader};

use super::FetchError;
use crate::blobs::ByteStream;

/// Each layer holds a window in memory.
const MAX_LAYERS: usize = 2;
/// 8 MiB, the most that HTTP's `zstd` may ask for.
const MAX_ZSTD_WINDOW_LOG: u32 = 23;
/// The first seven bits of a Brotli stream whose window is larger than HTTP's `br` allows.
const BROTLI_LARGE_WINDOW: u8 = 0x11;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Enough of a packed stream to unpack its first bytes.
const PEEK_BYTES: usize = 4096;
/// Far above the largest header or block that gives no output until it is whole.
const MAX_LEAD_BYTES: usize = 1 << 20;
const PIECE_BYTES: usize = 64 << 10;
const UNSUPPORTED: [&str; 10] =
    ["compress", "x-compress", "dcb", "dcz", "aes128gcm", "exi", "pack200-gzip", "bzip2", "xz", "lzma"];

#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Gzip,
    Deflate,
    Brotli,
    Zstd,
}

impl Coding {
    /// The endings of a file that is meant to be packed in this way, and its media types.
    fn marks(self) -> (&'static [&'static str], &'static [&'static str]) {
        match self {
            Self::Gzip => (&[".gz", ".tgz", ".gzip", ".svgz", ".bgz"], &["application/gzip", "application/x-gzip"]),
            Self::Deflate => (&[".zz", ".zlib"], &["application/zlib"]),
            Self::Brotli => (&[".br"], &[]),
            Self::Zstd => (&[".zst", ".tzst", ".zstd"], &["application/zstd"]),
        }
    }
}

/// What an origin says of a file.
pub(crate) struct Labels<'a> {
    /// The values of `Content-Encoding`, with commas between.
    pub(crate) encoding: &'a str,
    pub(crate) names: &'a [&'a str],
    pub(crate) media_type: Option<&'a str>,
}

impl Labels<'_> {
    /// In the order in which they were applied. Other words, such as `identity` or a mistaken `UTF-8`, pack nothing.
    fn codings(&self) -> Result<Vec<Coding>, FetchError> {
        let mut codings = Vec::new();
        for word in self.encoding.to_ascii_lowercase().split(',').map(str::trim) {
            match word {
                "gzip" | "x-gzip" => codings.push(Coding::Gzip),
                "deflate" => codings.push(Coding::Deflate),
                "br" => codings.push(Coding::Brotli),
                "zstd" => codings.push(Coding::Zstd),
                _ if UNSUPPORTED.contains(&word) => return Err(FetchError::UnknownEncoding),
                _ => {}
            }
        }
        if codings.len() > MAX_LAYERS { Err(FetchError::UnknownEncoding) } else { Ok(codings) }
    }

    fn is_meant_packed(&self, coding: Coding) -> bool {
        let (endings, media_types) = coding.marks();
        let mut names = self.names.iter().filter(|name| name.contains('.')).peekable();
        if names.peek().is_none() {
            return self.media_type.is_some_and(|given| media_types.contains(&given));
        }
        names.any(|name| endings.iter().any(|ending| name.to_ascii_lowercase().ends_with(ending)))
    }
}

/// The file's own bytes, and whether they differ from those that were sent. They are unpacked as they are read, so
/// the reader's limit holds for the unpacked size.
pub(crate) async fn decode(mut body: ByteStream, labels: Labels<'_>) -> Result<(ByteStream, bool), FetchError> {
    let mut was_unpacked = false;
    for (layer, coding) in labels.codings()?.into_iter().enumerate().rev() {
        let start;
        (start, body) = peek(body).await?;
        // Servers label `a.gz` as gzip whether they send it as it is, or pack it once more.
        let is_the_file = layer == 0 && labels.is_meant_packed(coding) && !is_packed_twice(coding, &start).await;
        if start.is_empty() || is_the_file {
            break;
        }
        body = unpack(coding, &start, body)?;
        was_unpacked = true;
    }
    Ok((body, was_unpacked))
}

/// The first bytes, and the whole body again.
async fn peek(body: ByteStream) -> Result<(Bytes, ByteStream), FetchError> {
    let (mut body, mut start) = (body.fuse(), Vec::new());
    while start.len() < PEEK_BYTES
        && let Some(piece) = body.try_next().await.map_err(FetchError::of_body)?
    {
        start.extend_from_slice(&piece);
    }
    let start = Bytes::from(start);
    Ok((start.clone(), stream::iter([Ok(start)]).chain(body).boxed()))
}

async fn is_packed_twice(coding: Coding, start: &Bytes) -> bool {
    let magic: &[u8] = match coding {
        Coding::Gzip => &GZIP_MAGIC,
        Coding::Zstd => &[0x28, 0xb5, 0x2f, 0xfd],
        Coding::Deflate | Coding::Brotli => return false,
    };
    let Ok(mut inner) = unpack(coding, start, stream::iter([Ok(start.clone())]).boxed()) else { return false };
    matches!(inner.next().await, Some(Ok(piece)) if piece.starts_with(magic))
}

fn unpack(coding: Coding, start: &[u8], body: ByteStream) -> Result<ByteStream, FetchError> {
    let lead = Lead::default();
    let packed = StreamReader::new(lead.feed(body));
    Ok(match coding {
        Coding::Gzip => {
            let mut decoder = GzipDecoder::new(packed);
            decoder.multiple_members(true);
            lead.drain(decoder)
        }
        Coding::Deflate if has_zlib_header(start) => lead.drain(ZlibDecoder::new(packed)),
        // Some servers leave the header out.
        Coding::Deflate => lead.drain(DeflateDecoder::new(packed)),
        Coding::Brotli if start.first().is_some_and(|byte| byte & 0x7f == BROTLI_LARGE_WINDOW) => {
            return Err(FetchError::BadEncoding);
        }
        Coding::Brotli => lead.drain(BrotliDecoder::new(packed)),
        Coding::Zstd => {
            let mut decoder = ZstdDecoder::with_params(packed, &[DParameter::window_log_max(MAX_ZSTD_WINDOW_LOG)]);
            decoder.multiple_members(true);
            lead.drain(decoder)
        }
    })
}

fn has_zlib_header(start: &[u8]) -> bool {
    matches!(start, [method, flags, ..] if method & 0x0f == 8 && u16::from_be_bytes([*method, *flags]).is_multiple_of(31))
}

/// How far a decoder's input is ahead of its output. A reader's limit is on the output, and so does not stop a stream
/// of empty blocks, which an outer layer can make endless from a few bytes.
#[derive(Clone, Default)]
struct Lead(Arc<AtomicUsize>);

impl Lead {
    fn feed(&self, body: ByteStream) -> ByteStream {
        let lead = self.0.clone();
        let pass = move |piece: io::Result<Bytes>| {
            let ahead = lead.fetch_add(piece.as_ref().map_or(0, Bytes::len), Ordering::Relaxed);
            async move {
                // An outer layer always has more, so nothing else would let a deadline be seen.
                tokio::task::yield_now().await;
                let piece = if ahead > MAX_LEAD_BYTES {
                    Err(FetchError::BadEncoding)
                } else {
                    piece.map_err(FetchError::of_body)
                };
                piece.map_err(io::Error::other)
            }
        };
        body.then(pass).boxed()
    }

    fn drain(self, decoder: impl AsyncRead + Send + 'static) -> ByteStream {
        // Twice the length, since packing can make small pieces of noise longer.
        let catch_up = move |piece: &Bytes| {
            let ahead = self.0.load(Ordering::Relaxed);
            self.0.store(ahead.saturating_sub(2 * piece.len()), Ordering::Relaxed);
        };
        // The input's errors are marked, which tells an origin that broke off from bytes that cannot be unpacked.
        let name_fault = |error: io::Error| match error.get_ref() {
            Some(cause) if cause.is::<FetchError>() => error,
            _ => io::Error::other(FetchError::BadEncoding),
        };
        ReaderStream::with_capacity(decoder, PIECE_BYTES).inspect_ok(catch_up).map_err(name_fault).boxed()
    }
}

#[cfg(test)]
mod tests {
    use async_compression::tokio::bufread::{BrotliEncoder, DeflateEncoder, GzipEncoder, ZlibEncoder, ZstdEncoder};
    use futures::executor::block_on;
    use proptest::prelude::*;
    use rand::{RngCore, SeedableRng};
    use tokio::io::AsyncReadExt;

    use super::*;
    use crate::origin::Error;

    /// Each way to pack, and its name in the header.
    const WAYS: [(&str, &str); 5] =
        [("gzip", "gzip"), ("zlib", "deflate"), ("raw", "Deflate"), ("br", "br"), ("zstd", "zstd")];

    fn pack(way: &str, plain: &[u8]) -> Vec<u8> {
        let mut encoder: Box<dyn AsyncRead + Unpin> = match way {
            "gzip" => Box::new(GzipEncoder::new(plain)),
            "zlib" => Box::new(ZlibEncoder::new(plain)),
            "raw" => Box::new(DeflateEncoder::new(plain)),
            "br" => Box::new(BrotliEncoder::with_quality(plain, async_compression::Level::Fastest)),
            _ => Box::new(ZstdEncoder::new(plain)),
        };
        let mut packed = Vec::new();
        block_on(encoder.read_to_end(&mut packed)).unwrap();
        packed
    }

    fn read(pieces: Vec<io::Result<Bytes>>, encoding: &str, name: &str) -> Result<Vec<u8>, FetchError> {
        block_on(async {
            let labels = Labels { encoding, names: &[name], media_type: Some("application/gzip") };
            let (body, _) = decode(stream::iter(pieces).boxed(), labels).await?;
            body.map_ok(Vec::from).try_concat().await.map_err(FetchError::of_body)
        })
    }

    fn in_pieces(bytes: &[u8], size: usize) -> Vec<io::Result<Bytes>> {
        bytes.chunks(size).map(|piece| Ok(Bytes::copy_from_slice(piece))).collect()
    }

    fn noise() -> Vec<u8> {
        (0..1000).flat_map(|n| crate::crypto::sha256_hex(format!("{n}")).into_bytes()).collect()
    }

    #[test]
    fn a_file_that_is_meant_to_be_packed_stays_so() {
        for (way, name) in [("gzip", "a.csv.GZ"), ("gzip", "a.tgz"), ("gzip", "download"), ("zstd", "a.zst")] {
            for plain in [b"a,b".to_vec(), noise()] {
                let file = pack(way, &plain);
                assert_eq!(read(in_pieces(&file, 100), way, name).unwrap(), file, "{name}");
                assert_eq!(read(in_pieces(&pack(way, &file), 100), way, name).unwrap(), file, "{name}, twice");
            }
        }
        let file = pack("gzip", b"a,b");
        assert_eq!(read(in_pieces(&pack("br", &file), 9), "br", "a.gz").unwrap(), file);
    }

    #[test]
    fn layers_members_and_words_that_pack_nothing() {
        let plain = |bytes: &[u8], encoding| read(in_pieces(bytes, 5), encoding, "a.csv");
        assert_eq!(plain(&pack("br", &pack("gzip", b"a,b")), "gzip, identity, br").unwrap(), b"a,b");
        assert_eq!(plain(&[pack("gzip", b"a"), pack("gzip", b"b")].concat(), "x-gzip").unwrap(), b"ab");
        assert_eq!(plain(b"a,b", "UTF-8").unwrap(), b"a,b");
        assert_eq!(plain(b"", "gzip").unwrap(), b"");
        assert_eq!(plain(b"a,b", "compress"), Err(FetchError::UnknownEncoding));
        assert_eq!(plain(b"a,b", "gzip,gzip,gzip"), Err(FetchError::UnknownEncoding));
        assert_eq!(plain(b"not packed at all", "gzip"), Err(FetchError::BadEncoding));
    }

    #[test]
    fn an_origin_that_breaks_off_is_told_from_a_file_that_ends_early() {
        for (way, encoding) in WAYS {
            let packed = pack(way, &noise());
            let half = || in_pieces(&packed[..packed.len() / 2], 1000);
            assert_eq!(read(half(), encoding, "a.csv"), Err(FetchError::BadEncoding), "{way}");
            let broken = half().into_iter().chain([Err(io::Error::other("reset"))]).collect();
            assert_eq!(read(broken, encoding, "a.csv"), Err(Error::Interrupted.into()), "{way}");
        }
    }

    #[test]
    fn large_noise_passes_and_a_stream_that_gives_nothing_is_cut_off() {
        let mut noise = vec![0; 2 * MAX_LEAD_BYTES];
        rand::rngs::SmallRng::seed_from_u64(1).fill_bytes(&mut noise);
        for (way, encoding) in WAYS {
            assert!(read(in_pieces(&pack(way, &noise), 400_000), encoding, "a.bin").unwrap() == noise, "{way}");
        }
        let empty_blocks = [[0, 0, 0, 0xff, 0xff].repeat(MAX_LEAD_BYTES), vec![1, 0, 0, 0xff, 0xff]].concat();
        let sent = pack("zstd", &empty_blocks);
        assert_eq!(read(in_pieces(&sent, 1000), "deflate, zstd", "a.csv"), Err(FetchError::BadEncoding));
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn what_was_packed_comes_out_whole(plain: Vec<u8>, way in prop::sample::select(&WAYS[..]), size in 1_usize..50) {
            prop_assert_eq!(read(in_pieces(&pack(way.0, &plain), size), way.1, "a.csv"), Ok(plain));
        }
    }
}
