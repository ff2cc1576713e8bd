//! The sound card, through cpal.

use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::{Context, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};

use super::queue::{self, SampleReader, SampleWriter};
use crate::audio::Clip;

/// Asked of the card, whose own default may be longer than the whole queue.
const CALLBACKS_PER_SECOND: u32 = 80;

/// The default output device, playing.
pub struct Audio {
    _stream: Stream,
    writer: SampleWriter,
    failures: Receiver<cpal::Error>,
}

impl Audio {
    /// Opens the default output device.
    pub fn open() -> anyhow::Result<Self> {
        // Left alone, ALSA prints a page about every device that it could not find.
        #[cfg(target_os = "linux")]
        let _quiet = alsa::Output::local_error_handler();

        let device = cpal::default_host()
            .default_output_device()
            .context("no output device")?;
        let supported = device
            .default_output_config()
            .ok()
            .context("no usable output device")?;
        let config = supported.config();
        let prompt = BufferSize::Fixed(config.sample_rate / CALLBACKS_PER_SECOND);
        let start = |buffer_size| {
            Self::start(
                &device,
                supported.sample_format(),
                StreamConfig {
                    buffer_size,
                    ..config
                },
            )
        };
        start(prompt).or_else(|_| start(BufferSize::Default))
    }

    /// Queues the sound of a machine that runs at `cycles_per_second`. Fails if the device has gone.
    pub fn play(&mut self, clip: &Clip, cycles_per_second: f64) -> anyhow::Result<()> {
        self.writer.push(clip, cycles_per_second);
        self.failures
            .try_recv()
            .map_or(Ok(()), |failure| Err(failure.into()))
    }

    fn start(
        device: &cpal::Device,
        format: SampleFormat,
        config: StreamConfig,
    ) -> anyhow::Result<Self> {
        let (writer, reader) = queue::queue(config.sample_rate);
        let (report, failures) = mpsc::sync_channel(1);
        let build = match format {
            SampleFormat::F32 => build::<f32>,
            SampleFormat::F64 => build::<f64>,
            SampleFormat::I16 => build::<i16>,
            SampleFormat::I24 => build::<cpal::I24>,
            SampleFormat::I32 => build::<i32>,
            SampleFormat::U8 => build::<u8>,
            SampleFormat::U16 => build::<u16>,
            other => bail!("the device wants {other} samples"),
        };
        let stream = build(device, config, reader, report)?;
        stream.play()?;
        Ok(Self {
            _stream: stream,
            writer,
            failures,
        })
    }
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut reader: SampleReader,
    report: SyncSender<cpal::Error>,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels);
    let fill = move |buffer: &mut [T], _: &cpal::OutputCallbackInfo| {
        for frame in buffer.chunks_mut(channels) {
            let sample = reader.next_sample();
            frame.fill(T::from_sample(sample[0].midpoint(sample[1])));
            if let Some(front) = frame.first_chunk_mut() {
                *front = sample.map(T::from_sample);
            }
        }
    };
    let fail = move |error: cpal::Error| {
        let transient = [
            ErrorKind::DeviceChanged,
            ErrorKind::Xrun,
            ErrorKind::RealtimeDenied,
        ];
        if !transient.contains(&error.kind()) {
            report.try_send(error).ok();
        }
    };
    device.build_output_stream(config, fill, fail, None)
}
