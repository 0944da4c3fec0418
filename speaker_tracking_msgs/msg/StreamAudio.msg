# The audio that the features were made from, one channel for each microphone.
# It is sent only while someone subscribes: as it came on speakers/audio, and on speakers/sound
# at 16 kHz, cut to the frames of one Features message.

uint32 stream  # [id] as in Frames
float64 start  # [s] from the stream's first sample to this chunk's first; it jumps over lost audio
Audio audio
