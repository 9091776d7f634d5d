# The five papers' methods on Indian Pines, which ships with hsbench.
scenes: [indian_pines]
methods: [wlpbs, max-margin, ig-gwo, split-merge, cw, swap-search]
controls: true  # adds uniform, random and all
bands: [10, 20, 30]
train: [0.1]
split: [random, blocks]
classifiers: [svm, knn, cart]
repeats: 5
seed: 0
