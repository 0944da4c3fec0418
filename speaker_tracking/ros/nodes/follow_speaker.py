"""An example: turn a NAO's or Pepper's head toward the current speaker. It moves the robot."""

import math
from collections import deque
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped

from ...core.arrays.angles import angles_of, quaternion_angles, rotations, unit_vectors
from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS
from ...core.stream.curve import MAX_EXTRAPOLATION
from ...core.stream.motion import MOTION_LEAD, Heading, Motion
from ...formats.bags.messages import HEAD_JOINT, PITCH_JOINT, stamp_of
from .. import topics
from ..base import BaseNode
from ..motion_input import MotionInput

OPTIONS = ("head_speed", "dead_zone")
YAW_LIMIT = 2.0856
BEHIND = math.radians(165)
# A NAO's head would touch its shoulders: the least and the greatest pitch at each yaw, in radians,
# from Aldebaran's joint documentation, rounded inward. They lie within a Pepper's range too.
LIMIT_YAWS = (0.0, 0.486, 0.756, 0.903, 1.089, 1.526, 2.086)
LEAST_PITCH = (-0.671, -0.671, -0.548, -0.479, -0.430, -0.330, -0.449)
GREATEST_PITCH = (0.514, 0.422, 0.370, 0.330, 0.300, 0.200, 0.330)


class FollowSpeakerNode(BaseNode):
    """Sends absolute `HeadYaw` and `HeadPitch` targets to the driver's /joint_angles."""

    def __init__(self) -> None:
        super().__init__("follow_speaker", OPTIONS)
        self._command = topics.message_class("naoqi_bridge_msgs/msg/JointAnglesWithSpeed")
        if self._command is None:
            raise InputError("this node needs naoqi_bridge_msgs: source the driver's workspace")
        self._motion, self._covered = Motion(), -math.inf
        self._waiting: deque[Any] = deque(maxlen=topics.DEPTH)
        self._joints = MotionInput(self, "/joint_states", "", self._on_heading)
        self._publisher = self.create_publisher(self._command, "/joint_angles", 1)
        self.create_subscription(PoseStamped, topics.CURRENT_SPEAKER, self._on_speaker, 1)
        self.every(1.0, self._act)

    def _on_heading(self, heading: Heading) -> None:
        self._motion.add(heading)
        self._covered = heading.stamp + MAX_EXTRAPOLATION * NANOSECONDS
        self._act()

    def _on_speaker(self, message: Any) -> None:
        if self._waiting and stamp_of(message) < stamp_of(self._waiting[-1]):
            self._waiting.clear()
        self._waiting.append(message)
        while stamp_of(message) - stamp_of(self._waiting[0]) > MOTION_LEAD * NANOSECONDS:
            self._waiting.popleft()
            self._refuse()
        self._act()

    def _act(self) -> None:
        """A direction is relative to where the head was then, which the joints tell only later."""
        message = None
        while self._waiting and stamp_of(self._waiting[0]) <= self._covered:
            message = self._waiting.popleft()
        if message is not None:
            head = self._motion.orientation(stamp_of(message), np.zeros(1))
            if self._joints.problem(self._motion):
                self._refuse()
            else:
                self._look(head, message.pose.orientation)

    def _refuse(self) -> None:
        self.get_logger().warning(f"not turning: no fresh {HEAD_JOINT}", throttle_duration_sec=10)

    def _look(self, head: np.ndarray, orientation: Any) -> None:
        azimuth, dip, _ = quaternion_angles(orientation)
        toward = rotations(*head.T)[0] @ unit_vectors(np.array([azimuth]), -dip)[0]
        yaw, elevation = map(float, angles_of(toward))
        _, head_pitch, head_yaw = head[0]
        if abs(yaw) > BEHIND:
            # Noise would swing the head from one limit to the other.
            yaw = math.copysign(yaw, head_yaw)
        targets = {HEAD_JOINT: float(np.clip(yaw, -YAW_LIMIT, YAW_LIMIT))}
        errors = [yaw - head_yaw]
        if self._joints.has_pitch:
            least, most = (
                np.interp(abs(yaw), LIMIT_YAWS, one) for one in (LEAST_PITCH, GREATEST_PITCH)
            )
            targets[PITCH_JOINT] = float(np.clip(-elevation, least, most))
            errors.append(targets[PITCH_JOINT] - head_pitch)
        if math.hypot(*errors) > math.radians(self.options["dead_zone"]):
            command = self._command(joint_names=list(targets), speed=self.options["head_speed"])
            command.joint_angles = list(targets.values())
            command.header.stamp = self.get_clock().now().to_msg()
            self._publisher.publish(command)


NODE = FollowSpeakerNode
