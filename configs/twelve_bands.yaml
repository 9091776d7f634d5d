# Do twelve well-chosen bands match all 200?
scenes: [indian_pines]
methods: [swap-search]
controls: true
bands: 12
train: 0.2
classifiers: [svm]
repeats: 10
