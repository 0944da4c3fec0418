"""Find and follow the people who speak around a microphone array.

The names below are the public interface; the modules behind them may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.3.0"

# Imported on first use, so that the commands can limit BLAS threads before numpy loads.
_HOMES = {
    "Config": "core.settings.config",
    "FeatureExtractor": "api",
    "InputError": "core.errors",
    "Localizer": "core.localization.localizer",
    "MicrophoneArray": "core.arrays.geometry",
    "People": "core.people.people",
    "Pipeline": "api",
    "Separator": "core.voices.separator",
    "SpeakerModel": "models.speaker",
    "Tracker": "api",
    "load_array": "formats.text.array_file",
    "load_config": "formats.text.config_file",
    "with_hindsight": "core.hindsight.review",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
