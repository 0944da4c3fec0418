"""The third node: CGMM weights and their sound in; tracks, the current speaker and markers out."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from visualization_msgs.msg import MarkerArray

from speaker_tracking_msgs import msg

from ...api import find_detector
from ...core.localization.localizer import Localization
from ...core.tracker import Tracker
from ...core.voices.floor import Floor
from ...formats.outputs import replacing
from ...reports.left_out import LeftOut
from .. import conversions, topics
from ..health import OK
from ..home import NEXT_ID, home_path, read_id
from ..markers import MarkerPainter, facing
from ..sound_input import SoundInput
from ..stage import StageNode
from ..transforms import Broadcaster

OPTIONS = ("remember_ids", "people", "features.detector_model")
# A sound that was left out is in the diagnostics for this many seconds after its end.
LATELY = 5.0


class TrackingNode(StageNode):
    """Publishes one Tracks message for each audio chunk."""

    def __init__(self) -> None:
        super().__init__("tracking", OPTIONS, ["speech", "distance", "sectors"])
        self._detector, self._notice = find_detector(self.config)
        if self._notice:
            self.get_logger().warning(self._notice)
        self._memory = home_path(self.get_fully_qualified_name(), NEXT_ID)
        self._next_id = read_id(self._memory) if self.options["remember_ids"] else 1
        if self._next_id > 1:
            self.get_logger().info(f"ids go on from {self._next_id} (see remember_ids)")
        self._tracker: Tracker | None = None
        self._latest: list[Any] = []
        self._floor, self._left_out = Floor(), LeftOut()
        self._painter = MarkerPainter()
        self._frames = Broadcaster(self)
        self._tracks = self.create_publisher(msg.Tracks, topics.TRACKS, topics.DEPTH)
        self._pose = self.create_publisher(PoseStamped, topics.CURRENT_SPEAKER, 10)
        self._markers = self.create_publisher(MarkerArray, topics.MARKERS, 10)
        self.create_subscription(msg.Tracks, topics.GROUND_TRUTH, self._painter.note_truth, 1)
        # The sound comes first: the replay starts once it sees the localization's subscriber.
        take = SoundInput(self, self._track).add if self._detector else self._track
        self.listen(
            msg.Localization,
            topics.LOCALIZATION,
            lambda message: take(message, conversions.read_localization(message)),
        )

    def each_second(self) -> None:
        """Say which sounds get no track, or why all do."""
        if self.is_silent(topics.LOCALIZATION):
            return
        if self._notice:
            self.health.report("detector", self._notice, log=False)
        if text := self._left_out.text(LATELY):
            self.health.report("left out", text, OK)

    def _track(self, message: Any, localization: Localization) -> None:
        if self.starts_stream(message.frames) or not self._tracker:
            self._tracker = Tracker(
                message.frames.period, self.config, self._next_id, self._detector
            )
            self._latest, self._floor, self._left_out = [], Floor(), LeftOut()
        self._tracker.sectors = self.config.sectors
        tracks = self._tracker.step(localization)
        if self.options["remember_ids"] and self._tracker.next_id != self._next_id:
            with self.health.trying("a restart would reuse ids"), replacing(self._memory) as new:
                new.write_text(f"{self._tracker.next_id}\n")
        self._next_id = self._tracker.next_id
        answer = conversions.tracks_message(message, tracks, self._latest)
        self._latest = answer.tracks
        self._tracks.publish(answer)
        self._floor.step(tracks)
        self._left_out.add(tracks)
        if len(tracks.frames):
            self._show(message.header, localization)

    def _show(self, header: Any, localization: Localization) -> None:
        """Send the outputs that need none of our messages."""
        for track in self._latest if self._pose.get_subscription_count() else ():
            if track.id == self._floor.speaker and track.active:
                pose = facing(track.azimuth, track.elevation)
                self._pose.publish(PoseStamped(header=header, pose=pose))
        self._frames.send(header, {f"speaker_{track.id}": track for track in self._latest})
        if self._markers.get_subscription_count():
            drawn = [] if self.options["people"] else self._latest
            markers = self._painter.paint(header, drawn, localization, self.config.sectors)
            self._markers.publish(markers)


NODE = TrackingNode
