"""Decode audio and motion messages, whether rclpy or a bag reader made the objects."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays.angles import quaternion_angles
from ...core.arrays.geometry import MeasuredResponses, MicrophoneArray, Sphere
from ...core.errors import InputError
from ...core.features.framing import check_rate
from ...core.stream.channels import check_channels
from ...core.stream.clock import NANOSECONDS, Chunk
from ...core.stream.motion import BODY, HEAD, Heading
from ...core.stream.robot_speech import RobotSpeech
from ...core.table import TrackTable
from ...core.tracks import ROW
from ..text.array_file import load_responses

AUDIO_BUFFER = "naoqi_bridge_msgs/msg/AudioBuffer"
OLD_AUDIO_BUFFER = "naoqi_msgs/msg/AudioBuffer"
AUDIO_DATA = "audio_common_msgs/msg/AudioData"
AUDIO_DATA_STAMPED = "audio_common_msgs/msg/AudioDataStamped"
AUDIO_INFO = "audio_common_msgs/msg/AudioInfo"
AUDIO_STAMPED = "audio_common_msgs/msg/AudioStamped"
OWN_AUDIO = "speaker_tracking_msgs/msg/Audio"
BUFFERS = (AUDIO_BUFFER, OLD_AUDIO_BUFFER)
AUDIO_TYPES = (*BUFFERS, AUDIO_DATA_STAMPED, AUDIO_DATA, AUDIO_STAMPED, OWN_AUDIO)
NEEDS_INFO = (AUDIO_DATA, AUDIO_DATA_STAMPED)
JOINT_STATE, ODOMETRY = "sensor_msgs/msg/JointState", "nav_msgs/msg/Odometry"
FLAG, TEXT = "std_msgs/msg/Bool", "std_msgs/msg/String"
HEAD_JOINT, PITCH_JOINT = "HeadYaw", "HeadPitch"
# A field that a message of ours lacks, or leaves empty, is zero, but for these.
UNKNOWN = dict.fromkeys(("speech_probability", "distance", "distance_std", "x", "y", "z"), math.nan)

# PortAudio's flag: the field that is filled, its value for silence, and its full scale.
PORTAUDIO_FORMATS = {
    1: ("float32_data", 0, 1),
    2: ("int32_data", 0, 2**31),
    8: ("int16_data", 0, 2**15),
    16: ("int8_data", 0, 2**7),
    32: ("uint8_data", 2**7, 2**7),
}


def stamp_of(message: Any) -> int:
    """Return a message's stamp in nanoseconds, 0 if it has none."""
    if not hasattr(message, "header"):
        return 0
    return int(message.header.stamp.sec) * NANOSECONDS + int(message.header.stamp.nanosec)


def decode_audio(kind: str, message: Any, info: Any, arrival: int) -> Chunk:
    """Return the chunk in a message of type `kind`. `info` is the AudioInfo of `NEEDS_INFO`."""
    channel_map: tuple[int, ...] = ()
    array = None
    if kind in BUFFERS:
        labels = message.channel_map if hasattr(message, "channel_map") else message.channelMap
        channel_map = tuple(map(int, labels))
        samples = np.asarray(message.data, np.float32) / 2**15
        channels, rate = len(labels), message.frequency
    elif kind == AUDIO_STAMPED:
        info = message.audio.info
        if info.format not in PORTAUDIO_FORMATS:
            raise InputError(f"sample format {info.format}: set format to 1, 2, 8, 16 or 32")
        field, silence, full_scale = PORTAUDIO_FORMATS[info.format]
        samples = (
            np.asarray(getattr(message.audio.audio_data, field), float) - silence
        ) / full_scale
        channels, rate = info.channels, info.rate
    elif kind == OWN_AUDIO:
        samples, channels, rate = np.asarray(message.samples), message.channels, message.sample_rate
        array = decode_array(message.array) if len(message.array.positions) else None
    else:
        if info.coding_format.lower() not in ("wave", "wav", "pcm", "raw", ""):
            raise InputError(
                f"the audio is coded as {info.coding_format}, which destroys the phase between "
                "microphones: start audio_capture with format:=wave, and channels:= their count"
            )
        data = message.data if kind == AUDIO_DATA else message.audio.data
        samples = decode_pcm(np.asarray(data, np.uint8), info.sample_format)
        channels, rate = info.channels, info.sample_rate

    check_rate(rate)
    check_channels(channels, ())
    if len(samples) % channels or not len(samples):
        raise InputError(f"malformed audio: {len(samples)} samples for {channels} channels")
    frames, stamp = np.asarray(samples, np.float32).reshape(-1, channels), stamp_of(message)
    if kind in BUFFERS or not stamp:
        # These times mark the arrival, so the chunk's end.
        stamp = (stamp or arrival) - len(frames) * NANOSECONDS // int(rate)
    return Chunk(frames, int(rate), stamp, channel_map, array)


def decode_pcm(data: np.ndarray, sample_format: str) -> np.ndarray:
    """Return samples at full scale 1 from bytes in a GStreamer raw format, such as S24_32LE."""
    name = sample_format.upper()
    match = re.fullmatch(r"([SU])(8|16|18|20|24|32)(_32)?([LB]E)?|(F)(32|64)()([LB]E)?", name)
    if not match:
        raise InputError(f"unknown sample format '{sample_format}': set sample_format to S16LE")
    kind, depth, padded, order = match.groups()[:4] if match[1] else match.groups()[4:]
    bits = int(depth)
    width = 4 if padded else -(-bits // 8)
    if len(data) % width:
        raise InputError(f"malformed audio: {len(data)} bytes of {name} samples")
    octets = data.reshape(-1, width)[:, :: -1 if order == "BE" else 1]
    if kind == "F":
        return np.ascontiguousarray(octets).view(f"<f{width}")[:, 0]
    values, half = octets @ 256 ** np.arange(width), 2 ** (bits - 1)
    return ((values + half * (kind == "S")) % (2 * half) - half) / half


def decode_heading(kind: str, message: Any, arrival: int) -> Heading | None:
    """Return the head's or the body's pose, or None from a joint state without the head."""
    stamp = stamp_of(message) or arrival
    if kind == ODOMETRY:
        place, turn = message.pose.pose.position, message.pose.pose.orientation
        return Heading(BODY, stamp, *quaternion_angles(turn), place.x, place.y, place.z)
    joints = dict(zip(message.name, message.position, strict=False))
    if HEAD_JOINT not in joints:
        return None
    return Heading(HEAD, stamp, float(joints[HEAD_JOINT]), float(joints.get(PITCH_JOINT, 0.0)))


def decode_sign(kind: str, message: Any, arrival: int) -> RobotSpeech:
    """Return what a flag or a text says of the robot's speech, stamped on arrival."""
    if kind == TEXT:
        return RobotSpeech.announcing(arrival, message.data)
    return RobotSpeech(arrival, bool(message.data))


def carried_readings(message: Any) -> Iterator[Heading | RobotSpeech]:
    """Yield the readings that an audio message brings along; only ours do."""
    for one in getattr(message, "headings", ()):
        yield Heading(HEAD if one.source == HEAD else BODY, *attrgetter(*Heading._fields[1:])(one))
    for one in getattr(message, "robot_speech", ()):
        yield RobotSpeech(*attrgetter(*RobotSpeech._fields)(one))


def truth_fields(table: TrackTable) -> list[dict[str, Any]]:
    """Return the fields of a Track message for each row of ground truth; 0 for an unknown angle."""
    columns = {
        "id": table.ids,
        "active": table.active,
        "azimuth": table.azimuths,
        "elevation": table.elevations,
        "fixed_azimuth": table.fixed_azimuths,
        "fixed_elevation": table.fixed_elevations,
        "distance": table.distances,
    }
    known = {name: column for name, column in columns.items() if column is not None}
    blank = {name: UNKNOWN[name] for name in ROW.names or () if name in UNKNOWN}
    return [
        blank | {name: column[row].item() for name, column in known.items()}
        for row in range(len(table.ids))
    ]


def array_fields(array: MicrophoneArray) -> dict[str, Any]:
    """Return the fields of a MicrophoneArray message."""
    fields: dict[str, Any] = {
        "names": list(array.names),
        "positions": array.microphones.ravel().tolist(),
        "delays": array.delays.tolist(),
        "polarities": array.polarities.astype(int).tolist(),
    }
    if isinstance(array.model, Sphere):
        fields["sphere_radius"] = float(array.model.radius)
        fields["sphere_centre"] = np.array(array.model.centre, float)
        fields["sphere_normals"] = np.array(array.model.normals, float).ravel().tolist()
    if isinstance(array.model, MeasuredResponses):
        fields["responses"] = array.model.source
    return fields


def decode_array(message: Any) -> MicrophoneArray:
    """Return the array in a MicrophoneArray message: the same object while that stays the same."""
    channels = message.names, message.delays, message.polarities
    points = message.positions, message.sphere_centre, message.sphere_normals
    return _array(message.sphere_radius, message.responses, *map(tuple, channels + points))


@lru_cache(maxsize=4)
def _array(
    radius: float, responses: str, names: Any, delays: Any, polarities: Any, *numbers: Any
) -> MicrophoneArray:
    if any(len(values) % 3 for values in numbers):
        raise InputError("malformed array: positions and normals come as x, y, z")
    positions, centre, normals = (np.reshape(values, (-1, 3)) for values in numbers)
    model: Sphere | MeasuredResponses | None = None
    if responses:
        model = load_responses(Path(responses))
    elif radius:
        model = Sphere(radius, tuple(centre[0]), tuple(map(tuple, normals)))
    return MicrophoneArray(positions, names, model, delays, polarities)
