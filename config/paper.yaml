# The settings of Li et al. (2018). Every parameter is listed, so that no change of a default
# alters them. default.yaml says what each one means.
/**:
  ros__parameters:
    features:
      # From the paper
      window: 0.016
      ctf_length: 8
      # From the authors' public localizer
      min_frequency: 62.5
      max_frequency: 4000.0
      noise_window: 3.0
      noise_averaging: 0.2
      speech_averaging: 0.2
      speech_ratio: 2.81
      noise_ratio: 2.52
      min_speech_share: 0.05
      spectral_averaging: 0.2
      memory: 0.0
      consistency: 0.5
      # Our additions, switched off
      max_aperture: 100.0
      dynamic_range: 200.0
      whitening: false
      subarrays: false
      detect_speech: false
      noise_rejection: 0.0
      onset_ratio: 0.0
      onset_averaging: 0.04
      # Given by neither: our choice
      regularization: 1.0e-6
    localization:
      # From the paper
      joint_pairs: false
      elevations: 1
      step_size: 0.07
      entropy_weight: 0.1
      # From the authors' public localizer
      variance: 0.1
      smoothing: 0.02
      idle_share: 0.065
      peak_threshold: 0.04
      max_peaks: 5
      # Our additions, switched off
      outlier_likelihood: 0.0
      adaptive: false
      full_step_share: 0.0
      uniform_share: 0.0
    tracking:
      # From the paper (a spread of 9.924 degrees is Sigma = 0.03 I)
      speech_only: false
      use_evidence: false
      iterations: 5
      spread: 9.924
      # Given by neither: our choice
      lifetime: 30.0
      hold: 0.0
      max_tracks: 8
      lag: 0.23
      weight_scale: 21.0
      clutter: 7.6
      caution: 0.0
      acceleration: 54.0
      coasting: 8.4
      roaming: 1.4
      pause: 0.18
      sleep_after: 0.18
      birth_window: 0.05
      birth_likelihood: 1.4
      birth_level: 0.12
      echo_margin: 0.15
