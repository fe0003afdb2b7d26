"""The paper's experiments and the scaling study. They serve commands and notebooks: not public."""
