# Equally long columns: one row for each live track in each frame. See Track for the meanings.

uint32[] frame              # [index] into the enclosing message's frames
uint32[] id                 # [id]
float64[] azimuth           # [rad]
float64[] fixed_azimuth     # [rad]
float64[] angular_velocity  # [rad/s]
float64[] azimuth_std       # [rad]
float64[] level             # [1]
uint8[] active              # [0 or 1]

# Since 0.2. These may be empty: the elevations are then 0, and the probability unknown.
float64[] elevation           # [rad]
float64[] fixed_elevation     # [rad]
float64[] speech_probability  # [1]

# Since 0.3. These may be empty: the distances are then unknown, and so are the persons.
float64[] distance      # [m]
float64[] distance_std  # [m]
uint32[] person_id      # [id]
