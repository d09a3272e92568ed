"""A monitor a hazard. `myoexo.safety.monitors.interface` says what each one sees and answers."""
