"""The parts of a weather map. They are drawn as a few large collections, since each artist is slow."""
