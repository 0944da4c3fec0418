# Everyone who is tracked, speaking or not.

std_msgs/Header header  # stamp: audio time of `tracks`; frame_id: the array's frame
Track[] tracks          # as of the stamp, in order of id

Frames frames
TrackHistory history    # the same for every frame of the audio chunk
