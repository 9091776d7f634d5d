"""The numbers that the five papers print, and the comparison with ours."""
