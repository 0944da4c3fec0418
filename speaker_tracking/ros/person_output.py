"""Publish the people who are known by their voices, as REP 155 has it."""

import secrets
from collections.abc import Collection
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Bool, Float32, String

from . import topics
from .hri import QUEUE, IdList, voice_id
from .transforms import Broadcaster

PERSONS, MATCHES = "humans/persons", "humans/candidate_matches"
IDS_MATCH = "hri_msgs/msg/IdsMatch"
# The REP keeps a location confidence of 1 for a person who is seen.
HEARD_ONLY = 0.5
# Nominal: above a person manager's usual threshold of 0.5, and below a match that is certain.
MATCH_CONFIDENCE = 0.8


class PersonTopics:
    """What lies under `prefix` for one person."""

    def __init__(self, node: Node, prefix: str) -> None:
        latched = topics.qos(reliable=True, latched=True)
        latched.depth = 1
        self._node, self._track = node, -1
        self._anonymous = node.create_publisher(Bool, f"{prefix}/anonymous", latched)
        self._voice = node.create_publisher(String, f"{prefix}/voice_id", latched)
        self._located = node.create_publisher(Float32, f"{prefix}/location_confidence", QUEUE)
        self._anonymous.publish(Bool(data=False))

    def send(self, track: int, again: bool) -> None:
        """Say which track is theirs, 0 for none, if that is news or is to be said `again`."""
        changed, self._track = track != self._track, track
        if changed:
            self._voice.publish(String(data=voice_id(track) if track else ""))
        if changed or again:
            self._located.publish(Float32(data=HEARD_ONLY if track else 0.0))

    def close(self) -> None:
        """Take the topics away."""
        for publisher in self._anonymous, self._voice, self._located:
            self._node.destroy_publisher(publisher)


class PersonOutput:
    """Matches of voices to persons, and the persons themselves unless a person manager runs."""

    def __init__(self, node: Node) -> None:
        # The REP's ids are for ever, and a restart forgets everyone: so each run has its own.
        self._node, self._prefix = node, f"p{secrets.token_hex(3)}_"
        self._known = IdList(node, f"{PERSONS}/known")
        self._tracked = IdList(node, f"{PERSONS}/tracked")
        self._frames = Broadcaster(node)
        self._matches = topics.optional_publisher(node, IDS_MATCH, MATCHES, topics.DEPTH)
        self._persons: dict[int, PersonTopics] = {}
        self._pairs: set[tuple[int, int]] = set()
        self._manager, self._again = "", False

    def refresh(self) -> None:
        """Look for a person manager, and let the next `send` repeat all that is not latched."""
        manager, self._again = self._known.rival(), True
        if manager and not self._manager:
            self._node.get_logger().info(f"{manager} publishes {PERSONS}: sending only {MATCHES}")
        self._manager = manager

    def send(self, header: Any, tracks: list[Any], known: Collection[int]) -> None:
        """Take the Track messages of this moment, and the ids of all who are remembered."""
        # Of two tracks of one person, the one that speaks is their place.
        named = sorted(
            (one for one in tracks if one.person_id in known), key=lambda one: one.active
        )
        places = {track.person_id: track for track in named}
        self._send_matches({(one.id, person) for person, one in places.items()}, tracks)
        self._send_persons(places, () if self._manager else known)
        if not self._manager:
            self._known.send(header, map(self._name, known))
            self._tracked.send(header, map(self._name, sorted(places)))
            frames = {f"person_{self._name(person)}": one for person, one in places.items()}
            self._frames.send(header, frames)
        self._again = False

    def _name(self, person: int) -> str:
        return f"{self._prefix}{person}"

    def _send_persons(self, places: dict[int, Any], known: Collection[int]) -> None:
        for person in self._persons.keys() - known:
            self._persons.pop(person).close()
        for person in known:
            if person not in self._persons:
                self._persons[person] = PersonTopics(self._node, f"{PERSONS}/{self._name(person)}")
            self._persons[person].send(places[person].id if person in places else 0, self._again)

    def _send_matches(self, pairs: set[tuple[int, int]], tracks: list[Any]) -> None:
        """A manager drops a voice that has gone by itself, but must be told of a changed name."""
        live = {track.id for track in tracks}
        news = {pair: 0.0 for pair in self._pairs - pairs if pair[0] in live}
        news |= dict.fromkeys(pairs if self._again else pairs - self._pairs, MATCH_CONFIDENCE)
        self._pairs = pairs
        for (track, person), confidence in news.items() if self._matches else ():
            match = self._matches.msg_type(id1=voice_id(track), id2=self._name(person))
            match.confidence = confidence
            match.id1_type, match.id2_type = match.VOICE, match.PERSON
            self._matches.publish(match)
