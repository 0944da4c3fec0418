"""Listen as whisper_ros's launch file has its voice detector do: SAMPLES FILE.npy.

It is a process of its own, because one process can load only one audio_common_msgs.
"""

import sys

import numpy as np
import rclpy
from audio_common_msgs.msg import AudioStamped
from rclpy.qos import qos_profile_sensor_data

wanted, path = sys.argv[1:]
rclpy.init()
node, heard = rclpy.create_node("silero_vad_node", namespace="whisper"), []
node.create_subscription(AudioStamped, "/audio/in", heard.append, qos_profile_sensor_data)
samples = np.zeros(0)
while len(samples) < int(wanted):
    rclpy.spin_once(node)
    while heard:
        message = heard.pop(0)
        info, stamp = message.audio.info, message.header.stamp
        assert (info.format, info.channels, info.rate, info.chunk) == (8, 1, 16000, 512)
        # By its stamp, because a busy machine may lose a best-effort block.
        start = round((stamp.sec + stamp.nanosec / 1e9 - 100) * 16000)
        missing = np.full(start - len(samples), np.nan)
        samples = np.concatenate([samples, missing, message.audio.audio_data.int16_data])
np.save(path, samples / 2**15)
