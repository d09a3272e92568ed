# No anatomy: one signed gain for each EMG channel, and an offset for an untared sensor.
version: 1
name: generic
offset: true
