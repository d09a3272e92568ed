"""The constants of `myoexo_ros.topics`."""


def describe_topics():
    from myoexo_ros import topics

    return {
        constant: {
            "name": topic.name,
            "type": f"{topic.type.__module__.partition('.')[0]}/msg/{topic.type.__name__}",
            "offered": f"{describe_qos(topic.offered)}, depth {topic.offered.depth}",
            "requested": f"{describe_qos(topic.requested)}, depth {topic.requested.depth}",
        }
        for constant in dir(topics)
        if isinstance(topic := getattr(topics, constant), topics.Topic)
    }


def describe_qos(qos):
    return f"{qos.reliability.name}, {qos.durability.name}".lower()
