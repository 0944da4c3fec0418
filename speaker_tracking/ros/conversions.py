"""The core's results to messages and back."""

from array import array
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from std_msgs.msg import Header

from speaker_tracking_msgs import msg

from ..core.arrays.angles import AZIMUTHS, DIRECTIONS
from ..core.arrays.geometry import MicrophoneArray
from ..core.errors import InputError
from ..core.features.features import Features
from ..core.localization.localizer import Localization, Observations
from ..core.localization.peaks import Peaks
from ..core.stream.clock import NANOSECONDS, Chunk
from ..core.stream.front_end import Reading
from ..core.stream.motion import Heading
from ..core.stream.robot_speech import RobotSpeech
from ..core.timeline import Frames
from ..core.tracks import ROW, Tracks
from ..formats.bags.messages import OWN_AUDIO, UNKNOWN, array_fields, decode_array, decode_audio

# The sequences in our messages, with type codes that both numpy and `array` read.
CODES = {
    "sequence<double>": "d",
    "sequence<float>": "f",
    "sequence<uint32>": "I",
    "sequence<uint16>": "H",
    "sequence<uint8>": "B",
}
COLUMNS = ROW.names or ()


def packed(code: str, values: Any) -> "array[Any]":
    """Return a message's array field; rclpy would check a list item by item."""
    return array(code, np.asarray(values, code).tobytes())


def _build(kind: Any, **fields: Any) -> Any:
    """Return a message, with arrays of any shape and type packed as its definition has them."""
    for name, layout in kind.get_fields_and_field_types().items():
        if layout in CODES and name in fields:
            fields[name] = packed(CODES[layout], fields[name])
    return kind(**fields)


def header(stamp: int, frame_id: str) -> Any:
    """Return a Header for a stamp in nanoseconds."""
    seconds, nanoseconds = divmod(stamp, NANOSECONDS)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=frame_id)


@lru_cache(maxsize=1)
def _array_message(microphones: MicrophoneArray | None) -> Any:
    return msg.MicrophoneArray(**(array_fields(microphones) if microphones else {}))


def audio_message(chunk: Chunk, readings: Sequence[Reading]) -> Any:
    """Return the Audio message of a chunk."""
    return _build(
        msg.Audio,
        header=header(chunk.stamp, ""),
        sample_rate=chunk.sample_rate,
        channels=chunk.samples.shape[1],
        samples=chunk.samples,
        array=_array_message(chunk.array),
        headings=[msg.Heading(**one._asdict()) for one in readings if isinstance(one, Heading)],
        robot_speech=[
            msg.RobotSpeech(**one._asdict()) for one in readings if isinstance(one, RobotSpeech)
        ],
    )


def stream_audio_message(chunk: Chunk, stream: int, start: float) -> Any:
    """Return the StreamAudio message of a chunk that begins `start` seconds into its stream."""
    return msg.StreamAudio(stream=stream, start=float(start), audio=audio_message(chunk, []))


def read_stream_audio(message: Any) -> tuple[Chunk, MicrophoneArray]:
    """Return the chunk in a StreamAudio message, and the array that it is of."""
    chunk = decode_audio(OWN_AUDIO, message.audio, None, 0)
    if chunk.array is None or len(chunk.array.names) != chunk.samples.shape[1]:
        raise InputError("the audio must bring its array, and have a channel for each microphone")
    return chunk, chunk.array


def features_message(features: Features, microphones: MicrophoneArray, stream: int) -> Any:
    """Return a Features message, still without its header."""
    frames = vars(features.frames) | {"robot": features.frames.robot.tolist()}
    return _build(
        msg.Features,
        frames=_build(msg.Frames, stream=stream, **frames),
        array=_array_message(microphones),
        frequencies=features.frequencies,
        pairs=microphones.pairs,
        counts=features.counts,
        bins=features.bins,
        weights=features.weights,
        values=features.values.view(np.float32),
        live=() if features.live is None else features.live,
    )


def _frames(message: Any) -> Frames:
    frames = message.frames
    columns = frames.yaw, frames.pitch, frames.roll, frames.speech, frames.robot
    position = np.reshape(frames.position, (-1, 3))
    return Frames(frames.first, frames.period, *map(np.array, (*columns, position)))


def read_features(message: Any) -> tuple[Features, MicrophoneArray]:
    """Return the features in a message, and the array that they are of."""
    microphones = decode_array(message.array)
    pairs, rows = len(microphones.pairs), len(message.bins)
    if not np.array_equal(message.pairs, microphones.pairs.ravel()):
        raise InputError("the features' microphone pairs are not those of their array")
    if len(message.values) != 2 * rows * pairs:
        raise InputError(f"{len(message.values)} feature values for {rows} rows of {pairs} pairs")
    live = np.array(message.live, bool).reshape(-1, len(microphones.names))
    features = Features(
        frames=_frames(message),
        frequencies=np.array(message.frequencies, float),
        counts=np.asarray(message.counts),
        bins=np.asarray(message.bins),
        values=np.asarray(message.values).view(np.complex64).reshape(rows, pairs),
        weights=np.asarray(message.weights),
        live=live if len(live) else None,
    )
    return features, microphones


def localization_message(source: Any, localization: Localization, peaks: Peaks) -> Any:
    """Return the Localization message that answers a Features message."""
    observations = localization.observations._asdict() if localization.observations else {}
    return _build(
        msg.Localization,
        header=source.header,
        frames=source.frames,
        azimuths=AZIMUTHS,
        weights=localization.weights,
        evidence=localization.evidence,
        peak_frames=peaks.frame,
        peak_azimuths=peaks.azimuth,
        peak_weights=peaks.weight,
        observations=_build(msg.Observations, **observations),
    )


def _observations(message: Any, frames: Frames) -> Observations | None:
    if not len(message.blur):
        return None
    counts, weights = np.asarray(message.counts), np.asarray(message.weights)
    sizes = len(counts), counts.sum(), len(message.directions), len(message.blur)
    if sizes != (len(frames), len(weights), 3 * len(weights), 9):
        raise InputError(f"{len(weights)} observations do not fit their counts, directions or blur")
    directions = np.asarray(message.directions).reshape(-1, 3)
    return Observations(counts, directions, weights, np.reshape(message.blur, (3, 3)))


def read_localization(message: Any) -> Localization:
    """Return the maps in a message."""
    if len(message.azimuths) != DIRECTIONS or not np.abs(AZIMUTHS - message.azimuths).max() < 1e-5:
        raise InputError("the localization's grid is not the 72 azimuths from -175 to 180 degrees")
    frames = _frames(message)
    if not len(message.weights) == len(message.evidence) == len(frames) * DIRECTIONS:
        raise InputError(f"{len(message.weights)} weights for {len(frames)} frames")
    weights, evidence = np.reshape([message.weights, message.evidence], (2, -1, DIRECTIONS))
    return Localization(frames, weights, evidence, _observations(message.observations, frames))


def tracks_message(source: Any, tracks: Tracks, latest: list[Any]) -> Any:
    """Return the Tracks message that answers another with frames.

    A chunk too short for a frame repeats the `latest` Track messages.
    """
    if len(tracks.frames):
        rows = tracks.rows[tracks.rows["frame"] == len(tracks.frames) - 1].tolist()
        latest = [msg.Track(**dict(zip(COLUMNS[1:], row[1:], strict=True))) for row in rows]
    history = _build(msg.TrackHistory, **{name: tracks.rows[name] for name in COLUMNS})
    return msg.Tracks(header=source.header, tracks=latest, frames=source.frames, history=history)


def read_tracks(message: Any) -> Tracks:
    """Return the history in a message."""
    rows = np.zeros(len(message.history.id), ROW)
    for name in COLUMNS:
        column = getattr(message.history, name)
        rows[name] = column if len(column) else UNKNOWN.get(name, 0)
    return Tracks(_frames(message), rows)
