"""The nodes keep the topics and parameters of earlier versions, and take their messages."""

import numpy as np
import pytest
from released import DATA, INTERFACES, VERSIONS
from rosbags.rosbag2 import Reader
from signals import assert_near

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from rcl_interfaces.srv import ListParameters
from rclpy.serialization import deserialize_message
from ros_rig import running_rig

from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.formats.text.config_file import read_parameters
from speaker_tracking.ros.conversions import read_tracks
from speaker_tracking.ros.topics import message_class
from speaker_tracking_msgs.msg import Frames, Localization, TrackHistory, Tracks


def offered(rig, node, namespace):
    """Whether the graph shows all of a node's released topics."""
    place = node["name"], namespace
    if place not in rig.node.get_node_names_and_namespaces():
        return False
    for key, ask in (
        ("publishes", rig.node.get_publisher_names_and_types_by_node),
        ("subscribes", rig.node.get_subscriber_names_and_types_by_node),
    ):
        found = {(topic.removeprefix(namespace), kinds[0]) for topic, kinds in ask(*place)}
        if not node[key].items() <= found:
            return False
    return True


@pytest.fixture(scope="module")
def rig(ros_context, tmp_path_factory):
    with running_rig("/released", tmp_path_factory) as rig:
        rig.start_cascade(config=DATA["0.2"] / "default.yaml")
        yield rig


def test_topics_and_parameters(rig):
    rig.start("follow_speaker")
    rig.start("voices")
    # In a namespace of its own, the replay waits for nodes that never come.
    apart, bag = f"{rig.namespace}/apart", DATA["0.1"] / "locata_bag"
    rig.run("replay", ["replay_node", "--ros-args", "-r", f"__ns:={apart}", "-p", f"input:={bag}"])
    for interface in INTERFACES.values():
        for name, node in interface["nodes"].items():
            namespace = apart if name == "replay" else rig.namespace
            client = rig.node.create_client(
                ListParameters, f"{namespace}/{node['name']}/list_parameters"
            )
            rig.until(lambda node=node, namespace=namespace: offered(rig, node, namespace))
            declared = rig.ask(client, ListParameters.Request()).result.names
            assert set(node["parameters"]) <= set(declared)
    stored = read_parameters(DATA["0.2"] / "default.yaml")
    retired = [key for key in stored if DECLARATIONS[key].retired]
    assert all(rig.log("cascade").count(f"{key}:") == 1 for key in retired)


def test_upgraded_messages(rig, cli, tmp_path):
    maps = rig.listen_now(Localization, "speakers/localization")
    for version in VERSIONS:
        assert cli("upgrade-bag", DATA[version] / "messages_bag", "-o", tmp_path / version)[0] == 0
        with Reader(tmp_path / version) as reader:
            recorded = [
                (one.topic[1:], deserialize_message(bytes(data), message_class(one.msgtype)))
                for one, _, data in reader.messages()
            ]
        for wanted in "speakers/localization", "speakers/features":
            messages = [message for topic, message in recorded if topic == wanted]
            publisher, count = rig.publisher(type(messages[0]), wanted), len(rig.tracks)
            for message in messages:
                publisher.publish(message)
            rig.until(lambda count=count: len(maps) == len(rig.tracks) == count + 2)
        evidence = np.reshape(maps[-1].evidence, (-1, 72)).sum(axis=0)
        assert_near([np.degrees(maps[-1].azimuths[evidence.argmax()])], [33], 5)


def test_a_history_with_empty_columns_knows_no_distance():
    message = Tracks(
        frames=Frames(period=0.008, yaw=[0.0]), history=TrackHistory(id=[1], frame=[0])
    )
    (row,) = read_tracks(message).rows
    assert np.isnan([row["distance"], row["distance_std"], row["speech_probability"]]).all()
    assert (row["id"], row["person_id"], row["elevation"]) == (1, 0, 0)
