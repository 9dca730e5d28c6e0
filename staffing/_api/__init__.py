"""The jobs as Python functions: keywords and frames in, and results out."""
