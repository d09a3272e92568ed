<?xml version="1.0"?>
<!--
  A two-joint arm support with assumed numbers, built unlike exoskeleton.urdf in every way that a mapping must bridge:
  its wearer faces +y, its zero is the arm held forward with the elbow square, its shoulder turns the other way,
  its boom has a counterweight, and its load cell is turned by 45 degrees and set back from the grip.
-->
<robot name="two_joint">
  <material name="shell"><color rgba="0.92 0.93 0.95 1"/></material>
  <material name="frame"><color rgba="0.27 0.3 0.35 1"/></material>
  <material name="drive"><color rgba="0 0.45 0.7 1"/></material>
  <material name="grip"><color rgba="0.9 0.5 0.05 1"/></material>

  <link name="stand">
    <inertial>
      <origin xyz="0.3 0.1 0.4"/>
      <mass value="25"/>
      <inertia ixx="4" iyy="4" izz="1" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.32 0.1 0.015"/><geometry><box size="0.4 0.4 0.03"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0.32 0.1 0.5"/><geometry><cylinder radius="0.035" length="1.0"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.26 0.1 1" rpy="0 1.5708 0"/><geometry><cylinder radius="0.035" length="0.16"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="0.2 0.1 1" rpy="0 1.5708 0"/><geometry><cylinder radius="0.07" length="0.08"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="0.2 0.1 1" rpy="0 1.5708 0"/><geometry><cylinder radius="0.042" length="0.092"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.2 0.1 1" rpy="0 1.5708 0"/><geometry><cylinder radius="0.015" length="0.1"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="axis_a" type="revolute">
    <parent link="stand"/>
    <child link="boom"/>
    <origin xyz="0.14 0.1 1" rpy="1.5707963268 0 -1.5707963268"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.6" upper="2.0" effort="100" velocity="2.5"/>
    <dynamics damping="9" friction="1.0"/>
  </joint>

  <link name="boom">
    <inertial>
      <origin xyz="-0.06 0 0"/>
      <mass value="4.2"/>
      <inertia ixx="0.008" iyy="0.11" izz="0.112" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="-0.07 0 0"/><geometry><box size="0.5 0.05 0.025"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.16 0 0"/><geometry><cylinder radius="0.06" length="0.06"/></geometry><material name="frame"/></visual>
    <visual><origin xyz="-0.18 -0.055 0.08"/><geometry><box size="0.06 0.01 0.16"/></geometry><material name="grip"/></visual>
    <visual><origin xyz="-0.32 0 -0.03"/><geometry><cylinder radius="0.05" length="0.05"/></geometry><material name="drive"/></visual>
    <visual><origin xyz="-0.32 0 -0.03"/><geometry><cylinder radius="0.03" length="0.062"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="-0.32 0 -0.03"/><geometry><cylinder radius="0.011" length="0.07"/></geometry><material name="frame"/></visual>
  </link>

  <joint name="axis_b" type="revolute">
    <parent link="boom"/>
    <child link="lever"/>
    <origin xyz="-0.32 0 0.03" rpy="0 0 1.5707963268"/>
    <axis xyz="0 0 -1"/>
    <limit lower="-1.6" upper="0.7" effort="70" velocity="2.5"/>
    <dynamics damping="6" friction="0.6"/>
  </joint>

  <link name="lever">
    <inertial>
      <origin xyz="0.17 0 0.02"/>
      <mass value="1.3"/>
      <inertia ixx="0.002" iyy="0.018" izz="0.017" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.17 0 0"/><geometry><box size="0.36 0.04 0.02"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.15 0.05 0.065"/><geometry><box size="0.06 0.01 0.13"/></geometry><material name="grip"/></visual>
  </link>

  <joint name="load_cell_mount" type="fixed">
    <parent link="lever"/>
    <child link="load_cell"/>
    <origin xyz="0.34 0 0.02" rpy="0 0 0.7853981634"/>
  </joint>

  <link name="load_cell">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.028" length="0.03"/></geometry><material name="drive"/></visual>
  </link>

  <joint name="grip_mount" type="fixed">
    <parent link="load_cell"/>
    <child link="grip"/>
    <origin xyz="0 0 0.09"/>
  </joint>

  <link name="grip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.1"/>
      <inertia ixx="0.0002" iyy="0.0002" izz="2e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 -0.01"/><geometry><cylinder radius="0.015" length="0.14"/></geometry><material name="grip"/></visual>
  </link>
</robot>
