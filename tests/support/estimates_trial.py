"""A real ankle replayed through a graph without a robot, in a loopback-only namespace. Prints JSON.

This process is the graph's clock and waits for each estimate, so no sample is lost on a slow host.
"""

import json
import math
import socket
import sys
from dataclasses import replace
from pathlib import Path

from support.graph import HUNG, running_graph
from support.lsl_trial import packets_without_a_route, until

from myoexo.devices.drivers import lsl
from myoexo.estimators.profile import Profile
from myoexo.live.estimates.angles import Angles
from myoexo.live.estimates.lsl_angles import LslAngles
from myoexo.live.settings import AngleSettings
from myoexo.recordings.emg_table import read_emg_table
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import seconds, set_stamp

NAME = "ankle ü's"
PERIOD = 0.01  # s


def replay(pylsl, profile, recording, rows, run):
    values = {
        **{"robot.description": "none", "graph.simulated": False, "profile": profile},
        **{"emg.source": "replay", "emg.replay_file": recording},
        **{"estimates.lsl_outlet": NAME, "recorder.directory": run},
    }
    with running_graph(values, ["emg_input", "torque_estimator"]) as graph:
        client = graph.client
        (found,) = pylsl.resolve_byprop("type", "Estimates", timeout=HUNG)
        inlet = pylsl.StreamInlet(found)
        info = inlet.info(HUNG)
        inlet.open_stream(HUNG)
        blocks, estimates = client.collect(topics.EMG), client.collect(topics.ESTIMATES)
        clocks = client.publisher(replace(topics.SIM_CLOCK, name="clock"))
        clock = topics.SIM_CLOCK.type()

        def has(name):
            return f"myoexo/{name}" in client.diagnostics

        client.wait_for(lambda: all(map(has, ("emg_input", "estimator", "recorder"))), "every node")
        client.wait_for(lambda: "waits" not in client.diagnostics["myoexo/emg_input"].message, "the replay")
        client.spin(0.5)

        def advance(time, has_answered):
            def is_done():
                clocks.publish(clock)  # again and again, since it is best-effort
                return has_answered()

            set_stamp(clock.clock, time)
            client.wait_for(is_done, f"an answer at {time} s")

        def is_estimated(count):
            return (
                len(blocks) == count and estimates and estimates[-1].header.stamp == blocks[-1].header.stamp
            )

        def rows_played():
            return blocks and (table := read_emg_table(blocks[-1])).first_sample + len(table.samples)

        while rows_played() != rows:
            count = len(blocks) + 1
            advance(count * PERIOD, lambda count=count: is_estimated(count))
        end = len(blocks) * PERIOD + 1
        advance(end, lambda: seconds(estimates[-1].header.stamp) > end - PERIOD)
        received = []
        until(
            lambda: received.extend(inlet.pull_chunk(0.0)[0]) or len(received) >= len(estimates),
            lambda: received,
        )
        names = {
            name for name, _ in client.node.get_topic_names_and_types() if client.node.count_publishers(name)
        }
    last_rows = {
        table.stamp: table.first_sample + len(table.samples) - 1 for table in map(read_emg_table, blocks)
    }
    return {
        "topic": [(last_rows.get(seconds(each.header.stamp)), *each.effort) for each in estimates],
        "names": estimates[-1].name,
        "published": sorted(names),
        "lsl": received,
        "stream": [info.name(), info.get_channel_labels(), info.get_channel_units()],
    }


def angles_from_lsl(pylsl, profile):
    """LSL's clock stands still, and so does ours while the stream is up."""
    lsl_now = pylsl.local_clock()
    pylsl.local_clock = lambda: lsl_now
    info = pylsl.StreamInfo("goniometer", "Mocap", 2, pylsl.IRREGULAR_RATE, "float32", "goniometer")
    info.set_channel_labels(["Knee", "Ankle"])
    info.set_channel_units("degrees")
    outlet, settings = pylsl.StreamOutlet(info), AngleSettings(source="lsl", lsl_name="goniometer")
    angles = Angles(Profile.load(profile), settings, timeout=1.0)
    stream, now, seen = LslAngles(settings, angles), 0.0, {}

    def wait(condition, step=0.0):
        def has_come():
            nonlocal now
            now += step
            stream.read(now)
            return condition()

        until(has_come, lambda: angles.problem(now))

    wait(lambda: "silent or late" in angles.source_problem, step=0.1)  # a search may have to be repeated
    outlet.push_sample([90, 10], lsl_now - 3)
    wait(lambda: math.isfinite(angles.values[0]))
    seen["old"] = angles.problem(now)
    outlet.push_chunk([[90, 5], [90, -20]], lsl_now)
    wait(lambda: angles.values[0] < 0)
    seen["fresh"] = [angles.problem(now), math.degrees(angles.values[0])]
    del outlet
    wait(lambda: "lost" in angles.source_problem)
    seen["lost"] = angles.problem(now + 2)
    stream.close()
    return seen


def main(profile, recording, rows, run, out):
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to start LSL outside a loopback-only network namespace")
    import pylsl

    lsl.TIMEOUT = HUNG
    lsl.LOCAL_DISCOVERY += "[tuning]\nTimeUpdateMinProbes = 2\n"  # as in lsl_trial
    pylsl.set_config_content(lsl.LOCAL_DISCOVERY)
    seen = replay(pylsl, profile, recording, int(rows), run)
    seen |= {"angles": angles_from_lsl(pylsl, profile), "packets_for_other_hosts": packets_without_a_route()}
    Path(out).write_text(json.dumps(seen))


if __name__ == "__main__":
    main(*sys.argv[1:])
