# Each mutant that survives `make mutate`, by group and file. docs/evidence/mutation.md gives the method.

# `__init__` declares an attribute, and the first reading overwrites it before it can have an effect.
A first value that is never used:
  inputs/joint_states.py:
  - 'JointStateMonitor.__init__: self._driven_columns: list[int] = None'
  - 'JointStateMonitor.__init__: self._all_columns: list[tuple[int, int]] = None'
  - 'JointStateMonitor.__init__: self._previous = None'
  - 'JointStateMonitor.__init__: self._previous = (1.0, 0.0)'
  - 'JointStateMonitor.__init__: self._previous = (0.0, 1.0)'
  - '__init__: (0.0, 0.0) → (0.0,)'
  - '__init__: (0.0, 0.0) → (0.0,)'
  - 'JointStateMonitor.__init__: self._names: tuple[str, ...] | None = ""'
  inputs/simulated_clock.py:
  - 'SimulatedClockMonitor.__init__: self._stamp = self._first_stamp = None'
  - 'SimulatedClockMonitor.__init__: self._suspects, self._suspect_since = 0, 1.0'
  inputs/stream.py:
  - 'InputMonitor.__init__: self._arrival = 1.0'
  - 'InputMonitor.forget_clock: self._delay = None'
  - 'InputMonitor.forget_clock: self._delay = 1.0'
  monitors/encoder_flicker.py:
  - 'EncoderFlicker.__init__: self._steps = (1.0, 0.0)'
  monitors/force_witness.py:
  - '_Joint.__init__: self.gap = 1.0'
  monitors/oscillation.py:
  - 'OscillationMonitor.__init__: self._began = [+math.inf] * len(model.driven)'
  monitors/stuck_encoder.py:
  - '_Joint.__init__: self._speed = self._travel = self._overdue = None'
  - '_Joint.__init__: self._speed = self._travel = self._overdue = 1.0'
  - '_Joint.__init__: self.balance = self._usual = self._idle_torque = self._balanced_angle = 1.0'
  - 'StuckEncoderMonitor.__init__: self._balances = [[1.0] * len(model.driven)] * len(model.driven)'

# `zip` loses `strict=True`, over lists that all have one entry a joint.
Lengths that are equal by construction:
  monitors/motor_witness.py:
  - 'MotorWitnessMonitor._has_let_go: pairs = [(each, joint.doubt) for each, joint in zip(torques, self._joints, strict=None)]'
  - 'MotorWitnessMonitor.check: for joint, (claimed, felt, vouched, neutral) in zip(self._joints, torques, strict=None):'
  - 'MotorWitnessMonitor._has_let_go: pairs = [(each, joint.doubt) for each, joint in zip(torques, self._joints, )]'
  - 'MotorWitnessMonitor.check: for joint, (claimed, felt, vouched, neutral) in zip(self._joints, torques, ):'
  - 'MotorWitnessMonitor._has_let_go: pairs = [(each, joint.doubt) for each, joint in zip(torques, self._joints, strict=False)]'
  - 'MotorWitnessMonitor.check: for joint, (claimed, felt, vouched, neutral) in zip(self._joints, torques, strict=False):'
  inputs/joint_states.py:
  - 'JointStateMonitor._derived_speeds: for angle, before, speed in zip(angles, self.angles, self.speeds, strict=None)'
  - 'JointStateMonitor._derived_speeds: for angle, before, speed in zip(angles, self.angles, self.speeds, )'
  - 'JointStateMonitor._derived_speeds: for angle, before, speed in zip(angles, self.angles, self.speeds, strict=False)'
  limits.py:
  - 'narrowed_range: for limb, (least, most) in zip(LIMB_JOINTS, model.limb_range, strict=None):'
  - 'narrowed_range: for limb, (least, most) in zip(LIMB_JOINTS, model.limb_range, ):'
  - 'narrowed_range: for limb, (least, most) in zip(LIMB_JOINTS, model.limb_range, strict=False):'
  monitors/failing_hold.py:
  - 'FailingHoldMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, strict=None)))'
  - 'FailingHoldMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, )))'
  - 'FailingHoldMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, strict=False)))'
  monitors/overload.py:
  - 'OverloadMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, model.max_torque, strict=None)))'
  - 'OverloadMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, model.max_torque, )))'
  - 'OverloadMonitor.__init__: self._joints = list(enumerate(zip(model.driven, model.max_speed, model.max_torque, strict=False)))'

# Such as `<=` for `<` where both branches agree at equality or it cannot occur, `None` for `False`, a sign
# where only finiteness or size is asked, a dropped bound of infinity, or a value that nothing depends on.
The same result:
  inputs/emg_gaps.py:
  - 'EmgGaps.__init__: self._last_open = +math.inf'
  - 'EmgGaps.follow: self._silent_since = now - oldest if is_the_emgs else +math.inf'
  gate.py:
  - 'SafetyGate.limit: low if value <= low else high if value > high else value'
  - 'SafetyGate.limit: low if value < low else high if value >= high else value'
  inputs/joint_states.py:
  - 'JointStateMonitor.read: if math.dist(angles, self.angles) >= JUMP:'
  - 'JointStateMonitor.read: if math.hypot(*speeds) >= self._top_speed:'
  - 'read: clamp(stamp - self._previous[1], 0.0, math.inf) → max(stamp - self._previous[1], 0.0)'
  inputs/latest.py:
  - 'LatestInputs.__init__: self.torque = InputMonitor("torque estimate", required=None)'
  inputs/simulated_clock.py:
  - 'SimulatedClockMonitor.follow: self._has_run |= 0 < before <= clock'
  inputs/stream.py:
  - 'InputMonitor.accept: if not (math.isfinite(now - stamp - age) and all(map(math.isfinite, values))):'
  - 'InputMonitor.accept: if not (math.isfinite(now + stamp + age) and all(map(math.isfinite, values))):'
  - 'InputMonitor.accept: if stamp <= self._stamp:'
  - 'InputMonitor.accept: self._offset = transit if transit <= drifted else drifted'
  - 'InputMonitor.accept: self.sent_at = now - (age if age >= delay else delay)'
  monitors/encoder_flicker.py:
  - 'EncoderFlicker._learn: if 0 < abs(step) <= self.count:'
  monitors/oscillation.py:
  - 'OscillationMonitor._note: if not swings or moment.speed / swings[-1].speed < 0:'
  - 'OscillationMonitor._note: if not swings or moment.speed * swings[-1].speed <= 0:'
  monitors/restraint.py:
  - 'Restraint._count_ride: self._ride -= way * travel'
  monitors/out_of_range.py:
  - 'OutOfRangeMonitor.check: if angle < low - margin if error >= 0 else angle > high + margin:'
  monitors/stale_feedback.py:
  - 'StaleFeedbackMonitor.__init__: self.is_fresh = self.has_stalled = None'
  monitors/stuck_encoder.py:
  - '_Joint.__init__: self.is_known = self.has_moved = self._has_pressed = None'
  - '_Joint.is_stuck: if angle < self._stops[0] if added <= 0 else angle > self._stops[1]:'
  - 'StuckEncoderMonitor.forget: joint.is_known = None'
  monitors/wearer_torque.py:
  - 'MotorBalance.__init__: index, straight = model.driven_indices[slot], model.configuration((1.0, 0.0))'
  - 'WearerTorque.felt: correction = cuffs * weight / (weight * weight + LIGHT_WEIGHT * 2) * seen.elapsed / LEARNING_TIME'
  region_guard.py:
  - 'RegionGuard.state: def state(self, settings: ControllerSettings, source: AssistInput = "XXemgXX") -> GuardState:'
  - 'RegionGuard.state: def state(self, settings: ControllerSettings, source: AssistInput = "EMG") -> GuardState:'
  - 'RegionGuard.narrow: self, motion_range: Sequence[Range], settings: ControllerSettings, source: AssistInput = "XXemgXX"'
  - 'RegionGuard.narrow: self, motion_range: Sequence[Range], settings: ControllerSettings, source: AssistInput = "EMG"'

# Joint names are matched anew for every message.
A shortcut that only saves time:
  inputs/joint_states.py:
  - 'JointStateMonitor._match: self._names = None'
  - 'read: tuple(names) != self._names and (not self._match(tuple(names))) → not self._match(tuple(names))'

# `<=` for `<` on a computed value. They differ for one floating-point number, where either answer is right.
# Tests check just below and just above.
Exactly on a threshold:
  inputs/emg_gaps.py:
  - 'EmgGaps.follow: if oldest < stale_after:'
  - 'EmgGaps.follow: is_new = not was_open and abs(now - self._last_open) >= stale_after / 2'
  - 'EmgGaps.follow: is_the_emgs = STARVED * stale_after <= self._emg.age(now) < math.inf'
  - 'EmgGaps.follow: self.is_open = abs(now - self._silent_since) <= settings.longest_gap and self._owed < BURST'
  inputs/undriven_angle.py:
  - 'UndrivenAngleMonitor.read: elif (jump := abs(angle - before)) >= JUMP + TOP_SPEED * max(self.sent_at - then, 0.0):'
  inputs/joint_states.py:
  - 'JointStateMonitor._check_jump: if jump >= JUMP + top_speed * elapsed:'
  monitors/encoder_flicker.py:
  - 'EncoderFlicker._learn: self.has_grown = noise >= 1.5 * max(self._noise, self.count)'
  monitors/force_witness.py:
  - 'ForceWitnessMonitor.check: if abs(joint.gap) >= limit:'
  monitors/motor_witness.py:
  - 'MotorWitnessMonitor.check: if abs(joint.gap) >= LIMIT[joint.limb] + seen.settings.stiction_margin:'
  - '_Joint.torques: support = -neutral if (claimed - neutral) * neutral <= 0 else 0.0'
  - 'MotorWitnessMonitor.check: may_ride = has_let_go or (supported and abs(joint.gap) >= joint.doubt)'
  - 'MotorWitnessMonitor._has_let_go: if any(abs(each.claimed) >= doubt for each, doubt in pairs):'
  - 'MotorWitnessMonitor._has_let_go: elif self._let_go_for or any(abs(each.claimed - each.vouched) >= doubt for each, doubt in pairs):'
  - 'MotorWitnessMonitor._has_let_go: return self._let_go_for >= LETTING_GO'
  monitors/oscillation.py:
  - '_is_tremor: return abs(swings[-1].speed) <= WILDEST_TREMOR and sum(pushes) / len(pushes) >= TREMOR_PUSH * damping'
  monitors/restraint.py:
  - 'is_riding: abs(self._ride) > LEAD → abs(self._ride) >= LEAD'
  - 'is_supported: return max(map(abs, neutral)) >= LEAST_SUPPORT'
  - 'Restraint._count_ride: if way * push >= self._clear_push:'
  - 'Restraint._count_ride: elif may_ride and max(way * gap, way * self.gap) >= self._doubt:'
  - 'Restraint.allowed_speeds: if gap >= doubt or self.gap > doubt:'
  - 'Restraint.allowed_speeds: if gap > doubt or self.gap >= doubt:'
  - 'Restraint.allowed_speeds: if gap <= -doubt or self.gap < -doubt:'
  - 'Restraint.allowed_speeds: if gap < -doubt or self.gap <= -doubt:'
  monitors/stuck_encoder.py:
  - '_Joint.is_stuck: return self._travel >= UNSEEN_TRAVEL and self._overdue > LONGEST_ANSWER'
  - '_Joint.is_stuck: return self._travel > UNSEEN_TRAVEL and self._overdue >= LONGEST_ANSWER'
  - '_Joint.is_stuck: if abs(added) < self._stiction + margin + USUAL_OBSTACLE * unseen_give:'
