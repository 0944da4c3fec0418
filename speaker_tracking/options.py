"""The nodes' parameters that are not the method's. A parameter file may hold these too."""

from .core.settings.parameters import Declaration


def _plain(default: str | bool, description: str) -> Declaration:
    return Declaration(default, "", None, description)


NODE_OPTIONS = {
    "config": _plain("", "A parameter file, or `paper`; parameters set directly win over it."),
    "array": _plain("", "A preset or an array file; empty takes what the audio says."),
    "channels": _plain("", "Channels to use, from 0, as in `0,1,2,3`; empty uses all."),
    "frame_id": _plain("", "The array's frame; empty takes the audio's, or else `Head`."),
    "audio_reliability": _plain(
        "auto", "`reliable`, `best_effort`, or `auto` to match the source."
    ),
    "joint_states_topic": _plain(
        "", "JointState topic with the head's joints; empty for a fixed head."
    ),
    "odometry_topic": _plain("", "Odometry topic with the body's pose; empty for a fixed body."),
    "robot_speaking_topic": _plain("robot_speaking", "Bool topic, true while the robot talks."),
    "speech_topic": _plain("", "String topic of the texts that the robot is told to say."),
    "remember_robot_voice": _plain(True, "Keep what was learnt of its voice in `ROS_HOME`."),
    "max_backlog": Declaration(6.0, "s", (0.1, 600), "Waiting audio beyond this is dropped."),
    "remember_ids": _plain(True, "Keep the next id in `ROS_HOME`, so no restart reuses one."),
    "wait_for_kernels": _plain(False, "Compile before starting, for repeatable results."),
    "input": _plain("", "The audio file, LOCATA folder or bag to replay."),
    "output": _plain("", "The track table to write; empty for none."),
    "plot": _plain("", "The plot to write; empty for none."),
    "topic": _plain("", "The bag's audio topic, if it has several."),
    "yaw": _plain(
        "", "A table of `time_s,yaw_deg`, and maybe `pitch_deg`, `x_m,y_m`: how the array moves."
    ),
    "use_pose": _plain(False, "Use LOCATA's pose of the array."),
    "ignore_motion": _plain(False, "Ignore a bag's joint states and odometry."),
    "robot_speech": _plain("", "A table of `time_s,speaking`: when the robot itself talks."),
    "rate": Declaration(0.0, "x real time", (0, 100), "Replay speed; 0 is as fast as possible."),
    "start_delay": Declaration(
        0.5, "s", (0, 60), "Time for DDS to link the nodes, once all are seen."
    ),
    "wait_for_voices": _plain(False, "Start only once the voices node listens too."),
    "people": _plain(False, "The people node runs: it draws the speakers, and names a replay's."),
    "people_model": _plain("", "An ONNX speaker model of your own; empty takes the usual one."),
    "wait_for_names": _plain(False, "Wait for the speaker model, for repeatable results."),
    "show_tracks": _plain(False, "Print the tracks as they come."),
    "head_speed": Declaration(0.2, "", (0.01, 1), "Share of the head joint's top speed."),
    "dead_zone": Declaration(8.0, "deg", (0, 90), "The head stays still for a speaker this near."),
}
