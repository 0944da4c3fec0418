"""The voices node, which also tells whose each voice is. Voice prints never leave `People`."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from speaker_tracking_msgs.msg import Tracks

from ...core import tracks as core
from ...core.people.people import People
from ...core.voices.separator import Voice
from ...models.speaker import SpeakerModel
from .. import conversions, topics
from ..markers import MarkerPainter
from ..person_output import PersonOutput
from .voices import VoicesNode

OPTIONS = ("people_model", "wait_for_names")
FORGET = "speakers/forget_people"


class PeopleNode(VoicesNode):
    """Answers each message of tracks with the same, named. The model has a thread of its own."""

    def __init__(self) -> None:
        super().__init__("people", OPTIONS)

    def prepare(self) -> None:
        """Load the model, which may have to be downloaded, or refuse it."""
        model = SpeakerModel(self.options["people_model"])
        worker = None if self.options["wait_for_names"] else ThreadPoolExecutor(1)
        self._people = People(model, self.config.people, worker)
        self._latest: list[Any] = []
        self._painter = MarkerPainter(by_person=True)
        self._named = self.create_publisher(Tracks, topics.PEOPLE, topics.DEPTH)
        self._markers = self.create_publisher(MarkerArray, topics.MARKERS, 10)
        self._persons = PersonOutput(self)
        self.create_service(Trigger, FORGET, self._forget)
        self.every(1.0, self._persons.refresh)

    def on_voices(self, voices: list[Voice]) -> None:
        """Publish the voices, and listen to them."""
        super().on_voices(voices)
        self._people.hear(voices)

    def on_tracks(self, message: Any, tracks: core.Tracks) -> None:
        """Publish the tracks with their persons."""
        super().on_tracks(message, tracks)
        named = self._people.step([], tracks)
        answer = conversions.tracks_message(message, named, self._latest)
        self._latest = answer.tracks
        self._named.publish(answer)
        if len(named.frames):
            self._persons.send(message.header, self._latest, self._people.known)
            if self._markers.get_subscription_count():
                self._markers.publish(self._painter.paint(message.header, self._latest))

    def on_silence(self, header: Any) -> None:
        """Nobody is tracked, and everybody is still known."""
        super().on_silence(header)
        self._persons.send(header, [], self._people.known)

    def destroy_node(self) -> None:
        """Listeners learn that nobody is known any longer."""
        if self.announced:
            self._people.forget()
        super().destroy_node()

    def _forget(self, _: Any, response: Any) -> Any:
        count = len(self._people.known)
        self._people.forget()
        for track in self._latest:
            track.person_id = 0
        response.success, response.message = True, f"people forgotten: {count}"
        self.get_logger().info(response.message)
        return response


NODE = PeopleNode
