"""The field layouts of other projects' messages, for bags and for machines without them."""

_CHANNELS = (
    "FRONT_LEFT FRONT_CENTER FRONT_RIGHT REAR_LEFT REAR_CENTER REAR_RIGHT "
    "SURROUND_LEFT SURROUND_RIGHT SUBWOOFER LFE"
)
_HEADER = "std_msgs/Header header"

NAOQI = {
    "AudioBuffer": [
        _HEADER,
        "uint16 frequency",
        *(f"uint8 CHANNEL_{name}={value}" for value, name in enumerate(_CHANNELS.split())),
        "uint8[] channel_map",
        "int16[] data",
    ],
    "JointAnglesWithSpeed": [
        _HEADER,
        "string[] joint_names",
        "float32[] joint_angles",
        "float32 speed",
        "uint8 relative",
    ],
}
# Two projects ship a package called audio_common_msgs. These are named after their audio library.
GSTREAMER = {
    "AudioData": ["uint8[] data"],
    "AudioDataStamped": [_HEADER, "audio_common_msgs/AudioData audio"],
    "AudioInfo": [
        "uint8 channels",
        "uint32 sample_rate",
        "string sample_format",
        "uint32 bitrate",
        "string coding_format",
    ],
}
PORTAUDIO = {
    "AudioData": [
        f"{kind}[] {kind}_data" for kind in ("float32", "int32", "int16", "int8", "uint8")
    ],
    "AudioInfo": [f"int32 {name}" for name in ("format", "channels", "rate", "chunk")],
    "Audio": ["audio_common_msgs/AudioData audio_data", "audio_common_msgs/AudioInfo info"],
    "AudioStamped": [_HEADER, "audio_common_msgs/Audio audio"],
}
TF = {"TFMessage": ["geometry_msgs/TransformStamped[] transforms"]}
_KINDS = ("UNSET", "PERSON", "FACE", "BODY", "VOICE")
HRI = {
    "IdsList": [_HEADER, "string[] ids"],
    "IdsMatch": [
        *(f"int8 {name}={value}" for value, name in enumerate(_KINDS)),
        *("string id1", "int8 id1_type", "string id2", "int8 id2_type", "float32 confidence"),
    ],
}
PACKAGES = {
    "naoqi": ("naoqi_bridge_msgs", NAOQI),
    "gstreamer": ("audio_common_msgs", GSTREAMER),
    "portaudio": ("audio_common_msgs", PORTAUDIO),
    "tf": ("tf2_msgs", TF),
    "hri": ("hri_msgs", HRI),
}
