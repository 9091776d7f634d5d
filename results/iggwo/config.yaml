format: 1
name: iggwo
paper: iggwo
seed: 0
margin: 1.0
scenes:
- {name: indian_pines}
methods:
- name: ig-gwo
  label: ig-gwo
  options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
    subsets: published, wolves: 30}
  use_test_labels: true
controls: false
bands: [6, 12, 18, 24, 30, 36, 42]
train: [0.05, 0.1, 0.15, 0.2]
split:
- {kind: random, label: random, background_as_class: false, score_training_pixels: false}
classifiers:
- name: svm
  label: svm
  scaling: standard
  kernel: rbf
  multiclass: ovr
  C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
  relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
  folds: 5
  engine: smo
  halving: false
repeats: 30
also:
- scenes:
  - {name: indian_pines}
  methods:
  - name: ig-gwo
    label: ig-gwo (training labels)
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: band, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: false
  controls: false
  bands: [6, 12, 18, 24, 30, 36, 42]
  train: [0.05, 0.1, 0.15, 0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 10
- scenes:
  - {name: indian_pines}
  methods:
  - name: random
    label: random
    options: {}
    use_test_labels: false
  controls: false
  bands: [6, 12, 18, 24, 30, 36, 42]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 10
- scenes:
  - {name: indian_pines}
  methods:
  - name: tmi-csa
    label: tmi-csa
    options: {generations: 200, population: 50}
    use_test_labels: false
  - name: lscore
    label: lscore
    options: {neighbours: 5, sample: 5000}
    use_test_labels: false
  - name: stmigr-like
    label: stmigr-like
    options: {generations: 200, graph_weight: 1.0, labelled: 3000, neighbours: 5, population: 50, unlabelled: 2000}
    use_test_labels: false
  - name: walumi
    label: walumi
    options: {bins: 256}
    use_test_labels: false
  - name: mimr-csa
    label: mimr-csa
    options: {bins: 256, generations: 200, population: 50}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 30
- scenes:
  - {name: indian_pines}
  methods:
  - name: tmi-csa
    label: tmi-csa (beta = 0.5)
    options: {generations: 200, population: 50, beta: 0.5}
    use_test_labels: false
  - name: tmi-csa
    label: tmi-csa (256 bins)
    options: {generations: 200, population: 50, bins: 256}
    use_test_labels: false
  - name: lscore
    label: lscore (50 neighbours)
    options: {neighbours: 50, sample: 5000}
    use_test_labels: false
  - name: walumi
    label: walumi (32 bins)
    options: {bins: 32}
    use_test_labels: false
  - name: mimr-csa
    label: mimr-csa (32 bins)
    options: {bins: 32, generations: 200, population: 50}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 3
- scenes:
  - {name: indian_pines_stand_in}
  methods:
  - name: tmi-csa
    label: tmi-csa
    options: {generations: 200, population: 50}
    use_test_labels: false
  - name: lscore
    label: lscore
    options: {neighbours: 5, sample: 5000}
    use_test_labels: false
  - name: walumi
    label: walumi
    options: {bins: 256}
    use_test_labels: false
  - name: mimr-csa
    label: mimr-csa
    options: {bins: 256, generations: 200, population: 50}
    use_test_labels: false
  controls: false
  bands: [30]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 1
- scenes:
  - {name: indian_pines}
  methods:
  - name: ig-gwo
    label: ig-gwo
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: tmi-csa
    label: tmi-csa
    options: {generations: 200, population: 50}
    use_test_labels: false
  - name: lscore
    label: lscore
    options: {neighbours: 5, sample: 5000}
    use_test_labels: false
  - name: stmigr-like
    label: stmigr-like
    options: {generations: 200, graph_weight: 1.0, labelled: 3000, neighbours: 5, population: 50, unlabelled: 2000}
    use_test_labels: false
  - name: walumi
    label: walumi
    options: {bins: 256}
    use_test_labels: false
  - name: mimr-csa
    label: mimr-csa
    options: {bins: 256, generations: 200, population: 50}
    use_test_labels: false
  controls: false
  bands: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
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
  - name: ig-gwo
    label: ig-gwo (OA fitness)
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: oa, iterations: 50, levels: band, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: false
  - name: gwo
    label: gwo
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      wolves: 30}
    use_test_labels: true
  - name: gwo
    label: gwo (OA fitness)
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: oa, iterations: 50, levels: band, search: wolves,
      wolves: 30}
    use_test_labels: false
  - name: ig-gwo
    label: ig-gwo (early stop)
    options: {a: 2.0, classifier: lda, early_stop: true, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: ig-gwo
    label: ig-gwo (exact top bands)
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: exact,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: ig-gwo
    label: ig-gwo (256 levels per band)
    options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: band, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  controls: false
  bands: [6, 18, 30, 42]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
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
  - name: ig-gwo
    label: ig-gwo (a = 0.5)
    options: {a: 0.5, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: ig-gwo
    label: ig-gwo (a = 1)
    options: {a: 1.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: ig-gwo
    label: ig-gwo (a = 1.5)
    options: {a: 1.5, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  - name: ig-gwo
    label: ig-gwo (a = 3)
    options: {a: 3.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: raw, search: wolves,
      subsets: published, wolves: 30}
    use_test_labels: true
  controls: false
  bands: [30]
  train: [0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 3
- scenes:
  - {name: indian_pines}
  methods:
  - name: swap-search
    label: swap-search
    options: {criterion: auto, min_spacing: 0.0, variance_floor: 0.001}
    use_test_labels: false
  controls: false
  bands: [6, 12, 18, 24, 30, 36, 42]
  train: [0.05, 0.1, 0.15, 0.2]
  split:
  - {kind: random, label: random, background_as_class: false, score_training_pixels: false}
  classifiers:
  - name: svm
    label: svm
    scaling: standard
    kernel: rbf
    multiclass: ovr
    C: [1.0, 10.0, 100.0, 1000.0, 10000.0]
    relative_gamma: [0.04, 0.16, 0.64, 2.56, 10.24]
    folds: 5
    engine: smo
    halving: false
  repeats: 10
