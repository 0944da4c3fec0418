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
      # From 8 microphones up, pair each only within a set of about four: much faster.
      subarrays: true  # true or false
      # Report how likely each track is speech even if tracking.speech_only is false.
      detect_speech: false  # true or false
    localization:
      # Variance of each complex Gaussian.
      variance: 0.11  # 0.005 to 10
      # All microphone pairs of a bin belong to the same speaker.
      joint_pairs: true  # true or false
      # Likelihood of a feature that fits no direction; a perfect fit has 1.
      outlier_likelihood: 0.003  # 0 to 1
      # 1 searches azimuth alone; any more, the whole sphere.
      elevations: 3  # 1 to 7
      # With joint pairs, learn each bin's variance and the usual places.
      adaptive: true  # true or false
      # Step eta of the exponentiated gradient.
      step_size: 0.16  # 0.001 to 1
      # Frames with features in a smaller share of the bins take a smaller step.
      full_step_share: 0.07  # 0 to 1
      # Weight gamma of the entropy term.
      entropy_weight: 0.11  # 0 to 1
      # Share that a weight takes of each neighbour.
      smoothing: 0.005  # 0 to 0.33
      # Share of the prior mixed in each frame.
      uniform_share: 0.002  # 0 to 0.5
      # The same in a frame without features.
      idle_share: 0.065  # 0 to 1
      # Least weight of a reported peak.
      peak_threshold: 0.1  # 0 to 1
      # Most peaks in a frame.
      max_peaks: 5  # 1 to 36
    tracking:
      # A track ends after this long without speech.
      lifetime: 30.0  # 0.1 to 3600 s
      # A speaker stays active at least this long in silence.
      hold: 0.013  # 0 to 10 s
      # Only voices get a track; false tracks any sound.
      speech_only: true  # true or false
      # Most tracks at once; the longest silent one gives way.
      max_tracks: 8  # 1 to 32
      # Observe each frame's evidence, not the lagging weights.
      use_evidence: true  # true or false
      # Variational EM iterations per frame.
      iterations: 2  # 1 to 20
      # Lag of the observations; tracks are predicted this far on.
      lag: 0.1  # 0 to 1 s
      # Standard deviation of the observations (Sigma).
      spread: 5.1  # 1 to 45 deg
      # Turns a weight into a precision.
      weight_scale: 17.0  # 0.01 to 1000
      # Prior of the clutter class.
      clutter: 0.32  # 0.001 to 100
      # Averaging of each class's share.
      prior_averaging: 1.5  # 0.008 to 20 s
      # Share that a silent class keeps.
      prior_floor: 0.0014  # 1e-06 to 1
      # Random change of azimuth over one second.
      wander: 1.5  # 0 to 90 deg
      # Random change of velocity over 1 s.
      acceleration: 13.0  # 0.1 to 360 deg/s
      # Largest standard deviation of a standing speaker's azimuth.
      max_uncertainty: 4.3  # 1 to 45 deg
      # How far each M step moves the dynamics.
      adaptation: 0.02  # 0 to 1
      # Time in which a silent track slows down.
      coasting: 1.5  # 0.01 to 60 s
      # Averaging of a track's level.
      activity_averaging: 0.037  # 0 to 2 s
      # Level that wakes a silent track.
      wake_level: 0.00044  # 1e-05 to 1
      # Over this much silence, the birth level is added to the wake level.
      settling: 4.0  # 0.008 to 60 s
      # Share of that level that keeps a track active.
      hysteresis: 0.24  # 0.01 to 1
      # Share of clutter taken off each level.
      clutter_margin: 0.56  # 0 to 5
      # Share of the other tracks' level added to the wake and birth levels.
      echo_margin: 0.18  # 0 to 5
      # The hold grows by this times the others' level over its own.
      masking: 1.3  # 0 to 1000
      # A voice that usually has this level is held twice as long.
      faint_level: 0.01  # 0 to 1
      # Length L of the birth test's sequence.
      birth_window: 0.26  # 0.016 to 2 s
      # Least log ratio of that sequence's likelihood to clutter's.
      birth_likelihood: 8.6  # 0 to 1000
      # Least mean weight of that sequence.
      birth_level: 0.0011  # 1e-05 to 1
      # No birth this near an active track.
      min_separation: 20.0  # 1 to 90 deg
      # Of two tracks that stay that near, the weaker then sleeps.
      merge_time: 5.5  # 0 to 60 s
      # A new voice this near a silent track takes its id.
      return_distance: 13.0  # 0 to 180 deg
      # That distance grows by what the speaker usually moves in this time.
      return_time: 9.0  # 0 to 60 s
    voices:
      # STFT window, which is the stage's delay.
      window: 0.096  # 0.032 to 0.256 s
      # How much of a source's sound is remembered.
      memory: 8.0  # 0.5 to 600 s
      # Most that a mask takes off other voices, after the beamformer.
      suppression: 12.0  # 0 to 60 dB
      # A voice begins this long before its track.
      lead_in: 2.0  # 0 to 3 s
