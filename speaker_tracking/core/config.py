"""Every parameter of the three stages."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .errors import InputError, unknown_name
from .parameters import Declaration, check, declarations, number, switch

SAMPLE_RATE = 16000
SPEED_OF_SOUND = 343.0


def smoothing_rate(duration: float, period: float) -> float:
    """Return the share of a new frame in a recursive average as long as `duration`."""
    return min(1.0, 2 / (duration / period + 1))


def decay(time_constant: float, period: float) -> float:
    """Return what is left after one frame of a decay with this time constant."""
    return math.exp(-period / time_constant)


@dataclass(frozen=True, kw_only=True)
class FeatureConfig:
    """Parameters of the DP-RTF features."""

    window: float = number(0.016, "s", 0.008, 0.064, "STFT window; frames are half this apart.")
    min_frequency: float = number(187.5, "Hz", 30, 7000, "Lower edge of the band.")
    max_frequency: float = number(7500.0, "Hz", 500, 8000, "Upper edge of the band.")
    max_aperture: float = number(
        5.0, "wavelengths", 0.5, 100, "The band ends sooner where the array is wider than this."
    )
    noise_window: float = number(2.5, "s", 0.5, 30, "The noise floor is the minimum this long.")
    noise_averaging: float = number(0.15, "s", 0.02, 2, "Averaging of power for the noise floor.")
    speech_averaging: float = number(0.032, "s", 0, 2, "Averaging of power for the speech test.")
    speech_ratio: float = number(2.4, "", 1, 100, "A bin is speech above this times the floor.")
    noise_ratio: float = number(2.0, "", 1, 100, "A bin is noise below this times the floor.")
    min_speech_share: float = number(0.0, "", 0, 1, "Frames with fewer speech bins are skipped.")
    dynamic_range: float = number(
        30.0, "dB", 10, 200, "A bin this far below its recent peak is not speech."
    )
    whitening: bool = switch(True, "Learn the noise's direction, a fan's say, and suppress it.")
    noise_rejection: float = number(
        35.0, "", 0, 10000, "A feature that points at the noise needs this times the floor."
    )
    onset_ratio: float = number(
        1.3, "", 0, 10, "A bin counts once above this times its recent power; 0 counts all alike."
    )
    onset_averaging: float = number(0.04, "s", 0.008, 2, "Averaging of that recent power.")
    spectral_averaging: float = number(
        0.0, "s", 0, 2, "Averaging of cross-spectra before noise is subtracted; 0 uses the STFT."
    )
    ctf_length: int = number(2, "frames", 1, 16, "Length Q of the convolutive transfer functions.")
    memory: float = number(
        0.024, "s", 0, 2, "Memory of the RLS; 0 takes Q / sqrt(microphones - 1) frames."
    )
    regularization: float = number(0.01, "", 1e-9, 1, "Relative diagonal loading of the RLS.")
    consistency: float = number(0.5, "", 0, 1, "Least similarity of a pair's two estimates.")

    def __post_init__(self) -> None:
        check(self, "features")
        if self.min_frequency >= self.max_frequency:
            raise InputError("features.min_frequency must be below features.max_frequency")


@dataclass(frozen=True, kw_only=True)
class LocalizationConfig:
    """Parameters of the CGMM localizer."""

    variance: float = number(0.11, "", 0.005, 10, "Variance of each complex Gaussian.")
    joint_pairs: bool = switch(True, "All microphone pairs of a bin belong to the same speaker.")
    outlier_likelihood: float = number(
        0.003, "", 0, 1, "Likelihood of a feature that fits no direction; a perfect fit has 1."
    )
    elevations: int = number(3, "", 1, 7, "Candidate elevations for each azimuth, from 0 up.")
    max_elevation: float = number(40.0, "deg", -80, 80, "The last candidate elevation.")
    elevation_prior: float = number(0.2, "", 0.001, 1, "Prior of a raised candidate; level is 1.")
    step_size: float = number(0.16, "", 0.001, 1, "Step eta of the exponentiated gradient.")
    full_step_share: float = number(
        0.05, "", 0, 1, "Frames with features in a smaller share of the bins take a smaller step."
    )
    entropy_weight: float = number(0.17, "", 0, 1, "Weight gamma of the entropy term.")
    smoothing: float = number(0.02, "", 0, 0.33, "Share that a weight takes of each neighbour.")
    uniform_share: float = number(0.005, "", 0, 0.5, "Share of the prior mixed in each frame.")
    idle_share: float = number(0.065, "", 0, 1, "The same in a frame without features.")
    peak_threshold: float = number(0.1, "", 0, 1, "Least weight of a reported peak.")
    max_peaks: int = number(5, "", 1, 36, "Most peaks in a frame.")

    def __post_init__(self) -> None:
        check(self, "localization")


@dataclass(frozen=True, kw_only=True)
class TrackingConfig:
    """Parameters of the VEM tracker. Levels are sums of observation weights."""

    lifetime: float = number(30.0, "s", 0.1, 3600, "A track ends after this long without speech.")
    hold: float = number(0.057, "s", 0, 10, "A speaker stays active this long in silence.")
    max_tracks: int = number(8, "", 1, 32, "Most tracks at once; the longest silent one gives way.")
    use_evidence: bool = switch(True, "Observe each frame's evidence, not the lagging weights.")
    iterations: int = number(2, "", 1, 20, "Variational EM iterations per frame.")
    lag: float = number(
        0.1, "s", 0, 1, "Lag of the observations; tracks are predicted this far on."
    )
    spread: float = number(3.8, "deg", 1, 45, "Standard deviation of the observations (Sigma).")
    weight_scale: float = number(18.0, "", 0.01, 1000, "Turns a weight into a precision.")
    clutter: float = number(0.34, "", 0.001, 100, "Prior of the clutter class.")
    prior_averaging: float = number(0.95, "s", 0.008, 20, "Averaging of each class's share.")
    prior_floor: float = number(0.0015, "", 1e-6, 1, "Share that a silent class keeps.")
    wander: float = number(1.4, "deg", 0, 90, "Random change of azimuth over one second.")
    acceleration: float = number(15.0, "deg/s", 0.1, 360, "Random change of velocity over 1 s.")
    max_uncertainty: float = number(
        3.0, "deg", 1, 45, "Largest standard deviation of a standing speaker's azimuth."
    )
    adaptation: float = number(0.02, "", 0, 1, "How far each M step moves the dynamics.")
    standing_speed: float = number(
        2.6, "deg/s", 0, 90, "A track much slower than this stops when it falls silent."
    )
    coasting: float = number(1.6, "s", 0.01, 60, "Time in which a silent track slows down.")
    activity_averaging: float = number(0.032, "s", 0, 2, "Averaging of a track's level.")
    wake_level: float = number(0.00065, "", 1e-5, 1, "Level that wakes a silent track.")
    settling: float = number(
        3.0, "s", 0.008, 60, "Over this much silence, the birth level is added to the wake level."
    )
    hysteresis: float = number(0.32, "", 0.01, 1, "Share of that level that keeps a track active.")
    neighbour_margin: float = number(
        0.33, "", 0, 10, "Share of a close active track's level added to the wake level."
    )
    clutter_margin: float = number(0.47, "", 0, 5, "Share of clutter taken off each level.")
    echo_margin: float = number(
        0.15, "", 0, 5, "Share of the other tracks' level added to the wake and birth levels."
    )
    masking: float = number(
        0.47, "", 0, 1000, "The hold grows by this times the others' level over its own."
    )
    faint_level: float = number(
        0.008, "", 0, 1, "A voice that usually has this level is held twice as long."
    )
    birth_window: float = number(0.3, "s", 0.016, 2, "Length L of the birth test's sequence.")
    birth_likelihood: float = number(
        6.0, "", 0, 1000, "Least log ratio of that sequence's likelihood to clutter's."
    )
    birth_level: float = number(0.009, "", 1e-5, 1, "Least mean weight of that sequence.")
    min_separation: float = number(20.0, "deg", 1, 90, "No birth this near an active track.")
    jump_time: float = number(
        3.0, "s", 0, 60, "That distance grows by what its speaker usually moves in this time."
    )
    merge_distance: float = number(14.0, "deg", 0, 90, "Active tracks this near may be one voice.")
    merge_time: float = number(1.7, "s", 0, 60, "After this long that near, the weaker sleeps.")
    return_distance: float = number(
        15.0, "deg", 0, 180, "A new voice this near a silent track takes its id."
    )
    return_time: float = number(
        8.0, "s", 0, 60, "That distance grows by what the speaker usually moves in this time."
    )
    confirmation: float = number(
        0.012, "s", 0, 10, "A track whose level, summed over time, is below this ends after 1 s."
    )

    def __post_init__(self) -> None:
        check(self, "tracking")


GROUPS = {"features": FeatureConfig, "localization": LocalizationConfig, "tracking": TrackingConfig}
DECLARATIONS: dict[str, Declaration] = {
    f"{prefix}.{name}": declaration
    for prefix, group in GROUPS.items()
    for name, declaration in declarations(group).items()
}


@dataclass(frozen=True, kw_only=True)
class Config:
    """The parameters of the whole cascade."""

    features: FeatureConfig = field(default_factory=FeatureConfig)
    localization: LocalizationConfig = field(default_factory=LocalizationConfig)
    tracking: TrackingConfig = field(default_factory=TrackingConfig)

    def updated(self, values: Mapping[str, Any]) -> "Config":
        """Return a copy with values given by dotted name, such as `tracking.lifetime`."""
        changes: dict[str, dict[str, Any]] = {prefix: {} for prefix in GROUPS}
        for dotted, value in values.items():
            if dotted not in DECLARATIONS:
                raise unknown_name("parameter", dotted, DECLARATIONS)
            prefix, name = dotted.split(".")
            changes[prefix][name] = value
        return Config(**{key: replace(getattr(self, key), **new) for key, new in changes.items()})
