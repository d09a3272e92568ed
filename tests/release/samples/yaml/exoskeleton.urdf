<?xml version="1.0"?>
<!--
  A right-arm exoskeleton with the joints of the L-Exos (Frisoli et al. 2005): four driven, and a passive wrist.
  Every dimension, mass, friction and rating is assumed; none is the L-Exos's own.
  x points forward, y left and z up. At zero the arm hangs straight. Damping and friction are those of geared drives.
  Visuals named "rail" stretch when the segments are fitted to a wearer.
-->
<robot name="exoskeleton">
  <material name="shell"><color rgba="0.92 0.93 0.95 1"/></material>
  <material name="frame"><color rgba="0.27 0.3 0.35 1"/></material>
  <material name="drive"><color rgba="0 0.45 0.7 1"/></material>
  <material name="grip"><color rgba="0.9 0.5 0.05 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="-0.3 -0.05 0.3"/>
      <mass value="40"/>
      <inertia ixx="5" iyy="5" izz="1.5" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="-0.3 0 0.015"/><geometry><cylinder radius="0.26" length="0.03"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.3 0 0.57"/><geometry><box size="0.08 0.08 1.08"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="-0.3 0 0.18"/><geometry><box size="0.09 0.09 0.3"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.23 0 1.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.08"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.19 0 1.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.062" length="0.07"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.19 0 1.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.037" length="0.082"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="-0.19 0 1.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.014" length="0.09"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="shoulder_abduction" type="revolute">
    <parent link="base"/>
    <child link="shoulder_yoke"/>
    <origin xyz="0 0 1.05"/>
    <axis xyz="-1 0 0"/>
    <limit lower="-0.2" upper="1.4" effort="100" velocity="3"/>
    <dynamics damping="10" friction="0.8"/>
  </joint>

  <link name="shoulder_yoke">
    <inertial>
      <origin xyz="-0.04 -0.13 0"/>
      <mass value="2.6"/>
      <inertia ixx="0.012" iyy="0.014" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="-0.135 -0.07 0"/><geometry><box size="0.025 0.19 0.06"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.075 -0.153 0"/><geometry><box size="0.14 0.025 0.06"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0 -0.15 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.062" length="0.06"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 -0.15 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.037" length="0.072"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 -0.15 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.014" length="0.08"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="shoulder_flexion" type="revolute">
    <parent link="shoulder_yoke"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.52" upper="2.27" effort="120" velocity="3"/>
    <dynamics damping="12" friction="0.8"/>
  </joint>

  <link name="upper_arm">
    <inertial>
      <origin xyz="0 -0.08 -0.11"/>
      <mass value="1.5"/>
      <inertia ixx="0.008" iyy="0.007" izz="0.004" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 -0.105 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.05" length="0.024"/></geometry><material name="shell"/></visual>
    <visual name="rail"><origin xyz="0 -0.105 -0.08"/><geometry><box size="0.06 0.024 0.16"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 -0.088 -0.15"/><geometry><box size="0.05 0.035 0.04"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0.068 0 -0.15"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0.0481 0.0481 -0.15" rpy="0 0 0.7854"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 0.068 -0.15" rpy="0 0 1.5708"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.0481 0.0481 -0.15" rpy="0 0 2.3562"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.068 0 -0.15" rpy="0 0 3.1416"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.0481 -0.0481 -0.15" rpy="0 0 3.927"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 -0.068 -0.15" rpy="0 0 4.7124"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0.0481 -0.0481 -0.15" rpy="0 0 5.4978"/><geometry><box size="0.01 0.0605 0.04"/></geometry><material name="drive"/></visual>
  </link>

  <joint name="shoulder_rotation" type="revolute">
    <parent link="upper_arm"/>
    <child link="elbow_carrier"/>
    <origin xyz="0 0 -0.16"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.8" upper="0.8" effort="40" velocity="3"/>
    <dynamics damping="4" friction="0.4"/>
  </joint>

  <link name="elbow_carrier">
    <inertial>
      <origin xyz="0 -0.09 -0.1"/>
      <mass value="1.9"/>
      <inertia ixx="0.009" iyy="0.008" izz="0.006" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="-0.0424 0.0424 -0.03" rpy="0 0 2.3562"/><geometry><box size="0.01 0.0538 0.035"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.06 0 -0.03" rpy="0 0 3.1416"/><geometry><box size="0.01 0.0538 0.035"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.0424 -0.0424 -0.03" rpy="0 0 3.927"/><geometry><box size="0.01 0.0538 0.035"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0 -0.06 -0.03" rpy="0 0 4.7124"/><geometry><box size="0.01 0.0538 0.035"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0.0424 -0.0424 -0.03" rpy="0 0 5.4978"/><geometry><box size="0.01 0.0538 0.035"/></geometry><material name="frame"/></visual>
    <visual name="rail"><origin xyz="0 -0.078 -0.085"/><geometry><box size="0.045 0.022 0.13"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0 -0.11 -0.15" rpy="1.5708 0 0"/><geometry><cylinder radius="0.05" length="0.05"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 -0.11 -0.15" rpy="1.5708 0 0"/><geometry><cylinder radius="0.03" length="0.062"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 -0.11 -0.15" rpy="1.5708 0 0"/><geometry><cylinder radius="0.011" length="0.07"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="elbow_flexion" type="revolute">
    <parent link="elbow_carrier"/>
    <child link="forearm"/>
    <origin xyz="0 0 -0.15"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.09" upper="2.36" effort="90" velocity="3"/>
    <dynamics damping="8" friction="0.5"/>
  </joint>

  <link name="forearm">
    <inertial>
      <origin xyz="0 -0.05 -0.15"/>
      <mass value="1.6"/>
      <inertia ixx="0.016" iyy="0.015" izz="0.003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 -0.06 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.04" length="0.018"/></geometry><material name="shell"/></visual>
    <visual name="rail"><origin xyz="0 -0.06 -0.13"/><geometry><box size="0.048 0.018 0.26"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="-0.0339 0.0339 -0.13" rpy="0 0 2.3562"/><geometry><box size="0.01 0.0439 0.055"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.048 0 -0.13" rpy="0 0 3.1416"/><geometry><box size="0.01 0.0439 0.055"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.0339 -0.0339 -0.13" rpy="0 0 3.927"/><geometry><box size="0.01 0.0439 0.055"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0 -0.048 -0.13" rpy="0 0 4.7124"/><geometry><box size="0.01 0.0439 0.055"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0.048 0 -0.25"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0.0339 0.0339 -0.25" rpy="0 0 0.7854"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 0.048 -0.25" rpy="0 0 1.5708"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.0339 0.0339 -0.25" rpy="0 0 2.3562"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.048 0 -0.25" rpy="0 0 3.1416"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.0339 -0.0339 -0.25" rpy="0 0 3.927"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 -0.048 -0.25" rpy="0 0 4.7124"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0.0339 -0.0339 -0.25" rpy="0 0 5.4978"/><geometry><box size="0.01 0.0439 0.025"/></geometry><material name="drive"/></visual>
  </link>

  <joint name="wrist_pronation" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0 0 -0.26"/>
    <axis xyz="0 0 -1"/>
    <limit lower="-1.4" upper="1.4" effort="0" velocity="10"/>
    <dynamics damping="0.1" friction="0.1"/>
  </joint>

  <link name="wrist">
    <inertial>
      <origin xyz="-0.01 0 -0.03"/>
      <mass value="0.45"/>
      <inertia ixx="0.001" iyy="0.0014" izz="0.0012" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual name="rail"><origin xyz="-0.062 0 -0.045"/><geometry><box size="0.01 0.03 0.1"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.05 0 -0.09" rpy="0 1.5708 0"/><geometry><cylinder radius="0.024" length="0.018"/></geometry><material name="shell"/></visual>
  </link>

  <joint name="handle_sensor" type="fixed">
    <parent link="wrist"/>
    <child link="handle"/>
    <origin xyz="0 0 -0.09"/>
  </joint>

  <link name="handle">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.15"/>
      <inertia ixx="3e-05" iyy="0.0002" izz="0.0002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.012 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.016" length="0.115"/></geometry><material name="grip"/></visual>
    <visual><origin xyz="0.072 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.02" length="0.008"/></geometry><material name="frame"/></visual>
  </link>
</robot>
