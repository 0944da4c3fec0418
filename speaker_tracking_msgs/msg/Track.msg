# One person. Azimuth is 0 straight ahead and grows to the left.

uint32 id                 # [id] stays the same through pauses
float64 azimuth           # [rad] relative to the array, -pi to pi
float64 fixed_azimuth     # [rad] in the fixed frame
float64 angular_velocity  # [rad/s] in the fixed frame
float64 azimuth_std       # [rad] standard deviation of the azimuth
float64 level             # [1] weight lately assigned to this track; higher is more dominant
bool active               # true while the person speaks

# Since 0.2
float64 elevation           # [rad] relative to the array, positive upward
float64 fixed_elevation     # [rad] in the fixed frame
float64 speech_probability  # [1] that this is a voice; NaN if no detector has run

# Since 0.3
float64 distance      # [m] from the array; NaN until the array's motion has told it
float64 distance_std  # [m] its standard deviation; NaN likewise
uint32 person_id      # [id] whose voice it is; 0 until known
