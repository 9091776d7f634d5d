format: 1
name: wlpbs
paper: wlpbs
seed: 0
margin: 1.0
scenes:
- {name: indian_pines, drop_bands: '1-3,199-200'}
methods:
- name: wlpbs
  label: wlpbs
  options: {max_pixels: 5000, norm: weighted, reweight: once, sample: 0.1, whitening: noise}
  use_test_labels: false
- name: lpbs
  label: lpbs
  options: {max_pixels: 5000, sample: 0.1, whitening: noise}
  use_test_labels: false
- name: mifs
  label: mifs
  options: {beta: 0.5, bins: 16, variant: mifs}
  use_test_labels: false
- name: mi-est
  label: mi-est
  options: {reference: estimated, threshold: 0.05, window: 3, key_bands: 151-191}
  use_test_labels: false
- name: random
  label: random
  options: {}
  use_test_labels: false
controls: false
bands: [20, 25, 30, 35, 40]
train: [0.5]
split:
- {kind: random, label: random, background_as_class: false, score_training_pixels: false}
classifiers:
- name: svm
  label: svm
  scaling: standard
  kernel: rbf
  multiclass: ovo
  C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
  relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
  folds: 5
  engine: smo
  halving: false
repeats: 3
also:
- scenes:
  - {name: indian_pines, drop_bands: '1-3,199-200'}
  methods:
  - name: swap-search
    label: swap-search
    options: {criterion: auto, min_spacing: 0.0, variance_floor: 0.001}
    use_test_labels: false
  controls: false
  bands: [20, 25, 30, 35, 40]
  train: [0.5]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovo
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 10
- scenes:
  - {name: indian_pines, drop_bands: '1-3,199-200'}
  methods:
  - name: mifs
    label: mifs (all labels)
    options: {beta: 0.5, bins: 16, variant: mifs}
    use_test_labels: true
  - name: mifs
    label: mifs (MIFS-U)
    options: {beta: 0.5, bins: 16, variant: mifs-u}
    use_test_labels: false
  - name: mifs
    label: mifs (beta = 0.1)
    options: {beta: 0.1, bins: 16, variant: mifs}
    use_test_labels: false
  - name: mrmr
    label: mifs (redundancy averaged as in mRMR)
    options: {bins: 16, form: difference}
    use_test_labels: false
  - name: wlpbs
    label: wlpbs (plain norm)
    options: {max_pixels: 5000, norm: plain, reweight: once, sample: 0.1, whitening: noise}
    use_test_labels: false
  - name: wlpbs
    label: wlpbs (data whitening)
    options: {max_pixels: 5000, norm: weighted, reweight: once, sample: 0.1, whitening: data}
    use_test_labels: false
  - name: wlpbs
    label: wlpbs (whitened on labelled pixels)
    options: {max_pixels: 5000, norm: weighted, reweight: once, sample: 0.1, whitening: labelled}
    use_test_labels: false
  - name: wlpbs
    label: wlpbs (no whitening)
    options: {max_pixels: 5000, norm: weighted, reweight: once, sample: 0.1, whitening: none}
    use_test_labels: false
  controls: false
  bands: [25, 35]
  train: [0.5]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovo
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 2
- scenes:
  - {name: indian_pines, drop_bands: '1-3,199-200'}
  methods:
  - name: wlpbs
    label: wlpbs
    options: {max_pixels: 5000, norm: weighted, reweight: once, sample: 0.1, whitening: noise}
    use_test_labels: false
  - name: mifs
    label: mifs
    options: {beta: 0.5, bins: 16, variant: mifs}
    use_test_labels: false
  controls: false
  bands: [25, 35]
  train: [0.5]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm (min-max)
    scaling: min-max
    kernel: rbf
    multiclass: ovo
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [1.0, 4.0, 16.0, 64.0, 256.0]
    folds: 5
    engine: smo
    halving: false
  - name: svm
    label: svm (finer grid)
    scaling: standard
    kernel: rbf
    multiclass: ovo
    C: [16.0, 32.0, 64.0, 128.0, 256.0, 512.0, 1024.0]
    relative_gamma: [0.25, 0.5, 1.0, 2.0, 4.0]
    folds: 5
    engine: smo
    halving: false
  repeats: 2
