format: 1
name: leaderboard
seed: 0
scenes:
- {name: indian_pines}
- {name: salinas_a}
methods:
- name: swap-search
  label: swap-search
  options: {criterion: auto, min_spacing: 0.0}
  use_test_labels: false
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
  options: {reference: estimated, threshold: 0.05, window: 3}
  use_test_labels: false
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
- name: ig-gwo
  label: ig-gwo
  options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: band, search: wolves,
    subsets: published, wolves: 30}
  use_test_labels: false
- name: gwo
  label: gwo
  options: {a: 2.0, classifier: lda, early_stop: false, fitness: gain, iterations: 50, levels: band, search: wolves,
    wolves: 30}
  use_test_labels: false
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
- name: split-merge
  label: split-merge
  options: {alpha: 0.5, d_init: 1.0, d_min: 0.1, fusion: none, merge: contiguous}
  use_test_labels: false
- name: mnf
  label: mnf
  options: {neighbour: right}
  use_test_labels: false
- name: fsfs
  label: fsfs
  options: {measure: compression}
  use_test_labels: false
- name: waludi
  label: waludi
  options: {bins: 256}
  use_test_labels: false
- name: cw
  label: cw
  options: {allocation: even, candidates: 4, clustering: kmeans-cosine, discard: true, epochs: 2000, initial_weights: 0.001,
    pixels: all, scaling: common, unit_pixels: 600}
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
- name: vgbs
  label: vgbs
  options: {}
  use_test_labels: false
- name: ocf
  label: ocf
  options: {objective: trc, pivot: score, ranking: fdpc}
  use_test_labels: false
- name: e-fdpc
  label: e-fdpc
  options: {scale: band}
  use_test_labels: false
- name: fngbs
  label: fngbs
  options: {neighbours: 2, sample: 1.0}
  use_test_labels: false
- name: opbs
  label: opbs
  options: {centre: true}
  use_test_labels: false
- name: issc
  label: issc
  options: {ridge: 1.0, starts: 10}
  use_test_labels: false
- name: mrmr
  label: mrmr
  options: {bins: 16, form: difference}
  use_test_labels: false
- name: jmim
  label: jmim
  options: {}
  use_test_labels: false
- name: spa
  label: spa
  options: {standardise: false}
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
bands: [5, 10, 20, 30]
train: [0.1]
split:
- {kind: random, label: random, background_as_class: false, score_training_pixels: false}
- {kind: blocks, label: blocks, block_size: 10, buffer: 2, background_as_class: false, score_training_pixels: false}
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
