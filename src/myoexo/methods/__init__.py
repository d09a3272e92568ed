"""The calibration methods: a file or folder each, with its fit and any model of its own."""
