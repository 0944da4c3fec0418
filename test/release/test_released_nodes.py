"""The nodes keep the topics and parameters of version 0.1, and take its messages once upgraded."""

import numpy as np
import pytest
from released import DATA, INTERFACE
from rosbags.rosbag2 import Reader
from signals import assert_near

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from rcl_interfaces.srv import ListParameters
from rclpy.serialization import deserialize_message

from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.ros.topics import message_class
from speaker_tracking_msgs.msg import Localization


def offered(rig, node):
    """Whether the graph shows all of a node's released topics."""
    place = node["name"], node.get("namespace", rig.namespace)
    if place not in rig.node.get_node_names_and_namespaces():
        return False
    for key, ask in (
        ("publishes", rig.node.get_publisher_names_and_types_by_node),
        ("subscribes", rig.node.get_subscriber_names_and_types_by_node),
    ):
        found = {(topic.removeprefix(rig.namespace), kinds[0]) for topic, kinds in ask(*place)}
        if not node[key].items() <= found:
            return False
    return True


def test_topics_parameters_and_upgraded_messages(rig, cli, tmp_path):
    maps = rig.listen(Localization, "speakers/localization")
    rig.start("follow_speaker")
    rig.start_cascade(config=DATA / "default.yaml")
    # In a namespace of its own, the replay waits for nodes that never come.
    replay = INTERFACE["nodes"]["replay"] | {"namespace": f"{rig.namespace}/apart"}
    options = ["-r", f"__ns:={replay['namespace']}", "-p", f"input:={DATA / 'locata_bag'}"]
    rig.run("replay", ["replay_node", "--ros-args", *options])
    for key in ("publishes", "subscribes"):
        replay[key] = {f"/apart{topic}": kind for topic, kind in replay[key].items()}
    for node in (INTERFACE["nodes"] | {"replay": replay}).values():
        service = f"{node.get('namespace', rig.namespace)}/{node['name']}/list_parameters"
        client = rig.node.create_client(ListParameters, service)
        rig.until(lambda node=node: offered(rig, node))
        assert set(node["parameters"]) <= set(
            rig.ask(client, ListParameters.Request()).result.names
        )
    retired = [key for key, one in DECLARATIONS.items() if one.retired]
    assert all(rig.log("cascade").count(f"{key}:") == 1 for key in retired)

    assert cli("upgrade-bag", DATA / "messages_bag", "-o", tmp_path / "new")[0] == 0
    with Reader(tmp_path / "new") as reader:
        recorded = [
            (one.topic[1:], deserialize_message(bytes(data), message_class(one.msgtype)))
            for one, _, data in reader.messages()
        ]
    for wanted, answers in ("speakers/localization", rig.tracks), ("speakers/features", maps):
        messages = [message for topic, message in recorded if topic == wanted]
        publisher, count = rig.publisher(type(messages[0]), wanted), len(answers)
        for message in messages:
            publisher.publish(message)
        rig.until(lambda answers=answers, count=count: len(answers) >= count + 2)
        rig.until(lambda: len(maps) == len(rig.tracks))
    evidence = np.reshape(maps[-1].evidence, (-1, 72)).sum(axis=0)
    assert_near([np.degrees(maps[-1].azimuths[evidence.argmax()])], [33], 5)
