from myoexo.recordings.timing.simulated_timeline import SimulatedTimeline

DATE = 1_800_000_000 * 10**9


def test_it_follows_the_clocks_pace_through_a_pause_and_goes_on_after_a_reset():
    timeline = SimulatedTimeline()
    assert timeline.start is None
    for sent, shown in [(0, 500), (10, 530), (50, 530), (60, 540), (70, 0), (80, 10)]:
        timeline.add(DATE + sent, shown)
    assert timeline.start == DATE
    assert timeline.shown_at([DATE + sent for sent in (1, 30, 55, 75, 99)]) == [503, 530, 535, 545, 550]
