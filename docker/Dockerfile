# Build from the top of the checkout: docker build -f docker/Dockerfile -t myoexo .
FROM ros:jazzy

# PyBullet compiles from source on Python 3.12. Nothing is pinned: Ubuntu drops old versions.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends build-essential python3-dev python3-pip \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner=ubuntu --group=ubuntu /opt/myoexo /data

# The image's own user, `ubuntu`.
USER 1000
ENV HOME=/home/ubuntu
ENV PATH=/home/ubuntu/.local/bin:$PATH
WORKDIR /opt/myoexo
COPY --chown=1000:1000 . .

# Into the user's site, not a virtual environment, because `ros2 launch` runs the system's Python.
# The extra `ros` must stay out.
# hadolint ignore=DL3013
RUN pip install --no-cache-dir --user --break-system-packages --constraint constraints-numpy1.txt '.[formats,lsl,brainflow]' \
    && mkdir --parents "$HOME/.local/share" \
    && ln --symbolic /data "$HOME/.local/share/myoexo"

SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /opt/myoexo/ros2_ws
# hadolint ignore=SC1091
RUN source /opt/ros/jazzy/setup.bash && colcon build

WORKDIR /data
ENTRYPOINT ["/bin/bash", "-c", "source /opt/myoexo/ros2_ws/install/setup.bash && exec \"$@\"", "--"]
CMD ["ros2", "launch", "myoexo_ros", "sim.launch.py"]
