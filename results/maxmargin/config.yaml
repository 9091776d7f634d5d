format: 1
name: maxmargin
paper: maxmargin
seed: 0
margin: 1.0
scenes:
- {name: indian_pines}
methods:
- name: max-margin
  label: max-margin
  options: {C: 1.0, max_pixels: 3000, scaling: standard, shared: false}
  use_test_labels: false
- name: mvpca
  label: mvpca
  options: {bins: 256}
  use_test_labels: false
- name: ap
  label: ap
  options: {bins: 256, damping: 0.9, rounds: 1000, similarity: distance}
  use_test_labels: false
- name: meac
  label: meac
  options: {noise: white}
  use_test_labels: false
- name: random
  label: random
  options: {}
  use_test_labels: false
- name: max-margin
  label: max-margin (one shared set)
  options: {C: 1.0, max_pixels: 3000, scaling: standard, shared: true}
  use_test_labels: false
controls: false
bands: [5, 10, 15, 20, 25, 30, 35, 40]
train: [0.1]
split:
- {kind: random, label: random, background_as_class: false, score_training_pixels: false}
classifiers:
- name: svm
  label: svm
  scaling: standard
  kernel: linear
  multiclass: ovr
  C: [0.01, 0.1, 1.0, 10.0]
  relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
  folds: 5
  engine: smo
  halving: false
repeats: 5
also:
- scenes:
  - {name: indian_pines}
  methods:
  - name: max-margin
    label: max-margin
    options: {C: 1.0, max_pixels: 3000, scaling: standard, shared: false}
    use_test_labels: false
  - name: mvpca
    label: mvpca
    options: {bins: 256}
    use_test_labels: false
  - name: ap
    label: ap
    options: {bins: 256, damping: 0.9, rounds: 1000, similarity: distance}
    use_test_labels: false
  - name: meac
    label: meac
    options: {noise: white}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [20, 40]
  train: [0.1]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm (RBF)
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 2
- scenes:
  - {name: indian_pines}
  methods:
  - name: max-margin
    label: max-margin
    options: {C: 1.0, max_pixels: 3000, scaling: standard, shared: false}
    use_test_labels: false
  - name: max-margin
    label: max-margin (unscaled bands)
    options: {C: 1.0, max_pixels: 3000, scaling: none, shared: false}
    use_test_labels: false
  - name: mvpca
    label: mvpca
    options: {bins: 256}
    use_test_labels: false
  - name: ap
    label: ap
    options: {bins: 256, damping: 0.9, rounds: 1000, similarity: distance}
    use_test_labels: false
  - name: meac
    label: meac
    options: {noise: white}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [20, 40]
  train: [0.1]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:LinearSVC
    label: svm (squared hinge)
    scaling: standard
    options: {}
  - name: sklearn.svm:LinearSVC
    label: svm (squared hinge and balanced classes)
    scaling: standard
    options: {class_weight: balanced}
  repeats: 2
