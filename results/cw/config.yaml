format: 1
name: cw
paper: cw
seed: 0
margin: 1.0
scenes:
- {name: indian_pines}
methods:
- name: cw
  label: cw
  options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
    initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
  use_test_labels: false
- name: asps
  label: asps
  options: {block_size: 10, blocks: 1.0, pick: noise}
  use_test_labels: false
- name: mpwr-like
  label: mpwr-like
  options: {neighbours: 5, redundancy: 1.0, sample: 5000}
  use_test_labels: false
- name: onr
  label: onr
  options: {coverage: 0.95}
  use_test_labels: false
- name: uniform
  label: uniform
  options: {}
  use_test_labels: false
- name: vgbs
  label: vgbs
  options: {}
  use_test_labels: false
- name: random
  label: random
  options: {}
  use_test_labels: false
controls: false
bands: [10, 20, 30, 40, 50]
train: [0.7]
split:
- {kind: random, label: random, background_as_class: false, score_training_pixels: false}
classifiers:
- {name: knn, label: knn, scaling: standard, neighbours: 7}
- {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
also:
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '16,20-21,33-34,39,92,97,119,128'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '8,10,15-17,19,26-27,30,33,36,43,46-47,64,78,97-98,117,133'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '5-9,15,27,30,35,37,39-40,46,56-57,62-64,71,73-76,78,82,92,98,168,173-174'}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,6-7,9-10,16-17,19,27,30,32-36,40,46,50,52-53,57,63,69,72,74,84,92-93,97,99-100,117,121-122,126,137,139-140,142,199'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '6,9,11-12,15,20,22-23,25-26,29-33,36,41-46,49-51,55-56,59,65,71,73-77,84,92,95,98,102,114,117,119,121-122,130,138,168,172,199'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: botswana_labelled}
  methods:
  - name: cw
    label: cw
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: mpwr-like
    label: mpwr-like
    options: {neighbours: 5, redundancy: 1.0, sample: 5000}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,11,17,21,24,41,69,101,105,120'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '7,10,12,28,32-33,37,39-40,49,55,58-59,65,67,73,75-76,113,124'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '2-6,8,13-14,16,27-28,31-36,39,41-42,52,54,58,60,63,65,69-70,72,74,78,88-89,92,97,100-101,105,135,142'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '1-2,4-6,8,10,16,19,21-27,30-34,36,41-42,47,57-59,66-67,69,72,74-75,77-78,87,89,94,96,98,100-102,104,109-110,113,130,144'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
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
  - {name: indian_pines}
  methods:
  - name: swap-search
    label: swap-search
    options: {criterion: auto, min_spacing: 0.0, variance_floor: 0.001}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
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
  - {name: indian_pines}
  methods:
  - name: cw
    label: cw
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: asps
    label: asps
    options: {block_size: 10, blocks: 1.0, pick: noise}
    use_test_labels: false
  - name: mpwr-like
    label: mpwr-like
    options: {neighbours: 5, redundancy: 1.0, sample: 5000}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '16,20-21,33-34,39,92,97,119,128'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '8,10,15-17,19,26-27,30,33,36,43,46-47,64,78,97-98,117,133'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '5-9,15,27,30,35,37,39-40,46,56-57,62-64,71,73-76,78,82,92,98,168,173-174'}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,6-7,9-10,16-17,19,27,30,32-36,40,46,50,52-53,57,63,69,72,74,84,92-93,97,99-100,117,121-122,126,137,139-140,142,199'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '6,9,11-12,15,20,22-23,25-26,29-33,36,41-46,49-51,55-56,59,65,71,73-77,84,92,95,98,102,114,117,119,121-122,130,138,168,172,199'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: cw
    label: cw
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: mpwr-like
    label: mpwr-like
    options: {neighbours: 5, redundancy: 1.0, sample: 5000}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,11,17,21,24,41,69,101,105,120'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '7,10,12,28,32-33,37,39-40,49,55,58-59,65,67,73,75-76,113,124'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '2-6,8,13-14,16,27-28,31-36,39,41-42,52,54,58,60,63,65,69-70,72,74,78,88-89,92,97,100-101,105,135,142'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '1-2,4-6,8,10,16,19,21-27,30-34,36,41-42,47,57-59,66-67,69,72,74-75,77-78,87,89,94,96,98,100-102,104,109-110,113,130,144'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: cw
    label: cw (discarding as in Algorithm 2)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: algorithm, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (nothing discarded)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: false, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (no cap on a unit's pixels)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 10000}
    use_test_labels: false
  - name: cw
    label: cw (Adam)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: adam, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (conjugate gradients)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: conjugate, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (large initial weights)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 1.0, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (standardised inputs)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: standard, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (unscaled inputs)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: none, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (labelled pixels)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: labelled, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (rounded-up shares)
    options: {allocation: ceiling, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  controls: false
  bands: [20, 40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  repeats: 2
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: cw
    label: cw (discarding as in Algorithm 2)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: algorithm, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (nothing discarded)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: false, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (no cap on a unit's pixels)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 10000}
    use_test_labels: false
  - name: cw
    label: cw (Adam)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: adam, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (conjugate gradients)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: conjugate, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (large initial weights)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 1.0, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (standardised inputs)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: standard, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (unscaled inputs)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: none, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (labelled pixels)
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: labelled, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: cw
    label: cw (rounded-up shares)
    options: {allocation: ceiling, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  controls: false
  bands: [20, 40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: asps
    label: asps
    options: {block_size: 10, blocks: 1.0, pick: noise}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: onr
    label: onr (no noise threshold)
    options: {coverage: 1.0}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '16,20-21,33-34,39,92,97,119,128'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '8,10,15-17,19,26-27,30,33,36,43,46-47,64,78,97-98,117,133'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '5-9,15,27,30,35,37,39-40,46,56-57,62-64,71,73-76,78,82,92,98,168,173-174'}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,6-7,9-10,16-17,19,27,30,32-36,40,46,50,52-53,57,63,69,72,74,84,92-93,97,99-100,117,121-122,126,137,139-140,142,199'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '6,9,11-12,15,20,22-23,25-26,29-33,36,41-46,49-51,55-56,59,65,71,73-77,84,92,95,98,102,114,117,119,121-122,130,138,168,172,199'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - {name: knn, label: knn, scaling: standard, neighbours: 7}
  - {name: knn, label: knn (unscaled), scaling: none, neighbours: 7}
  - {name: cart, label: cart, scaling: none, min_samples_split: 2}
  repeats: 2
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: asps
    label: asps
    options: {block_size: 10, blocks: 1.0, pick: noise}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '16,20-21,33-34,39,92,97,119,128'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '8,10,15-17,19,26-27,30,33,36,43,46-47,64,78,97-98,117,133'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '5-9,15,27,30,35,37,39-40,46,56-57,62-64,71,73-76,78,82,92,98,168,173-174'}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,6-7,9-10,16-17,19,27,30,32-36,40,46,50,52-53,57,63,69,72,74,84,92-93,97,99-100,117,121-122,126,137,139-140,142,199'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '6,9,11-12,15,20,22-23,25-26,29-33,36,41-46,49-51,55-56,59,65,71,73-77,84,92,95,98,102,114,117,119,121-122,130,138,168,172,199'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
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
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 1
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: cw
    label: cw
    options: {allocation: even, candidates: 4, clustering: kmeans-cosine, correlate: prose, discard: true, epochs: 2000,
      initial_weights: 0.001, optimiser: descent, pixels: all, scaling: common, unit_pixels: 600}
    use_test_labels: false
  - name: mpwr-like
    label: mpwr-like
    options: {neighbours: 5, redundancy: 1.0, sample: 5000}
    use_test_labels: false
  - name: onr
    label: onr
    options: {coverage: 0.95}
    use_test_labels: false
  - name: uniform
    label: uniform
    options: {}
    use_test_labels: false
  - name: vgbs
    label: vgbs
    options: {}
    use_test_labels: false
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '4,11,17,21,24,41,69,101,105,120'}
    use_test_labels: false
  controls: false
  bands: [10]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '7,10,12,28,32-33,37,39-40,49,55,58-59,65,67,73,75-76,113,124'}
    use_test_labels: false
  controls: false
  bands: [20]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '2-6,8,13-14,16,27-28,31-36,39,41-42,52,54,58,60,63,65,69-70,72,74,78,88-89,92,97,100-101,105,135,142'}
    use_test_labels: false
  controls: false
  bands: [40]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 3
- scenes:
  - {name: botswana_labelled}
  methods:
  - name: fixed
    label: cw (printed bands)
    options: {bands: '1-2,4-6,8,10,16,19,21-27,30-34,36,41-42,47,57-59,66-67,69,72,74-75,77-78,87,89,94,96,98,100-102,104,109-110,113,130,144'}
    use_test_labels: false
  controls: false
  bands: [50]
  train: [0.7]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: sklearn.svm:SVC
    label: svm (cubic)
    scaling: standard
    options: {kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
  repeats: 3
