# Every parameter at its default. Copy this file, and keep only what you change.
# `speaker-tracking defaults` prints it from the declarations in the code.
/**:
  ros__parameters:
    features:
      # STFT window; frames are half this apart.
      window: 0.016  # 0.008 to 0.064 s
      # Lower edge of the band.
      min_frequency: 187.5  # 30 to 7000 Hz
      # Upper edge of the band.
      max_frequency: 7500.0  # 500 to 8000 Hz
      # The band ends sooner where the array is wider than this.
      max_aperture: 5.0  # 0.5 to 100 wavelengths
      # The noise floor is the minimum this long.
      noise_window: 2.5  # 0.5 to 30 s
      # Averaging of power for the noise floor.
      noise_averaging: 0.15  # 0.02 to 2 s
      # Averaging of power for the speech test.
      speech_averaging: 0.032  # 0 to 2 s
      # A bin is speech above this times the floor.
      speech_ratio: 2.4  # 1 to 100
      # A bin is noise below this times the floor.
      noise_ratio: 2.0  # 1 to 100
      # Frames with fewer speech bins are skipped.
      min_speech_share: 0.0  # 0 to 1
      # A bin this far below its recent peak is not speech.
      dynamic_range: 30.0  # 10 to 200 dB
      # Learn the noise's direction, a fan's say, and suppress it.
      whitening: true  # true or false
      # A feature that points at the noise needs this times the floor.
      noise_rejection: 35.0  # 0 to 10000
      # A bin counts once above this times its recent power; 0 counts all alike.
      onset_ratio: 1.3  # 0 to 10
      # Averaging of that recent power.
      onset_averaging: 0.04  # 0.008 to 2 s
      # Averaging of cross-spectra before noise is subtracted; 0 uses the STFT.
      spectral_averaging: 0.0  # 0 to 2 s
      # Length Q of the convolutive transfer functions.
      ctf_length: 2  # 1 to 16 frames
      # Memory of the RLS; 0 takes Q / sqrt(microphones - 1) frames.
      memory: 0.024  # 0 to 2 s
      # Relative diagonal loading of the RLS.
      regularization: 0.01  # 1e-09 to 1
      # Least similarity of a pair's two estimates.
      consistency: 0.5  # 0 to 1
    localization:
      # Variance of each complex Gaussian.
      variance: 0.11  # 0.005 to 10
      # All microphone pairs of a bin belong to the same speaker.
      joint_pairs: true  # true or false
      # Likelihood of a feature that fits no direction; a perfect fit has 1.
      outlier_likelihood: 0.003  # 0 to 1
      # Candidate elevations for each azimuth, from 0 up.
      elevations: 3  # 1 to 7
      # The last candidate elevation.
      max_elevation: 40.0  # -80 to 80 deg
      # Prior of a raised candidate; level is 1.
      elevation_prior: 0.2  # 0.001 to 1
      # Step eta of the exponentiated gradient.
      step_size: 0.16  # 0.001 to 1
      # Frames with features in a smaller share of the bins take a smaller step.
      full_step_share: 0.05  # 0 to 1
      # Weight gamma of the entropy term.
      entropy_weight: 0.17  # 0 to 1
      # Share that a weight takes of each neighbour.
      smoothing: 0.02  # 0 to 0.33
      # Share of the prior mixed in each frame.
      uniform_share: 0.005  # 0 to 0.5
      # The same in a frame without features.
      idle_share: 0.065  # 0 to 1
      # Least weight of a reported peak.
      peak_threshold: 0.1  # 0 to 1
      # Most peaks in a frame.
      max_peaks: 5  # 1 to 36
    tracking:
      # A track ends after this long without speech.
      lifetime: 30.0  # 0.1 to 3600 s
      # A speaker stays active this long in silence.
      hold: 0.057  # 0 to 10 s
      # Most tracks at once; the longest silent one gives way.
      max_tracks: 8  # 1 to 32
      # Observe each frame's evidence, not the lagging weights.
      use_evidence: true  # true or false
      # Variational EM iterations per frame.
      iterations: 2  # 1 to 20
      # Lag of the observations; tracks are predicted this far on.
      lag: 0.1  # 0 to 1 s
      # Standard deviation of the observations (Sigma).
      spread: 3.8  # 1 to 45 deg
      # Turns a weight into a precision.
      weight_scale: 18.0  # 0.01 to 1000
      # Prior of the clutter class.
      clutter: 0.34  # 0.001 to 100
      # Averaging of each class's share.
      prior_averaging: 0.95  # 0.008 to 20 s
      # Share that a silent class keeps.
      prior_floor: 0.0015  # 1e-06 to 1
      # Random change of azimuth over one second.
      wander: 1.4  # 0 to 90 deg
      # Random change of velocity over 1 s.
      acceleration: 15.0  # 0.1 to 360 deg/s
      # Largest standard deviation of a standing speaker's azimuth.
      max_uncertainty: 3.0  # 1 to 45 deg
      # How far each M step moves the dynamics.
      adaptation: 0.02  # 0 to 1
      # A track much slower than this stops when it falls silent.
      standing_speed: 2.6  # 0 to 90 deg/s
      # Time in which a silent track slows down.
      coasting: 1.6  # 0.01 to 60 s
      # Averaging of a track's level.
      activity_averaging: 0.032  # 0 to 2 s
      # Level that wakes a silent track.
      wake_level: 0.00065  # 1e-05 to 1
      # Over this much silence, the birth level is added to the wake level.
      settling: 3.0  # 0.008 to 60 s
      # Share of that level that keeps a track active.
      hysteresis: 0.32  # 0.01 to 1
      # Share of a close active track's level added to the wake level.
      neighbour_margin: 0.33  # 0 to 10
      # Share of clutter taken off each level.
      clutter_margin: 0.47  # 0 to 5
      # Share of the other tracks' level added to the wake and birth levels.
      echo_margin: 0.15  # 0 to 5
      # The hold grows by this times the others' level over its own.
      masking: 0.47  # 0 to 1000
      # A voice that usually has this level is held twice as long.
      faint_level: 0.008  # 0 to 1
      # Length L of the birth test's sequence.
      birth_window: 0.3  # 0.016 to 2 s
      # Least log ratio of that sequence's likelihood to clutter's.
      birth_likelihood: 6.0  # 0 to 1000
      # Least mean weight of that sequence.
      birth_level: 0.009  # 1e-05 to 1
      # No birth this near an active track.
      min_separation: 20.0  # 1 to 90 deg
      # That distance grows by what its speaker usually moves in this time.
      jump_time: 3.0  # 0 to 60 s
      # Active tracks this near may be one voice.
      merge_distance: 14.0  # 0 to 90 deg
      # After this long that near, the weaker sleeps.
      merge_time: 1.7  # 0 to 60 s
      # A new voice this near a silent track takes its id.
      return_distance: 15.0  # 0 to 180 deg
      # That distance grows by what the speaker usually moves in this time.
      return_time: 8.0  # 0 to 60 s
      # A track whose level, summed over time, is below this ends after 1 s.
      confirmation: 0.012  # 0 to 10 s
