"""Every model that the package can use."""

from .detector import DETECTOR

MODELS = {model.name: model for model in (DETECTOR,)}
