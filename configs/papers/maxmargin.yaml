# Band weights from the SVM margin. The paper prints curves only, so its claim is tested: best above 15 bands.
# A label with a part in brackets is another reading of the paper.
paper: maxmargin
scenes: [indian_pines]
methods:
  - max-margin
  - mvpca
  - ap
  - meac
  - random
  - {name: max-margin, label: max-margin (one shared set), shared: true}
bands: [5, 10, 15, 20, 25, 30, 35, 40]
train: 0.1
classifiers:
  - {name: svm, kernel: linear, multiclass: ovr, C: [0.01, 0.1, 1, 10]}
repeats: 5  # not stated

also:
  - scenes: [salinas]
    train: 0.05

  - classifiers:
      - {name: svm, label: svm (RBF), multiclass: ovr}
    methods: [max-margin, mvpca, ap, meac, random]
    bands: [20, 40]
    repeats: 2

  # One-versus-rest with the hinge loss nearly ignores a small class. These two linear SVMs do not.
  - classifiers:
      - &liblinear {name: "sklearn.svm:LinearSVC", label: svm (squared hinge), scaling: standard}
      - {<<: *liblinear, label: svm (squared hinge and balanced classes), class_weight: balanced}
    methods: [max-margin, {name: max-margin, label: max-margin (unscaled bands), scaling: none}, mvpca, ap, meac, random]
    bands: [20, 40]
    repeats: 2

# With fewer bands, linear one-versus-rest scores depend on the processor's rounding (see docs/svm.md).
quick: {methods: [max-margin, ap], classifiers: [svm], bands: [40], train: [0.1, 0.05], repeats: 2}
