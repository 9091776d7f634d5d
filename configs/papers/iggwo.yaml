# Information gain with a grey wolf optimiser: Tables 2 to 7 and Figures 5 to 11.
# A label with a part in brackets is another reading of the paper, or an ablation; it gets no verdict.
paper: iggwo
scenes: [indian_pines]
methods:
  # Each scene has one gain curve, so the paper apparently computed it from every label.
  - &as_published {name: ig-gwo, label: ig-gwo, subsets: published, levels: raw, use_test_labels: true}
bands: [6, 12, 18, 24, 30, 36, 42]
train: [0.05, 0.1, 0.15, 0.2]
classifiers:
  - {name: svm, multiclass: ovr}
repeats: 30

also:
  - &pavia {scenes: [pavia_university], bands: [6, 12, 18, 24, 30, 36]}
  - &salinas {scenes: [salinas], bands: [4, 8, 12, 16, 20, 24, 28]}

  # The same without test labels.
  - &honest
    methods: [{name: ig-gwo, label: ig-gwo (training labels), subsets: published}]
    repeats: 10
  - {<<: [*pavia, *honest]}
  - {<<: [*salinas, *honest]}

  - &control {methods: [random], train: 0.2, repeats: 10}
  - {<<: [*pavia, *control]}
  - {<<: [*salinas, *control]}

  # Tables 5 to 7.
  - &baselines {methods: [tmi-csa, lscore, stmigr-like, walumi, mimr-csa], train: 0.2, bands: 30}
  - {<<: *baselines, scenes: [pavia_university], bands: 20}
  - {<<: *baselines, scenes: [salinas]}

  # The paper gives no settings for its baselines.
  - <<: *baselines
    methods:
      - {name: tmi-csa, label: tmi-csa (beta = 0.5), beta: 0.5}
      - {name: tmi-csa, label: tmi-csa (256 bins), bins: 256}
      - {name: lscore, label: lscore (50 neighbours), neighbours: 50}
      - {name: walumi, label: walumi (32 bins), bins: 32}
      - {name: mimr-csa, label: mimr-csa (32 bins), bins: 32}
    repeats: 3

  # An explanation, not a result: they may be quoted from work on the 220-band cube.
  - {<<: *baselines, scenes: [indian_pines_stand_in], methods: [tmi-csa, lscore, walumi, mimr-csa], repeats: 1}

  # Figures 7 and 8, whose repeats are not stated.
  - methods: [*as_published, tmi-csa, lscore, stmigr-like, walumi, mimr-csa]
    bands: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    train: 0.2
    repeats: 2

  # Figures 9 and 10: fitness, with and without subsets. Accuracy as fitness sees training labels only.
  - methods:
      - {name: ig-gwo, label: ig-gwo (OA fitness), subsets: published, fitness: oa}
      - {name: gwo, label: gwo, levels: raw, use_test_labels: true}
      - {name: gwo, label: gwo (OA fitness), fitness: oa}
      - {<<: *as_published, label: ig-gwo (early stop), early_stop: true}
      - {<<: *as_published, label: ig-gwo (exact top bands), search: exact}
      - {<<: *as_published, label: ig-gwo (256 levels per band), levels: band}
    bands: [6, 18, 30, 42]
    train: 0.2
    repeats: 2

  # Figure 11: the initial a, which is 2 above.
  - methods:
      - {<<: *as_published, label: ig-gwo (a = 0.5), a: 0.5}
      - {<<: *as_published, label: ig-gwo (a = 1), a: 1}
      - {<<: *as_published, label: ig-gwo (a = 1.5), a: 1.5}
      - {<<: *as_published, label: ig-gwo (a = 3), a: 3}
    bands: 30
    train: 0.2
    repeats: 3

  - methods: [swap-search]
    repeats: 10

quick:
  methods: [ig-gwo, ig-gwo (training labels)]
  classifiers: [svm]
  bands: [12]
  train: [0.1]
  repeats: 2
