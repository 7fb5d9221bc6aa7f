"""The paper's two methods, to the letter."""
