"""The parameters of stage 1."""

from dataclasses import dataclass

from ..errors import InputError
from .parameters import check, number, switch, text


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
    subarrays: bool = switch(
        True, "From 8 microphones up, pair each only within a set of about four: much faster."
    )
    detect_speech: bool = switch(
        False, "Report how likely each track is speech even if tracking.speech_only is false."
    )
    detector_model: str = text("", "The voice detector's ONNX file; empty finds or fetches it.")

    def __post_init__(self) -> None:
        check(self, "features")
        if self.min_frequency >= self.max_frequency:
            raise InputError("features.min_frequency must be below features.max_frequency")
