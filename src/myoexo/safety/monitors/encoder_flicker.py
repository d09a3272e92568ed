"""Which of an encoder's readings are new angles, and which only flicker. Its count and noise are learnt."""

from myoexo.arrays import clamp

FINEST_COUNT, COARSEST_COUNT = 0.0004, 0.002  # rad
WORST_NOISE = 0.01  # rad
NOISE_MEMORY = 10.0  # s


class EncoderFlicker:
    """`count` is in rad. `has_grown` says that the last reading showed the noise to be worse than thought."""

    def __init__(self) -> None:
        self.count = COARSEST_COUNT  # until a finer step has been seen
        self.has_grown = False
        self._noise = 0.0
        self._steps = (0.0, 0.0)  # the last two
        self.start_at(0.0)

    def start_at(self, angle: float) -> None:
        self._angle = self._lowest = self._highest = angle

    def advance(self, angle: float, elapsed: float) -> float:
        """How far the reading is beyond the recent ones, rad."""
        self._learn(angle - self._angle, elapsed)
        self._angle = angle
        beyond = max(angle - self._highest, self._lowest - angle, 0.0)
        if beyond:
            width = 1.5 * max(self.count, self._noise)
            self._lowest = clamp(self._lowest, angle - width, angle)
            self._highest = clamp(self._highest, angle, angle + width)
        return beyond

    def _learn(self, step: float, elapsed: float) -> None:
        (first, second), self._steps = self._steps, (self._steps[1], step)
        self._noise -= self._noise * elapsed / NOISE_MEMORY
        self.has_grown = False
        if 0 < abs(step) < self.count:
            self.count = max(abs(step), FINEST_COUNT)
        if step * second < 0 and second * first < 0:  # no joint turns back twice within three readings
            noise = min(max(abs(step), abs(second), abs(first)), WORST_NOISE)
            self.has_grown = noise > 1.5 * max(self._noise, self.count)
            self._noise = max(self._noise, noise)
