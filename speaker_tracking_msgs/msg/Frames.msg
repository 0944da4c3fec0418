# The STFT frames that one audio chunk completed; there may be none.
# Frame k is centred (first + k + 1) * period after the stream's first sample.
# The enclosing message's stamp is the audio time of the last frame.

uint32 stream   # [id] changes when the audio starts anew; receivers then reset
uint64 first    # [frames] index of the first frame in the stream; it jumps over lost audio
float64 period  # [s] between frames
float64[] yaw   # [rad] the array's heading in the fixed frame, one for each frame

# Since 0.2
float64[] pitch   # [rad] goes with yaw, as in REP 103: positive looks down; empty for 0
float64[] roll    # [rad] goes with yaw; empty for 0
float32[] speech  # [1] probability of a voice in each frame; empty if no detector has run
bool[] robot      # whether the robot's own voice is heard in each frame; empty for never

# Since 0.3
float64[] position  # [m] frames x (x, y, z) of the array in the fixed frame; empty if unknown
