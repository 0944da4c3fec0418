"""Play the three nodes to the voices node or the people node."""

import numpy as np
from signals import RATE, SQUARE
from talk import tracks_of

from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.ros import conversions
from speaker_tracking_msgs.msg import Frames, Localization, StreamAudio, Tracks

CHUNK = 0.128


def feed(rig, audio, people, first, last, stream=1, pace=2):
    """At `pace` times that of live audio, stamped from 100 s on."""
    sound, tracked = rig.feeds = getattr(rig, "feeds", None) or (
        rig.publisher(StreamAudio, "speakers/audio", 200),
        rig.node.create_publisher(Tracks, "speakers/tracks", 200),
    )
    rig.until(lambda: tracked.get_subscription_count() > 1)
    for start in np.arange(first, last, CHUNK):
        samples = audio[round(start * RATE) : round((start + CHUNK) * RATE)]
        chunk = Chunk(samples, RATE, 0, array=SQUARE)
        sound.publish(conversions.stream_audio_message(chunk, stream, start))
        tracks = tracks_of(people, start, start + CHUNK)
        at, count, period = tracks.frames.first, len(tracks.frames), tracks.frames.period
        source = Localization(
            header=conversions.header(round((100 + (at + count) * period) * 1e9), "Head"),
            frames=Frames(stream=stream, first=at, period=period, yaw=[0.0] * count),
        )
        tracked.publish(conversions.tracks_message(source, tracks, []))
        rig.pause(CHUNK / pace)
