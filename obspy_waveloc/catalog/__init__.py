"""Many events: their sources, parallel work, saved results and relocation."""
