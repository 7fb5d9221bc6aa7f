"""The methods of Wu, Chen, Huang and Yang. `method` chooses between `safeguarded` and `literal`."""
