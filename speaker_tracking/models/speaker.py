"""A speaker-embedding model: CAM++, or another that takes Kaldi's filter banks."""

import os

import numpy as np

from ..core.errors import InputError
from ..core.settings.units import SAMPLE_RATE
from .runtime import ModelMissing, import_runtime, open_session
from .sources import Address
from .store import Model, obtain

EXPORT = "3dspeaker_speech_campplus_sv_zh_en_16k-common_advanced.onnx"
SPEAKER = Model(
    name="people",
    title="the speaker model",
    file=EXPORT,
    source=Address(
        f"https://huggingface.co/csukuangfj/speaker-embedding-models/resolve/main/{EXPORT}"
    ),
    sha256="",
    option="--people-model (people_model in ROS)",
)
USUAL_BANDS = 80
# The mean that is taken off removes any level. This one keeps clear of the logarithm's floor.
LEVEL = 1000.0
# Seconds: the least that the parameters allow, and a usual turn.
TRIALS = (0.2, 2.0)


class SpeakerModel:
    """The model in the ONNX file `path`, or else the usual one, which is downloaded once.

    It is tried here, so that a missing, cut or unsuitable file raises InputError at once.
    """

    def __init__(self, path: str | os.PathLike | None = None) -> None:
        import_runtime(SPEAKER.title)  # without the libraries, a download would be in vain
        try:
            import kaldi_native_fbank
        except ImportError as error:
            raise ModelMissing(
                f"{SPEAKER.title} needs kaldi-native-fbank ({error}): "
                "run `pip install kaldi-native-fbank`"
            ) from None
        self.file = obtain(SPEAKER, os.fspath(path or ""))
        self._session = open_session(self.file, SPEAKER.title)
        self._kaldi, self._options = kaldi_native_fbank, kaldi_native_fbank.FbankOptions()
        self._options.frame_opts.dither = 0
        if fault := self._try():
            raise InputError(
                f"{self.file} is not a speaker model that can be used: {fault}. It must turn "
                "filter banks (1, any number of frames, bands) of 16 kHz audio into one vector, as "
                f"the exports of 3D-Speaker and WeSpeaker do: check {SPEAKER.option}"
            )

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """Return the embedding (width,) of 0.2 s or more of mono samples at 16 kHz."""
        banks = self._kaldi.OnlineFbank(self._options)
        scale = LEVEL / max(float(np.std(samples)), 1e-12)
        banks.accept_waveform(SAMPLE_RATE, (scale * samples).tolist())
        banks.input_finished()
        frames = np.array([banks.get_frame(n) for n in range(banks.num_frames_ready)], np.float32)
        name = self._session.get_inputs()[0].name
        return self._session.run(None, {name: (frames - frames.mean(axis=0))[None]})[0].squeeze()

    def _try(self) -> str:
        """Take the number of bands from the model, and run it. Return what is wrong, if any."""
        inputs = self._session.get_inputs()
        takes = "it takes " + (", ".join(f"{one.name} {one.shape}" for one in inputs) or "nothing")
        if len(inputs) != 1 or len(inputs[0].shape) != 3:
            return takes
        rate = self._session.get_modelmeta().custom_metadata_map.get("sample_rate")
        if rate not in (None, str(SAMPLE_RATE)):
            return f"it is for audio at {rate} Hz"
        bands = inputs[0].shape[2]
        self._options.mel_opts.num_bins = bands = bands if isinstance(bands, int) else USUAL_BANDS
        if not 20 <= bands <= 120:  # Kaldi ends the process if a band holds no bin
            return takes
        random = np.random.default_rng(0)
        try:
            short, long = (self(random.standard_normal(round(t * SAMPLE_RATE))) for t in TRIALS)
        except Exception:  # onnxruntime's errors share no narrower base
            return f"{takes}, and fails on such input"
        if short.ndim != 1 or short.shape != long.shape:
            return (
                f"it gives {short.shape} for {TRIALS[0]:g} s and {long.shape} for {TRIALS[1]:g} s"
            )
        if not np.isfinite([short, long]).all() or np.array_equal(short, long):
            return "what it gives is not finite, or always the same"
        return ""
