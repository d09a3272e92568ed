# docker compose -f docker/compose.yaml up sim
name: myoexo

x-graph: &graph
  image: myoexo
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # The host's loopback and shared memory: DDS reaches the robot's driver, and a browser the tablet node.
  network_mode: host
  ipc: host
  init: true
  stop_signal: SIGINT
  # After a failure a person decides whether the robot starts again.
  restart: "no"
  ulimits:
    rtprio: 50
  environment:
    ROS_DOMAIN_ID: ${ROS_DOMAIN_ID:-0}
    ROS_AUTOMATIC_DISCOVERY_RANGE: LOCALHOST
  volumes:
    - ${MYOEXO_DATA:-data}:/data

services:
  sim:
    <<: *graph
    command: [ros2, launch, myoexo_ros, sim.launch.py]
    environment:
      # Its own domain: the simulation's commands must never reach a real robot on this host.
      ROS_DOMAIN_ID: ${MYOEXO_SIM_DOMAIN_ID:-99}
      ROS_AUTOMATIC_DISCOVERY_RANGE: LOCALHOST
  hardware:
    <<: *graph
    profiles: [hardware]
    command: [ros2, launch, myoexo_ros, hardware.launch.py, "config:=/data/config.yaml"]

volumes:
  data:
