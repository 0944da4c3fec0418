# One reading of a part that turns the array: the body in the fixed frame, or the head on the body.

string source  # "head" or "body"
int64 stamp    # [ns] on the audio's clock
float64 yaw    # [rad]

# Since 0.2
float64 pitch  # [rad] as in REP 103: positive looks down
float64 roll   # [rad]

# Since 0.3. The body's place in the fixed frame; NaN if unknown, and for the head.
float64 x  # [m]
float64 y  # [m]
float64 z  # [m]
