format: 1
name: splitmerge
paper: splitmerge
seed: 0
margin: 1.0
scenes:
- {name: indian_pines}
methods:
- name: split-merge
  label: split-merge
  options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: contiguous}
  use_test_labels: false
- name: all
  label: all
  options: {}
  use_test_labels: false
- name: mnf
  label: mnf
  options: {neighbour: right}
  use_test_labels: false
- name: fsfs
  label: fsfs
  options: {measure: compression}
  use_test_labels: false
- name: walumi
  label: walumi
  options: {bins: 256}
  use_test_labels: false
- name: waludi
  label: waludi
  options: {bins: 256}
  use_test_labels: false
- name: random
  label: random
  options: {}
  use_test_labels: false
controls: false
bands: [40]
train: [0.6]
split:
- {kind: random, label: whole image, background_as_class: true, score_training_pixels: true}
classifiers:
- name: svm
  label: svm
  scaling: min-max
  kernel: rbf
  multiclass: ovo
  C: [1.0]
  relative_gamma: [4.0]
  folds: 5
  engine: smo
  halving: false
repeats: 3
also:
- scenes:
  - {name: indian_pines}
  methods:
  - name: split-merge
    label: split-merge
    options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: contiguous}
    use_test_labels: false
  - name: all
    label: all
    options: {}
    use_test_labels: false
  - name: mnf
    label: mnf
    options: {neighbour: right}
    use_test_labels: false
  - name: fsfs
    label: fsfs
    options: {measure: compression}
    use_test_labels: false
  - name: walumi
    label: walumi
    options: {bins: 256}
    use_test_labels: false
  - name: waludi
    label: waludi
    options: {bins: 256}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.6]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm (sound protocol)
    scaling: standard
    kernel: rbf
    multiclass: ovo
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: split-merge
    label: split-merge (inferred count)
    options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: contiguous, rho: 0.8}
    use_test_labels: false
  - name: split-merge
    label: split-merge (merged across the spectrum)
    options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: across, rho: 0.8}
    use_test_labels: false
  - name: split-merge
    label: split-merge (fused into one band)
    options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: pso, merge: contiguous, rho: 0.8}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.6]
  split:
  - {kind: random, label: whole image, background_as_class: true, score_training_pixels: true}
  classifiers:
  - name: svm
    label: svm
    scaling: min-max
    kernel: rbf
    multiclass: ovo
    C: [1.0]
    relative_gamma: [4.0]
    folds: 5
    engine: smo
    halving: false
  repeats: 1
- scenes:
  - {name: indian_pines}
  methods:
  - name: split-merge
    label: split-merge
    options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: contiguous}
    use_test_labels: false
  - name: all
    label: all
    options: {}
    use_test_labels: false
  - name: mnf
    label: mnf
    options: {neighbour: right}
    use_test_labels: false
  - name: fsfs
    label: fsfs
    options: {measure: compression}
    use_test_labels: false
  - name: walumi
    label: walumi
    options: {bins: 256}
    use_test_labels: false
  - name: waludi
    label: waludi
    options: {bins: 256}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.6]
  split:
  - {kind: random, label: whole image, background_as_class: true, score_training_pixels: true}
  classifiers:
  - name: svm
    label: svm (standardised)
    scaling: standard
    kernel: rbf
    multiclass: ovo
    C: [1.0]
    relative_gamma: [1.0]
    folds: 5
    engine: smo
    halving: false
  - name: svm
    label: svm (C = 100 on 0..1)
    scaling: min-max
    kernel: rbf
    multiclass: ovo
    C: [100.0]
    relative_gamma: [1.0]
    folds: 5
    engine: smo
    halving: false
  repeats: 1
