"""What only a running graph shows: each node's topics, services and parameters.

With a `Client` of a simulated graph, `graph_breaks(released_graph(), describe_graph(client))` is empty
once discovery is complete.
"""

import re

from release.surface.snapshot import differences, losses, released
from release.surface.topics import describe_qos

OUTSIDE_NAMESPACES = ("/rosout", "/parameter_events")


def released_graph(*, fused=False, nodes=None):
    """{node: {"publishes", "subscribes", "services", "parameters"}}, of every node or only of `nodes`."""
    graph = released("graph-fused" if fused else "graph")
    return {name: graph[name] for name in nodes or graph}


def describe_graph(client):
    """The nodes that the client has discovered in its namespace. Names are relative to that."""
    namespace = client.node.get_namespace()
    return {
        name: _describe_node(client, name, namespace)
        for name, place in sorted(client.node.get_node_names_and_namespaces())
        if place == namespace and not name.startswith(("myoexo_client", "_"))
    }


def graph_breaks(old, new):
    """A topic or service may move to another node. A parameter may not, since its node is its address."""
    problems = losses(
        old, new, lambda was, now: losses(was["parameters"], now["parameters"], _setting_breaks)
    )
    for part in ("publishes", "subscribes", "services"):
        offered = {(name, kind) for node in new.values() for name, kind in node[part].items()}
        wanted = {(name, kind) for node in old.values() for name, kind in node[part].items()}
        problems += [f"{part}: {name} ({kind}) is gone" for name, kind in sorted(wanted - offered)]
    return problems


def _setting_breaks(old, new):
    if "live" not in old:
        new = new.removesuffix(", live")
    # A list is JSON text while it is empty, so which of the two it is depends on the configuration.
    return differences(*(re.sub(r"\w+_array", "string", each) for each in (old, new)))


def _describe_node(client, name, namespace):
    node, prefix = client.node, namespace.rstrip("/") + "/"

    def shortened(topic):
        return topic[1:] if topic in OUTSIDE_NAMESPACES else topic.removeprefix(prefix)

    def relative(found):
        return {shortened(topic): types[0] for topic, types in sorted(found)}

    publishes = {}
    for topic, types in sorted(node.get_publisher_names_and_types_by_node(name, namespace)):
        for publisher in node.get_publishers_info_by_topic(topic):
            if (publisher.node_name, publisher.node_namespace) == (name, namespace):
                publishes[shortened(topic)] = f"{types[0]}, {describe_qos(publisher.qos_profile)}"
    services = relative(node.get_service_names_and_types_by_node(name, namespace))
    return {
        "publishes": publishes,
        "subscribes": relative(node.get_subscriber_names_and_types_by_node(name, namespace)),
        "services": services,
        "parameters": _parameters(client, name) if f"{name}/list_parameters" in services else {},
    }


def _parameters(client, node):
    from rcl_interfaces.srv import DescribeParameters, GetParameterTypes, ListParameters
    from rclpy.parameter import Parameter

    def ask(service, name, **request):
        return client.request(service, f"{node}/{name}", service.Request(**request))

    names = sorted(ask(ListParameters, "list_parameters").result.names)
    types = ask(GetParameterTypes, "get_parameter_types", names=names).types
    descriptors = ask(DescribeParameters, "describe_parameters", names=names).descriptors
    return {
        name: Parameter.Type(kind).name.lower() + ("" if descriptor.read_only else ", live")
        for name, kind, descriptor in zip(names, types, descriptors, strict=True)
    }
