"""Stage 3: weights in, speakers with a steady identity out."""

import math

import numpy as np

from ..arrays.angles import wrap
from ..compilation.switch import compiled
from ..errors import InputError
from ..localization.localizer import Localization
from ..settings.tracking import TrackingConfig
from ..tracks import ROW, Tracks
from .activity import detect_activity
from .lifecycle import end_tracks, give_birth, merge, remember_clutter
from .observing import observe, silence
from .speech import give_ids, weigh_voices
from .state import NO_ID, TRACK, Heard, Settings, State, settings_for
from .vem import direction, expect_assignments, expect_state, maximize_dynamics, predict

MAX_COASTED_FRAMES = 500
SPARE_TRACKS = 4  # for sources that are not voices
NEGLIGIBLE = 1e-5


def track_frames(heard: Heard, state: State, settings: Settings, out: np.ndarray) -> int:
    """Track through a chunk's frames; return how many rows were written to `out`."""
    count = int(np.count_nonzero(state.tracks["id"]))
    predicted = state.tracks.copy()
    moments, leftover = np.zeros((len(state.tracks), 4)), heard.weights.copy()
    rows = 0
    for frame in range(len(heard.totals)):
        first, end = heard.starts[frame], heard.starts[frame + 1]
        directions, weights = heard.directions[first:end], heard.weights[first:end]
        tracks, unexplained, metric = (
            state.tracks[:count],
            leftover[first:end],
            heard.metrics[frame],
        )
        for index in range(count):
            predict(tracks[index], settings)
            predicted[index] = tracks[index]

        clutter = heard.totals[frame]
        moments.fill(0.0)
        for _ in range(settings.iterations if end > first else 0):
            expect_assignments(
                tracks, directions, weights, metric, state.clutter_share[0], settings,
                moments, unexplained,
            )  # fmt: skip
            clutter = max(heard.totals[frame] - moments[:, 0].sum(), 0.0)
            for index in range(count):
                if moments[index, 0] > NEGLIGIBLE:
                    expect_state(tracks[index], predicted[index], moments[index], clutter, settings)
                    maximize_dynamics(tracks[index], predicted[index], settings)

        state.clutter_share[0] += settings.share_rate * (clutter - state.clutter_share[0])
        speech = heard.speech[frame]
        voices_only = settings.speech_only and speech >= 0
        detect_activity(tracks, moments, clutter, 1 - speech if voices_only else 0.0, settings)
        merge(tracks, metric, settings)
        remember_clutter(state.unexplained, directions, unexplained, metric)
        count = give_birth(state, end_tracks(state.tracks, count, settings), metric, settings)
        if speech >= 0:
            weigh_voices(state.tracks[:count], speech, settings)
        count = give_ids(state, count, voices_only, metric, settings)
        rows += report(state.tracks[:count], heard, frame, settings, out[rows:])
    return rows


def report(
    tracks: np.ndarray, heard: Heard, frame: int, settings: Settings, out: np.ndarray
) -> int:
    """Write a row for each track with an id, in order of id; return how many."""
    rows, judged, turn = 0, heard.speech[frame] >= 0, heard.turns[frame]
    for track in tracks:
        if track["id"] == NO_ID:
            continue
        rank = 0
        for other in tracks:
            rank += NO_ID < other["id"] < track["id"]
        row, (x, y, z), rows = out[rank], direction(track), rows + 1
        row["frame"], row["id"], row["active"] = frame, track["id"], track["active"] > 0
        if judged and settings.speech_only and track["voice"] < 0:
            row["active"] = False
        azimuth, level = math.atan2(y, x) + settings.lag * track["velocity"], math.hypot(x, y)
        row["fixed_azimuth"], row["fixed_elevation"] = wrap(azimuth), math.atan2(z, level)
        x, y = level * math.cos(azimuth), level * math.sin(azimuth)
        ahead = turn[0, 0] * x + turn[1, 0] * y + turn[2, 0] * z
        left = turn[0, 1] * x + turn[1, 1] * y + turn[2, 1] * z
        up = turn[0, 2] * x + turn[1, 2] * y + turn[2, 2] * z
        row["azimuth"] = math.atan2(left, ahead)
        row["elevation"] = math.atan2(up, math.hypot(ahead, left))
        row["angular_velocity"], row["level"] = track["velocity"], max(track["level"], 0.0)
        row["speech_probability"] = 1 / (1 + math.exp(-track["voice"])) if judged else math.nan
        row["distance"] = row["distance_std"] = math.nan
        row["azimuth_std"] = math.sqrt(track["angle_variance"] / max(level * level, 0.01))
    return rows


class Tracker:
    """Section 4 of the paper, for frames `period` seconds apart. Ids count from `first_id`."""

    def __init__(
        self, period: float, config: TrackingConfig | None = None, first_id: int = 1
    ) -> None:
        config = config or TrackingConfig()
        if first_id < 1:
            raise InputError(f"first_id is {first_id}: ids start at 1 or above")
        self._settings = settings_for(config, period)
        self._state = State(
            tracks=np.zeros(config.max_tracks + SPARE_TRACKS, TRACK),
            unexplained=np.zeros((max(2, round(config.birth_window / period)), 4)),
            clutter_share=np.zeros(1),
            next_id=np.array([first_id], np.int64),
        )
        self._next_frame = 0

    @property
    def next_id(self) -> int:
        """The id that the next new speaker will get."""
        return int(self._state.next_id[0])

    def step(self, localization: Localization) -> Tracks:
        """Track through the frames. Any that went missing before them count as silent."""
        frames = localization.frames
        if frames.period != self._settings.period:
            raise InputError("the localization's frames do not fit this tracker")
        heard = observe(localization, self._settings.use_evidence, self._settings.vertical)
        if frames.first > self._next_frame:
            self._coast(frames.first - self._next_frame, len(frames.speech) > 0)
        self._next_frame = frames.first + len(frames)
        return Tracks(frames, self._track(heard))

    def _track(self, heard: Heard) -> np.ndarray:
        out = np.zeros(len(heard.totals) * len(self._state.tracks), ROW)
        run = track_frames
        if compiled("tracking"):
            from .tracker_kernel import track_frames as run
        return out[: run(heard, self._state, self._settings, out)].copy()

    def _coast(self, missed: int, judged: bool) -> None:
        coasted = min(missed, MAX_COASTED_FRAMES)
        self._state.tracks["idle"] += (missed - coasted) * self._settings.period
        self._track(silence(coasted, judged))
