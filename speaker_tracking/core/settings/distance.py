"""The parameters of the distance that a walking array learns."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class DistanceConfig:
    """Parameters of the bearings-only filter."""

    usual: float = number(2.0, "m", 0.5, 20, "Where a source is taken to be until motion tells.")
    bearing_error: float = number(
        3.5, "deg", 0.1, 45, "How far the error of a bearing changes over a metre's walk."
    )
    odometry_error: float = number(
        0.18, "", 0, 1, "Relative error of the distance walked, and of the angles measured."
    )
    fidget: float = number(0.12, "m", 0, 5, "How far someone who stands may shift unnoticed.")
    tolerance: float = number(
        2.5, "deg", 0.5, 90, "A source that strays this far from a fixed place loses its distance."
    )
    max_error: float = number(
        0.36, "", 0.01, 0.45, "A distance is given once its relative deviation is below this."
    )

    def __post_init__(self) -> None:
        check(self, "distance")
