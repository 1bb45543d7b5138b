"""The ten TRAPs of input and output, the handles that they use, and confinement."""
