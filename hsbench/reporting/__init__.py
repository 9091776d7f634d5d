"""Tables, statistics, figures and the HTML page, made from stored cells alone."""
