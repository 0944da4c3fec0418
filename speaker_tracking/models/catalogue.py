"""Every model that the package can use."""

from .detector import DETECTOR
from .speaker import SPEAKER

MODELS = {model.name: model for model in (DETECTOR, SPEAKER)}
