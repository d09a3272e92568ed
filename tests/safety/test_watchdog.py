from myoexo.safety.watchdog import WatchdogCount


def test_the_count_changes_with_each_command_fits_16_bits_and_skips_zero():
    watchdog, values = WatchdogCount(), []
    assert watchdog.value == 0
    for _ in range(30_002):
        watchdog.advance()
        values.append(watchdog.value)
    assert values == [*range(1, 30_001), 1, 2]


def test_each_braking_zeroes_the_count_and_allows_three_parting_commands():
    watchdog = WatchdogCount()
    for commands in (5, 1):
        for _ in range(commands):
            watchdog.advance()
        assert watchdog.value == commands
        assert [(watchdog.brake(), watchdog.value) for _ in range(6)] == [(True, 0)] * 3 + [(False, 0)] * 3


def test_nothing_parts_before_a_first_command():
    assert not WatchdogCount().brake()
