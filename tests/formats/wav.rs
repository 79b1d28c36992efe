//! WAV headers.

use fiteq::formats::{Audio, Opened, ReadOptions};

use crate::support::*;

#[test]
fn rf64_audio_ends_where_its_size_chunk_says() {
    let audio = Audio::new(48_000, vec![vec![0.5, -0.25]]);
    let riff = audio.to_wav().unwrap();
    let (head, samples) = riff.split_at(riff.len() - 8);
    let rf64 = |length: u64, tail: &[u8]| {
        let start: &[u8] = b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0";
        [
            start,
            &[0; 8],
            &length.to_le_bytes(),
            &[0; 12],
            &head[12..head.len() - 4],
            &[0xff; 4],
            samples,
            tail,
        ]
        .concat()
    };
    // One that was written to a pipe has no length there either.
    for bytes in [rf64(8, b"LIST\x04\0\0\0INFO"), rf64(0, b""), rf64(u64::MAX, b"")] {
        assert_eq!(opened(bytes, &ReadOptions::default()), Opened::Audio(audio.clone()));
    }
    assert_has(refusal(rf64(12, b"")), "cut short");
}

#[test]
fn the_channel_mask_is_written_back() {
    let mut bytes = Audio::new(48_000, vec![vec![0.5]; 6]).to_wav().unwrap();
    assert_eq!(bytes[40..44], 0x3f_u32.to_le_bytes());
    bytes[40..44].copy_from_slice(&0x60f_u32.to_le_bytes());
    let Opened::Audio(audio) = opened(&bytes, &ReadOptions::default()) else { panic!() };
    assert_eq!(audio.to_wav().unwrap(), bytes);
}
