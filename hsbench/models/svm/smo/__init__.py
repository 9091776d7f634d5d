"""A compiled SVM solver that trains a whole grid on shared kernel rows."""
