"""When each sample was taken, and how signals come onto one time base."""
