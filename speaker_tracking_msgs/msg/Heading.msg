# One reading of a part that turns the array. The array's yaw is the sum over the sources.

string source  # "head" or "body"
int64 stamp    # [ns] on the audio's clock
float64 yaw    # [rad]
