"""Sources in, speakers out."""

import numpy as np

from ..compilation.switch import compiled
from ..detection.ear import Detector
from ..sectors import ruled_out
from ..settings.sectors import SectorConfig
from ..settings.speech import SpeechConfig
from ..settings.tracking import TrackingConfig
from ..settings.units import smoothing_rate
from ..sound import Sound
from ..timeline import Frames
from . import activity, naming, weights
from .verdicts import Verdicts


class Judge:
    """Says of the sources in so many `slots` which are voices, which speak, and what ids they have.

    `next_id` is the one that the next new speaker will get.
    """

    def __init__(
        self,
        slots: int,
        config: TrackingConfig,
        speech: SpeechConfig,
        detector: Detector | None,
        first_id: int,
    ) -> None:
        self._config, self._robot_level, self.next_id = config, speech.robot_level, first_id
        self._verdicts = Verdicts(slots, speech, detector if config.speech_only else None)
        self._owners, self._names = np.zeros(slots, np.int64), np.zeros(slots, naming.NAME)
        self._states = np.zeros((slots, len(weights.RECURRENT)), np.float32)

    def step(
        self,
        rows: np.ndarray,
        frames: Frames,
        sound: Sound | None,
        sectors: SectorConfig,
        lost: bool = False,
    ) -> None:
        """Fill in all that rows of SOURCE say of speech. `lost` frames change no verdict."""
        config, recur, name = self._config, activity.recur, naming.name
        if compiled("tracking"):
            from .judge_kernel import name, recur

        rows["rivals"] += self._robot_level * frames.robot[rows["frame"]]
        if config.use_evidence:
            edges = (frames.first + np.arange(len(frames) + 1)) * frames.period / activity.TICK
            ticks = np.diff(np.ceil(edges.round(6))).astype(np.int64)
            inputs = activity.inputs_of(rows)
            driven = (inputs @ weights.INPUT[:-1] + weights.INPUT[-1]).astype(np.float32)
            recur(
                rows, driven, ticks, weights.RECURRENT, weights.READOUT, self._owners, self._states
            )
        else:
            # The paper's threshold on the level, which trails the sound as the azimuth does.
            ahead = smoothing_rate(config.birth_window, frames.period) * config.lag / frames.period
            level = rows["level"] + ahead * (rows["evidence"] - rows["level"])
            rows["sounding"] = level > config.birth_level
        rows["sounding"] *= rows["awake"]

        rows["detected"] = np.nan
        odds = self._verdicts.held(rows) if lost else self._verdicts.step(rows, frames, sound)
        rows["speech_probability"] = (1 + np.tanh(odds / 2)) / 2
        odds[np.isnan(odds) | (not config.speech_only)] = np.inf
        azimuths = rows["fixed_azimuth" if sectors.frame == "room" else "azimuth"]
        rows["ignored"] = ruled_out(sectors, azimuths)
        wanted = (rows["sounding"] > 0.5) & ~rows["ignored"]
        rows["active"], rows["left_out"] = wanted & (odds > 0), wanted & (odds <= -1)

        signs = np.column_stack([rows["evidence"] > config.birth_level, odds >= 1])
        limits = config.hold, config.lifetime, config.max_tracks
        self.next_id = name(rows, frames.times, signs, limits, self._names, self.next_id)
