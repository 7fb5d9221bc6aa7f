"""Records: cleaning, filtering, onsets and correlation."""
