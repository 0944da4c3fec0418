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
      # The voice detector's ONNX file; empty finds or fetches it.
      detector_model: ""  # text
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
      hold: 0.0  # 0 to 10 s
      # Only voices get a track; false tracks any sound.
      speech_only: true  # true or false
      # Most tracks at once; the longest silent one gives way.
      max_tracks: 8  # 1 to 32
      # Observe each frame's evidence; false is the paper's way.
      use_evidence: true  # true or false
      # Variational EM iterations per frame.
      iterations: 1  # 1 to 20
      # Lag of the observations; tracks are predicted this far on.
      lag: 0.2  # 0 to 1 s
      # Standard deviation of the observations (Sigma).
      spread: 5.8  # 1 to 45 deg
      # Turns a weight into a precision.
      weight_scale: 13.0  # 0.01 to 1000
      # Prior of the clutter class.
      clutter: 0.045  # 0.001 to 100
      # With evidence: how little sound that others could claim moves a source.
      caution: 5.0  # 0 to 50
      # Random change of velocity over 1 s.
      acceleration: 10.0  # 0.1 to 360 deg/s
      # How long a velocity is remembered.
      coasting: 3.0  # 0.01 to 60 s
      # A source may move at this times its usual speed.
      roaming: 2.5  # 0 to 10
      # After this silence, a source moves only as it usually does.
      pause: 0.5  # 0 to 60 s
      # A source falls asleep after this silence.
      sleep_after: 2.0  # 0.05 to 60 s
      # Length L of the birth test's sequence, and of every level's mean.
      birth_window: 0.13  # 0.016 to 2 s
      # Least log ratio of that sequence's likelihood to clutter's.
      birth_likelihood: 3.0  # 0 to 1000
      # Least level that counts as sound.
      birth_level: 0.0045  # 1e-05 to 1
      # Share of the others' level that is added to that.
      echo_margin: 0.15  # 0 to 5
    speech:
      # Above this, the detector speaks for a voice.
      threshold: 0.42  # 0.001 to 0.999
      # Time in which log odds of 1 earn a source its id.
      proof: 0.08  # 0.001 to 10 s
      # The detector rests on a voice above this.
      sure: 2.0  # 1 to 1e+06 proofs
      # The most that is held in a source's favour.
      most_trust: 5.0  # 1 to 1e+06 proofs
      # The most that is held against a source.
      most_doubt: 10.0  # 1 to 1e+06 proofs
      # Time in which a verdict fades.
      memory: 3.0  # 0.1 to 600 s
      # A sound of this level counts half, and a pause not at all.
      faint: 0.02  # 0 to 1
      # A sound counts half where it has this times the others' level.
      leakage: 22.0  # 0 to 1000
      # Slope of what the detector hears.
      tilt: -2.0  # -12 to 12 dB/octave
      # A beam nulls the sounds of this long.
      null_memory: 2.0  # 0.1 to 600 s
      # Deepest null; less forgives a wrong array more.
      null_depth: 20.0  # 0 to 40 dB
      # Most that is taken off a rival's bins.
      mask_depth: 30.5  # 0 to 100 dB
      # The robot's voice is a rival of this level.
      robot_level: 0.03  # 0 to 1
    distance:
      # Where a source is taken to be until motion tells.
      usual: 2.0  # 0.5 to 20 m
      # How far the error of a bearing changes over a metre's walk.
      bearing_error: 3.5  # 0.1 to 45 deg
      # Relative error of the distance walked, and of the angles measured.
      odometry_error: 0.18  # 0 to 1
      # How far someone who stands may shift unnoticed.
      fidget: 0.12  # 0 to 5 m
      # A source that strays this far from a fixed place loses its distance.
      tolerance: 2.5  # 0.5 to 90 deg
      # A distance is given once its relative deviation is below this.
      max_error: 0.36  # 0.01 to 0.45
    sectors:
      # Sectors whose sources get no id, in degrees, as in `30..60,170..-170`.
      ignore: ""  # text
      # The only sectors to listen to, likewise; empty for all round.
      only: ""  # text
      # `room` for sectors that stay put as the head turns, or `array`.
      frame: "room"  # text
    voices:
      # STFT window, which is the stage's delay.
      window: 0.096  # 0.032 to 0.256 s
      # How much of a source's sound is remembered.
      memory: 8.0  # 0.5 to 600 s
      # Most that a mask takes off other voices, after the beamformer.
      suppression: 12.0  # 0 to 60 dB
      # A voice begins this long before its track.
      lead_in: 2.0  # 0 to 3 s
    people:
      # People remembered; the longest unheard goes first.
      capacity: 64  # 1 to 1000
      # Probability from which a name is given.
      certainty: 0.8  # 0.5 to 0.999
      # A name outlasts this much silence unchecked.
      trust: 12.0  # 0 to 3600 s
      # A turn is first judged at this length.
      shortest: 0.4  # 0.2 to 3 s
      # A longer turn is judged in stretches this long.
      longest: 3.2  # 1 to 10 s
      # A silence this long ends a stretch.
      pause: 0.5  # 0.2 to 5 s
      # A stretch begins this long before its track is active.
      lead: 0.1  # 0 to 1 s
      # From this probability, a stretch waits for its end.
      sure: 0.99  # 0.5 to 1
      # Cosine of one voice's long prints, less what all share. More splits.
      likeness: 0.8  # 0.1 to 1
      # Standard deviation of two prints' cosine.
      spread: 0.13  # 0.01 to 1
      # Speech that gives half of the likeness.
      ripening: 0.7  # 0.01 to 10 s
      # What speech counts for while another track is active.
      overlap_worth: 0.35  # 0.1 to 1
      # Speech with which a person counts half in what all voices share.
      common_weight: 2.0  # 0 to 60 s
      # How much of a person's speech their print holds.
      memory: 60.0  # 5 to 3600 s
      # How long a silent person is taken to stay put.
      staying: 20.0  # 0.1 to 3600 s
      # Chance of another voice on a track with no pause.
      doubt: 0.02  # 0.001 to 1
      # Odds that a track has gone to another known person.
      moving: 0.1  # 0.001 to 10
      # Odds that a track has gone to a stranger.
      arriving: 0.03  # 0.001 to 10
      # With hindsight: log odds for one voice, of neighbours on a track.
      same_place: 7.0  # 0 to 20
      # With hindsight: log odds against one voice, of speaking at once.
      same_time: 1.0  # 0 to 20 1/s
    hindsight:
      # A shorter silence of the live track ends no turn.
      pause: 0.4  # 0 to 5 s
      # A turn begins this long before it was noticed.
      lead: 0.04  # 0 to 1 s
      # It ends up to this long before that was noticed.
      overhang: 0.14  # 0 to 1 s
      # A shorter turn is dropped.
      shortest: 0.1  # 0 to 5 s
      # Directions are averaged this far either way.
      smoothing: 0.4  # 0.05 to 5 s
      # How far apart two pieces of one path usually end.
      reach: 8.0  # 1 to 45 deg
      # How fast a walker's azimuth may well change.
      pace: 25.0  # 1 to 180 deg/s
      # How long a walker usually keeps their course.
      course: 2.5  # 0.1 to 60 s
      # Log odds that the live tracker's id is right.
      loyalty: 1.0  # 0 to 100
