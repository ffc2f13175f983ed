"""A folder a paper, with its jobs, data preparation, prices, charts and experiments; and the catalogue."""
