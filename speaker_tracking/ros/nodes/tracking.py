"""The third node: CGMM weights in; tracks, the current speaker and markers out."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from visualization_msgs.msg import MarkerArray

from speaker_tracking_msgs.msg import Localization, Tracks

from ...core.errors import InputError
from ...core.tracking.tracker import Tracker
from .. import conversions, topics
from ..home import IdMemory
from ..markers import MarkerPainter, facing
from ..stage import StageNode
from ..transforms import Broadcaster

OPTIONS = ("remember_ids",)


class TrackingNode(StageNode):
    """Publishes one Tracks message for each audio chunk."""

    def __init__(self) -> None:
        super().__init__("tracking", OPTIONS)
        name = self.get_fully_qualified_name()
        self._memory = IdMemory(name) if self.options["remember_ids"] else None
        self._next_id = self._memory.read() if self._memory else 1
        if self._next_id > 1:
            self.get_logger().info(f"ids go on from {self._next_id} (see remember_ids)")
        self._tracker: Tracker | None = None
        self._latest: list[Any] = []
        self._speaker = 0
        self._painter = MarkerPainter()
        self._frames = Broadcaster(self, "speaker_")
        self._tracks = self.create_publisher(Tracks, topics.TRACKS, topics.DEPTH)
        self._pose = self.create_publisher(PoseStamped, topics.CURRENT_SPEAKER, 10)
        self._markers = self.create_publisher(MarkerArray, topics.MARKERS, 10)
        self.create_subscription(Tracks, topics.GROUND_TRUTH, self._painter.note_truth, 1)
        self.listen(Localization, topics.LOCALIZATION, self._on_localization)

    def _on_localization(self, message: Any) -> None:
        localization = conversions.read_localization(message)
        if self.starts_stream(message.frames) or not self._tracker:
            self._tracker = Tracker(message.frames.period, self.config.tracking, self._next_id)
            self._latest = []
        tracks = self._tracker.step(localization)
        self._remember(self._tracker.next_id)
        if len(tracks.frames):
            self._latest = conversions.latest_tracks(tracks)
        self._tracks.publish(conversions.tracks_message(message, tracks, self._latest))
        if len(tracks.frames):
            self._publish_speaker(message.header)
            self._frames.send(message.header, self._latest)
            if self._markers.get_subscription_count():
                weights = localization.weights[-1]
                self._markers.publish(self._painter.paint(message.header, self._latest, weights))

    def _publish_speaker(self, header: Any) -> None:
        """The current speaker stays so until they pause; then the strongest voice takes over."""
        active = [track for track in self._latest if track.active]
        if active:
            speaker = max(active, key=lambda track: (track.id == self._speaker, track.level))
            self._speaker = speaker.id
            if self._pose.get_subscription_count():
                pose = facing(speaker.azimuth, speaker.elevation)
                self._pose.publish(PoseStamped(header=header, pose=pose))

    def _remember(self, next_id: int) -> None:
        changed, self._next_id = next_id != self._next_id, next_id
        if changed and self._memory:
            try:
                self._memory.write(next_id)
            except (InputError, OSError) as error:
                self.health.report("ids", f"a restart would reuse ids: {error}")


NODE = TrackingNode
