"""What must not run in two threads at once."""

import threading

# ObsPy's C code for MiniSEED and responses keeps state in globals. Two threads in it can crash.
OBSPY_LOCK = threading.RLock()
