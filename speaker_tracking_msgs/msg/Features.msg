# Direct-path relative transfer functions (DP-RTFs): one row for each bin with speech.

std_msgs/Header header
Frames frames
MicrophoneArray array
float32[] frequencies  # [Hz] of each bin in the band
uint8[] pairs          # [index] microphones i, j of each pair; a feature is j relative to i

uint16[] counts        # [rows] in each frame
uint16[] bins          # [index] into frequencies, for each row
float32[] weights      # [1] reliability of each row, 0 to 1
float32[] values       # [1] rows x pairs x (real, imaginary); 0 for an inconsistent pair

# Since 0.3
uint8[] live  # [0 or 1] frames x microphones: whether each one works; empty for all
