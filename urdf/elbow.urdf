<?xml version="1.0"?>
<!--
  An elbow exoskeleton with assumed numbers. Its root is the shell on the upper arm, drawn hanging, with the
  elbow's axis at the origin. A load cell sits between the forearm's rail and the grip.
-->
<robot name="elbow">
  <material name="shell"><color rgba="0.92 0.93 0.95 1"/></material>
  <material name="frame"><color rgba="0.27 0.3 0.35 1"/></material>
  <material name="drive"><color rgba="0 0.45 0.7 1"/></material>
  <material name="grip"><color rgba="0.9 0.5 0.05 1"/></material>

  <link name="upper_shell">
    <inertial>
      <origin xyz="0 -0.08 0.06"/>
      <mass value="1.4"/>
      <inertia ixx="0.008" iyy="0.008" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 -0.07 0.11"/><geometry><box size="0.04 0.015 0.22"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0.17"/><geometry><cylinder radius="0.062" length="0.05"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0 -0.1 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.05" length="0.05"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0 -0.1 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.028" length="0.06"/></geometry><material name="shell"/></visual>
  </link>

  <joint name="elbow_flexion" type="revolute">
    <parent link="upper_shell"/>
    <child link="forearm"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="2.27" effort="60" velocity="3"/>
    <dynamics damping="4" friction="0.4"/>
  </joint>

  <link name="forearm">
    <inertial>
      <origin xyz="0 -0.05 -0.16"/>
      <mass value="0.7"/>
      <inertia ixx="0.009" iyy="0.009" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual name="rail"><origin xyz="0 -0.065 -0.18"/><geometry><box size="0.035 0.015 0.36"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 -0.15"/><geometry><cylinder radius="0.058" length="0.04"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="load_cell" type="fixed">
    <parent link="forearm"/>
    <child link="handle"/>
    <origin xyz="0 0 -0.36"/>
  </joint>

  <link name="handle">
    <inertial>
      <mass value="0.2"/>
      <inertia ixx="0.0003" iyy="0.0001" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.015" length="0.12"/></geometry><material name="grip"/></visual>
    <visual><origin xyz="0 -0.065 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.026" length="0.025"/></geometry><material name="drive"/></visual>
  </link>
</robot>
