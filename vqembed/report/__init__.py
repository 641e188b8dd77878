"""The page of `vqembed compare`: measure.py gathers the figures, plot.py and page.py show them."""
