"""What RViz draws: speakers, weights, sectors and the ground truth, all in the array's frame."""

import math
import time
from itertools import pairwise
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Pose
from visualization_msgs.msg import Marker, MarkerArray

from ..core.arrays.angles import AZIMUTHS, quaternion
from ..core.localization.localizer import Localization
from ..core.settings.sectors import SectorConfig
from ..reports.colours import person_colour, track_colour

LIFETIME = 2
RING_RADIUS, RING_GAIN = 0.2, 0.45
# In metres. An arrow ends at `REACH` while the distance is not known.
ARROW, REACH, SECTOR_RADIUS = 0.45, 0.97, 1.4
SILENT_ALPHA, VEIL_ALPHA = 0.25, 0.3
WHITE, AMBER = (1.0, 1.0, 1.0), (1.0, 0.8, 0.3)
SECTOR_COLOURS = {"ignore": (1.0, 0.2, 0.2), "only": (0.2, 0.9, 0.3)}


def facing(azimuth: float, elevation: float, distance: float = 0.0) -> Any:
    """Return a Pose whose x axis points along a direction, `distance` metres out along it."""
    pose = Pose()
    place, turn, level = pose.position, pose.orientation, distance * math.cos(elevation)
    place.x, place.y = level * math.cos(azimuth), level * math.sin(azimuth)
    place.z = distance * math.sin(elevation)
    turn.x, turn.y, turn.z, turn.w = quaternion(azimuth, -elevation, 0.0)
    return pose


def distance_of(track: Any, otherwise: float) -> float:
    """Return a Track message's distance if it is known; a sender that never set it leaves 0."""
    return float(track.distance) if 0 < track.distance < math.inf else otherwise


class MarkerPainter:
    """Keeps its markers from one message to the next: making them is what takes the time.

    A track has its person's colour. Without one it has its own or, `by_person`, is grey.
    """

    def __init__(self, by_person: bool = False) -> None:
        self._by_person = by_person
        self._markers: dict[tuple[str, int], Any] = {}
        self._drawn: dict[tuple[str, int], Any] = {}
        self._truth: list[Any] = []
        self._truth_time = 0.0
        self._sectors: SectorConfig | None = None

    def note_truth(self, message: Any) -> None:
        """Take a Tracks message of ground truth."""
        self._truth = [track for track in message.tracks if math.isfinite(track.azimuth)]
        self._truth_time = time.monotonic()

    def paint(
        self,
        header: Any,
        tracks: list[Any],
        localization: Localization | None = None,
        sectors: SectorConfig | None = None,
    ) -> Any:
        """Return the MarkerArray for Track messages, and for the localization's last frame."""
        self._drawn = {}
        for track in tracks:
            self._speaker(track)
        if localization:
            self._ring(localization.weights[-1])
            self._marker("head", 0, Marker.SPHERE, (0.13, 0.13, 0.13), WHITE, 0.8)
            self._marker("head", 1, Marker.ARROW, (0.17, 0.03, 0.03), WHITE, 0.8)
        if localization and sectors:
            frames = localization.frames
            self._fans(sectors, frames.yaw[-1], frames.pitch[-1], frames.roll[-1])
        for source in self._truth if time.monotonic() - self._truth_time < LIFETIME else ():
            alpha = 1.0 if source.active else SILENT_ALPHA
            ball = self._marker("ground_truth", source.id, Marker.SPHERE, (0.09,) * 3, WHITE, alpha)
            ball.pose = facing(source.azimuth, source.elevation, distance_of(source, REACH + 0.31))

        for key, marker in self._markers.items():
            marker.header = header
            marker.action = Marker.ADD if key in self._drawn else Marker.DELETE
        markers, self._markers = list(self._markers.values()), self._drawn
        return MarkerArray(markers=markers)

    def _speaker(self, track: Any) -> None:
        named = track.person_id or self._by_person
        colour = person_colour(track.person_id) if named else track_colour(track.id)
        alpha, reach = 1.0 if track.active else SILENT_ALPHA, distance_of(track, REACH)
        arrow = self._marker("speakers", track.id, Marker.ARROW, (ARROW, 0.05, 0.05), colour, alpha)
        arrow.pose = facing(track.azimuth, track.elevation, max(reach - ARROW, 0.0))
        label = self._marker(
            "labels", track.id, Marker.TEXT_VIEW_FACING, (0.0, 0.0, 0.14), colour, alpha
        )
        label.pose = facing(track.azimuth, track.elevation, reach + 0.11)
        label.pose.position.z += 0.08
        label.text = f"{track.id}: person {track.person_id}" if track.person_id else str(track.id)
        if reach == track.distance:
            # Two deviations to either side; RViz refuses a size of 0.
            depth, width = 4 * track.distance_std, 4 * track.azimuth_std * reach
            size = max(0.05, depth), max(0.05, width), 0.05
            veil = self._marker("places", track.id, Marker.SPHERE, size, colour, VEIL_ALPHA * alpha)
            veil.pose = facing(track.azimuth, track.elevation, reach)

    def _ring(self, weights: np.ndarray) -> None:
        ring = self._marker("weights", 0, Marker.LINE_STRIP, (0.012, 0.0, 0.0), AMBER, 1.0)
        if not ring.points:
            ring.points = [Point() for _ in range(len(AZIMUTHS) + 1)]
        spokes = (RING_RADIUS + RING_GAIN * np.sqrt(weights)) * np.exp(1j * AZIMUTHS)
        for point, spoke in zip(ring.points, np.append(spokes, spokes[0]).tolist(), strict=True):
            point.x, point.y = spoke.real, spoke.imag

    def _fans(self, sectors: SectorConfig, yaw: float, pitch: float, roll: float) -> None:
        """Draw the sectors; those of the room are turned back by the array's orientation."""
        x, y, z, w = (
            quaternion(yaw, pitch, roll) if sectors.frame == "room" else quaternion(0, 0, 0)
        )
        for number, (name, colour) in enumerate(SECTOR_COLOURS.items()):
            if spans := sectors.spans(name):
                fan = self._marker(
                    "sectors", number, Marker.TRIANGLE_LIST, (1.0,) * 3, colour, VEIL_ALPHA
                )
                if sectors != self._sectors:
                    fan.points = [corner for span in spans for corner in _triangles(*span)]
                turn = fan.pose.orientation
                turn.x, turn.y, turn.z, turn.w = -x, -y, -z, w
        self._sectors = sectors

    def _marker(
        self,
        group: str,
        number: int,
        shape: int,
        scale: tuple[float, ...],
        colour: tuple[float, float, float],
        alpha: float,
    ) -> Any:
        key = group, number % 2**31
        if key not in self._markers:
            self._markers[key] = Marker(ns=group, id=key[1], type=shape)
            self._markers[key].lifetime.sec = LIFETIME
        marker = self._drawn[key] = self._markers[key]
        marker.scale.x, marker.scale.y, marker.scale.z = scale
        marker.color.r, marker.color.g, marker.color.b, marker.color.a = *colour, alpha
        return marker


def _triangles(start: float, width: float) -> list[Any]:
    """Return the corners of triangles that fill a sector, which is given in degrees."""
    edges = np.radians(np.linspace(start, start + width, math.ceil(width / 15) + 1)).tolist()
    rim = [facing(azimuth, 0.0, SECTOR_RADIUS).position for azimuth in edges]
    return [corner for pair in pairwise(rim) for corner in (Point(), *pair)]
