"""The guided calibration protocol (Buongiorno et al. 2018, section 2.3)."""
