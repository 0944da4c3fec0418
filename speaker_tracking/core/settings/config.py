"""The stages' parameters together, by dotted name."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..errors import unknown_name
from .distance import DistanceConfig
from .features import FeatureConfig
from .hindsight import HindsightConfig
from .localization import LocalizationConfig
from .parameters import Declaration, declarations
from .people import PeopleConfig
from .sectors import SectorConfig
from .speech import SpeechConfig
from .tracking import TrackingConfig
from .voices import VoiceConfig


class RetiredParameterWarning(FutureWarning):
    """A parameter was set that no longer has an effect."""


def retired_notice(names: Iterable[str]) -> str:
    """Return what to tell a user who has set these parameters; empty if none is retired."""
    gone = [name for name in names if name in DECLARATIONS and DECLARATIONS[name].retired]
    reasons = " ".join(f"{name}: {DECLARATIONS[name].description}" for name in gone)
    return f"retired parameters have no effect, and can be removed. {reasons}" if gone else ""


@dataclass(frozen=True, kw_only=True)
class Config:
    """The parameters of the whole cascade."""

    features: FeatureConfig = field(default_factory=FeatureConfig)
    localization: LocalizationConfig = field(default_factory=LocalizationConfig)
    tracking: TrackingConfig = field(default_factory=TrackingConfig)
    speech: SpeechConfig = field(default_factory=SpeechConfig)
    distance: DistanceConfig = field(default_factory=DistanceConfig)
    sectors: SectorConfig = field(default_factory=SectorConfig)
    voices: VoiceConfig = field(default_factory=VoiceConfig)
    people: PeopleConfig = field(default_factory=PeopleConfig)
    hindsight: HindsightConfig = field(default_factory=HindsightConfig)

    def updated(self, values: Mapping[str, Any]) -> "Config":
        """Return a copy with values given by dotted name, such as `tracking.lifetime`."""
        if notice := retired_notice(values):
            warnings.warn(notice, RetiredParameterWarning, stacklevel=2)
        changes: dict[str, dict[str, Any]] = {prefix: {} for prefix in GROUPS}
        for dotted, value in values.items():
            if dotted not in DECLARATIONS:
                raise unknown_name("parameter", dotted, DECLARATIONS)
            prefix, name = dotted.split(".")
            changes[prefix][name] = value
        return Config(**{key: replace(getattr(self, key), **new) for key, new in changes.items()})


GROUPS = {group.name: group.type for group in fields(Config)}
DECLARATIONS: dict[str, Declaration] = {
    f"{prefix}.{name}": declaration
    for prefix, group in GROUPS.items()
    for name, declaration in declarations(group).items()
}
