format: 1
name: twelve_bands
seed: 0
scenes:
- {name: indian_pines}
methods:
- name: swap-search
  label: swap-search
  options: {criterion: auto, min_spacing: 0.0}
  use_test_labels: false
- name: uniform
  label: uniform
  options: {}
  use_test_labels: false
- name: random
  label: random
  options: {}
  use_test_labels: false
- name: all
  label: all
  options: {}
  use_test_labels: false
controls: false
bands: [12]
train: [0.2]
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
