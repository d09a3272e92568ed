"""The files of one maker's hardware or software, a module each."""
