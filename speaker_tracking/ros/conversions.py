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
from ..core.features.extractor import Features
from ..core.localization.localizer import Localization, Observations
from ..core.localization.peaks import Peaks
from ..core.settings.units import SAMPLE_RATE
from ..core.sound import Sound
from ..core.stream.clock import NANOSECONDS, Chunk
from ..core.stream.front_end import Reading
from ..core.stream.motion import Heading
from ..core.stream.robot_speech import RobotSpeech
from ..core.timeline import Frames
from ..core.tracks import ROW, Tracks
from ..formats.bags.messages import (
    HISTORY_CODES,
    OWN_AUDIO,
    UNKNOWN,
    array_fields,
    decode_array,
    decode_audio,
)


def packed(code: str, values: Any) -> "array[Any]":
    """Return a message's array field; rclpy would check a list item by item."""
    return array(code, np.asarray(values, code).tobytes())


def header(stamp: int, frame_id: str) -> Any:
    """Return a Header for a stamp in nanoseconds."""
    seconds, nanoseconds = divmod(stamp, NANOSECONDS)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=frame_id)


@lru_cache(maxsize=1)
def _array_message(microphones: MicrophoneArray | None) -> Any:
    return msg.MicrophoneArray(**(array_fields(microphones) if microphones else {}))


def audio_message(chunk: Chunk, readings: Sequence[Reading]) -> Any:
    """Return the Audio message of a chunk."""
    return msg.Audio(
        header=header(chunk.stamp, ""),
        sample_rate=chunk.sample_rate,
        channels=chunk.samples.shape[1],
        samples=packed("f", chunk.samples),
        array=_array_message(chunk.array),
        headings=[msg.Heading(**one._asdict()) for one in readings if isinstance(one, Heading)],
        robot_speech=[
            msg.RobotSpeech(**one._asdict()) for one in readings if isinstance(one, RobotSpeech)
        ],
    )


def sound_message(sound: Sound, frames: Frames, stream: int, stamp: int) -> Any:
    """Return the StreamAudio message of some frames' sound; `stamp` is that of the first frame."""
    audio = audio_message(Chunk(sound.samples, SAMPLE_RATE, stamp, array=sound.array), [])
    return msg.StreamAudio(stream=stream, start=float(frames.times[0]), audio=audio)


def read_sound(message: Any) -> Sound:
    """Return the sound in a StreamAudio message."""
    chunk = decode_audio(OWN_AUDIO, message.audio, None, 0)
    microphones, samples = chunk.array, chunk.samples
    fits = microphones and len(microphones.names) == samples.shape[1]
    if not (
        microphones and fits and chunk.sample_rate == SAMPLE_RATE and np.isfinite(samples).all()
    ):
        raise InputError("the sound must be finite, at 16 kHz, and have its array's channels")
    return Sound(microphones, samples)


def features_message(features: Features, microphones: MicrophoneArray, stream: int) -> Any:
    """Return a Features message, still without its header."""
    frames = features.frames
    return msg.Features(
        frames=msg.Frames(
            stream=stream,
            first=frames.first,
            period=frames.period,
            yaw=packed("d", frames.yaw),
            pitch=packed("d", frames.pitch),
            roll=packed("d", frames.roll),
            speech=packed("f", frames.speech),
            robot=frames.robot.tolist(),
            position=packed("d", frames.position),
        ),
        array=_array_message(microphones),
        frequencies=packed("f", features.frequencies),
        pairs=packed("B", microphones.pairs),
        counts=packed("H", features.counts),
        bins=packed("H", features.bins),
        weights=packed("f", features.weights),
        values=packed("f", features.values.view(np.float32)),
        live=packed("B", () if features.live is None else features.live),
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
    return msg.Localization(
        header=source.header,
        frames=source.frames,
        azimuths=packed("f", AZIMUTHS),
        weights=packed("f", localization.weights),
        evidence=packed("f", localization.evidence),
        peak_frames=packed("I", peaks.frame),
        peak_azimuths=packed("f", peaks.azimuth),
        peak_weights=packed("f", peaks.weight),
        observations=_observations_message(localization.observations),
    )


def _observations_message(observations: Observations | None) -> Any:
    if observations is None:
        return msg.Observations()
    return msg.Observations(
        counts=packed("H", observations.counts),
        directions=packed("f", observations.directions),
        weights=packed("f", observations.weights),
        blur=packed("d", observations.blur),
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


def latest_tracks(tracks: Tracks) -> list[Any]:
    """Return the Track messages of the last frame."""
    rows = tracks.rows[tracks.rows["frame"] == len(tracks.frames) - 1].tolist()
    names = list(HISTORY_CODES)[1:]
    return [msg.Track(**dict(zip(names, row[1:], strict=True))) for row in rows]


def tracks_message(source: Any, tracks: Tracks, latest: list[Any]) -> Any:
    """Return the Tracks message that answers a Localization message."""
    columns = {name: packed(code, tracks.rows[name]) for name, code in HISTORY_CODES.items()}
    history = msg.TrackHistory(**columns)
    return msg.Tracks(header=source.header, tracks=latest, frames=source.frames, history=history)


def read_tracks(message: Any) -> Tracks:
    """Return the history in a message."""
    rows = np.zeros(len(message.history.id), ROW)
    for name in HISTORY_CODES:
        column = getattr(message.history, name)
        rows[name] = column if len(column) else UNKNOWN.get(name, 0)
    return Tracks(_frames(message), rows)
